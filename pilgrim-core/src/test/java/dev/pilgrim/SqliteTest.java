package dev.pilgrim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.zaxxer.hikari.HikariDataSource;
import dev.pilgrim.api.ScriptFailedException;
import dev.pilgrim.api.Verdict;
import dev.pilgrim.testing.Folders;
import dev.pilgrim.testing.Installation;
import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What is particular to SQLite. */
class SqliteTest extends DatabaseTest {
    private static final String OFF = "PRAGMA foreign_keys=OFF;\n";
    private static final String REBUILD =
            "CREATE TABLE p2 (id INTEGER PRIMARY KEY); INSERT INTO p2 SELECT id FROM p; DROP TABLE p; ALTER TABLE p2 RENAME TO p;\n";

    @Override
    Installation installation() {
        return Server.SQLITE;
    }

    @Override
    PilgrimBuilder builder() {
        return super.builder().url(database.url() + "?foreign_keys=on");
    }

    private void parentAndChild() {
        database.execute(
                "CREATE TABLE p (id INTEGER PRIMARY KEY)",
                "CREATE TABLE c (id REFERENCES p ON DELETE CASCADE)",
                "INSERT INTO p VALUES (1)",
                "INSERT INTO c VALUES (1)");
    }

    @Test
    void aDumpKeepsTheOrderOfTriggersAndTheFilesNumbers() {
        apply("""
                CREATE TABLE t (v INT);
                CREATE TRIGGER z AFTER INSERT ON t BEGIN UPDATE t SET v = v + 1; END;
                CREATE TRIGGER b AFTER INSERT ON t BEGIN UPDATE t SET v = v * 10; END;
                PRAGMA user_version = 7;""");
        Path file = Folders.temporary("dump").resolve("schema.sql");
        pilgrim().tools().dump(file);
        TestDatabase other = Server.SQLITE.newDatabase();
        builder().url(other.url()).build().tools().load(file);
        other.execute("INSERT INTO t VALUES (1)");
        assertThat(other.query("SELECT * FROM t, pragma_user_version")).containsExactly("11\t7");
    }

