package dev.pilgrim.flyway;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Flyway's SQL callbacks come in the same order under both tools. */
@ParameterizedClass
@EnumSource(names = {"POSTGRES", "MARIADB"})
class CallbacksTest {
    private final Server server;
    private final FlywayProject project = new FlywayProject().set("baselineOnMigrate=true", "baselineVersion=0");

    CallbacksTest(Server server) {
        this.server = server;
    }

    private void log(String... files) {
        for (String file : files) {
            project.write(file + ".sql", "INSERT INTO log (what) VALUES ('" + file + "');");
        }
    }

    private TestDatabase withLog() {
        TestDatabase database = server.newDatabase();
        database.execute("CREATE TABLE log (id SERIAL, what VARCHAR(99))");
        return database;
    }

    private static List<String> logOf(TestDatabase database) {
        return database.query("SELECT what FROM log ORDER BY id");
    }

    @Test
    void allEventsOfAMigrate() {
        log(
                "afterConnect",
                "beforeValidate",
                "afterValidate",
                "beforeCreateSchema",
                "beforeBaseline",
                "afterBaseline",
                "beforeMigrate__b",
                "beforeMigrate__a",
                "beforeEachMigrate",
                "beforeEachMigrateStatement",
                "afterEachMigrateStatement",
                "afterEachMigrate",
                "afterVersioned",
                "beforeRepeatables",
                "afterMigrateApplied__views",
                "afterMigrate",
                "afterMigrateOperationFinish",
                "afterMigrateError",
                "beforeClean",
                "beforeInfo",
                "V1__a",
                "R__v");
        project.write("V2__b.sql", "CREATE TABLE b (id INT);");
        TestDatabase flyways = withLog();
        TestDatabase pilgrims = withLog();
        for (int run = 0; run < 2; run++) {
            project.flyway(flyways).migrate();
            project.pilgrim(pilgrims).up();
            assertThat(logOf(pilgrims)).isEqualTo(logOf(flyways)).contains("afterMigrateApplied__views");
        }
    }

    @Test
    void aFailureHasItsOwnEvents() {
        log("afterEachMigrateError", "afterMigrateError", "afterMigrate", "afterValidateError", "V1__a");
        project.write("V2__b.sql", "DROP TABLE typo;");
        TestDatabase database = withLog();
        assertThatThrownBy(project.pilgrim(database)::up).hasMessageContaining("V2__b.sql failed");
        assertThatThrownBy(project.write("V1__a.sql", "").pilgrim(database)::up).hasMessageContaining("drifted");
        assertThat(logOf(database))
                .containsExactly("V1__a", "afterEachMigrateError", "afterMigrateError", "afterValidateError");
    }

    @ParameterizedTest
    @ValueSource(strings = {"INSERT INTO typo VALUES (1);", "DROP TABLE typo;"})
    void aFailingCallbackMakesNoScriptRunTwice(String callback) {
        log("V1__a");
        TestDatabase database = withLog();
        assertThatThrownBy(project.write("afterEachMigrate.sql", callback).pilgrim(database)::up)
                .hasMessageContaining("afterEachMigrate.sql failed");
        project.write("afterEachMigrate.sql", "").pilgrim(database).up();
        assertThat(logOf(database)).containsExactly("V1__a");
    }

    @Test
    void aScriptGetsWhatTheCallbackBeforeItSets() {
        boolean postgres = server == Server.POSTGRES;
        project.write("beforeEachMigrate.sql", postgres ? "SET app.who = 'ann';" : "SET @who = 'ann';")
                .write(
                        "V1__a.sql",
                        "CREATE TABLE a (id INT);\nINSERT INTO log (what) VALUES ("
                                + (postgres ? "current_setting('app.who')" : "@who") + ");");
        TestDatabase database = withLog();
        project.pilgrim(database).up();
        assertThat(logOf(database)).containsExactly("ann");
    }

    @Test
    void aCallbackMayCorrectFlywaysTableBeforeItIsRead() {
        log("V1__a");
        TestDatabase database = withLog();
        project.flyway(database).migrate();
        project.write("V1__a.sql", "SELECT 1;")
                .write("beforeValidate.sql", "UPDATE ${flyway:table} SET checksum = 78787420 WHERE version = '1';");
        assertThat(project.pilgrim(database).up().scripts()).isEmpty();
    }
}
