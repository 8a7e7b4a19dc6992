package dev.pilgrim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import dev.pilgrim.api.Check;
import dev.pilgrim.api.OnFailure;
import dev.pilgrim.api.Repair;
import dev.pilgrim.api.ScriptState;
import dev.pilgrim.testing.Scripts;
import dev.pilgrim.testing.Server;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The everyday commands, on every database. */
abstract class CommandContract extends DatabaseTest {
    private static final String VIEW = "repeatable/v.sql";

    @BeforeEach
    void threeTables() {
        scripts.table(A, "a").table(B, "b").table(C, "c");
    }

    @Test
    void goesByStepsAndByRuns() {
        assertThat(pilgrim().status().current()).isNull();
        assertThat(pilgrim().up(1).scripts()).containsExactly(A);
        assertThat(pilgrim().up(5).scripts()).containsExactly(B, C);
        assertThat(pilgrim().status().current()).isEqualTo(C);
        assertThat(pilgrim().downLastRun().scripts()).containsExactly(C, B);
        pilgrim().up();
        assertThat(pilgrim().down(2).scripts()).containsExactly(C, B);
        assertThat(pilgrim().reset().scripts()).containsExactly(A);
        assertThat(tables()).isEmpty();
    }

    @Test
    void theLastRunIsNoBaselineAndNoEarlierDeploy() {
        database.execute("CREATE TABLE a (id INT PRIMARY KEY)");
        pilgrim().baselineTo(A);
        assertThat(pilgrim().downLastRun().scripts()).isEmpty();
        pilgrim().up();
        scripts.write(VIEW, "-- PILGRIM::UP\nINSERT INTO c VALUES (1);");
        assertThat(pilgrim().up().scripts()).containsExactly(VIEW);
        assertThat(pilgrim().downLastRun().scripts()).isEmpty();
        assertThat(tables()).containsExactly("a", "b", "c");
    }

    @Test
    void aScriptThatRunsAlwaysIsNeverPending() {
        scripts.write(VIEW, "-- PILGRIM::UP always\nDELETE FROM a;");
        assertThat(pilgrim().up().scripts()).endsWith(VIEW);
        pilgrim().validate();
        assertThat(pilgrim().up().scripts()).containsExactly(VIEW);
        assertThat(inState(ScriptState.PENDING)).isEmpty();
        scripts.write("2030-01-01/1_Once.sql", "-- PILGRIM::UP always\nDELETE FROM a;\n-- PILGRIM::DOWN");
        assertThatThrownBy(pilgrim()::up).hasMessageContaining("always is for a repeatable script");
    }

    @Test
    void aScriptWhoseConditionIsFalseIsNeitherRunNorReverted() {
        String once = "2030-01-01/1_Once.sql";
        scripts.write(
                once,
                "-- PILGRIM::UP only-if:!table(a)|column(a.absent)\nCREATE TABLE a (id INT);\n-- PILGRIM::DOWN\nDROP TABLE a;");
        scripts.write(
                "2030-01-01/2_Other.sql",
                "-- PILGRIM::UP only-if:table(a),column(a.id)\nINSERT INTO a VALUES (7);\n-- PILGRIM::DOWN\nDELETE FROM a;");
        assertThat(builder().onFailure(OnFailure.ROLLBACK_RUN).build().up().scripts())
                .contains(once);
        assertThat(ids("a")).containsExactly("7");
        assertThat(pilgrim().down(2).scripts()).contains(once);
        assertThat(ids("a")).isEmpty();
    }

    @Test
    void aConditionSeesTheColumnsOfAView() {
        pilgrim().up();
        boolean isStored = server() == Server.POSTGRES;
        database.execute(
                isStored
                        ? new String[] {
                            "CREATE MATERIALIZED VIEW seen AS SELECT id FROM a", "CREATE INDEX on_seen ON seen (id)"
                        }
                        : new String[] {"CREATE VIEW seen AS SELECT id FROM a"});
        scripts.write(
                "2030-01-01/1_View.sql",
                "-- PILGRIM::UP only-if:column(seen.id),!column(seen.other)" + (isStored ? ",index(on_seen)" : "")
                        + "\nINSERT INTO a VALUES (7);\n-- PILGRIM::DOWN\n");
        pilgrim().up();
        assertThat(ids("a")).contains("7");
    }

