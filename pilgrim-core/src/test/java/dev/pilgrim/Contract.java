package dev.pilgrim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.zaxxer.hikari.HikariDataSource;
import dev.pilgrim.api.OnFailure;
import dev.pilgrim.api.Repair;
import dev.pilgrim.api.RunResult;
import dev.pilgrim.api.ScriptFailedException;
import dev.pilgrim.api.ScriptState;
import dev.pilgrim.api.Status;
import dev.pilgrim.api.ValidationException;
import dev.pilgrim.api.Verdict;
import dev.pilgrim.testing.Scripts;
import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import java.lang.reflect.Proxy;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What Pilgrim promises on every database. */
abstract class Contract extends DatabaseTest {

    private void threeTables() {
        scripts.table(A, "a").table(B, "b").table(C, "c");
    }

    @Test
    void appliesInOrderOnceAndRecordsIt() {
        scripts.table("2024-01-01/2_Two.sql", "a")
                .add("2024-01-01/10_Ten.sql", "INSERT INTO a VALUES (1);\nINSERT INTO a VALUES (2)", "DELETE FROM a;");
        assertThat(pilgrim().up().scripts()).containsExactly("2024-01-01/2_Two.sql", "2024-01-01/10_Ten.sql");
        assertThat(pilgrim().up().scripts()).isEmpty();

        assertThat(ids("a")).containsExactly("1", "2");
        Status status = pilgrim().validate();
        assertThat(status.verdict()).isEqualTo(Verdict.UP_TO_DATE);
        assertThat(status.scripts()).hasSize(2).allSatisfy(script -> {
            assertThat(script.appliedAt())
                    .isBetween(Instant.now().minusSeconds(300), Instant.now().plusSeconds(5));
            assertThat(script.appliedChecksum()).hasSize(64).isEqualTo(script.checksum());
            assertThat(script.run()).isEqualTo(status.scripts().get(0).run());
        });
    }

    @Test
    void goesUpAndDownToATarget() {
        threeTables();
        assertThat(pilgrim().upTo(B).scripts()).containsExactly(A, B);
        assertThat(pilgrim().upTo(A).scripts()).isEmpty();
        pilgrim().up();
        assertThat(pilgrim().downTo(A).scripts()).containsExactly(C, B);
        assertThat(tables()).containsExactly("a");
        assertThat(pilgrim().down().scripts()).containsExactly(A);
        assertThat(pilgrim().down().scripts()).isEmpty();
        assertThat(inState(ScriptState.PENDING)).containsExactly(A, B, C);
    }

    @Test
    void statusAndValidationCreateNothing() {
        threeTables();
        assertThat(pilgrim().status().verdict()).isEqualTo(Verdict.PENDING);
        assertThatThrownBy(pilgrim()::validate)
                .isInstanceOf(ValidationException.class)
                .hasMessageContainingAll(A, B, C);
        assertThat(database.tables()).isEmpty();
    }

    @Test
    void aFaultInALaterFileStopsTheRunBeforeAnythingChanges() {
        scripts.table(A, "a").add(B, "SELECT 1;\nSELECT 'open;", "");
        assertThatThrownBy(pilgrim()::up).hasMessageContainingAll(B + ", line 3", "never closed", "Nothing was run");
        assertThat(database.tables()).isEmpty();
    }

    @Test
    void aFailedScriptOfDataLeavesNothingAndNamesItsLine() {
        assumeTransactions();
        scripts.table(A, "a").add(B, "INSERT INTO a VALUES (1);\n\nINSERT INTO a VALUES (1);", "");
        ScriptFailedException failure = catchThrowableOfType(ScriptFailedException.class, pilgrim()::up);

        assertThat(failure.script()).isEqualTo(B);
        assertThat(failure.line()).isEqualTo(server() == Server.MSSQL ? 2 : 4);
        assertThat(failure)
                .hasMessageContainingAll(
                        "INSERT INTO a", "VALUES (1)", "The database says", "Nothing of this script is applied", A);
        assertThat(ids("a")).isEmpty();
        assertThat(inState(ScriptState.PENDING)).containsExactly(B);
    }

