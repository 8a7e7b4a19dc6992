package dev.pilgrim.flyway;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.zaxxer.hikari.HikariDataSource;
import dev.pilgrim.Pilgrim;
import dev.pilgrim.Warnings;
import dev.pilgrim.api.SettingsException;
import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Under the same settings, Pilgrim runs what Flyway runs. */
class FlywaySettingsTest {
    private final FlywayProject project = new FlywayProject();
    private final TestDatabase database = Server.H2.newDatabase();
    private final TestDatabase flyways = Server.H2.newDatabase();

    private static String logs(Object what) {
        return "INSERT INTO log (what) VALUES ('" + what + "');\n";
    }

    private void start(String file) {
        project.write(file, "CREATE TABLE log (id INT AUTO_INCREMENT, what VARCHAR(99));");
    }

    private void assertBothLog(String... expected) {
        project.flyway(flyways).migrate();
        project.pilgrim(database).up();
        assertThat(flyways.query("SELECT what FROM log ORDER BY id")).containsExactly(expected);
        assertThat(database.query("SELECT what FROM log ORDER BY id")).containsExactly(expected);
        project.pilgrim(database).validate();
    }

    @Test
    void placeholdersAreReplacedInTheTextAndInAnyCase() {
        start("V1__log.sql");
        project.set(
                        "placeholders.skip=--",
                        "placeholders.Owner=ann",
                        "placeholders.none=",
                        "placeholders.two=" + logs("a") + logs("b"),
                        "table=versions")
                .write(
                        "V2__all.sql",
                        "${skip} " + logs("no").strip() + logs("nor this")
                                + logs("${OWNER} ${flyway:FileName} ${flyway:table}") + "${none};\n${two}");
        assertBothLog("ann V2__all.sql versions", "a", "b");
    }

    @Test
    void placeholdersAreReplacedInAFileThatIsStreamed() {
        start("V1__log.sql");
        project.set("placeholders.x=1")
                .write("V2__large.sql", logs("${x}") + ("-- " + "é".repeat(500) + "\n").repeat(5000) + logs("${X}"));
        assertBothLog("1", "1");
    }

    @Test
    void placeholdersMayHaveOtherMarksOrBeOff() {
        start("V1__log.sql");
        project.set("placeholderPrefix=#[", "placeholderSuffix=]", "placeholders.a=1")
                .write("V2__a.sql", logs("#[a] ${a} ##[a]"));
        assertBothLog("1 ${a} ##[a]");
        project.set("placeholderReplacement=false").write("V3__b.sql", logs("#[a]"));
        assertBothLog("1 ${a} ##[a]", "#[a]");
    }

    @Test
    void aPlaceholderWithoutAValueStopsAll() {
        start("V1__log.sql");
        project.write("V2__a.sql", logs("${unset}"));
        assertThatThrownBy(project.pilgrim(database)::up).hasMessageContaining("placeholder unset, which has no value");
        assertThat(database.tables()).isEmpty();
    }

    @Test
    void namesFollowTheSettingsAndStrayFilesArePassedOver() {
        project.set(
                "sqlMigrationPrefix=",
                "repeatableSqlMigrationPrefix=View",
                "sqlMigrationSeparator=-",
                "sqlMigrationSuffixes=.sql,.ddl");
        start("1-log.ddl");
        project.write("2024-01-01/2-b.sql", logs(2))
                .write("repeatable/View-v.sql", logs("v"))
                .write("notes.sql", logs("notes"))
                .write("V3__x.sql", logs(3));
        assertBothLog("2", "v");
        assertThatThrownBy(project.builder(database).strictChecks(true).build()::up)
                .hasMessageContaining("notes.sql is never run");
        assertThatThrownBy(project.set("validateMigrationNaming=true").pilgrim(database)::up)
                .hasMessageContaining("notes.sql is not named");
    }

    @Test
    void locationsMayBeAbsentOrHaveWildcards() {
        start("a/sql/V1__log.sql");
        project.write("b/c/sql/V2__b.sql", logs(2))
                .write("b/test/V3__c.sql", logs(3))
                .set("locations=db/nowhere,filesystem:" + project.files.location() + "/**/sql");
        assertBothLog("2");
        assertThatThrownBy(project.set("failOnMissingLocations=true").pilgrim(database)::up)
                .hasMessageContaining("classpath:db/nowhere does not exist");
    }

