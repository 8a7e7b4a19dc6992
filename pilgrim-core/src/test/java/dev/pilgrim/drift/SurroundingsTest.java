package dev.pilgrim.drift;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pilgrim.Pilgrim;
import dev.pilgrim.PilgrimBuilder;
import dev.pilgrim.Warnings;
import dev.pilgrim.api.Finding;
import dev.pilgrim.testing.Folders;
import dev.pilgrim.testing.Scripts;
import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What is around the scripts makes no drift, and what hides an object is named. */
class SurroundingsTest {
    private static final String FIRST = "2024-01-01/1_A.sql";
    private final Scripts scripts = Scripts.create();

    private PilgrimBuilder on(TestDatabase target) {
        return Pilgrim.builder().url(target.url()).directory(scripts.location());
    }

    private List<String> drift(TestDatabase target, TestDatabase scratch) {
        return on(target).scratchUrl(scratch.url()).build().tools().drift().list().stream()
                .map(finding -> finding.rule() + " " + finding.subject() + " " + finding.reason())
                .toList();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "quote_all_identifiers = on",
                "TimeZone = 'Asia/Tokyo'",
                "IntervalStyle = iso_8601",
                "DateStyle = 'ISO, DMY'",
                "bytea_output = escape",
                "extra_float_digits = -5",
                "standard_conforming_strings = off"
            })
    void aSettingOfPostgresOnEitherSide(String setting) {
        scripts.add(FIRST, """
                CREATE TABLE t (at timestamptz DEFAULT '2020-01-02 00:00', day date DEFAULT '01/02/2020', span interval DEFAULT '1 day', b bytea DEFAULT 'ab',
                  f float8 DEFAULT '0.1234567890123', s text CHECK (s <> E'a\\\\b'));
                CREATE VIEW v AS SELECT s FROM t;""", "");
        TestDatabase special = Server.POSTGRES.newDatabase();
        TestDatabase plain = Server.POSTGRES.newDatabase();
        special.execute("ALTER DATABASE " + special.name() + " SET " + setting);
        on(special).build().up();
        assertThat(drift(special, plain)).isEmpty();

        special.execute("DROP SCHEMA public CASCADE", "CREATE SCHEMA public");
        on(plain).build().up();
        assertThat(drift(plain, special)).isEmpty();
    }

    @Test
    void scriptsThatRanInTheDatabasesTimeZone() {
        String table = "CREATE TABLE t (at timestamptz DEFAULT '2020-01-02 00:00')";
        scripts.add(FIRST, table + ";", "");
        TestDatabase target = Server.POSTGRES.newDatabase();
        target.execute(
                "ALTER DATABASE " + target.name() + " SET TimeZone = 'Asia/Katmandu'",
                "SET TIME ZONE 'Asia/Katmandu'",
                table);
        on(target).build().baseline();
        assertThat(drift(target, Server.POSTGRES.newDatabase())).isEmpty();
        target.execute("ALTER TABLE t ALTER at SET DEFAULT '2020-01-02 00:01+00'");
        assertThat(drift(target, Server.POSTGRES.newDatabase())).hasSize(1);
    }

    @Test
    void aSchemaThatOnlyTheUrlNames() {
        scripts.table(FIRST, "t");
        TestDatabase target = Server.POSTGRES.newDatabase();
        Pilgrim pilgrim = on(target)
                .url(target.url() + "?currentSchema=app")
                .createSchema(true)
                .scratchUrl(Server.POSTGRES.newDatabase().url() + "?currentSchema=app")
                .build();
        pilgrim.up();
        assertThat(pilgrim.tools().drift().list()).isEmpty();
        target.execute("ALTER TABLE app.t ADD x int");
        assertThat(pilgrim.tools().drift().list()).extracting(Finding::subject).containsExactly("column app.t.x");
    }

    @Test
    void whatAnUpgradeOrAnotherToolLeavesBehind() {
        scripts.add(
                FIRST,
                "CREATE TABLE t (i int NOT NULL); ALTER TABLE t RENAME TO u; CREATE FUNCTION f() RETURNS int LANGUAGE sql AS 'SELECT\n1';",
                "");
        TestDatabase target = Server.POSTGRES.newDatabase();
        on(target).build().up();
        target.execute(
                "ALTER TABLE u RENAME CONSTRAINT t_i_not_null TO u_i_not_null",
                "CREATE OR REPLACE FUNCTION f() RETURNS int LANGUAGE sql AS 'SELECT\r\n1'");
        assertThat(drift(target, Server.POSTGRES.newDatabase())).isEmpty();
    }

    @ParameterizedTest
    @EnumSource(
            value = Server.class,
            names = {"MARIADB", "MYSQL"})
    void anotherCharacterSetAndAUserWhoSeesLess(Server server) {
        scripts.add(FIRST, """
                CREATE TABLE t (s varchar(9), x text);
                CREATE VIEW v AS SELECT s FROM t;
                CREATE FUNCTION f(s varchar(9)) RETURNS varchar(9) NO SQL RETURN s;
                CREATE TRIGGER g BEFORE INSERT ON t FOR EACH ROW SET NEW.s = 'a';""", "");
        TestDatabase target = server.newDatabase();
        TestDatabase scratch = server.newDatabase();
        scratch.execute("ALTER DATABASE " + scratch.name() + " CHARACTER SET latin1");
        on(target).build().up();
        assertThat(drift(target, scratch)).isEmpty();
        assertThat(scratch.value("SELECT @@character_set_database")).isEqualTo("latin1");

        assertThat(drift(target.reader(), scratch))
                .allMatch(finding -> finding.startsWith("partial-comparison"))
                .anyMatch(finding -> finding.contains("triggers were not compared"))
                .anyMatch(finding -> finding.contains("routines were not compared"))
                .anyMatch(finding -> finding.contains("definition of view v"));

        target.execute("ALTER TABLE t CONVERT TO CHARACTER SET latin1");
        assertThat(drift(target, scratch)).isNotEmpty();
    }

    @Test
    void aRestoreIntoADatabaseOfAThirdCollation() {
        scripts.add(FIRST, "CREATE TABLE t (s varchar(9), e enum('😀'));", "");
        TestDatabase target = Server.MARIADB.newDatabase();
        target.execute("ALTER DATABASE " + target.name() + " COLLATE utf8mb4_unicode_ci");
        on(target).build().up();
        target.execute("ALTER DATABASE " + target.name() + " CHARACTER SET latin1");
        assertThat(drift(target, Server.MARIADB.newDatabase()))
                .singleElement()
                .asString()
                .contains("partial-comparison", "emoji");
    }

    @Test
    void aFailedReplayDoesNotReadAsAFailureOfTheTarget() {
        scripts.add(FIRST, "CREATE TABLE a (i int); ALTER TABLE by_hand ADD x int;", "");
        TestDatabase target = Server.MARIADB.newDatabase();
        target.execute("CREATE TABLE by_hand (i int)");
        on(target).build().up();
        assertThatThrownBy(() -> drift(target, Server.MARIADB.newDatabase()))
                .hasMessageContainingAll("scratch database", "by_hand")
                .hasMessageNotContainingAny("repair", "stays applied");
    }

    @Test
    void aScratchServerOfAnotherKindIsNamedBesideWhatDiffers() {
        scripts.table(FIRST, "t");
        TestDatabase target = Server.MARIADB.newDatabase();
        on(target).build().up();
        target.execute("ALTER TABLE t ADD x int");
        assertThat(drift(target, Server.MYSQL.newDatabase()))
                .anyMatch(finding -> finding.startsWith("other-version schema the target is MariaDB"));
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aDumpKeepsWhatPublicHasLostAndTheExtensionsOfOneSchema(boolean withGrants) throws IOException {
        scripts.add(FIRST, """
                CREATE EXTENSION citext;
                CREATE TABLE t (s citext);
                CREATE FUNCTION f() RETURNS int LANGUAGE sql SECURITY DEFINER AS 'SELECT 1';
                REVOKE ALL ON FUNCTION f FROM PUBLIC;
                GRANT EXECUTE ON FUNCTION f TO pg_monitor;""", "");
        TestDatabase source = NativeTools.newDatabase(Server.POSTGRES);
        TestDatabase copy = NativeTools.newDatabase(Server.POSTGRES);
        Path file = Folders.temporary("schema").resolve("schema.sql");
        Pilgrim pilgrim = on(source).schema("public").grants(withGrants).build();
        pilgrim.up();
        pilgrim.tools().dump(file);
        on(copy).schema("public").build().tools().load(file);

        assertThat(
                        copy.value(
                                "SELECT has_function_privilege('public', 'f()', 'EXECUTE'), has_function_privilege('pg_monitor', 'f()', 'EXECUTE')"))
                .isEqualTo(withGrants ? "f\tt" : "f\tf");
        assertThat(copy.tables()).contains("t");
    }

    @Test
    void aLoadKeepsAComparisonThatCannotNameItsOperator(@TempDir Path folder) {
        scripts.add(
                FIRST,
                "CREATE EXTENSION citext; CREATE TABLE t (a citext, b citext); CREATE VIEW v AS SELECT a IS DISTINCT FROM b AS differs FROM t;",
                "");
        Pilgrim source = on(NativeTools.newDatabase(Server.POSTGRES)).build();
        source.up();
        source.tools().dump(folder.resolve("schema.sql"));
        TestDatabase loaded = NativeTools.newDatabase(Server.POSTGRES);
        on(loaded).build().tools().load(folder.resolve("schema.sql"));
        loaded.execute("INSERT INTO t VALUES ('a', 'A')");
        assertThat(loaded.value("SELECT differs::text FROM v")).isEqualTo("false");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            GRANT SELECT ON t TO PUBLIC                             | true
            ALTER DEFAULT PRIVILEGES GRANT SELECT ON TABLES TO PUBLIC | true
            ALTER SEQUENCE t_id_seq RESTART WITH 5000               | true
            ALTER TABLE t ALTER n RESTART WITH 5000                 | true
            ALTER TABLE t OWNER TO CURRENT_USER                     | true
            SET ROLE NONE; CREATE OR REPLACE VIEW v AS SELECT 1     | true
            CREATE SCHEMA IF NOT EXISTS s AUTHORIZATION CURRENT_USER | true
            SELECT seed()                                           | true
            ALTER TABLE t ENABLE ROW LEVEL SECURITY                 | false
            CREATE OR REPLACE VIEW v AS SELECT seed()               | false
            """)
    void aRepeatableScriptRunsAfterALoadIfTheFileLacksItsWork(String sql, boolean runsAgain, @TempDir Path folder) {
        scripts.add(
                        FIRST,
                        "CREATE TABLE t (id serial, n int GENERATED ALWAYS AS IDENTITY); CREATE FUNCTION seed() RETURNS int LANGUAGE sql AS 'INSERT INTO t DEFAULT VALUES RETURNING id';",
                        "")
                .write("repeatable/r.sql", "-- PILGRIM::UP\n" + sql + ";");
        Pilgrim source = on(NativeTools.newDatabase(Server.POSTGRES)).build();
        source.up();
        source.tools().dump(folder.resolve("schema.sql"));
        Pilgrim loaded = on(NativeTools.newDatabase(Server.POSTGRES)).build();
        loaded.tools().load(folder.resolve("schema.sql"));
        assertThat(loaded.up().scripts()).hasSize(runsAgain ? 1 : 0);
    }

    @Test
    void aRehearsalTakesTheTargetsCharacterSet() {
        scripts.add(FIRST, "CREATE TABLE t (a varchar(20000));", "DROP TABLE t;");
        TestDatabase target = Server.MARIADB.newDatabase();
        TestDatabase scratch = Server.MARIADB.newDatabase();
        target.execute("ALTER DATABASE " + target.name() + " CHARACTER SET utf8mb4");
        scratch.execute("ALTER DATABASE " + scratch.name() + " CHARACTER SET latin1");
        assertThat(on(target)
                        .scratchUrl(scratch.url())
                        .build()
                        .tools()
                        .rehearse()
                        .list())
                .extracting(Finding::rule)
                .containsExactly("up-fails");
        assertThat(scratch.value("SELECT @@character_set_database")).isEqualTo("latin1");
    }

    @ParameterizedTest
    @EnumSource(
            value = Server.class,
            names = {"POSTGRES", "MARIADB"})
    void aLoadKeepsWhatAScriptHasSetForTheDatabase(Server server, @TempDir Path folder) {
        scripts.add(
                FIRST,
                server == Server.POSTGRES
                        ? "DO $$ BEGIN EXECUTE format('ALTER DATABASE %1$I SET search_path = public, \"A b\"; ALTER DATABASE %1$I SET DateStyle = $x$ISO, DMY$x$; ALTER DATABASE %1$I SET app.x = $x$it$x$', current_database()); END $$;"
                        : "ALTER DATABASE COLLATE latin2_bin;",
                "");
        String query = server == Server.POSTGRES
                ? "SELECT unnest(setconfig) FROM pg_db_role_setting JOIN pg_database d ON d.oid = setdatabase WHERE datname = current_database() ORDER BY 1"
                : "SELECT @@collation_database";
        TestDatabase source = NativeTools.newDatabase(server);
        TestDatabase loaded = server.newDatabase();
        on(source).build().up();
        on(source).build().tools().dump(folder.resolve("schema.sql"));
        assertThat(loaded.query(query)).isNotEqualTo(source.query(query));
        on(loaded).build().tools().load(folder.resolve("schema.sql"));
        assertThat(loaded.query(query)).isEqualTo(source.query(query));
    }

    @Test
    void aDumpOfOneSchemaSaysWhatItLacks(@TempDir Path folder) {
        scripts.add(FIRST, "CREATE TABLE t (id int); CREATE SCHEMA audit; CREATE TABLE audit.log (id int);", "")
                .write(
                        "repeatable/r.sql",
                        "-- PILGRIM::UP\nDROP PUBLICATION IF EXISTS p; CREATE PUBLICATION p FOR TABLE t;");
        Pilgrim source =
                on(NativeTools.newDatabase(Server.POSTGRES)).schema("public").build();
        source.up();
        assertThat(Warnings.during(() -> source.tools().dump(folder.resolve("schema.sql"))))
                .singleElement()
                .asString()
                .contains("lacks the table audit.log");
        Pilgrim loaded = on(Server.POSTGRES.newDatabase()).schema("public").build();
        loaded.tools().load(folder.resolve("schema.sql"));
        assertThat(loaded.up().scripts()).containsExactly("repeatable/r.sql");
    }
}