    @Test
    void aRunIsRevertedByItsIdUnlessAnotherHasBuiltOnIt() {
        String first = pilgrim().up(1).run();
        scripts.write(VIEW, "-- PILGRIM::UP\nINSERT INTO a VALUES (1);");
        String second = pilgrim().up().run();
        assertThat(pilgrim().downRun(pilgrim().up().run()).scripts()).isEmpty();
        assertThatThrownBy(() -> pilgrim().downRun(first)).hasMessageContaining(C + " was applied after");
        assertThatThrownBy(() -> pilgrim().downRun("")).hasMessageContaining("names no single run");
        assertThat(pilgrim().downRun(second).scripts()).containsExactly(C, B);
        assertThat(pilgrim().downRun(second).scripts()).isEmpty();
        assertThat(tables()).containsExactly("a");
    }

    @Test
    void aMovedFileIsNamedAndItsRenameRecorded() {
        String moved = "2024-02-01/7_Moved.sql";
        scripts.add(B, "INSERT INTO a VALUES (1);", "DELETE FROM a;");
        pilgrim().up();
        scripts.delete(B).add(moved, "INSERT INTO a VALUES (1);", "DELETE FROM a;");
        assertThatThrownBy(pilgrim()::up)
                .hasMessageContainingAll(moved + " has the same text as the missing " + B, "--renamed")
                .hasMessageNotContaining("--forget");
        assertThat(pilgrim().status().nextStep()).contains("--renamed");
        assertThatThrownBy(() -> pilgrim().repair(Repair.FORGET)).hasMessageContaining("a second time");
        assertThat(pilgrim().repair(Repair.RENAMED)).containsExactly(B + ": renamed to " + moved);
        assertThat(pilgrim().up().scripts()).isEmpty();
        assertThat(ids("a")).containsExactly("1");
        assertThat(pilgrim().downTo(A).scripts()).containsExactly(C, moved);
    }

    @Test
    void aFileThatWasMovedAndEditedIsRenamedOnlyByItsId() {
        String moved = "2024-02-01/1_B.sql";
        pilgrim().up();
        scripts.delete(B).add(moved, "-- edited\nCREATE TABLE b (id INT);", "");
        assertThatThrownBy(builder().checksumValidation(false).build()::up)
                .hasMessageContaining("may have been renamed");
        assertThatThrownBy(() -> pilgrim().repair(Repair.RENAMED))
                .hasMessageContaining("repair " + moved + " --renamed");
        pilgrim().repair(Repair.RENAMED, moved);
        assertThat(inState(ScriptState.DRIFTED)).containsExactly(moved);
    }

    @Test
    void aMissingFileBesideAnUnrelatedNewOneIsNoRename() {
        pilgrim().up();
        scripts.delete(B).table("2024-02-01/1_D.sql", "d");
        assertThat(pilgrim().repair(Repair.RENAMED)).isEmpty();
        assertThat(pilgrim().repair(Repair.FORGET)).containsExactly(B + ": removed from the history");
        assertThat(pilgrim().up().scripts()).containsExactly("2024-02-01/1_D.sql");
    }

    @Test
    void redoRevertsWhatWasAppliedAndAppliesTheEditedFile() {
        pilgrim().upTo(B);
        scripts.add(B, "SELECT 'open", "");
        assertThatThrownBy(() -> pilgrim().redo(1)).hasMessageContaining("never closed");
        scripts.table(B, "edited");
        assertThat(pilgrim().redo(1).scripts()).containsExactly(B);
        assertThat(tables()).containsExactly("a", "edited");
    }