    @Test
    void aScriptThatFailsAfterDdlIsRolledBackOrGoesOnAfterItIsMended() {
        String start = "CREATE TABLE a (id INT);\nINSERT INTO a VALUES (1);\n";
        scripts.add(A, start + "INSERT INTO nowhere VALUES (2);", "");
        assertThatThrownBy(pilgrim()::up)
                .hasMessageContaining(server().hasTransactionalDdl() ? "Nothing of this script is applied" : "stay");
        assertThat(pilgrim().status().verdict())
                .isEqualTo(server().hasTransactionalDdl() ? Verdict.PENDING : Verdict.FAILED);

        apply(start + "INSERT INTO a VALUES (2);");
        assertThat(ids("a")).containsExactly("1", "2");
        pilgrim().validate();
    }

    @Test
    void driftBlocksARunUntilItIsAccepted() {
        scripts.table(A, "a");
        pilgrim().up();
        scripts.add(A, "-- reworded\nCREATE TABLE a (id INT PRIMARY KEY);", "DROP TABLE a;")
                .table(B, "b");

        assertThat(inState(ScriptState.DRIFTED)).containsExactly(A);
        assertThatThrownBy(pilgrim()::up).hasMessageContaining(A + " is drifted");
        assertThatThrownBy(pilgrim()::down).hasMessageContaining(A + " is drifted");
        assertThat(builder().checksumValidation(false).build().up().scripts()).containsExactly(B);
        assertThat(pilgrim().repair(Repair.ACCEPT_DRIFT))
                .singleElement()
                .asString()
                .contains(A, "checksum changed");
        pilgrim().validate();
    }

    @Test
    void anOlderReleaseStartsAndRollsBackFromTheStoredText() {
        scripts.table(A, "a").add(B, "CREATE TABLE b (id INT); -- café 😀", "DROP TABLE b;");
        pilgrim().up();
        scripts.delete(B);

        assertThat(pilgrim().validate().scripts(ScriptState.AHEAD)).hasSize(1);
        assertThat(pilgrim().up().scripts()).isEmpty();
        assertThat(database.value("SELECT script_text FROM pilgrim_migrations WHERE applied_order = 2"))
                .contains("café 😀");
        assertThat(pilgrim().downTo(A).scripts()).containsExactly(B);
        assertThat(tables()).containsExactly("a");
    }

    @Test
    void aMissingScriptBlocksUntilItIsForgotten() {
        threeTables();
        pilgrim().up();
        scripts.delete(B);
        assertThatThrownBy(pilgrim()::up).hasMessageContaining(B + " is missing");
        assertThat(pilgrim().repair(Repair.FORGET)).containsExactly(B + ": removed from the history");
        pilgrim().validate();

        scripts.delete(A).delete(C);
        assertThatThrownBy(builder().checksumValidation(false).build()::up).hasMessageContaining("no script was found");
        assertThatThrownBy(() -> pilgrim().repair(Repair.FORGET)).hasMessageContaining("no script was found");
    }

    @Test
    void aLateScriptIsAppliedUnlessOrderingIsStrictAndIsRevertedFirst() {
        scripts.table(A, "a").table(C, "c");
        pilgrim().up();
        scripts.table(B, "b");
        assertThatThrownBy(builder().strictOrdering(true).build()::up).hasMessageContaining(B + " sorts before " + C);
        assertThat(pilgrim().up().scripts()).containsExactly(B);
        assertThat(pilgrim().downTo(A).scripts()).containsExactly(B, C);
    }

    @Test
    void anIrreversibleScriptStopsARollbackBeforeAnythingRuns() {
        scripts.table(A, "a")
                .write(B, "-- PILGRIM::UP\n-- PILGRIM::DOWN irreversible")
                .table(C, "c");
        pilgrim().up();
        assertThatThrownBy(() -> pilgrim().downTo(A)).hasMessageContaining(B + " is marked irreversible");
        assertThat(tables()).containsExactly("a", "c");
    }

