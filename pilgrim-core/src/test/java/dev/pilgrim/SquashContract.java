package dev.pilgrim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.pilgrim.api.Repair;
import dev.pilgrim.api.ScriptState;
import dev.pilgrim.api.ScriptStatus;
import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A squash, on a new database, on one that has it all, and on one in the middle. */
abstract class SquashContract extends DatabaseTest {
    private static final String LATER = "2024-01-04/1_Later.sql";

    @BeforeEach
    void fourScripts() {
        scripts.table(A, "a")
                .add(B, "INSERT INTO a VALUES (1);", "DELETE FROM a;")
                .table(C, "c")
                .add(LATER, "INSERT INTO c VALUES (1);", "DELETE FROM c;");
    }

    private String squash(String last) {
        return scripts.folder()
                .relativize(pilgrim().tools().squash(last))
                .toString()
                .replace('\\', '/');
    }

    private void deleteOldFiles() {
        scripts.delete(A).delete(B).delete(C);
    }

    @Test
    void aNewDatabaseRunsOnlyTheSquash() {
        String squash = squash(C);
        assertThat(pilgrim().up().scripts()).containsExactly(squash, LATER);
        assertThat(pilgrim().up().scripts()).isEmpty();
        assertThat(ids("a")).containsExactly("1");
        deleteOldFiles();
        pilgrim().validate();
        pilgrim().reset();
        assertThat(tables()).isEmpty();
    }

    @Test
    void oneThatHasTheWholeRangeIsUpToDate() {
        pilgrim().upTo(C);
        squash(C);
        assertThat(inState(ScriptState.PENDING)).containsExactly(LATER);
        deleteOldFiles();
        assertThat(pilgrim().up().scripts()).containsExactly(LATER);
        assertThat(pilgrim().validate().scripts())
                .extracting(ScriptStatus::state)
                .containsOnly(ScriptState.APPLIED);
        assertThat(ids("a")).containsExactly("1");
    }

    @Test
    void oneInTheMiddleNeedsTheOldFiles() {
        pilgrim().upTo(A);
        squash(C);
        assertThat(inState(ScriptState.PENDING)).containsExactly(B, C, LATER);
        pilgrim().upTo(B);
        deleteOldFiles();
        assertThatThrownBy(pilgrim()::up).hasMessageContainingAll("applied 2 of the 3 scripts", C, "has the old files");
        assertThat(tables()).containsExactly("a");
    }

    @Test
    void eachScriptInItStartsFromThePoolsSettings() throws SQLException {
        assumeTrue(server() == Server.POSTGRES, "only there does a squash take a script's settings back");
        scripts.add(B, "SET work_mem = '9MB';", "")
                .add(
                        C,
                        "CREATE TABLE c AS SELECT current_setting('work_mem') || current_setting('app.tenant') AS id;",
                        "");
        String squash = squash(C);
        try (Connection connection = database.connect()) {
            assertThat(TestDatabase.query(
                            connection,
                            "SELECT set_config('work_mem', '7MB', false), set_config('app.tenant', 'x', false)"))
                    .hasSize(1);
            on(always(connection)).upTo(squash);
        }
        assertThat(ids("c")).containsExactly("7MBx");
    }

    @Test
    void aSquashCanBeSquashed() {
        squash(B);
        pilgrim().upTo(C);
        String second = squash(LATER);
        assertThat(pilgrim().up().scripts()).containsExactly(LATER);
        database = installation().newDatabase();
        assertThat(pilgrim().up().scripts()).containsExactly(second);
        assertThat(pilgrim().up().scripts()).isEmpty();
        assertThat(ids("c")).containsExactly("1");
    }

    @Test
    void oneStepDownDoesNotRevertASquash() {
        pilgrim().upTo(squash(C));
        assertThatThrownBy(pilgrim()::down).hasMessageContaining("is a squash");
        assertThat(ids("a")).containsExactly("1");
    }

    @Test
    void anEditBeforeTheSquashStaysDrift() {
        pilgrim().up();
        scripts.add(B, "INSERT INTO a VALUES (2);", "DELETE FROM a;");
        squash(C);
        deleteOldFiles();
        assertThat(inState(ScriptState.DRIFTED)).containsExactly(B);
        pilgrim().repair(Repair.ACCEPT_DRIFT);
        pilgrim().validate();
    }

    @Test
    void aBaselineMayEndInsideTheRangeOrWithIt() {
        String squash = squash(C);
        assertThat(pilgrim().baselineTo(B)).containsExactly(A, B);
        assertThat(inState(ScriptState.PENDING)).containsExactly(C, LATER);
        database = installation().newDatabase();
        deleteOldFiles();
        assertThatThrownBy(() -> pilgrim().baselineTo(B)).hasMessageContaining("in the middle of the squash");
        assertThat(pilgrim().baselineTo(C)).containsExactly(squash);
    }

    @Test
    void twoRangesThatOverlapAreRefusedWithoutTheirFilesToo() {
        deleteOldFiles();
        scripts.delete(LATER)
                .write("2024-06-01/1_One.sql", "-- PILGRIM::UP replaces:" + A + ".." + C + "\n-- PILGRIM::DOWN")
                .write("2024-06-02/1_Two.sql", "-- PILGRIM::UP replaces:" + B + ".." + LATER + "\n-- PILGRIM::DOWN");
        assertThatThrownBy(pilgrim()::up).hasMessageContaining("replaces some of the same scripts");
    }

    @Test
    void whatOneScriptSetsDoesNotReachTheNext() {
        assumeTrue(List.of(Server.MARIADB, Server.MYSQL, Server.H2).contains(server()), "it has no variables");
        scripts.add(B, "SET @n = 5;\nINSERT INTO a VALUES (@n);", "")
                .add(C, "INSERT INTO a VALUES (COALESCE(@n, 6));", "");
        pilgrim().upTo(squash(C));
        assertThat(ids("a")).containsExactly("5", "6");
    }

    @Test
    void whatAScriptNeedsTheSquashNeeds() {
        scripts.write(B, "-- PILGRIM::UP needs:${id}\nINSERT INTO a VALUES (${id});\n-- PILGRIM::DOWN\n");
        builder().placeholder("id", "1").build().tools().squash(B);
        deleteOldFiles();
        assertThatThrownBy(pilgrim()::up).hasMessageContaining("needs the placeholder id");
        assertThat(tables()).isEmpty();
    }

    @Test
    void whatCodeSetsEndsWithItsScript() {
        boolean isPostgres = server() == Server.POSTGRES;
        assumeTrue(isPostgres || server() == Server.MYSQL || server() == Server.MARIADB, "it has no such code");
        scripts.add(A, isPostgres ? "DO $$ BEGIN SET work_mem = '77MB'; END $$;" : "SELECT 77 INTO @n;", "")
                .add(
                        B,
                        "CREATE TABLE b AS SELECT " + (isPostgres ? "current_setting('work_mem')" : "CONCAT(@n)")
                                + " AS id;",
                        "");
        String squash = squash(B);
        assertThat(pilgrim().up().scripts()).containsExactly(squash, C, LATER);
        assertThat(ids("b")).singleElement().asString().doesNotContain("77");
    }
}
