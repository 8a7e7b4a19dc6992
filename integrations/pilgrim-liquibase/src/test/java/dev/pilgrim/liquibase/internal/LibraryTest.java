package dev.pilgrim.liquibase.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pilgrim.testing.Census;
import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.CsvSource;

/** One small changelog in two formats, held against the real Liquibase. */
@ParameterizedClass
@CsvSource({"POSTGRES, xml", "POSTGRES, yaml", "MARIADB, xml", "MARIADB, yaml"})
class LibraryTest {
    private static final int ALL = 100;

    private final Server server;
    private final Project project;

    LibraryTest(Server server, String format) {
        this.server = server;
        this.project = new Project(server).on("library/master." + format);
    }

    private static List<Object> contents(TestDatabase database) {
        return List.of(
                Census.of(database),
                database.query("SELECT CONCAT(id, '|', name, '|', active, '|', born) FROM author ORDER BY id"),
                database.query("SELECT CONCAT(title, '|', MD5(cover)) FROM book ORDER BY id"));
    }

    @Test
    void aNewAHalfAndAWholeDatabaseEndAsUnderLiquibase() throws Exception {
        int scripts = project.convert().size();
        assertThat(scripts).isEqualTo(server == Server.POSTGRES ? 8 : 7);
        assertThat(project.scratch.tables()).isEmpty();
        assertThat(project.file("author"))
                .content()
                .contains(
                        "-- Who has written a book\n-- Precondition: not tableExists(tableName=author)\n",
                        "-- PILGRIM::UP only-if:!table(author)",
                        "CREATE TABLE author (\n    id ",
                        "DOWN\nDROP TABLE author;");
        assertThat(project.script("titles")).startsWith("repeatable/");
        assertThat(project.noted("not-compared")).singleElement().asString().endsWith("book.added");
        assertThat(project.noted("left-out")).hasSize(8 - scripts);

        TestDatabase whole = server.newDatabase();
        project.liquibase(whole, ALL, "dev");
        List<Object> expected = contents(whole);
        assertThat(project.builder().url(whole.url()).env("dev").build().up().scripts())
                .isEmpty();
        assertThat(contents(whole)).isEqualTo(expected);

        TestDatabase half = server.newDatabase();
        project.liquibase(half, 4, "dev");
        assertThat(project.builder().url(half.url()).env("dev").build().up().scripts())
                .hasSize(scripts - 4);
        assertThat(contents(half)).isEqualTo(expected);

        assertThat(project.pilgrim("prod").up().scripts())
                .hasSize(scripts - 1)
                .doesNotContain(project.script("sample"));
        project.pilgrim("dev").up();
        assertThat(contents(project.database)).isEqualTo(expected);

        project.database.execute("DROP VIEW titles");
        project.pilgrim("dev").reset();
        assertThat(project.database.tables()).containsExactly("pilgrim_migrations");
    }
}
