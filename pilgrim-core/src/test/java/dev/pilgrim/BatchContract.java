package dev.pilgrim;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.pilgrim.api.BackgroundWorker;
import dev.pilgrim.api.BatchMigration;
import dev.pilgrim.api.FailedAttempt;
import dev.pilgrim.api.MigrationContext;
import dev.pilgrim.api.Repair;
import dev.pilgrim.api.RunResult;
import dev.pilgrim.api.ScriptState;
import dev.pilgrim.api.Status;
import dev.pilgrim.api.Verdict;
import dev.pilgrim.api.WorkProgress;
import dev.pilgrim.testing.Scripts;
import dev.pilgrim.testing.Server;
import dev.pilgrim.tools.StatusPage;
import java.io.StringWriter;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

/** What the options {@code batch} and {@code background} do, on every database. */
abstract class BatchContract extends BigTableTest {
    private static final String UNDO = "UPDATE t SET n = n - 1;";

    /** A Java migration of the table {@code t}. */
    record Fill(String id, String options, Work work) implements BatchMigration {
        interface Work {
            void run(MigrationContext context, List<Map<String, @Nullable Object>> rows) throws Exception;
        }

        @Override
        public String table() {
            return "t";
        }

        @Override
        public void up(MigrationContext context, List<Map<String, @Nullable Object>> rows) throws Exception {
            work.run(context, rows);
        }
    }

    @Test
    void otherDatabasesRefuseBothOptionsByName() {
        assumeTrue(!hasBatches(), "it has batches");
        scripts.table(A, "t");
        script(B, "batch:t", "DELETE FROM t WHERE ${batch};", "");
        assertThatThrownBy(pilgrim()::up).hasMessageContaining("which Pilgrim does not offer on");
        assertThat(tables()).isEmpty();
    }

    @Test
    void batchesMoveRowsWithSeveralStatements() {
        table(750);
        scripts.add(B, "CREATE TABLE moved (id INT PRIMARY KEY);", "");
        script(
                C,
                "batch:t",
                "INSERT INTO moved SELECT a.id FROM t a WHERE ${batch} AND (id < 300 OR id > 700);\nDELETE FROM t WHERE (id < 300 OR id > 700) AND ${batch};\n"
                        + COUNT,
                "");
        assertThat(builder()
                        .strictChecks(true)
                        .placeholder("batch", "1 = 1")
                        .build()
                        .up()
                        .scripts())
                .containsExactly(B, C);
        assertThat(database.query("SELECT count(*), min(n), max(n), (SELECT count(*) FROM moved) FROM t"))
                .containsExactly("401\t1\t1\t349");
        assertThat(pilgrim().status().verdict()).isEqualTo(Verdict.UP_TO_DATE);
    }

    @Test
    void aFailedBatchLeavesTheEarlierOnesAndTheNextRunGoesOn() {
        table(750);
        database.execute("CREATE TABLE seen (id INT PRIMARY KEY)", "INSERT INTO seen VALUES (600)");
        script(B, "batch:t", COUNT + "INSERT INTO seen SELECT id FROM t WHERE ${batch};", "");
        assertThatThrownBy(pilgrim()::up)
                .hasMessageContaining("The batches before it stay applied")
                .hasMessageContaining("goes on from there");
        assertThat(counts()).containsExactly("0", "1");
        assertThat(inState(ScriptState.PENDING)).containsExactly(B);
        assertThat(progress().activity()).isEqualTo(WorkProgress.Activity.FAILED);
        assertThat(progress().reason()).doesNotContain("600");

        database.execute("DELETE FROM seen WHERE id = 600");
        assertThat(pilgrim().up().scripts()).containsExactly(B);
        assertThat(counts()).containsExactly("1");
    }

