package dev.pilgrim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import dev.pilgrim.api.Repair;
import dev.pilgrim.api.ScriptFailedException;
import dev.pilgrim.api.ScriptState;
import dev.pilgrim.api.ScriptStatus;
import dev.pilgrim.api.SettingsException;
import dev.pilgrim.api.Verdict;
import dev.pilgrim.testing.Scripts;
import dev.pilgrim.testing.Server;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Nothing that a newer release does, or fails to do, stops the older one. {@code scripts} is the older. */
abstract class TwoReleasesContract extends DatabaseTest {
    private static final String VIEW = "repeatable/v.sql";

    private final Scripts newer = Scripts.on(server());

    private static String text(int version) {
        return "-- PILGRIM::UP\nINSERT INTO a VALUES (" + version + ");\nDELETE FROM a WHERE id <> " + version + ";";
    }

    private Pilgrim next() {
        return builder().directory(newer.location()).build();
    }

    @BeforeEach
    void deployTheOlder() {
        assumeTransactions();
        scripts.table(A, "a").write(VIEW, text(1));
        newer.table(A, "a").write(VIEW, text(1));
        pilgrim().up();
    }

    @Test
    void itsFailedScriptIsAheadWithItsProblem() {
        newer.write(
                B,
                "-- PILGRIM::UP transaction:false\nCREATE TABLE b (id INT);\nINSERT INTO no_such_table (id) VALUES (1);\n-- PILGRIM::DOWN");
        assertThatThrownBy(next()::up).isInstanceOf(ScriptFailedException.class);
        assertThat(pilgrim().validate().scripts(ScriptState.AHEAD))
                .singleElement()
                .extracting(ScriptStatus::problem)
                .asString()
                .contains("statement 1 stays applied");
        assertThat(pilgrim().details(List.of(B)).get(0).error()).contains("no_such_table");
        assertThat(pilgrim().up().scripts()).isEmpty();
        assertThatThrownBy(pilgrim()::down).hasMessageContaining(B + " has failed");
        assertThat(next().status().verdict()).isEqualTo(Verdict.FAILED);
    }

    @Test
    void itsViewIsAheadAndATextThatIsChangedBackStillRuns() {
        newer.write(VIEW, text(2));
        next().up();
        assertThat(pilgrim().validate().scripts(ScriptState.AHEAD))
                .extracting(ScriptStatus::script)
                .containsExactly(VIEW);
        assertThat(warningsOfUp()).singleElement().asString().contains("goes back to a text");
        assertThat(ids("a")).containsExactly("1");
        next().validate();
    }

    @Test
    void itsViewStaysWhileTheDatabaseIsAheadAndANewEditIsPending() {
        newer.write(VIEW, text(2));
        next().up();
        newer.table(B, "b");
        next().up();
        assertThat(pilgrim().up().scripts()).isEmpty();
        assertThat(ids("a")).containsExactly("2");
        scripts.write(VIEW, text(3));
        assertThat(pilgrim().up().scripts()).containsExactly(VIEW);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", " transaction:false"})
    void itsFailedViewLeavesTheRow(String option) {
        newer.write(VIEW, "-- PILGRIM::UP" + option + "\nDELETE FROM a;\nINSERT INTO no_such_table (id) VALUES (1);");
        assertThatThrownBy(next()::up).hasMessageContaining("starts from the top");
        pilgrim().validate();
        assertThat(next().status().verdict()).isEqualTo(option.isEmpty() ? Verdict.PENDING : Verdict.FAILED);
        assertThat(pilgrim().up().scripts()).hasSize(option.isEmpty() ? 0 : 1);
        assertThat(ids("a")).containsExactly("1");
        newer.write(VIEW, text(2));
        assertThat(next().up().scripts()).containsExactly(VIEW);
    }

    @Test
    void aHotfixKeepsTheScriptOfTheReleaseThatWasRolledBack() {
        newer.table(B, "b").write(VIEW, text(2));
        next().up();
        scripts.table(C, "c");
        assertThatThrownBy(pilgrim()::up)
                .hasMessageContaining("repair --keep ID")
                .hasMessageNotContaining("--forget");
        assertThatThrownBy(() -> pilgrim().repair(Repair.KEEP)).isInstanceOf(SettingsException.class);
        pilgrim().repair(Repair.KEEP, B);
        assertThat(pilgrim().up().scripts()).containsExactly(C);
        assertThat(pilgrim().redo().scripts()).containsExactly(C);
        assertThat(ids("a")).containsExactly("2");
        assertThat(pilgrim().validate().scripts(ScriptState.AHEAD))
                .extracting(ScriptStatus::script)
                .containsExactly(B, VIEW);
        newer.table(C, "c");
        assertThat(next().up().scripts()).isEmpty();
    }

    @Test
    void anotherBranchsScriptIsRevertedFromItsStoredText() {
        newer.table(B, "b");
        next().up();
        scripts.table(C, "c");
        assertThat(pilgrim().down().scripts()).containsExactly(B);
        assertThat(pilgrim().up().scripts()).containsExactly(C);
        assertThat(tables()).containsExactly("a", "c");
    }

    @Test
    void aViewThatALaterScriptDropsIsMadeAgain() {
        assumeFalse(
                server() == Server.MSSQL || server() == Server.ORACLE || server() == Server.SPANNER,
                "its views cannot be listed");
        scripts.write("repeatable/w.sql", "-- PILGRIM::UP\nDROP VIEW IF EXISTS w;\nCREATE VIEW w AS SELECT id FROM a;");
        pilgrim().up();
        scripts.table(B, "b");
        assertThat(pilgrim().up().scripts()).containsExactly(B);
        scripts.add(C, "DROP VIEW w;", "");
        assertThat(pilgrim().up().scripts()).containsExactly(C, "repeatable/w.sql");
        assertThat(ids("w")).containsExactly("1");

        String last = "2024-01-04/1_D.sql";
        scripts.add(last, "", "DROP VIEW w;");
        pilgrim().up();
        pilgrim().down();
        scripts.delete(last);
        pilgrim().validate();
        assertThat(pilgrim().up().scripts()).containsExactly("repeatable/w.sql");
        assertThat(ids("w")).containsExactly("1");
    }
}
