package dev.pilgrim.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pilgrim.testing.Child;
import dev.pilgrim.testing.Scripts;
import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import java.io.File;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import javax.tools.ToolProvider;
import org.flywaydb.core.Flyway;
import org.junit.jupiter.api.Test;

/** The built jar in a Flyway project, with its flyway.conf and its Java migration. */
class FlywayIT {
    private final TestDatabase database = Server.SQLITE.newDatabase();
    private final Scripts project = Scripts.create()
            .write("sql/V1__Account.sql", "CREATE TABLE acct (cents INT);\nINSERT INTO acct VALUES (${cents});")
            .write("sql/V3__Fee.sql", "UPDATE acct SET cents = cents - ${Fee};")
            .write(
                    "flyway.conf",
                    "flyway.url=" + database.jdbcUrl()
                            + "\nflyway.table=versions\nflyway.placeholders.cents=${CENTS}\nflyway.placeholders.Fee=9\n");

    private Child run(Map<String, String> environment, String... arguments) {
        List<String> command = Child.java("-jar", Jar.PATH, "up", "--layout", "flyway");
        command.addAll(List.of(arguments));
        return new Child(project.folder(), environment, command);
    }

    private static void assertRefused(Child run, String reason) {
        assertThat(run.exitCode()).isEqualTo(2);
        assertThat(run.err()).contains(reason);
    }

    private void assertEndsWith(Child run, String cents) {
        assertThat(run.exitCode()).as(run::output).isZero();
        assertThat(database.value("SELECT cents FROM acct")).isEqualTo(cents);
    }

    @Test
    void flywaysVariablesHideItsFileAndPilgrimsSettingsHideBoth() {
        assertEndsWith(run(Map.of("CENTS", "5", "FLYWAY_TARGET", "1", "FLYWAY_VERSION", "13")), "5");
        assertEndsWith(run(Map.of("FLYWAY_PLACEHOLDERS_FEE", "2", "PILGRIM_PLACEHOLDERS_FEE", "1")), "4");
        assertThat(database.query("SELECT version FROM versions")).containsExactly("1", "3");
    }

    @Test
    void aTomlFileHidesTheConfAndHasEnvironments() {
        project.write("flyway.toml", """
                [flyway]
                environment = "test"
                locations = ["filesystem:sql"]
                placeholders = { cents = "${env.CENTS}", Fee = 1 }
                [environments.live]
                url = "jdbc:sqlite:/nowhere/live.db"
                password = "${vault.secret}"
                [environments.test]
                url = '%s'
                [environments.test.flyway]
                table = "of_test"
                placeholders.Fee = 2
                """.formatted(database.jdbcUrl()));
        assertRefused(run(Map.of()), "names a variable that is not set");
        assertRefused(run(Map.of("CENTS", "5", "FLYWAY_ENVIRONMENT", "live")), "a resolver that Pilgrim lacks");
        assertEndsWith(run(Map.of("CENTS", "5")), "3");
        assertThat(database.query("SELECT version FROM of_test")).containsExactly("1", "3");
    }

    @Test
    void aProjectsUsualFolderIsFoundAndFlywaysRepairIsThere() {
        String file = "src/main/resources/db/migration/V1__Account.sql";
        project.delete("flyway.conf").write(file, "CREATE TABLE acct (cents INT); INSERT INTO acct VALUES (5);");
        Map<String, String> environment =
                Map.of("FLYWAY_URL", database.jdbcUrl(), "FLYWAY_JDBC_PROPERTIES_USER_VERSION", "7");
        assertEndsWith(run(environment), "5");
        assertThat(database.value("PRAGMA user_version")).isEqualTo("7");
        project.write(file, "-- edited");
        assertThat(new Child(
                                project.folder(),
                                environment,
                                Child.java("-jar", Jar.PATH, "repair", "--as-flyway", "--layout", "flyway"))
                        .exitCode())
                .isZero();
        assertEndsWith(run(environment), "5");
    }

    @Test
    void aSettingThatCannotBeObeyedIsRefusedByName() {
        project.write("other.conf", "flyway.cherryPick=3");
        Child run = run(Map.of(), "--flyway-conf", "flyway.conf,other.conf");
        assertThat(run.exitCode()).isEqualTo(2);
        assertThat(run.err()).contains("flyway.cherryPick");
    }

    @Test
    void aJavaMigrationRunsWithFlywaysJarAndIsNotSkippedWithout() throws URISyntaxException {
        String flyway = Path.of(Flyway.class
                        .getProtectionDomain()
                        .getCodeSource()
                        .getLocation()
                        .toURI())
                .toString();
        Path classes = project.write("classes/db/migration/V2__Cents.java", """
                package db.migration;
                public class V2__Cents extends org.flywaydb.core.api.migration.BaseJavaMigration {
                    public void migrate(org.flywaydb.core.api.migration.Context context) throws Exception {
                        context.getConnection().createStatement().execute("UPDATE acct SET cents = cents * 100");
                    }
                }""")
                .write("more.conf", "flyway.locations=filesystem:sql,classpath:db/migration")
                .folder()
                .resolve("classes");
        assertThat(ToolProvider.getSystemJavaCompiler()
                        .run(
                                null,
                                null,
                                null,
                                "-proc:none",
                                "-cp",
                                flyway,
                                classes.resolve("db/migration/V2__Cents.java").toString()))
                .isZero();

        Map<String, String> environment = Map.of("CENTS", "5", "PILGRIM_FLYWAY_CONF", "flyway.conf,more.conf");
        Child without = run(environment, "--classpath", classes.toString());
        assertThat(without.exitCode()).isOne();
        assertThat(without.err()).contains("V2__Cents", "Flyway's jar is not on the class path");
        assertEndsWith(run(environment, "--classpath", classes + File.pathSeparator + flyway), "491");
    }
}