    @Test
    void aTableWithoutAUsableKeyIsRefusedBeforeAnythingRuns() {
        table(3);
        database.execute("CREATE TABLE heap (id INT UNIQUE, n INT)");
        scripts.add(B, "CREATE TABLE fresh (n INT); ALTER TABLE heap ADD m INT;", "");
        for (List<String> refused : List.of(
                List.of("heap", "UPDATE heap SET n = 1 WHERE ${batch};", "no primary key"),
                List.of("fresh", "UPDATE fresh SET n = 1 WHERE ${batch};", "no primary key"),
                List.of("absent", "DELETE FROM absent WHERE ${batch};", "no such table"),
                List.of("t", "UPDATE t SET id = id + 9 WHERE ${batch};", "changes its key"),
                List.of("t", COUNT + "ALTER TABLE t ADD y INT;", "starts with ALTER"),
                List.of("t", "UPDATE t SET n = 1 WHERE ${batch} OR x = 0;", "outside its batch"))) {
            script(C, "batch:" + refused.get(0), refused.get(1), "");
            assertThatThrownBy(pilgrim()::up, refused.get(1))
                    .hasMessageContaining(refused.get(2))
                    .hasMessageContaining("Nothing was run");
        }
        scripts.add(
                B,
                "CREATE TABLE fresh (k INT NOT NULL, n INT); CREATE UNIQUE INDEX k ON fresh (k); INSERT INTO fresh VALUES (1, 1);",
                "");
        script(C, "batch:fresh", "UPDATE fresh SET n = n + 1 WHERE ${batch};", "");
        pilgrim().up();
        assertThat(database.value("SELECT n FROM fresh")).isEqualTo("2");
    }

    @Test
    void smallWorkIsDoneAtOnce() {
        table(300);
        script(B, "batch:t background", COUNT, "");
        script(C, "background", "CREATE INDEX t_n ON t (n);", "");
        RunResult run = pilgrim().up();
        assertThat(run.scripts()).containsExactly(B, C);
        assertThat(run.background()).isEmpty();
        assertThat(counts()).containsExactly("1");
    }

    @Test
    void bigWorkHoldsUpNeitherADeployNorTheOldRelease() {
        queue("");
        Pilgrim old = builder()
                .directory(Scripts.create()
                        .add(A, "CREATE TABLE t (id INT PRIMARY KEY, n INT, x INT);", "DROP TABLE t;")
                        .location())
                .build();
        scripts.table(C, "hotfix");
        assertThat(pilgrim().up().scripts()).containsExactly(C);
        assertThat(pilgrim().validate().verdict()).isEqualTo(Verdict.UP_TO_DATE);
        assertThat(old.validate().scripts(ScriptState.BACKGROUND)).hasSize(1);
        assertThat(old.worker().work()).isNull();
        assertThatThrownBy(old::finish).hasMessageContaining("Use the release that has it");
        assertThat(counts()).containsExactly("0");

        begin();
        assertThat(pilgrim().status().toJson())
                .contains("\"activity\": \"running\"", "\"rowsTotal\": 12000", "timeLeftMs");
        assertThat(new StatusPage().add("", pilgrim().status(), List.of()).toHtml())
                .contains("<progress max=\"1\" value=\"0.008\"");
        assertThat(pilgrim().finish().scripts()).containsExactly(B);
        assertThat(counts()).containsExactly("1");
        assertThat(inState(ScriptState.APPLIED)).containsExactly(A, B, C);
        assertThat(pilgrim().finish().scripts()).isEmpty();
        scripts.delete(C);
        assertThat(inState(ScriptState.AHEAD)).containsExactly(C);
    }

    @Test
    void racingWorkersChangeEachRowOnce() {
        queue("");
        List<CompletableFuture<RunResult>> runs = IntStream.range(0, 3)
                .mapToObj(
                        i -> CompletableFuture.supplyAsync(() -> pilgrim().finish(), task -> new Thread(task).start()))
                .toList();
        assertThat(runs.stream().flatMap(run -> run.join().scripts().stream())).containsExactly(B);
        assertThat(counts()).containsExactly("1");
    }

    @Test
    void workIsPausedAndHeldBack() {
        queue("");
        begin();
        long done = progress().rowsDone();
        assertThat(pilgrim().pause()).containsExactly(B);
        assertThat(pilgrim().worker().work()).isNotNull();
        assertThatThrownBy(pilgrim()::finish).hasMessageContaining("pilgrim resume");
        assertThat(pilgrim().resume(B)).containsExactly(B);

        assertThat(builder()
                        .holdWhile("SELECT count(*) FROM t WHERE id = 1")
                        .build()
                        .worker()
                        .work())
                .isNotNull();
        assertThat(progress().reason()).contains("hold-while");
        assertThatThrownBy(builder().holdWhile("SELECT nonsense").build()::finish)
                .hasMessageContaining("Correct that query");
        assertThat(progress().rowsDone()).isEqualTo(done);
        builder().holdWhile("SELECT count(*) > 0 FROM t WHERE id = 0").build().finish(B);
        assertThat(counts()).containsExactly("1");
    }

