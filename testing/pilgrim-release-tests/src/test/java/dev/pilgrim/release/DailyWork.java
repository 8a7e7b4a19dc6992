package dev.pilgrim.release;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pilgrim.testing.TestDatabase;
import java.time.LocalDate;
import java.time.ZoneId;

/** A script's life on MariaDB, through either plugin. */
record DailyWork(UsersProject project, TestDatabase database, Build build) {
    interface Build {
        String run(boolean succeeds, String command, String... properties);
    }

    /** @param spelling how a message names the command up, and then repair */
    void goThrough(String... spelling) {
        String id = LocalDate.now(ZoneId.systemDefault()) + "/1_AddIsbn.sql";
        build.run(true, "new", "-Dpilgrim.name=AddIsbn");
        assertThat(project.scripts.folder().resolve(id)).content().contains("-- PILGRIM::UP");

        project.scripts.table(id, "book");
        assertThat(build.run(true, "up"))
                .containsOnlyOnce(id)
                .doesNotContain(database.password(), "the service has started");
        assertThat(database.tables()).containsExactly("book", "by_java", "pilgrim_migrations");

        project.scripts.add(id, "CREATE TABLE novel (id INT);", "DROP TABLE novel;");
        assertThat(build.run(false, "up")).contains("is drifted", "`" + spelling[0] + " -Dpilgrim.redo-edited`");
        build.run(true, "up", "-Dpilgrim.redo-edited");
        assertThat(database.tables()).containsExactly("by_java", "novel", "pilgrim_migrations");

        project.scripts.add(id, "CREATE TABLE book (id INT);\nALTER TABLE typo ADD isbn INT;", "DROP TABLE book;");
        assertThat(build.run(false, "redo")).contains("at line 3", "`" + spelling[0] + "` again");
        project.scripts.add(id, "CREATE TABLE book (isbn INT);", "DROP TABLE book;");
        assertThat(build.run(false, "up")).contains("`" + spelling[1] + " -Dpilgrim.rerun`");
        database.execute("DROP TABLE book");
        build.run(true, "repair", "-Dpilgrim.rerun");

        String renamed = id.replace("AddIsbn", "AddBook");
        project.scripts
                .delete(id)
                .add(
                        renamed,
                        "CREATE TABLE book (isbn INT);\nALTER TABLE by_java DROP id, ADD x INT;",
                        "DROP TABLE book; ALTER TABLE by_java DROP x, ADD id INT;");
        assertThat(build.run(false, "lint"))
                .contains(renamed + ":3: error [drop-column]")
                .doesNotContain(id);
        build.run(true, "up");
        assertThat(build.run(false, "fresh")).contains("-Dpilgrim.yes");
        assertThat(build.run(false, "down", "-Dpilgrim.step=2")).contains("Did you mean pilgrim.steps?");
        assertThat(build.run(false, "down", "-DdryRun")).contains("Did you mean -Dpilgrim.dry-run?");
        assertThat(database.tables()).contains("book");
        build.run(true, "down");
        assertThat(database.tables()).containsExactly("by_java", "pilgrim_migrations");
        assertThat(build.run(
                        true,
                        "status",
                        "-Dspring.profiles.active=dev,staging",
                        "-Dspring.datasource.password=" + database.password()))
                .contains("Database: ", database.name())
                .contains("p -Dspring.datasource.password=<value> -Dspring.profiles.active=dev,staging`")
                .doesNotContain(database.password());
    }
}