    @ParameterizedTest
    @CsvSource({
        "**/sql, 3 4 5 7 8",
        "*/sql/, 3 4 7",
        "*, 2 3 4 5 6 7 8",
        "**/*, 2 3 4 5 6 7 8",
        "**/V*.sql, 1 2 3 4 5 6 7 8",
        "a/*.sql, 2",
        "*/sql/V?__x.sql, 3 7",
        "rel*, 6 7",
        "rel1.*/sql, 7",
        "**, ",
        "a/V*, ",
        "a*, ",
        "rel1.*, "
    })
    void aWildcardTakesTheFilesThatFlywayTakes(String pattern, @Nullable String versions) {
        start("first/V0.1__log.sql");
        List<String> folders = List.of("", "a/", "a/sql/", "a/sql/sub/", "b/c/sql/", "rel1.0/", "rel1.0/sql/", "sql/");
        for (int i = 1; i <= folders.size(); i++) {
            project.write("db/" + folders.get(i - 1) + "V" + i + "__x.sql", logs(i));
        }
        String root = "filesystem:" + project.files.location();
        project.set("locations=" + root + "/first," + root + "/db/" + pattern);
        assertBothLog(versions == null ? new String[0] : versions.split(" ", -1));
        if (versions == null) {
            assertThatThrownBy(project.builder(database).strictChecks(true).build()::up)
                    .hasMessageContaining("/db/" + pattern + " matches no file");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"classpath:**/sql", "classpath:/d?/sql", "filesystem:*/sql"})
    void aLocationThatStartsWithAWildcardIsRefused(String location) {
        start("V1__log.sql");
        project.set("locations=filesystem:" + project.files.location() + "," + location);
        assertThatThrownBy(project.pilgrim(database)::up).hasMessageContaining("starts with a wildcard");
    }

    @Test
    void aNewScriptGoesToNoFolderThatIsNamedLikeAWildcard() {
        start("a/sql/V1__log.sql");
        String wildcard = project.files.location() + "/*/sql";
        Path own = Path.of(project.files.location(), "own");
        project.set("locations=filesystem:" + wildcard);
        Pilgrim pilgrim =
                project.builder(database).defaultDirectory(own.toString()).build();
        assertThat(pilgrim.tools().newScript("Next")).startsWith(own);
        assertThat(pilgrim.status().scripts()).hasSize(2);
        assertThatThrownBy(() -> project.builder(database)
                        .directory(wildcard)
                        .build()
                        .tools()
                        .newScript("Next"))
                .hasMessageContaining("a location with a wildcard");
    }

    @Test
    void aTargetStopsTheVersionsAndNotTheRepeatableScripts() {
        start("V1__log.sql");
        project.write("V2__b.sql", logs(2))
                .write("V10__c.sql", logs(10))
                .write("R__v.sql", logs("v"))
                .set("target=2");
        assertBothLog("2", "v");
        project.set("target=current");
        assertBothLog("2", "v");
        assertThatThrownBy(project.set("target=3").pilgrim(database)::up)
                .hasMessageContaining("No script has the version");
    }

    @ParameterizedTest
    @CsvSource({"outOfOrder=true, true", "ignoreMigrationPatterns=*:ignored, false", "validateOnMigrate=false, false"})
    void aLateScriptRunsOnlyIfFlywayWouldRunIt(String setting, boolean runs) {
        start("V1__log.sql");
        project.write("V3__c.sql", logs(3));
        assertBothLog("3");
        project.write("V2__b.sql", logs(2)).set("outOfOrder=false");
        assertThatThrownBy(project.pilgrim(database)::up).hasMessageContaining("V2__b.sql sorts before V3__c.sql");
        project.set(setting);
        assertBothLog(runs ? new String[] {"3", "2"} : new String[] {"3"});
    }

    @Test
    void aMissingFileMayBeIgnored() {
        start("V1__log.sql");
        project.write("V2__b.sql", logs(2));
        assertBothLog("2");
        project.write("V3__c.sql", logs(3)).files.delete("V1__log.sql");
        assertThatThrownBy(project.pilgrim(database)::up).hasMessageContaining("V1__log.sql is missing");
        project.set("ignoreMigrationPatterns=*:missing");
        assertBothLog("2", "3");
    }