    @Test
    void requiresMeansFinished() {
        table(BIG);
        script(B, "batch:t background", COUNT, "");
        scripts.table(C, "c");
        script(D, "requires:" + B, "UPDATE t SET x = n;", "");
        assertThatThrownBy(pilgrim()::up)
                .hasMessageContaining("not queued yet")
                .hasMessageContaining("Nothing was changed");
        pilgrim().upTo(B);
        begin();
        assertThatThrownBy(pilgrim()::up)
                .hasMessageContaining("of about 12,000 rows")
                .hasMessageContaining("pilgrim finish " + B);
        assertThat(tables()).containsExactly("t");

        database.execute("DELETE FROM t WHERE id > 5000");
        assertThat(pilgrim().up().scripts()).containsExactly(C, B, D);
        assertThat(database.query("SELECT DISTINCT n, x FROM t")).containsExactly("1\t1");
        assertThat(inState(ScriptState.APPLIED)).containsExactly(A, B, C, D);
    }

    @Test
    void aScriptThatDropsWhatTheWorkReadsHasToWait() {
        table(BIG);
        script(B, "batch:t background", "UPDATE t SET n = x + 1 WHERE ${batch};", "");
        pilgrim().up();
        scripts.add(C, "ALTER TABLE t DROP COLUMN x;", "");
        assertThatThrownBy(pilgrim()::up).hasMessageContaining("drops or changes what is still needed by " + B);
        database.execute("CREATE VIEW v AS SELECT id, n FROM t");
        for (String query : List.of(
                "SELECT n FROM t",
                "SELECT b.* FROM t b",
                "TABLE t",
                "SELECT to_jsonb(b) FROM t b",
                "SELECT n FROM v",
                "SELECT * FROM v")) {
            scripts.add(C, "CREATE TABLE copy AS " + query + ";", "");
            assertThatThrownBy(builder().strictChecks(true).build()::up, query).hasMessageContaining("requires:" + B);
        }
        scripts.add(C, "ALTER TABLE t ADD y INT; CREATE TABLE ids AS SELECT b.id * 2 AS id FROM t b;", "");
        assertThat(builder().strictChecks(true).build().up().scripts()).containsExactly(C);
    }

    @Test
    void aReleaseWithoutTheFileMayNotBreakTheWorkEither() {
        queue("");
        begin();
        scripts.delete(B);
        for (String hotfix : List.of("ALTER TABLE t DROP COLUMN n;", "UPDATE t SET id = id + 99999 WHERE id > 500;")) {
            scripts.add(C, hotfix, "");
            assertThatThrownBy(pilgrim()::up, hotfix).hasMessageContaining("still needed by " + B);
        }
        scripts.add(C, "ALTER TABLE t DROP COLUMN x;", "");
        assertThat(pilgrim().up().scripts()).containsExactly(C);
    }

    @Test
    void aKeyDoesNotChangeThroughAForeignKeyEither() {
        table(BIG);
        database.execute(
                "CREATE TABLE book (id INT PRIMARY KEY, n INT, FOREIGN KEY (id) REFERENCES t (id) ON UPDATE CASCADE)",
                "INSERT INTO book SELECT id, 0 FROM t");
        script(B, "batch:book background", "UPDATE book SET n = n + 1 WHERE ${batch};", "");
        pilgrim().up();
        begin();
        scripts.add(C, "UPDATE t SET id = id + 99999 WHERE id = 1;", "");
        assertThatThrownBy(pilgrim()::up).hasMessageContaining("still needed by " + B);
        scripts.add(C, "UPDATE t SET x = 1 WHERE id = 1;", "");
        assertThat(pilgrim().up().scripts()).containsExactly(C);
    }