    @Test
    void splitsAsTheShellDoes() {
        apply("""
                CREATE TABLE t ([a;b] INT); CREATE TABLE log (id, end);
                CREATE TRIGGER h AFTER INSERT ON t BEGIN INSERT INTO log (id) VALUES (1); UPDATE log SET end = CASE WHEN 1 THEN 2 END; INSERT INTO log (id) VALUES (2); END; INSERT INTO t VALUES ('\\');
                -- PILGRIM::BEGIN
                INSERT INTO log (id) VALUES (3); INSERT INTO log (id) VALUES (4);
                -- PILGRIM::END""");
        assertThat(ids("log")).containsExactly("1", "2", "3", "4");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                OFF + REBUILD,
                OFF + "BEGIN;\n" + REBUILD + "COMMIT;\nPRAGMA foreign_keys=ON;",
                "BEGIN;\n" + OFF + REBUILD + "COMMIT;",
                "CREATE TABLE first (id);\n" + OFF + REBUILD
            })
    void aTableRebuildKeepsItsChildRows(String script) {
        parentAndChild();
        scripts.add(A, script, "").add(B, "INSERT INTO c SELECT 1 FROM pragma_foreign_keys WHERE foreign_keys;", "");
        pilgrim().up();
        assertThat(ids("c")).containsExactly("1", "1");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                REBUILD,
                "VACUUM;\n" + REBUILD,
                "CREATE TEMP TABLE x AS SELECT * FROM P; DROP TABLE p; CREATE TABLE p (id INTEGER PRIMARY KEY); INSERT INTO p SELECT * FROM x;",
                "ALTER TABLE p RENAME TO old; CREATE TABLE p (id INTEGER PRIMARY KEY); INSERT INTO p SELECT * FROM old; DROP TABLE old;",
                "CREATE TABLE c2 (id REFERENCES p ON DELETE SET NULL); INSERT INTO c2 SELECT * FROM c; " + REBUILD
            })
    void aRebuildWithKeysOnStopsBeforeItEmptiesAChild(String script) {
        parentAndChild();
        scripts.add(A, script, "");
        Pilgrim pilgrim = builder().allowExistingTables(true).build();
        assertThatThrownBy(pilgrim::up).hasMessageContaining("start the script with PRAGMA foreign_keys=OFF");
        assertThat(ids("c")).containsExactly("1");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "DELETE FROM c; " + REBUILD + "INSERT INTO c VALUES (1);",
                "CREATE TABLE saved AS SELECT * FROM c; " + REBUILD + "INSERT INTO c SELECT * FROM saved;",
                "DROP TABLE p; DROP TABLE c; CREATE TABLE c AS SELECT 1 AS id;"
            })
    void aDropWithKeysOnRunsIfItsCascadeIsMeant(String script) {
        parentAndChild();
        scripts.add(A, script, "");
        builder().allowExistingTables(true).build().up();
        assertThat(ids("c")).containsExactly("1");
    }

    @Test
    void aRebuildThatOrphansRowsIsRolledBack() {
        parentAndChild();
        scripts.add(A, OFF + REBUILD + "DELETE FROM p; PRAGMA foreign_keys=ON; PRAGMA foreign_key_check;", "");
        Pilgrim pilgrim = builder().allowExistingTables(true).build();
        assertThatThrownBy(pilgrim::up).hasMessageContaining("1 row(s) without a parent");
        assertThat(ids("p")).containsExactly("1");

        scripts.add(A, OFF + "DELETE FROM p; VACUUM;", "");
        assertThatThrownBy(pilgrim::up).hasMessageContaining("1 row(s) without a parent");
        assertThatThrownBy(pilgrim::up).hasMessageContaining(A + " has failed");
    }

    @Test
    void pragmasHaveTheEffectThatTheyHaveInTheShellAndNoMore() {
        scripts.add(A, """
                        PRAGMA auto_vacuum = FULL; PRAGMA journal_mode = OFF;
                        CREATE TABLE t (id); INSERT INTO t VALUES (1), (2); INSERT INTO t VALUES (changes() + 10);
                        PRAGMA writable_schema = ON;
                        INSERT INTO sqlite_schema VALUES ('view', 'v', 'v', 0, 'CREATE VIEW v AS SELECT 20');""", "")
                .add(B, "INSERT INTO t SELECT * FROM v UNION ALL SELECT * FROM pragma_journal_mode;", "");
        pilgrim().up();
        assertThat(ids("t")).containsExactly("1", "2", "12", "20", "delete");
        assertThat(database.value("PRAGMA auto_vacuum")).isEqualTo("1");
    }

    @Test
    void doesNotGoOnWithARowIdThatIsGone() {
        scripts.add(
                A,
                "CREATE TABLE p (id); VACUUM; INSERT INTO p VALUES (42); INSERT INTO typo VALUES (last_insert_rowid());",
                "");
        assertThatThrownBy(pilgrim()::up).isInstanceOf(ScriptFailedException.class);
        assertThatThrownBy(pilgrim()::up).hasMessageContaining("may read a result of the statements before");
    }

    @Test
    void aPragmaThatCannotTakeEffectStopsTheScript() {
        parentAndChild();
        scripts.add(A, "BEGIN;\nCREATE TABLE first (id);\n" + OFF + REBUILD + "COMMIT;", "");
        assertThatThrownBy(pilgrim()::up).hasMessageContaining("no effect inside a transaction");
        assertThat(ids("c")).containsExactly("1");
    }

    @Test
    void runsWhatRefusesATransaction() {
        apply(
                "PRAGMA journal_mode = WAL;\nPRAGMA synchronous = NORMAL;\nCREATE TABLE t (id);\nVACUUM;\nPRAGMA user_version = 4;\nPRAGMA foreign_key_check;");
        assertThat(database.value("SELECT * FROM pragma_journal_mode, pragma_user_version"))
                .isEqualTo("wal\t4");
    }

    @Test
    void readingCreatesNoFile() {
        scripts.table(A, "a");
        assertThat(pilgrim().status().verdict()).isEqualTo(Verdict.PENDING);
        assertThat(Path.of(database.name()).getParent()).isEmptyDirectory();
    }

    @Test
    void anEndlessStatementIsCancelled() {
        scripts.add(
                A,
                "CREATE TABLE t AS WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT count(*) FROM n;",
                "");
        assertThatThrownBy(builder().scriptTimeout(Duration.ofMillis(300)).build()::up)
                .hasMessageContainingAll("passed its timeout", "Nothing of this script");
    }

    @Test
    void aScriptTooLargeToStoreIsStreamedAndNeedsItsFileToGoDown() {
        String row = "INSERT INTO t VALUES ('" + "x".repeat(1000) + "');\r\n";
        scripts.table(A, "a").add(B, "CREATE TABLE t (id);\n" + row.repeat(5000), "DROP TABLE t;");
        pilgrim().up();
        assertThat(database.value("SELECT count(*) FROM t")).isEqualTo("5000");
        pilgrim().validate();
        scripts.delete(B);
        assertThatThrownBy(pilgrim()::down).hasMessageContaining("too large for the history");
    }

    @Test
    void aFileThatChangesDuringTheRunIsNotRun() throws Exception {
        scripts.table(A, "a").table(B, "b");
        PausedRun run = new PausedRun(builder(), A);
        try (run) {
            scripts.table(B, "other");
        }
        assertThatThrownBy(run.result::get).hasMessageContaining("was changed while the run was under way");
        assertThat(tables()).containsExactly("a");
    }

    @Test
    void takesAStatementThatItsShellTakes() {
        scripts.add(
                A,
                "CREATE TABLE t (id); INSERT INTO t VALUES " + "('a value of some length'), ".repeat(50_000) + "(max("
                        + "0, ".repeat(110) + "1));",
                "");
        try (HikariDataSource pool = pool(1, true)) {
            on(pool).up();
        }
        assertThat(database.value("SELECT COUNT(*) FROM t")).isEqualTo("50001");
    }
}
