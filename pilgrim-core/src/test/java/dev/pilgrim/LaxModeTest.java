package dev.pilgrim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.zaxxer.hikari.HikariDataSource;
import dev.pilgrim.api.Finding;
import dev.pilgrim.testing.Installation;
import dev.pilgrim.testing.OtherServer;
import dev.pilgrim.testing.Scripts;
import dev.pilgrim.testing.TestDatabase;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** On a server whose sql_mode is not strict, as on RDS, no change to a table cuts a value unless the user asks for that. */
@ParameterizedClass
@EnumSource(names = {"PRODUCTION_MARIADB", "PRODUCTION_MYSQL"})
class LaxModeTest extends DatabaseTest {
    private static final String NARROW = "ALTER TABLE t MODIFY name VARCHAR(5)";
    // More than the server keeps warnings for, and only the last one is full.
    private static final String MANY_ROWS =
            "CREATE TABLE u (id INT AUTO_INCREMENT PRIMARY KEY, d DECIMAL(8, 2), v VARCHAR(3)); INSERT INTO u (d, v) VALUES "
                    + "(1, 'a'), ".repeat(2000) + "(1, 'abc');";
    private static final String ROWS = "SELECT * FROM t ORDER BY id";
    private static final List<String> WHOLE = List.of("1\tAnn\tnull", "2\tBartholomew\tnull");
    private static final String LAX_INSERT = "INSERT INTO t (id, short) VALUES (3, 'Christopher')";

    private final OtherServer installation;

    LaxModeTest(OtherServer installation) {
        this.installation = installation;
    }

    @Override
    Installation installation() {
        return installation;
    }