    @Test
    void baselineRecordsWithoutRunning() {
        assertThat(pilgrim().baselineTo(B)).containsExactly(A, B);
        assertThat(pilgrim().up().scripts()).containsExactly(C);
        assertThat(tables()).containsExactly("c");
    }

    @Test
    void freshDropsEveryObjectFirst() {
        assumeFalse(server() == Server.MSSQL || server() == Server.ORACLE, "fresh is refused there");
        pilgrim().up();
        database.execute(
                "CREATE TABLE stray (id INT, FOREIGN KEY (id) REFERENCES a (id))",
                "CREATE VIEW v AS SELECT id FROM stray",
                "INSERT INTO a VALUES (1)");
        scripts.add(C, "CREATE VIEW v AS SELECT 'open", "");
        assertThatThrownBy(pilgrim()::fresh).hasMessageContaining("never closed");
        assertThat(ids("a")).hasSize(1);

        scripts.add(C, "CREATE VIEW v AS SELECT id FROM a;", "");
        assertThat(pilgrim().fresh().scripts()).containsExactly(A, B, C);
        assertThat(tables()).containsExactly("a", "b");
        assertThat(ids("v")).isEmpty();
    }

    @Test
    void aRepeatableScriptRunsLastAndWheneverItChanges() {
        scripts.write(VIEW, "-- PILGRIM::UP\nINSERT INTO c VALUES (1);");
        assertThat(pilgrim().up().scripts()).containsExactly(A, B, C, VIEW);
        assertThat(pilgrim().up().scripts()).isEmpty();

        scripts.write(VIEW, "-- PILGRIM::UP\nINSERT INTO c VALUES (2);");
        assertThat(inState(ScriptState.PENDING)).containsExactly(VIEW);
        assertThat(pilgrim().up().scripts()).containsExactly(VIEW);
        assertThat(ids("c")).containsExactly("1", "2");

        assertThat(pilgrim().redo(1).scripts()).containsExactly(C, VIEW);
        assertThat(ids("c")).containsExactly("2");

        // An older release leaves the newer one's version alone.
        scripts.write(VIEW, "-- PILGRIM::UP\nINSERT INTO c VALUES (1);").delete(C);
        assertThat(pilgrim().validate().scripts(ScriptState.AHEAD)).hasSize(2);
        assertThat(pilgrim().down().scripts()).containsExactly(C);
    }

    @Test
    void createsAndDropsTheDatabase() {
        assumeFalse(server() == Server.ORACLE || server() == Server.SPANNER, "a database is not made over SQL there");
        database = installation().asAdmin(database).named(database.name() + "_x");
        builder().waitTimeout(Duration.ofSeconds(5)).build().awaitServer();
        assertThat(List.of(pilgrim().createDatabase(), pilgrim().createDatabase()))
                .containsExactly(true, false);
        pilgrim().up();
        assertThat(List.of(pilgrim().dropDatabase(), pilgrim().dropDatabase())).containsExactly(true, false);
    }

    @Test
    void adoptsAnotherToolsHistoryOnce() {
        Scripts old = Scripts.on(server());
        Stream.of("x", "y")
                .forEach(name -> old.write(
                        (name.equals("x") ? 1 : 2) + "_t.sql",
                        "-- migrate:up\nCREATE TABLE " + name + " (id INT);\n-- migrate:down\nDROP TABLE " + name
                                + ";"));
        database.execute(
                "CREATE TABLE schema_migrations (version VARCHAR(20))",
                "INSERT INTO schema_migrations (version) VALUES ('1')",
                "CREATE TABLE x (id INT)");
        Pilgrim pilgrim = builder().layout("dbmate").directory(old.location()).build();

        assertThat(pilgrim.status().current()).isEqualTo("1_t.sql");
        assertThat(database.tables()).containsExactly("schema_migrations", "x");
        assertThat(pilgrim.up().scripts()).containsExactly("2_t.sql");
        assertThat(pilgrim.downLastRun().scripts()).containsExactly("2_t.sql");
        assertThat(pilgrim.downLastRun().scripts()).isEmpty();
        pilgrim.reset();
        assertThat(pilgrim.up().scripts()).containsExactly("1_t.sql", "2_t.sql");
        assertThat(database.query("SELECT * FROM schema_migrations")).containsExactly("1");
    }