    @Test
    void aForeignKeyDoesNotTakeRowsOfLaterBatches() {
        table(300);
        for (String action : List.of("SET NULL", "CASCADE")) {
            String name = action.equals("CASCADE") ? "reply" : "topic";
            database.execute(
                    "CREATE TABLE " + name + " (id INT PRIMARY KEY, up INT, FOREIGN KEY (up) REFERENCES " + name
                            + " (id) ON DELETE " + action + ")",
                    "INSERT INTO " + name + " SELECT id, NULL FROM t",
                    "UPDATE " + name + " SET up = id - 150 WHERE id > 150");
            script(
                    B,
                    "batch:" + name,
                    (action.equals("CASCADE") ? "INSERT INTO t SELECT -id, 0, 0 FROM reply WHERE ${batch};" : "")
                            + "DELETE FROM " + name + " WHERE ${batch} AND up IS NULL;",
                    "");
            assertThatThrownBy(pilgrim()::up).hasMessageContaining("leads back to it");
            assertThat(database.value("SELECT count(*) FROM " + name)).isEqualTo("300");
        }
        script(B, "batch:reply", "DELETE FROM reply WHERE ${batch} AND id = 1;", "");
        assertThat(pilgrim().up().scripts()).containsExactly(B);
    }

    @Test
    void aConditionOnAQueuedIndexWaitsForIt() {
        table(BIG);
        script(B, "background", "CREATE INDEX t_x ON t (x);", "");
        pilgrim().up();
        script(C, "only-if:index(t_x)", "CREATE TABLE u (id INT);", "");
        assertThatThrownBy(pilgrim()::up).hasMessageContaining("pilgrim finish " + B);
    }

    @Test
    void aWorkerWithOtherPlaceholdersDoesNotGoOn() {
        table(BIG);
        script(B, "batch:t background", "UPDATE t SET n = length('${word}') WHERE ${batch};", "");
        builder().placeholder("word", "a").build().up();
        Pilgrim other = builder().placeholder("word", "ab").build();
        assertThatThrownBy(pilgrim()::finish).hasMessageContaining("other values for its placeholders");
        assertThatThrownBy(other::finish).hasMessageContaining("--accept-drift");
        assertThat(counts()).containsExactly("0");
        other.repair(Repair.ACCEPT_DRIFT, B);
        other.finish();
        assertThat(counts()).containsExactly("2");
    }

    @Test
    void aLongStatementWaitsInTheQueueForWhatItRequires() {
        queue("");
        script(C, "background requires:" + B, "UPDATE t SET x = n + x;", "");
        script(
                D,
                "background",
                "CREATE INDEX " + (server() == Server.POSTGRES ? "CONCURRENTLY " : "") + "t_id ON t (id, x);",
                "");
        assertThat(pilgrim().up().background()).containsExactly(B, C, D);
        assertThat(pilgrim().status().toJson()).contains("it is queued behind " + B);
        pilgrim().pause(B);
        assertThatThrownBy(pilgrim()::finish).hasMessageContaining(C + " is unfinished");
        assertThat(inState(ScriptState.APPLIED)).containsExactly(A, D);
        pilgrim().resume();
        assertThat(pilgrim().finish(C).scripts()).containsExactly(B, C);
        assertThat(database.query("SELECT DISTINCT x FROM t")).containsExactly("1");
    }

    @Test
    void aLongStatementThatFailsWaitsForAResume() {
        table(BIG);
        script(
                B,
                "background",
                "CREATE UNIQUE INDEX " + (server() == Server.POSTGRES ? "CONCURRENTLY " : "") + "t_x ON t (x);",
                "");
        pilgrim().up();
        BackgroundWorker worker = pilgrim().worker();
        assertThat(worker.work()).isNotNull();
        assertThat(progress().activity()).isEqualTo(WorkProgress.Activity.FAILED);
        assertThat(pilgrim().validate().nextStep()).contains("pilgrim resume " + B);
        database.execute("UPDATE t SET x = id");
        pilgrim().resume();
        worker.work();
        assertThat(worker.work()).isNull();
        assertThat(inState(ScriptState.APPLIED)).containsExactly(A, B);
    }

    @Test
    void aDownTakesBackQueuedWorkButUndoesNoPartOfIt() {
        queue(UNDO);
        assertThat(pilgrim().downLastRun().scripts()).containsExactly(B);
        assertThat(counts()).containsExactly("0");
        String run = pilgrim().up().run();
        begin();
        assertThatThrownBy(() -> pilgrim().downTo(A)).hasMessageContaining("its DOWN is written for all of it");
        assertThatThrownBy(pilgrim()::reset).hasMessageContaining("pilgrim finish");
        pilgrim().finish();
        assertThat(pilgrim().downRun(run).scripts()).containsExactly(B);
        assertThat(counts()).containsExactly("0");
    }