    @BeforeEach
    void fill() {
        apply("CREATE TABLE t (id INT PRIMARY KEY, name VARCHAR(20), short VARCHAR(5));"
                + " INSERT INTO t (id, name) VALUES (1, 'Ann'), (2, 'Bartholomew');");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{narrow};",
                "ALTER TABLE t ADD KEY k (id), CHANGE name name VARCHAR(5);",
                "ALTER TABLE t MODIFY name INT;",
                "ALTER TABLE t ADD copy VARCHAR(5) DEFAULT (name);",
                "ALTER TABLE t MODIFY name ENUM('Ann');",
                "ALTER TABLE t MODIFY short VARCHAR(5) NOT NULL;",
                "ALTER TABLE t ENGINE = MyISAM; {narrow};",
                "/*!40000 {narrow} */;",
                "-- PILGRIM::BEGIN\n{narrow}\n-- PILGRIM::END",
                "SET @old = @@sql_mode, sql_mode = ''; SET sql_mode = @old; {narrow};",
                "SET sql_mode = CONCAT(@@sql_mode, ',ANSI_QUOTES'); {narrow};",
                "SET @s = IF(1, '{narrow}', 'DO 1'); PREPARE s FROM @s; EXECUTE s;",
                "CREATE PROCEDURE p() BEGIN IF 1 THEN {narrow}; END IF; END; CALL p();",
                "CREATE PROCEDURE p(q TEXT) BEGIN SET @s = q; PREPARE s FROM @s; EXECUTE s; END; CALL p('{narrow}');",
                "UPDATE t SET short = name;",
                "UPDATE t SET short = name WHERE name = 0;",
                "UPDATE t SET short = name * 100;",
                "SET sql_mode = ''; SET sql_mode = @@GLOBAL.sql_mode; {narrow};",
                "CREATE PROCEDURE p() BEGIN PREPARE s FROM 'UPDATE t SET short = name'; EXECUTE s; END; CALL p(); DROP PROCEDURE p;",
                "CREATE PROCEDURE p() BEGIN DECLARE EXIT HANDLER FOR SQLEXCEPTION RESIGNAL; UPDATE t SET short = name; END; CALL p(); DROP PROCEDURE p;",
                "CREATE PROCEDURE p() BEGIN UPDATE t SET short = name; END; CALL p(); DROP PROCEDURE IF EXISTS p;",
                "{many} INSERT INTO u (id) VALUES {ids} (1) ON DUPLICATE KEY UPDATE v = 'long';",
                "UPDATE t SET short = CAST(name AS UNSIGNED);",
                "INSERT INTO t (id) VALUES (2) ON DUPLICATE KEY UPDATE short = name;",
                "CREATE TABLE u (d DECIMAL(8, 3)); INSERT INTO u VALUES (1); UPDATE u SET d = '12,50';",
                "{many} UPDATE u SET d = d / 3, v = CONCAT(v, 'x');",
                "{many} UPDATE u SET v = CONCAT(v, 'x') WHERE v = 0;",
                "ALTER TABLE t ENGINE = MyISAM; UPDATE t SET short = IF(id = 1, NULL, name);",
                "DO 1; CREATE TABLE u (id INT); UPDATE t SET short = name;",
                "CREATE TABLE u (name VARCHAR(5)); INSERT INTO u SELECT name FROM t; DELETE FROM t;",
                "CREATE TABLE u (name VARCHAR(5)) SELECT name FROM t; DELETE FROM t;"
            })
    void noChangeToATableCutsAValue(String change) {
        scripts.add(
                B,
                change.replace("{narrow}", NARROW).replace("{many}", MANY_ROWS).replace("{ids}", "(1), ".repeat(2000)),
                "");
        assertThatThrownBy(pilgrim()::up)
                .hasMessageContaining(change.contains("CALL") ? "for column" : "set sql_mode in the script");
        assertThat(database.query(ROWS)).isEqualTo(WHOLE);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "DECLARE CONTINUE HANDLER FOR SQLSTATE '02000' DO 0; UPDATE t SET short = name;",
                "DECLARE CONTINUE HANDLER FOR 1060 DO 0; UPDATE t SET short = name;",
                "DECLARE CONTINUE HANDLER FOR SQLEXCEPTION BEGIN END; DECLARE CONTINUE HANDLER FOR SQLWARNING DO 0; {narrow};",
                "DECLARE EXIT HANDLER FOR SQLEXCEPTION ROLLBACK; BEGIN DECLARE EXIT HANDLER FOR SQLEXCEPTION DO 0; {narrow}; END;",
                "DECLARE c CONDITION FOR SQLSTATE '22001'; DECLARE EXIT HANDLER FOR NOT FOUND, c DO 0; UPDATE t SET short = name;"
            })
    void noHandlerHidesARefusal(String body) {
        scripts.add(
                B,
                "CREATE PROCEDURE p() BEGIN " + body.replace("{narrow}", NARROW) + " END; CALL p(); DROP PROCEDURE p;",
                "");
        assertThatThrownBy(pilgrim()::up).hasMessageContaining("set sql_mode in the script");
        assertThat(database.query(ROWS)).isEqualTo(WHOLE);
    }

    @Test
    void aHandlerStillTakesOtherErrorsAndALastingOneIsWarnedOf() {
        String body =
                "() BEGIN DECLARE CONTINUE HANDLER FOR SQLEXCEPTION DO 0; ALTER TABLE t ADD name INT; ALTER TABLE t MODIFY name VARCHAR(11); END;";
        scripts.add(B, "CREATE PROCEDURE p" + body + " CALL p(); DROP PROCEDURE p;\nCREATE PROCEDURE q" + body, "");
        assertThat(warningsOfUp()).singleElement().asString().contains("line 3", "RESIGNAL");
        assertThat(database.query(ROWS)).isEqualTo(WHOLE);
    }

    @Test
    void aCommandThatAOneOffProcedureBuildsCutsNothing() {
        String run = installation == OtherServer.PRODUCTION_MARIADB
                ? "EXECUTE IMMEDIATE @s"
                : "PREPARE s FROM @s; EXECUTE s";
        String script = "DROP PROCEDURE IF EXISTS p; CREATE PROCEDURE p() BEGIN SET @s = \"%s\"; " + run
                + "; END; CALL p(); DROP PROCEDURE p;";
        scripts.add(B, script.replace("%s", LAX_INSERT), "")
                .add(C, script.replace("%s", "UPDATE t SET short = name"), "");
        assertThatThrownBy(pilgrim()::up).hasMessageContaining(C).hasMessageContaining("for column");
        assertThat(database.query("SELECT short FROM t ORDER BY id")).containsExactly("null", "null", "Chris");
    }

    @Test
    void allElseHasTheServersMode() {
        scripts.add(B, """
                ALTER TABLE t MODIFY name VARCHAR(11);
                ALTER TABLE t ADD note VARCHAR(70000), ADD n INT NOT NULL;
                UPDATE t SET n = 1 WHERE name = 0;
                INSERT INTO t (id) SELECT 9;
                DROP PROCEDURE IF EXISTS p;
                CREATE PROCEDURE p() UPDATE t SET short = name;
                CREATE TRIGGER g BEFORE DELETE ON t FOR EACH ROW SET @a = 1;
                """ + LAX_INSERT + "; CALL p();", "");
        assertThat(warningsOfUp())
                .anyMatch(warning -> warning.contains("The procedure p has the server's sql_mode, which is not strict"))
                .anyMatch(warning -> warning.contains("Data truncated for column 'short'"))
                .allMatch(warning -> warning.contains("The procedure p") || warning.contains("column 'short'"));
        assertThat(
                        database.query(
                                "SELECT sql_mode FROM information_schema.routines WHERE routine_schema = DATABASE()"
                                        + " UNION ALL SELECT sql_mode FROM information_schema.triggers WHERE trigger_schema = DATABASE()"))
                .hasSize(2)
                .noneMatch(mode -> mode.contains("STRICT"));
        assertThat(builder()
                        .scratchUrl(installation.newDatabase().url())
                        .build()
                        .tools()
                        .drift()
                        .list())
                .noneMatch(Finding::isError);
    }

    @Test
    void strictModeChangesNoResult() {
        scripts.add(B, """
                CREATE TABLE u (id INT, must INT NOT NULL);
                INSERT INTO u (id) SELECT id FROM t;
                CREATE TABLE counts (n INT);
                UPDATE t SET short = 'x';
                INSERT INTO counts VALUES (ROW_COUNT());
                CREATE TABLE copied AS SELECT * FROM t;
                INSERT INTO counts VALUES (ROW_COUNT() + 1);
                SELECT SQL_CALC_FOUND_ROWS * FROM t LIMIT 1;
                INSERT INTO counts VALUES (FOUND_ROWS() + 2);
                INSERT INTO copied (id, short) VALUES (9, 'too long');
                SET @n = @@warning_count + 4;
                INSERT INTO counts VALUES (@n);
                DELETE FROM t;
                SET @n = row_count( ) * 10;
                INSERT INTO counts VALUES (@n);""", "");
        pilgrim().up();
        assertThat(ids("u")).containsExactly("1", "2");
        assertThat(database.query("SELECT n FROM counts ORDER BY n")).containsExactly("2", "3", "4", "5", "20");

        scripts.add(C, "SET @n = 0; INSERT INTO u (id) SELECT @n := @n + 1 FROM counts;", "");
        assertThatThrownBy(pilgrim()::up).hasMessageContaining("set sql_mode in the script");
    }

    @Test
    void aModeThatTheScriptSetsHoldsForItAlone() {
        scripts.add(B, "SET sql_mode = 'NO_ENGINE_SUBSTITUTION'; " + NARROW + ";", "")
                .add(C, "ALTER TABLE t MODIFY name VARCHAR(3);", "");
        assertThatThrownBy(pilgrim()::up).hasMessageContaining(C);
        assertThat(database.query("SELECT name FROM t ORDER BY id")).containsExactly("Ann", "Barth");
    }

    @Test
    void aModeInTheUrlGetsNothingFromTheDriver() {
        scripts.add(B, NARROW + ";", "");
        builder()
                .url(database.url() + "?sessionVariables=sql_mode='NO_ENGINE_SUBSTITUTION'")
                .build()
                .up();
        assertThat(database.query("SELECT name FROM t ORDER BY id")).containsExactly("Ann", "Barth");
    }

    @Test
    void aModeThatThePoolSetsStays() {
        scripts.add(B, LAX_INSERT + ";", "");
        try (HikariDataSource pool = pool(2, true)) {
            pool.setConnectionInitSql("SET sql_mode = CONCAT(@@sql_mode, ',STRICT_TRANS_TABLES')");
            assertThatThrownBy(on(pool)::up).hasMessageContaining("too long");
        }
        scripts.add(B, NARROW + ";", "");
        try (HikariDataSource pool = pool(2, true)) {
            pool.setConnectionInitSql("SET sql_mode = 'NO_ENGINE_SUBSTITUTION'");
            assertThat(on(pool).up().scripts()).containsExactly(B);
        }
    }

    @Test
    void javaCodeCutsNothingAndInsertsInTheServersMode() {
        Code.Work work = context -> {
            context.execute(LAX_INSERT);
            context.connection().createStatement().execute(NARROW);
        };
        assertThatThrownBy(builder()
                        .javaMigrations(List.of(Code.of("2024-01-02/1_Code", work)))
                        .build()::up)
                .hasMessageContaining("column 'name'");
        assertThat(database.query(ROWS))
                .startsWith(WHOLE.toArray(String[]::new))
                .endsWith("3\tnull\tChris");
    }

    @Test
    void flywaysScriptsKeepTheDriversMode() {
        TestDatabase other = installation.newDatabase();
        Scripts flyways =
                Scripts.create().write("V1__a.sql", "CREATE TABLE t (id INT, short VARCHAR(5));" + LAX_INSERT);
        assertThatThrownBy(Pilgrim.builder()
                        .url(other.url())
                        .layout("flyway")
                        .directory(flyways.location())
                        .build()::up)
                .hasMessageContaining("too long");
    }

    @Test
    void theScriptOfADryRunCutsNothing() {
        scripts.add(B, NARROW + ";", "");
        StringWriter script = new StringWriter();
        pilgrim().dryRun(script).up();
        List<String> lines = new ArrayList<>(List.of("SET sql_mode = @@global.sql_mode"));
        script.toString().lines().filter(line -> line.matches("(SET|ALTER) .*")).forEach(lines::add);
        assertThatThrownBy(() -> database.execute(lines.toArray(String[]::new))).hasMessageContaining("column 'name'");
        assertThat(database.query(ROWS)).isEqualTo(WHOLE);
    }

    @Test
    void aFunctionThatItsScriptDropsAgainCutsNoValue() {
        scripts.add(
                B,
                "CREATE FUNCTION f(x TEXT) RETURNS TEXT DETERMINISTIC BEGIN DECLARE y VARCHAR(4); SET y = x; RETURN y; END; UPDATE t SET name = f(name); DROP FUNCTION f;",
                "");
        assertThatThrownBy(pilgrim()::up).hasMessageContaining("for column");
        assertThat(database.query(ROWS)).isEqualTo(WHOLE);
    }
}