    @Test
    void aRedoRefusesBeforeItRevertsAndPassesALateScript() {
        pilgrim().upTo(B);
        scripts.write(
                B, "-- PILGRIM::UP requires:" + C + "\nCREATE TABLE b (id INT);\n-- PILGRIM::DOWN\nDROP TABLE b;");
        assertThatThrownBy(pilgrim()::redo).hasMessageContaining("requires " + C + ", which is pending");
        scripts.table(B, "b");
        assertThatThrownBy(builder().check(Check.LATEST).build()::redo)
                .hasMessageContaining(C + " is pending, and a redo would leave it so");
        assertThat(tables()).containsExactly("a", "b");
        String late = "2024-01-01/2_Late.sql";
        scripts.delete(C).table(late, "late");
        pilgrim().up();
        assertThat(builder().strictOrdering(true).build().redo().scripts()).containsExactly(late);
    }

    @Test
    void aRedoDoesNotRepeatWorkThatAnEmptyDownLeaves() {
        assumeTransactions();
        assumeFalse(server() == Server.SPANNER, "it cannot update a key");
        scripts.add(B, "INSERT INTO a (id) VALUES (5);", "").add(C, "UPDATE a SET id = id * 100;", "");
        pilgrim().up();
        assertThatThrownBy(pilgrim()::redo).hasMessageContaining(C + " has an empty DOWN");
        assertThatThrownBy(() -> pilgrim().redo(2)).hasMessageContaining(B + " has an empty DOWN");
        assertThat(pilgrim().redo(3).scripts()).containsExactly(A, B, C);
        assertThat(ids("a")).containsExactly("500");
        assertThatThrownBy(builder().strictChecks(true).build()::down).hasMessageContaining(C + " has an empty DOWN");
        scripts.add(C, "UPDATE a SET id = 7;", "");
        assertThat(pilgrim().redo().scripts()).containsExactly(C);
    }

    @Test
    void aFailedRedoSaysWhatItLeaves() {
        pilgrim().up();

        scripts.add(C, "INSERT INTO no_such_table (id) VALUES (1);", "");
        Pilgrim allOrNothing = builder().onFailure(OnFailure.ROLLBACK_RUN).build();
        assertThatThrownBy(() -> allOrNothing.redo(2))
                .hasMessageContaining(
                        server().hasTransactionalDdl() ? "is as it was before" : "These stay reverted: " + C);
        assertThat(tables()).isEqualTo(server().hasTransactionalDdl() ? List.of("a", "b", "c") : List.of("a", "b"));
    }

    @Test
    void rollbackRunStopsAtAnEmptyDownAndNotAtARepeatableScript() {
        assumeTransactions();
        pilgrim().upTo(A);
        scripts.write(B, "-- PILGRIM::UP transaction:false\nINSERT INTO a VALUES (1);\n-- PILGRIM::DOWN")
                .write(C, "-- PILGRIM::UP transaction:false\nCREATE TABLE c (id INT);\n-- PILGRIM::DOWN\nDROP TABLE c;")
                .write("repeatable/1.sql", "-- PILGRIM::UP\nSELECT id FROM a;")
                .write("repeatable/2.sql", "-- PILGRIM::UP\nINSERT INTO no_such_table (id) VALUES (1);");
        for (int i = 0; i < 2; i++) {
            assertThatThrownBy(builder().onFailure(OnFailure.ROLLBACK_RUN).build()::up)
                    .hasMessageContaining("Undone by their DOWN sections: " + C);
            assertThat(ids("a")).containsExactly("1");
            assertThat(tables()).containsExactly("a");
        }
    }
}