    @Test
    void initSqlHoldsForEachScriptAndLeavesThePool() throws SQLException {
        TestDatabase postgres = Server.POSTGRES.newDatabase();
        String owner = "owner_" + postgres.name();
        postgres.execute("CREATE ROLE " + owner, "GRANT ALL ON SCHEMA public TO " + owner);
        project.write("V1__a.sql", "CREATE TABLE a (id INT); RESET ROLE;")
                .write("V2__b.sql", "CREATE TABLE b (id INT);")
                .set("initSql=SET ROLE " + owner);
        try (HikariDataSource pool = new HikariDataSource()) {
            pool.setJdbcUrl(postgres.jdbcUrl());
            pool.setUsername(postgres.user());
            pool.setPassword(postgres.password());
            pool.setMaximumPoolSize(1);
            Pilgrim pilgrim =
                    Pilgrim.builder().dataSource(pool).flyway(project.settings).build();
            pilgrim.up();
            pilgrim.validate();
            try (Connection connection = pool.getConnection()) {
                assertThat(TestDatabase.query(connection, "SELECT current_user"))
                        .containsExactly(postgres.user());
            }
        }
        assertThat(postgres.query("SELECT DISTINCT tableowner FROM pg_tables WHERE schemaname = 'public'"))
                .containsExactly(owner);
    }

    @Test
    void mariaDbTakesFlywaysDelimiters() {
        TestDatabase mariaDb = Server.MARIADB.newDatabase();
        project.withAccount().write("V2__blocks.sql", """
                DELIMITER
                $$
                CREATE PROCEDURE p() BEGIN UPDATE acct SET cents = cents * 10; END$$
                DELIMITER ;
                CALL p();
                SET sql_mode = ORACLE;
                DELIMITER //
                DECLARE n INT := 5; BEGIN UPDATE acct SET cents = cents * n; END;//
                BEGIN UPDATE acct SET cents = cents + 1; UPDATE acct SET cents = cents * 2 - 2; END;//
                """).pilgrim(mariaDb).up();
        assertThat(mariaDb.value("SELECT cents FROM acct")).isEqualTo("500");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "errorOverrides=S0001:0:I",
                "skipExecutingMigrations=true",
                "cherryPick=2",
                "target=next",
                "outOfOrder=yes"
            })
    void whatCannotBeObeyedIsRefusedByName(String setting) {
        assertThatThrownBy(() -> project.set(setting).builder(database))
                .isInstanceOf(SettingsException.class)
                .hasMessageContaining(setting.split("=", 2)[0]);
    }

    @Test
    void aUserWhoMayNotWriteFlywaysTableGetsAWarning() {
        TestDatabase postgres = Server.POSTGRES.newDatabase();
        project.withAccount().flyway(postgres).migrate();
        String user = "user_" + postgres.name();
        postgres.execute(
                "CREATE USER " + user + " PASSWORD 'secret'",
                "GRANT ALL ON SCHEMA public TO " + user,
                "GRANT ALL ON acct TO " + user,
                "GRANT SELECT ON flyway_schema_history TO " + user);
        assertThat(Warnings.during(project.withCents().pilgrim(postgres.as(user, "secret"))::up))
                .singleElement()
                .asString()
                .contains("this user may not write it");
        project.pilgrim(postgres).up();
        project.flyway(postgres).validate();
        assertThat(postgres.value("SELECT cents FROM acct")).isEqualTo("500");
    }

    @Test
    void theFirstScriptThatFlywayCannotSeeGetsAWarning() {
        project.withAccount().files.table("2024-01-01/1_A.sql", "a");
        assertThat(Warnings.during(project.pilgrim(database)::up))
                .singleElement()
                .asString()
                .contains("2024-01-01/1_A.sql", "closes the way back");
        project.files.table("2024-01-02/1_B.sql", "b");
        assertThat(Warnings.during(project.pilgrim(database)::up)).isEmpty();
    }

    @Test
    void theDriverAndItsPropertiesAreUsed() {
        TestDatabase postgres = Server.POSTGRES.newDatabase();
        FlywayProject named = new FlywayProject()
                .set("jdbcProperties.ApplicationName=given")
                .write("V1__Name.sql", "CREATE TABLE t AS SELECT current_setting('application_name') AS name;");
        named.pilgrim(postgres).up();
        assertThat(postgres.value("SELECT name FROM t")).isEqualTo("given");
        assertThatThrownBy(named.set("driver=com.example.SecretDriver").pilgrim(postgres)::up)
                .hasMessageContaining("com.example.SecretDriver is not on the class path");
    }
}
