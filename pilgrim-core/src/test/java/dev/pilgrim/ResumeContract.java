package dev.pilgrim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import dev.pilgrim.api.OnFailure;
import dev.pilgrim.api.Repair;
import dev.pilgrim.api.ScriptFailedException;
import dev.pilgrim.api.ScriptState;
import dev.pilgrim.testing.Server;
import org.junit.jupiter.api.Test;

/** What Pilgrim promises on every database for a script that spans transactions. */
abstract class ResumeContract extends DatabaseTest {

    private String separated(String... statements) {
        return String.join(server() == Server.MSSQL ? "\nGO\n" : ";\n", statements) + "\n";
    }

    private void write(String... up) {
        scripts.write(A, "-- PILGRIM::UP transaction:false\n" + separated(up) + "-- PILGRIM::DOWN\n");
    }

    private void failAtThirdStatement() {
        write(
                "CREATE TABLE a (id INT PRIMARY KEY)",
                "INSERT INTO a VALUES (1)",
                "CREATE TABLE a (id INT)",
                "INSERT INTO a VALUES (4)");
        assertThatThrownBy(pilgrim()::up).hasMessageContainingAll("statement 3 of 4", "tatements 1 to 2 stay applied");
        assertThat(inState(ScriptState.FAILED)).containsExactly(A);
        if (server() == Server.MSSQL) {
            // A batch can hold many statements, so its failure leaves it in doubt.
            pilgrim().repair(Repair.RETRY);
        }
    }

    @Test
    void goesOnFromTheMendedStatement() {
        failAtThirdStatement();
        assertThatThrownBy(pilgrim()::validate).hasMessageContaining(A + " has failed");
        assertThatThrownBy(pilgrim()::down).hasMessageContaining(A + " has failed");

        write(
                "CREATE TABLE a (id INT PRIMARY KEY)",
                "INSERT INTO a VALUES (1)",
                "CREATE TABLE b (id INT)",
                "INSERT INTO a VALUES (4)");
        assertThat(pilgrim().up().scripts()).containsExactly(A);
        assertThat(ids("a")).containsExactly("1", "4");
        pilgrim().validate();
    }

    @Test
    void refusesToGoOnIfAFinishedStatementHasChanged() {
        failAtThirdStatement();
        write("CREATE TABLE a (id INT PRIMARY KEY)", "INSERT INTO a VALUES (2)", "CREATE TABLE b (id INT)");
        assertThatThrownBy(pilgrim()::up).hasMessageContaining("no longer begins with exactly those statements");
        write("CREATE TABLE a (id INT PRIMARY KEY)");
        assertThatThrownBy(pilgrim()::up).hasMessageContaining("no longer begins with exactly those statements");
        assertThat(tables()).containsExactly("a");
    }

    @Test
    void repairSkipsTheFailedStatement() {
        failAtThirdStatement();
        assertThat(pilgrim().repair(Repair.SKIP)).containsExactly(A + ": the next run goes on after statement 3");
        pilgrim().up();
        assertThat(ids("a")).containsExactly("1", "4");
    }

    @Test
    void repairStartsTheScriptAgainFromTheTop() {
        failAtThirdStatement();
        database.execute("DROP TABLE a");
        pilgrim().repair(Repair.RERUN, A);
        write("CREATE TABLE b (id INT)");
        pilgrim().up();
        assertThat(tables()).containsExactly("b");
    }

    @Test
    void repairMarksTheScriptAsApplied() {
        failAtThirdStatement();
        assertThatThrownBy(() -> pilgrim().repair(Repair.ACCEPT_DRIFT, A)).hasMessageContaining("it is failed");
        assertThat(pilgrim().repair(Repair.MARK_APPLIED)).containsExactly(A + ": marked as applied");
        assertThat(pilgrim().up().scripts()).isEmpty();
        assertThat(ids("a")).containsExactly("1");
    }