    @Test
    void rollbackRunDropsNoColumnThatWasThereBefore() {
        assumeTrue(
                List.of(Server.POSTGRES, Server.MARIADB, Server.H2).contains(server()),
                "it has no IF NOT EXISTS for a column");
        database.execute("CREATE TABLE a (n INT, id INT)", "INSERT INTO a VALUES (0, 1)");
        scripts.add(A, "ALTER TABLE a ADD COLUMN IF NOT EXISTS id INT;", "ALTER TABLE a DROP COLUMN id;")
                .add(C, "INSERT INTO nowhere VALUES (1);", "");
        assertThatThrownBy(builder().onFailure(OnFailure.ROLLBACK_RUN).build()::up)
                .hasMessageContaining(
                        server().hasTransactionalDdl() ? "The whole run was rolled back" : "may drop the column");
        assertThat(ids("a")).containsExactly("1");
    }

    @Test
    void aRedoTakesACorrectedDownIfTheUpIsTheSame() {
        scripts.table(A, "a").add(B, "CREATE TABLE b (id INT);", "DROP TABLE b;\nDELETE FROM a;");
        pilgrim().up();
        database.execute("INSERT INTO a (id) VALUES (1)");
        scripts.add(B, "CREATE TABLE b (id INT);", "DROP TABLE b;");
        pilgrim().redo();
        assertThat(ids("a")).containsExactly("1");
    }

    @Test
    void aScriptThatIsMarkedIrreversibleLaterIsNotRedone() {
        scripts.table(A, "a");
        pilgrim().up();
        database.execute("INSERT INTO a (id) VALUES (1)");
        scripts.write(A, "-- PILGRIM::UP\nCREATE TABLE a (id INT);\n-- PILGRIM::DOWN irreversible\n");
        assertThatThrownBy(pilgrim()::redo).hasMessageContaining("is marked irreversible");
        assertThat(ids("a")).containsExactly("1");
    }

    @Test
    void strictChecksKeepWhatABaselineHasCovered() {
        database.execute("CREATE TABLE a (id INT)", "INSERT INTO a VALUES (1)");
        scripts.table(A, "a");
        pilgrim().baseline();
        Pilgrim strict = builder().strictChecks(true).build();
        assertThatThrownBy(strict::redo).hasMessageContaining("was recorded by a baseline");
        assertThatThrownBy(() -> strict.down(1)).hasMessageContaining("was recorded by a baseline");
        assertThat(ids("a")).containsExactly("1");
    }

    @Test
    void rollbackRunDropsNoTableThatWasThereBefore() {
        assumeTrue(server() != Server.MSSQL && server() != Server.ORACLE, "it has no IF NOT EXISTS");
        database.execute("CREATE TABLE a (id INT PRIMARY KEY)", "INSERT INTO a VALUES (1)");
        scripts.add(A, "CREATE TABLE IF NOT EXISTS a (id INT PRIMARY KEY);", "DROP TABLE a;")
                .table(B, "b")
                .add(C, "INSERT INTO nowhere VALUES (1);", "");
        assertThatThrownBy(builder().onFailure(OnFailure.ROLLBACK_RUN).build()::up)
                .hasMessageContaining(
                        server().hasTransactionalDdl()
                                ? "The whole run was rolled back"
                                : "which was there before this run");
        assertThat(tables()).containsExactly("a");
        assertThat(ids("a")).containsExactly("1");
    }

