package dev.pilgrim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.ScriptState;
import dev.pilgrim.api.Verdict;
import dev.pilgrim.testing.Scripts;
import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import java.util.Objects;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Isolated;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Scripts run with the database's own settings, as they would in its client. */
@Isolated("it changes the settings of a server")
class NativeSettingsTest {
    private static final String A = "2024-01-01/1_A.sql";
    private static final String B = "2024-01-02/1_B.sql";

    private final Scripts scripts = Scripts.create();

    private Pilgrim on(String url) {
        return Pilgrim.builder().url(url).directory(scripts.location()).build();
    }

    private static void underGlobal(TestDatabase database, String variable, String value, Runnable work) {
        String before = database.value("SELECT @@global." + variable);
        database.execute("SET GLOBAL " + variable + " = " + value);
        try {
            work.run();
        } finally {
            database.execute("SET GLOBAL " + variable + " = " + (before.matches("\\d+") ? before : "'" + before + "'"));
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "ISO, DMY | | 2024-04-03",
                "German | | 2024-04-03",
                "ISO, MDY | | 2024-03-04",
                "ISO, DMY | ?options=-c%20datestyle=MDY | 2024-03-04"
            })
    void aDateIsReadInTheDatabasesOrder(String style, String arguments, String date) {
        TestDatabase database = Server.POSTGRES.newDatabase();
        database.execute("ALTER DATABASE " + database.name() + " SET datestyle = '" + style + "'");
        String insert = "INSERT INTO d VALUES ('03/04/2024');";
        scripts.add(
                        A,
                        "CREATE TABLE d (d date);" + insert + "SET datestyle = YMD; RESET datestyle;" + insert
                                + "SET datestyle = YMD;",
                        "")
                .add(B, insert, "");
        on(database.url() + Objects.toString(arguments, "")).up();
        assertThat(database.query("SELECT d FROM d")).containsExactly(date, date, date);
    }

    @Test
    void anotherTimeZoneIsNamedWhereItMayMatter() {
        TestDatabase database = Server.POSTGRES.newDatabase();
        database.execute("ALTER DATABASE " + database.name() + " SET timezone = 'Pacific/Chatham'");
        scripts.add(
                A,
                "CREATE TABLE t (at timestamptz DEFAULT now()); INSERT INTO t VALUES ('2024-01-01 10:00+02'); SET TIME ZONE 'UTC'; INSERT INTO t VALUES ('2024-01-01');",
                "");
        assertThat(Warnings.during(on(database.url())::up)).isEmpty();
        scripts.add(B, "INSERT INTO t VALUES ('2024-01-01 10:00');", "");
        assertThat(Warnings.during(on(database.url())::up))
                .singleElement()
                .asString()
                .contains("time zone", "Pacific/Chatham");
    }

    @ParameterizedTest
    @EnumSource(names = {"MARIADB", "MYSQL"})
    void aLaxServerStoresALaxProcedureUnlessTheUrlSaysOtherwise(Server server) {
        TestDatabase database = server.newDatabase();
        underGlobal(database, "sql_mode", "''", () -> {
            scripts.add(A, "CREATE TABLE t (s VARCHAR(2)); SET sql_mode = 'ANSI';", "")
                    .add(B, "CREATE PROCEDURE p() INSERT INTO t VALUES ('long');", "DROP PROCEDURE p;");
            on(database.url()).up();
            database.execute("CALL p()");
            on(database.url() + "?sessionVariables=sql_mode%3D'STRICT_TRANS_TABLES'")
                    .redo();
            assertThatThrownBy(() -> database.execute("CALL p()")).hasMessageContaining("too long");
        });
        assertThat(database.query("SELECT s FROM t")).containsExactly("lo");
    }

    @Test
    void anErrorThatIgnoreSpaceCausesNamesIt() {
        scripts.add(A, "CREATE TABLE position (id INT);", "");
        Pilgrim pilgrim = on(Server.MARIADB.newDatabase().url());
        assertThatThrownBy(pilgrim::up)
                .hasMessageContainingAll("IGNORE_SPACE", "backticks", "Nothing of this script is applied");
        scripts.add(A, "CREATE TABLE `position` (id INT);", "");
        assertThat(pilgrim.up().scripts()).containsExactly(A);
    }

    @Test
    void aTextThatTheEncodingCannotHoldIsNotKept() {
        TestDatabase other = Server.POSTGRES.newDatabase();
        other.execute("CREATE DATABASE " + other.name() + "_latin ENCODING 'LATIN1' TEMPLATE template0");
        TestDatabase database = other.named(other.name() + "_latin");
        scripts.add(A, "-- old → new\nCREATE TABLE a (id int);", "").add(B, "-- café\nSELECT 1;", "");
        on(database.url()).up();
        assertThat(database.query("SELECT script FROM pilgrim_migrations WHERE script_text IS NOT NULL"))
                .containsExactly(B);
        scripts.write(
                "2024-01-03/1_C.sql", "-- PILGRIM::UP transaction:false\nSELECT 1;\nSELECT '→';\n-- PILGRIM::DOWN");
        assertThatThrownBy(on(database.url())::up).hasMessageContaining("goes on from statement 2");
    }

    @ParameterizedTest
    @EnumSource(names = {"MARIADB", "MYSQL"})
    void aTextThatNoPacketHoldsIsNotKept(Server server) {
        TestDatabase database = server.newDatabase();
        scripts.add(A, "CREATE TABLE a (s TEXT);", "")
                .add(B, ("INSERT INTO a VALUES ('" + "''".repeat(500) + "');\n").repeat(50), "");
        underGlobal(database, "max_allowed_packet", "65536", on(database.url())::up);
        assertThat(database.value("SELECT COUNT(*) FROM a")).isEqualTo("50");
        assertThat(database.query("SELECT script FROM pilgrim_migrations WHERE script_text IS NOT NULL"))
                .containsExactly(A);
    }

    @Test
    void rowSecurityOnTheHistoryIsNamedUnlessItHidesNothing() {
        TestDatabase database = Server.POSTGRES.newDatabase();
        scripts.table(A, "a");
        on(database.url()).up();
        database.execute("ALTER TABLE pilgrim_migrations ENABLE ROW LEVEL SECURITY");
        Pilgrim reader = on(database.reader().url());
        PilgrimException refusal = catchThrowableOfType(PilgrimException.class, reader::validate);
        assertThat(refusal.problem()).contains("Row security");
        scripts.table(B, "b");
        assertThat(on(database.url()).status().verdict()).isEqualTo(Verdict.PENDING);
        database.execute(refusal.nextStep().substring(refusal.nextStep().indexOf("CREATE")));
        assertThat(reader.status().scripts(ScriptState.PENDING)).hasSize(1);
    }

    @ParameterizedTest
    @EnumSource(names = {"MARIADB", "MYSQL"})
    void aHistoryThatTheUserMayNotSeeIsNotTakenForNone(Server server) {
        TestDatabase database = server.newDatabase();
        scripts.table(A, "a");
        on(database.url()).up();
        String user = "narrow_" + database.name();
        database.execute("CREATE USER " + user + " IDENTIFIED BY 'narrow-secret'", "GRANT SELECT ON a TO " + user);
        assertThatThrownBy(on(database.as(user, "narrow-secret").url())::validate)
                .hasMessageContaining("denied");
    }
}