    @Test
    void anEditOrANewNameNeedsARepairOnceWorkHasBegun() {
        queue("");
        script(B, "batch:t background", "-- one\n" + COUNT, "");
        pilgrim().up();
        begin();
        script(B, "batch:t background", "-- two\n" + COUNT, "");
        assertThat(inState(ScriptState.DRIFTED)).containsExactly(B);
        assertThatThrownBy(builder().checksumValidation(false).build()::up).hasMessageContaining("--accept-drift");
        assertThatThrownBy(pilgrim()::finish).hasMessageContaining("--accept-drift");
        pilgrim().repair(Repair.ACCEPT_DRIFT, B);

        scripts.delete(B);
        script(C, "batch:t background", "-- two\n" + COUNT, "");
        assertThatThrownBy(pilgrim()::up).hasMessageContaining("under a new name");
        pilgrim().repair(Repair.RENAMED, C);
        pilgrim().finish();
        assertThat(counts()).containsExactly("1");
    }

    @Test
    void workStopsIfTheScriptBeforeItWasRevertedByAReleaseThatKnowsNoJobs() {
        queue("");
        begin();
        database.execute("DELETE FROM pilgrim_migrations", "UPDATE t SET n = 0");
        assertThatThrownBy(pilgrim()::finish).hasMessageContaining("was reverted or applied again");
        pilgrim().repair(Repair.RERUN, B);
        pilgrim().baselineTo(A);
        pilgrim().up();
        pilgrim().finish();
        assertThat(counts()).containsExactly("1");
    }

    @Test
    void aDryRunWritesNoJobAndGoesOnBesideOne() {
        table(BIG);
        script(B, "batch:t background", COUNT, "");
        assertThatThrownBy(() -> pilgrim().dryRun(new StringWriter()).up()).hasMessageContaining("stop before it");
        pilgrim().up();
        scripts.table(C, "c");
        assertThat(pilgrim().dryRun(new StringWriter()).up()).containsExactly(C);
    }

    @Test
    void freshForgetsTheJobs() {
        queue("");
        begin();
        assertThat(pilgrim().fresh().scripts()).containsExactly(A, B);
        assertThat(inState(ScriptState.BACKGROUND)).isEmpty();
    }

    @Test
    void javaGetsEachRowOnceAlsoAfterAFailure() {
        table(350);
        AtomicBoolean hasFailed = new AtomicBoolean();
        Pilgrim pilgrim = builder()
                .javaMigrations(List.of(new Fill("2024-01-02/1_Fill", "", (context, rows) -> {
                    for (Map<String, @Nullable Object> row : rows) {
                        context.execute(
                                "UPDATE t SET n = ? WHERE id = ?",
                                ((Number) requireNonNull(row.get("N"))).intValue() + 1,
                                row.get("id"));
                        if (Objects.equals(row.get("id"), 200) && !hasFailed.getAndSet(true)) {
                            context.execute("CREATE TABLE ddl (id INT)");
                        }
                    }
                })))
                .build();
        assertThatThrownBy(pilgrim::up).hasMessageContaining("may only read and change rows");
        pilgrim.up();
        assertThat(counts()).containsExactly("1");
    }

    @Test
    void theLastFailedAttemptShowsUntilARunSucceeds() {
        table(1);
        scripts.add(B, "INSERT INTO t (id) VALUES (4711), (4711);", "");
        assertThatThrownBy(pilgrim()::up).hasMessageContaining("Correct the rows that do not fit");
        scripts.delete(B);
        pilgrim().up();
        Status status = pilgrim().status();
        assertThat(status.verdict()).isEqualTo(Verdict.UP_TO_DATE);
        FailedAttempt attempt = requireNonNull(status.lastFailure());
        assertThat(attempt.script()).isEqualTo(B);
        assertThat(attempt.error()).contains("at statement 1 (line 2)").doesNotContain("4711");
        assertThat(new StatusPage().add("", status, List.of()).toHtml()).contains("after a failed attempt", B);

        scripts.table(B, "b");
        pilgrim().up();
        assertThat(pilgrim().status().lastFailure()).isNull();
        assertThat(database.tables()).doesNotContain("pilgrim_migrations_fail");
    }
}