    @Test
    void rollbackRunUndoesTheWholeRun() {
        scripts.table(A, "a").table(B, "b").add(C, "INSERT INTO nowhere VALUES (1);", "");
        assertThatThrownBy(builder().onFailure(OnFailure.ROLLBACK_RUN).build()::up)
                .hasMessageContaining(
                        server().hasTransactionalDdl()
                                ? "The whole run was rolled back"
                                : "Undone by their DOWN sections: " + B + ", " + A);
        assertThat(tables()).isEmpty();
        assertThat(inState(ScriptState.PENDING)).containsExactly(A, B, C);

        scripts.table(C, "c");
        assertThat(builder().onFailure(OnFailure.ROLLBACK_RUN).build().up().scripts())
                .containsExactly(A, B, C);
        pilgrim().validate();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void worksWithTheSmallestPool(boolean autoCommit) throws SQLException {
        assumeTrue(autoCommit || server().hasTransactions(), "its driver knows only auto-commit");
        scripts.table(A, "a").add(B, "INSERT INTO a VALUES (1);", "DELETE FROM a;");
        try (HikariDataSource pool = pool(server().hasLease() ? 2 : 1, autoCommit)) {
            assertThat(on(pool).up().scripts()).containsExactly(A, B);
            assertThat(ids("a")).containsExactly("1");
            on(pool).validate();
            on(pool).down();
            try (Connection connection = pool.getConnection()) {
                assertThat(TestDatabase.query(connection, "SELECT id FROM a")).isEmpty();
            }
        }
    }

    @Test
    void givesBackAConnectionWithAutoCommitOffAsItWas() throws SQLException {
        assumeTransactions();
        scripts.table(A, "a").add(B, "INSERT INTO a VALUES (1);\nINSERT INTO a VALUES (1);", "");
        try (Connection connection = database.connect()) {
            connection.setAutoCommit(false);
            assertThatThrownBy(on(always(connection))::up).isInstanceOf(ScriptFailedException.class);
            assertThat(on(always(connection)).status().scripts(ScriptState.APPLIED))
                    .hasSize(1);
            assertThat(connection.getAutoCommit()).isFalse();
            connection.commit();
        }
        assertThat(ids("a")).isEmpty();
    }

    @Test
    void simultaneousRunsApplyEachScriptOnce() throws Exception {
        scripts.add(A, "CREATE TABLE a (id INT);", "");
        for (int i = 1; i <= 10; i++) {
            scripts.add("2024-02-01/" + i + "_Row.sql", "INSERT INTO a VALUES (" + i + ");", "");
        }
        ExecutorService threads = Executors.newFixedThreadPool(6);
        List<String> applied = new ArrayList<>();
        try (Connection keepsH2Open = database.connect()) {
            for (Future<RunResult> run :
                    threads.invokeAll(Collections.<Callable<RunResult>>nCopies(6, pilgrim()::up))) {
                applied.addAll(run.get().scripts());
            }
            assertThat(TestDatabase.query(keepsH2Open, "SELECT id FROM a")).hasSize(10);
        } finally {
            threads.shutdown();
        }
        assertThat(applied).hasSize(11).doesNotHaveDuplicates();
    }

    @Test
    void whileANewerReleaseRunsAnOldOneStartsAndASecondRunWaits() throws Exception {
        scripts.table(A, "a").table(B, "b");
        Pilgrim old = builder()
                .directory(Scripts.on(server()).table(A, "a").location())
                .lockWait(Duration.ZERO)
                .build();
        try (PausedRun newer = new PausedRun(builder(), B)) {
            assertThat(inState(ScriptState.RUNNING)).containsExactly(B);
            assertThat(pilgrim().status().verdict()).isEqualTo(Verdict.PENDING);
            assertThat(old.validate().verdict()).isEqualTo(Verdict.UP_TO_DATE);
            assertThat(old.up().scripts()).isEmpty();
            assertThatThrownBy(builder().lockWait(Duration.ofMillis(100)).build()::up)
                    .hasMessageContainingAll("The migration lock is held by", "lock-wait");
            assertThat(newer.result).isNotDone();
        }
        pilgrim().validate();
    }

    @Test
    void aRunWhoseRowWasTakenOverRecordsNothing() throws Exception {
        scripts.table(A, "a").add(B, "INSERT INTO a VALUES (1);", "");
        PausedRun run = new PausedRun(builder(), B);
        try (run) {
            database.execute("UPDATE pilgrim_migrations SET active_run = 'another' WHERE applied_order = 2");
        }
        assertThatThrownBy(run.result::get).hasMessageContaining("no longer had the lock");
        assertThat(ids("a")).isEmpty();
    }

    @Test
    void anErrorInMidScriptIsRolledBack() throws SQLException {
        assumeTransactions();
        scripts.table(A, "a");
        pilgrim().up();
        scripts.add(B, "INSERT INTO a VALUES (1);", "");
        try (Connection real = database.connect()) {
            Connection failing = (Connection) Proxy.newProxyInstance(
                    getClass().getClassLoader(), new Class<?>[] {Connection.class}, (proxy, method, arguments) -> {
                        if (method.getName().equals("prepareStatement")
                                && arguments[0].toString().contains("SET state = 'applied'")) {
                            throw new OutOfMemoryError("planted");
                        }
                        return method.invoke(real, arguments);
                    });
            assertThatThrownBy(on(always(failing))::up).isInstanceOf(OutOfMemoryError.class);
        }
        assertThat(ids("a")).isEmpty();
        assertThat(inState(ScriptState.PENDING)).containsExactly(B);
    }

    @Test
    void refusesATableOfSomeoneElseOrOfANewerFormat() {
        scripts.table(A, "a");
        database.execute("CREATE TABLE theirs (version INT)");
        assertThatThrownBy(builder().table("theirs").build()::up).hasMessageContaining("is not a history of Pilgrim's");

        pilgrim().up();
        database.execute("UPDATE pilgrim_migrations SET format_version = 2 WHERE applied_order = 1");
        assertThatThrownBy(pilgrim()::status).hasMessageContainingAll("has format 2", "newer Pilgrim");
    }

    @Test
    void aUserWhoMayOnlySelectCanValidate() {
        assumeTrue(server() == Server.POSTGRES || server() == Server.MARIADB, "the tests make such a user only there");
        scripts.table(A, "a");
        Pilgrim reader =
                builder().url(installation().asAdmin(database).reader().url()).build();
        assertThatThrownBy(reader::validate).hasMessageContaining(A + " is pending");
        pilgrim().up();
        assertThat(reader.validate().verdict()).isEqualTo(Verdict.UP_TO_DATE);
    }

    @Test
    void namesStayText() {
        String id = "2024-01-01/1_O'Brien; DROP -- ${x}.sql";
        scripts.table(id, "a");
        Pilgrim odd = builder()
                .table(server() == Server.SPANNER ? "select" : "h'; `x]? --")
                .build();
        assertThat(odd.up().scripts()).containsExactly(id);
        odd.validate();
        assertThat(odd.down().scripts()).containsExactly(id);
    }

    @Test
    void aMissingSchemaIsAnError() {
        scripts.table(A, "a");
        assertThatThrownBy(builder().schema("nowhere").build()::up)
                .hasMessageContaining("The schema nowhere does not exist");
        assertThat(database.tables()).isEmpty();
    }

    @Test
    void replacesOnlyConfiguredPlaceholders() {
        scripts.add(A, "CREATE TABLE ${t} (id VARCHAR(50));", "")
                .add(B, "INSERT INTO a VALUES ('${t} ${name} ${!t} {d 1} ?');", "")
                .write(C, "-- PILGRIM::UP placeholders:false\nINSERT INTO a VALUES ('z ${t}');\n-- PILGRIM::DOWN");
        builder().placeholder("t", "a").build().up();
        assertThat(ids("a")).containsExactly("a ${name} ${t} {d 1} ?", "z ${t}");
        pilgrim().validate();
    }

    @Test
    void tellsListenersEachStepEvenIfOneFails() {
        scripts.table(A, "a").add(B, "nonsense;", "");
        List<String> heard = new CopyOnWriteArrayList<>();
        Pilgrim pilgrim = builder()
                .listener(event -> {
                    throw new IllegalStateException("a broken listener");
                })
                .listener(event -> heard.add(event.type() + " " + event.script()))
                .build();
        assertThatThrownBy(pilgrim::up).isInstanceOf(ScriptFailedException.class);
        heard.removeIf(event -> event.startsWith("PROGRESS"));
        assertThat(heard)
                .containsExactly(
                        "RUN_STARTED null",
                        "LOCK_ACQUIRED null",
                        "SCRIPT_STARTED " + A,
                        "SCRIPT_FINISHED " + A,
                        "SCRIPT_STARTED " + B,
                        "RUN_FAILED null");
    }
}