    @Test
    void aFailedDownGoesOnToo() {
        String head = "-- PILGRIM::UP\n" + separated("CREATE TABLE a (id INT)", "CREATE TABLE b (id INT)")
                + "-- PILGRIM::DOWN transaction:false\n";
        scripts.write(A, head + separated("DROP TABLE a", "DROP TABLE typo"));
        pilgrim().up();
        assertThatThrownBy(pilgrim()::down).hasMessageContainingAll("(DOWN) failed", "tatement 1 stays applied");
        assertThatThrownBy(pilgrim()::up).hasMessageContaining("in its DOWN");
        if (server() == Server.MSSQL) {
            pilgrim().repair(Repair.RETRY);
        }

        scripts.write(A, head + separated("DROP TABLE a", "DROP TABLE b"));
        assertThat(pilgrim().down().scripts()).containsExactly(A);
        assertThat(tables()).isEmpty();
    }

    @Test
    void rollbackRunReportsWhatItCannotUndo() {
        scripts.write(A, "-- PILGRIM::UP\nCREATE TABLE a (id INT);\n-- PILGRIM::DOWN irreversible")
                .table(B, "b")
                .write(
                        C,
                        "-- PILGRIM::UP transaction:false\n" + separated("CREATE TABLE c (id INT)", "DROP TABLE typo")
                                + "-- PILGRIM::DOWN\n");
        assertThatThrownBy(builder().onFailure(OnFailure.ROLLBACK_RUN).build()::up)
                .hasMessageContainingAll(
                        "That part could not be undone",
                        "Undone by their DOWN sections: " + B,
                        "Not undone: " + A,
                        "irreversible");
        assertThat(tables()).containsExactly("a", "c");
        assertThatThrownBy(pilgrim()::up).hasMessageContaining(C + " has failed");
    }

    @Test
    void severalTransactionsOfTheScriptRunAsWritten() {
        assumeTransactions();
        assumeFalse(server() == Server.MSSQL, "a batch's transactions nest inside Pilgrim's");
        String begin = server() == Server.ORACLE ? "" : "BEGIN;\n";
        String start = "CREATE TABLE a (id INT PRIMARY KEY);\n" + begin + "INSERT INTO a VALUES (1);\nCOMMIT;\n" + begin
                + "INSERT INTO a VALUES (2);\nROLLBACK;\n" + begin + "INSERT INTO a VALUES (3);\n";
        scripts.add(A, start + "INSERT INTO a VALUES (1);\nCOMMIT;", "");
        assertThatThrownBy(pilgrim()::up).isInstanceOf(ScriptFailedException.class);
        assertThat(ids("a")).containsExactly("1");
        assertThatThrownBy(() -> pilgrim().repair(Repair.SKIP)).hasMessageContaining("cannot be repaired that way");

        apply(start + "INSERT INTO a VALUES (4);\nCOMMIT;");
        assertThat(ids("a")).containsExactly("1", "3", "4");
    }

    @Test
    void ddlInsideTheScriptsOwnTransactionIsNeitherLostNorRepeated() {
        assumeFalse(server() == Server.MSSQL || server() == Server.ORACLE, "BEGIN opens a block there");
        assumeFalse(server().hasLease(), "no transaction can hold DDL there");
        database.execute("CREATE TABLE a (id INT)");
        String start = "BEGIN;\nINSERT INTO a VALUES (1);\nCREATE TABLE b (id INT);\nINSERT INTO a VALUES (2);\n";
        scripts.add(A, start + "CREATE TABLE b (id INT);\nCOMMIT;", "");
        assertThatThrownBy(pilgrim()::up).isInstanceOf(ScriptFailedException.class);

        apply(start + "CREATE TABLE c (id INT);\nCOMMIT;");
        assertThat(ids("a")).containsExactly("1", "2");
        assertThat(tables()).containsExactly("a", "b", "c");
    }
}
