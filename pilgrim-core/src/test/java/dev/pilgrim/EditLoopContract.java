package dev.pilgrim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.pilgrim.api.ScriptFailedException;
import dev.pilgrim.api.Verdict;
import dev.pilgrim.testing.Server;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** What a developer does to a script while the application restarts after each save. */
abstract class EditLoopContract extends DatabaseTest {
    @BeforeEach
    void oneScriptWithARow() {
        assumeTrue(server().hasTransactions() && !server().hasLease(), "it is no database to develop on");
        scripts.add(A, "CREATE TABLE a (id INT PRIMARY KEY); INSERT INTO a VALUES (1);", "DROP TABLE a;");
    }

    private List<String> save(String id, String up, String down) {
        scripts.add(id, up, down);
        return builder().redoEdited(true).build().up().scripts();
    }

    @Test
    void createFillInGetWrongAndCorrect() {
        save(B, "", "");
        assertThat(save(B, "CREATE TABLE b (id INT);", "")).containsExactly(B);
        database.execute("INSERT INTO b VALUES (7)");
        assertThat(save(B, "-- why\nCREATE TABLE b (id INT);", "DROP TABLE b;")).isEmpty();
        assertThat(ids("b")).containsExactly("7");

        assertThatThrownBy(() -> save(
                        B,
                        "CREATE TABLE b (id INT); ALTER TABLE a ADD x INT; CREATE TABLE a (id INT);",
                        "DROP TABLE a; ALTER TABLE a DROP COLUMN x; DROP TABLE b;"))
                .isInstanceOf(ScriptFailedException.class);
        assertThat(save(
                        B,
                        "CREATE TABLE b2 (id INT); ALTER TABLE a ADD x INT; CREATE TABLE c (id INT);",
                        "DROP TABLE c; ALTER TABLE a DROP COLUMN x; DROP TABLE b2;"))
                .containsExactly(B);
        assertThat(tables()).containsExactly("a", "b2", "c");
        assertThat(ids("a")).containsExactly("1");
        assertThat(pilgrim().validate().verdict()).isEqualTo(Verdict.UP_TO_DATE);
    }

    @Test
    void laterScriptsAreRevertedAndOneInBetweenTakesItsPlace() {
        scripts.add(C, "ALTER TABLE a ADD c INT;", "ALTER TABLE a DROP COLUMN c;");
        pilgrim().up();
        scripts.table(B, "b").add(A, "CREATE TABLE a (id INT PRIMARY KEY);", "DROP TABLE a;");
        assertThatThrownBy(pilgrim()::up).hasMessageContaining("is drifted");
        assertThat(builder().redoEdited(true).strictOrdering(true).build().up().scripts())
                .containsExactly(A, B, C);
        assertThat(ids("a")).isEmpty();
    }

    @Test
    void aDownThatIsMissingOrWrongCanBeWrittenAfterwards() {
        save(B, "CREATE TABLE b (id INT);", "");
        assertThatThrownBy(() -> save(B, "CREATE TABLE b (id INT, x INT);", "")).hasMessageContaining("has no DOWN");
        assertThat(save(B, "CREATE TABLE b (id INT, x INT);", "DROP TABLE b;")).containsExactly(B);

        save(B, "CREATE TABLE b (id INT, y INT);", "DROP TABEL b;");
        assertThatThrownBy(() -> save(B, "CREATE TABLE b (id INT, z INT);", "DROP TABEL b;"))
                .hasMessageContaining("Correct its DOWN");
        assertThat(save(B, "CREATE TABLE b (id INT, z INT);", "DROP TABLE b;")).containsExactly(B);
        assertThat(database.query("SELECT z FROM b")).isEmpty();
    }

    @Test
    void aDownThatForgetsSomethingIsNotRunUntilItIsWhole() {
        String rest = " ALTER TABLE a ADD x INT; CREATE TABLE c (id INT); CREATE INDEX c_id ON c (id);";
        save(B, "CREATE TABLE b (id INT);" + rest, "DROP TABLE b;");
        assertThatThrownBy(() ->
                        save(B, "CREATE TABLE b (id INT, y INT);" + rest, "DROP TABLE IF EXISTS cc; DROP TABLE b;"))
                .hasMessageContaining("does not drop the column x, the table c, the index c_id. Nothing was reverted");
        assertThat(tables()).containsExactly("a", "b", "c");
        assertThat(save(
                        B,
                        "CREATE TABLE b (id INT, y INT);" + rest,
                        "DROP TABLE c; ALTER TABLE a DROP COLUMN x; DROP TABLE b;"))
                .containsExactly(B);
        assertThat(database.query("SELECT y FROM b")).isEmpty();
    }

    @Test
    void rowsThatADownLeavesAreNotInsertedTwice() {
        scripts.table(B, "b");
        String up = "CREATE TABLE c (id INT%s); INSERT INTO c (id) VALUES (1); INSERT INTO b VALUES (2);";
        save(C, up.formatted(""), "DROP TABLE c;");
        assertThatThrownBy(() -> save(C, up.formatted(", x INT"), "DROP TABLE c;"))
                .hasMessageContaining("may change b a second time");
        assertThatThrownBy(() -> builder().strictChecks(true).build().redo(1))
                .hasMessageContaining("a DOWN that leaves the rows");
        assertThat(save(C, up.formatted(", x INT"), "DELETE FROM b WHERE id = 2; DROP TABLE c;"))
                .containsExactly(C);
        assertThat(ids("b")).containsExactly("2");
    }

    @Test
    void aDownThatOnlyNamesTheTableDoesNotUndoAnUpdate() {
        String up = "ALTER TABLE a ADD x INT; UPDATE a SET id = id * 100;";
        save(B, up, "ALTER TABLE a DROP COLUMN x;");
        assertThatThrownBy(() -> pilgrim().redo(1)).hasMessageContaining("would change a a second time");
        assertThatThrownBy(() -> save(B, up + " SELECT 1;", "ALTER TABLE a DROP COLUMN x;"))
                .hasMessageContaining("would change a a second time");
        assertThat(save(
                        B,
                        up + " UPDATE a SET x = 0; UPDATE a SET x = x + 1;",
                        "UPDATE a SET id = id / 100; ALTER TABLE a DROP COLUMN x;"))
                .containsExactly(B);
        assertThat(builder().strictChecks(true).build().redo(1).scripts()).contains(B);
        assertThat(database.query("SELECT id, x FROM a")).containsExactly("100\t1");
    }

    @Test
    void aDeleteOfSomeRowsCountsOnlyForItsOwnScript() {
        save(B, "INSERT INTO a (id) VALUES (41);", "");
        save(C, "DELETE FROM a WHERE id IN (42, 43); INSERT INTO a (id) VALUES (42), (43);", "");
        assertThat(builder().strictChecks(true).build().redo(1).scripts()).contains(C);
        save("2030-01-01/1_Seed.sql", "INSERT INTO a (id) VALUES (44);", "DELETE FROM a WHERE id = 44;");
        assertThatThrownBy(() -> pilgrim().redo(3)).hasMessageContaining(B + " has an empty DOWN");
    }

    @Test
    void aChangeThatMovesToAnotherScriptIsADoubt() {
        save(B, "ALTER TABLE a ADD x INT; UPDATE a SET id = id * 100;", "ALTER TABLE a DROP COLUMN x;");
        scripts.add(B, "ALTER TABLE a ADD x INT;", "ALTER TABLE a DROP COLUMN x;")
                .add(C, "UPDATE a SET id = id * 100;", "UPDATE a SET id = id / 100;");
        assertThatThrownBy(builder().redoEdited(true).strictChecks(true).build()::up)
                .hasMessageContaining("no longer changes a.id");
        assertThatThrownBy(builder().strictChecks(true).build()::redo).hasMessageContaining("no longer changes a.id");
        assertThat(ids("a")).containsExactly("100");
    }

    @Test
    void aNewDownDropsNothingOfAnEarlierScript() {
        save(B, "CREATE TABLE b (id INT);", "");
        assertThatThrownBy(() ->
                        save(B, "CREATE TABLE b (id INT); CREATE TABLE a (id INT);", "DROP TABLE b; DROP TABLE a;"))
                .hasMessageContaining("That drops a, which is there already");
        assertThat(ids("a")).containsExactly("1");
        assertThat(save(
                        B,
                        "CREATE TABLE b (id INT); CREATE TABLE c (id INT);",
                        "DROP TABLE b; DROP TABLE IF EXISTS c;"))
                .containsExactly(B);
    }

    @Test
    void aNewDownDoesNotUndoWhatOnlyTheNewUpDoes() {
        String up = "ALTER TABLE a ADD x INT;";
        String down = "ALTER TABLE a DROP COLUMN x;";
        save(B, up, "");
        assertThatThrownBy(() -> save(B, up + " UPDATE a SET id = id * 100;", "UPDATE a SET id = id / 100; " + down))
                .hasMessageContaining("which the applied UP has not changed");
        save(B, up, down);
        save(B, up + " UPDATE a SET id = id * 100;", "UPDATE a SET id = id / 100; " + down);
        assertThat(ids("a")).containsExactly("100");
    }

    @Test
    void aStatementThatNeverRanIsNotUndone() {
        String up = "INSERT INTO a VALUES (%d); CREATE TABLE b (id INT); INSERT INTO a VALUES (%d);";
        String down = "DELETE FROM a WHERE id = %2$d; DROP TABLE b; DELETE FROM a WHERE id = %1$d;";
        assertThatThrownBy(() -> save(B, up.formatted(2, 1), down.formatted(2, 1)))
                .isInstanceOf(ScriptFailedException.class);
        if (ids("a").contains("2")) {
            assertThatThrownBy(() -> save(B, up.formatted(3, 4), down.formatted(3, 4)))
                    .hasMessageContaining("Undo them by hand");
            assertThat(ids("a")).containsExactly("1", "2");
        } else {
            save(B, up.formatted(3, 4), down.formatted(3, 4));
            assertThat(ids("a")).containsExactly("1", "3", "4");
        }
    }

    @Test
    void aSwapDoesNotCalculateTwice() {
        assumeTrue(
                List.of(Server.POSTGRES, Server.MYSQL, Server.MARIADB, Server.SQLITE, Server.H2)
                        .contains(server()),
                "it renames in another way");
        save(
                B,
                "CREATE TABLE n (id INT); INSERT INTO n SELECT id * 100 FROM a; ALTER TABLE a RENAME TO o; ALTER TABLE n RENAME TO a;",
                "DROP TABLE o;");
        assertThatThrownBy(() -> builder().strictChecks(true).build().redo(1)).hasMessageContaining("a second time");
        assertThat(ids("a")).containsExactly("100");
    }

    @Test
    void aValueIsNotSentThroughAFunctionTwice() {
        scripts.add(B, "CREATE TABLE b (id INT, s VARCHAR(40));", "DROP TABLE b;");
        save(C, "UPDATE b SET s = REPLACE(s, 'a', 'aa');", "");
        Pilgrim strict = builder().strictChecks(true).build();
        assertThatThrownBy(() -> strict.redo(1)).hasMessageContaining("may change b a second time");
        String lower = "2030-01-01/1_Lower.sql";
        save(lower, "UPDATE b SET s = LOWER(s);", "");
        assertThat(builder().strictChecks(true).build().redo(1).scripts()).contains(lower);
    }

    @Test
    void aNewValueThatDependsOnTheOldOneIsFoundInEachForm() {
        scripts.add(B, "ALTER TABLE a ADD p INT;", "ALTER TABLE a DROP COLUMN p;");
        String rebuild =
                "CREATE TABLE n (id INT); INSERT INTO n SELECT %s FROM a; DROP TABLE a; ALTER TABLE n RENAME TO a;";
        List<List<String>> cases = List.of(
                List.of("CREATE TABLE x (id INT); UPDATE a SET id = id * 2;", "DROP TABLE x;"),
                List.of(
                        "ALTER TABLE a ADD c INT; UPDATE a SET c = id * 2; UPDATE a SET id = c;",
                        "ALTER TABLE a DROP COLUMN c;"),
                List.of("UPDATE a SET id = id * 2;", "INSERT INTO a (id) VALUES (77);"),
                List.of("UPDATE a SET id = 3 WHERE id = 2; UPDATE a SET id = 2 WHERE id = 1;", ""),
                List.of("UPDATE a SET id = CASE id WHEN 1 THEN 2 ELSE 3 END;", ""),
                List.of(
                        "ALTER TABLE a ADD o INT; UPDATE a SET o = p; UPDATE a SET p = o * 2;",
                        "ALTER TABLE a DROP COLUMN o;"),
                List.of(
                        "CREATE TABLE w AS SELECT p * 2 AS twice FROM a; UPDATE a SET p = (SELECT MAX(twice) FROM w); DROP TABLE w;",
                        ""),
                List.of("UPDATE a SET id = id * 2; INSERT INTO a (id) VALUES (7);", "UPDATE a SET id = id / 2;"),
                List.of("UPDATE a SET id = id + 100; INSERT INTO a (id) VALUES (9);", "DELETE FROM a WHERE id = 9;"),
                List.of(
                        "ALTER TABLE a ADD q INT; UPDATE a SET q = p * 2; ALTER TABLE a DROP COLUMN p;",
                        "ALTER TABLE a RENAME COLUMN q TO p;"),
                List.of(
                        "CREATE TABLE n (id INT); INSERT INTO n SELECT id * 2 FROM a; DROP TABLE a; ALTER TABLE n RENAME TO a;",
                        ""),
                List.of(
                        "CREATE TABLE k AS SELECT * FROM a; DELETE FROM a; INSERT INTO a (id) SELECT id * 2 FROM k;",
                        "DROP TABLE k;"),
                List.of(
                        "CREATE TABLE m AS SELECT id * 2 AS id FROM a; DELETE FROM a; INSERT INTO a (id) SELECT id FROM m; DROP TABLE m;",
                        ""),
                List.of("DELETE FROM a WHERE id = 41; INSERT INTO a (id) VALUES (42);", ""),
                List.of(rebuild.formatted("id * 2"), rebuild.formatted("id")),
                List.of(rebuild.formatted("id") + " INSERT INTO a (id) VALUES (5);", rebuild.formatted("id")));
        for (int i = 0; i < cases.size(); i++) {
            save(
                    "2030-01-01/" + (i + 1) + "_Case.sql",
                    cases.get(i).get(0),
                    cases.get(i).get(1));
            assertThatThrownBy(
                            () -> builder().strictChecks(true).build().redo(1),
                            cases.get(i).get(0))
                    .hasMessageContaining("change a a second time");
        }
    }

    @Test
    void aValueMayComeBackThroughAVariableOrAReplacedRow() {
        List<String> ways = switch (server()) {
            case POSTGRES ->
                List.of("DO $$ DECLARE v INT; BEGIN SELECT n INTO v FROM b; UPDATE b SET n = v * 2; END $$;");
            case MYSQL, MARIADB ->
                List.of(
                        "SET @v = (SELECT n FROM b); UPDATE b SET n = @v * 2;",
                        "REPLACE INTO b SELECT id, n * 2 FROM b;");
            case SQLITE -> List.of("INSERT OR REPLACE INTO b SELECT id, n * 2 FROM b;");
            case H2 -> List.of("MERGE INTO b KEY (id) SELECT id, n * 2 FROM b;");
            default -> List.of();
        };
        assumeTrue(!ways.isEmpty(), "these forms are for other databases");
        scripts.add(B, "CREATE TABLE b (id INT PRIMARY KEY, n INT); INSERT INTO b VALUES (1, 1);", "DROP TABLE b;");
        for (String way : ways) {
            save("2030-01-01/" + (ways.indexOf(way) + 1) + "_Way.sql", way, "");
            assertThatThrownBy(() -> builder().strictChecks(true).build().redo(1), way)
                    .hasMessageContaining("change b a second time");
        }
    }

    @Test
    void theAdviceForAnEditedScriptUndoesItsWorkOnce() {
        save(C, "UPDATE a SET id = id * 2;", "");
        scripts.add(C, "UPDATE a SET id = id * 3;", "UPDATE a SET id = id / 2;");
        assertThatThrownBy(() -> pilgrim().redo(1))
                .hasMessageContaining("--redo-edited")
                .hasMessageNotContaining("by hand");
        builder().redoEdited(true).build().up();
        assertThat(ids("a")).containsExactly("3");
    }

    @Test
    void aRedoOfWorkThatComesOutTheSameIsNoDoubt() {
        String rebuild =
                "CREATE TABLE n (id INT, p INT, q INT); INSERT INTO n SELECT id, %s, q FROM a; DROP TABLE a; ALTER TABLE n RENAME TO a;";
        List<List<String>> cases = List.of(
                List.of(
                        "ALTER TABLE a ADD p INT; ALTER TABLE a ADD q INT; UPDATE a SET p = id * 2; UPDATE a SET q = p + 1;",
                        "ALTER TABLE a DROP COLUMN p; ALTER TABLE a DROP COLUMN q;"),
                List.of("UPDATE a SET p = id * 3; UPDATE a SET q = ABS(q);", ""),
                List.of("CREATE TABLE old AS SELECT id, p FROM a; UPDATE a SET p = 3;", "DROP TABLE old;"),
                List.of(rebuild.formatted("p"), rebuild.formatted("p")),
                List.of(rebuild.formatted("p * 2"), rebuild.formatted("p / 2")));
        for (int i = 0; i < cases.size(); i++) {
            save(
                    "2030-01-01/" + (i + 1) + "_Case.sql",
                    cases.get(i).get(0),
                    cases.get(i).get(1));
            List<String> before = database.query("SELECT * FROM a");
            builder().strictChecks(true).build().redo(1);
            assertThat(database.query("SELECT * FROM a")).isEqualTo(before);
        }
    }

    @Test
    void aConflictClauseNeedsAKeyAndTheAdviceRevertsAllThatRedoWould() {
        assumeTrue(
                List.of(Server.POSTGRES, Server.SQLITE, Server.MYSQL, Server.MARIADB)
                        .contains(server()),
                "it has no such clause");
        boolean isMysql = server() == Server.MYSQL || server() == Server.MARIADB;
        String insert = isMysql ? "INSERT IGNORE INTO b %s;" : "INSERT INTO b %s ON CONFLICT DO NOTHING;";
        scripts.add(B, "CREATE TABLE b (id INT UNIQUE, n INT);", "DROP TABLE b;");
        save(C, insert.formatted("(id) VALUES (1)") + insert.formatted("VALUES (2, NULL), (ABS(-3), 1)"), "");
        assertThat(builder().strictChecks(true).build().redo(1).scripts()).contains(C);
        List<String> withoutKey = List.of(
                "(n) VALUES (1)",
                "VALUES (4, 1), (NULL, 1)",
                "(n, id) SELECT 1, NULL FROM a WHERE true",
                "(id) VALUES (" + (isMysql ? "RAND() * 1000" : "RANDOM() * 1000") + ")");
        for (String rows : withoutKey) {
            save("2030-01-01/" + (withoutKey.indexOf(rows) + 1) + "_N.sql", insert.formatted(rows), "");
            assertThatThrownBy(() -> builder().strictChecks(true).build().redo(1), rows)
                    .hasMessageContaining("it gives no unique key a fixed value");
        }
        save("2030-01-01/9_Twice.sql", "UPDATE b SET n = n * 2;", "");
        assertThatThrownBy(() -> pilgrim().redo(2)).hasMessageContaining("`pilgrim down --steps 2`");
    }

    @Test
    void whatAnUpDropsOrRenamesItselfNeedsNoDown() {
        String up =
                "CREATE TABLE work (id INT); DROP TABLE work; CREATE TABLE b0 (id INT%s); ALTER TABLE b0 RENAME TO b;";
        save(B, up.formatted(""), "DROP TABLE b;");
        assertThat(save(B, up.formatted(", y INT"), "DROP TABLE b;")).containsExactly(B);
    }

    @Test
    void rowsAreNotInsertedTwiceAndAScriptWithoutAFileIsNotReverted() {
        save(B, "INSERT INTO a VALUES (2);", "");
        assertThatThrownBy(() -> save(B, "INSERT INTO a VALUES (3);", ""))
                .hasMessageContainingAll("a second time", "Write a DOWN");
        assertThat(save(B, "INSERT INTO a VALUES (3);", "DELETE FROM a WHERE id > 1;"))
                .containsExactly(B);
        assertThat(ids("a")).containsExactly("1", "3");

        scripts.delete(B);
        assertThatThrownBy(() -> save(A, "CREATE TABLE a (id INT);", "DROP TABLE a;"))
                .hasMessageContaining("has no file here");
        assertThat(ids("a")).containsExactly("1", "3");
    }

    @Test
    void anErrorPointsAtTheLineOfItsFault() {
        assumeTrue(
                List.of(Server.POSTGRES, Server.MYSQL, Server.MARIADB, Server.H2)
                        .contains(server()),
                "it gives no position");
        scripts.add(
                B,
                "-- a comment\nCREATE TABLE b (\n  id INT,\n  s VARCHAR(9) DEFAULT 'é',\n  x INT NOT NUL,\n  y INT\n);",
                "");
        assertThatThrownBy(pilgrim()::up)
                .hasMessageContainingAll("at line 6 (", "which starts at line 3", "  >   x INT NOT NUL,");
    }

    @Test
    void aValueThatSoundsLikeACheckIsNone() {
        scripts.add(B, "CREATE TABLE b (id INT, s VARCHAR(20));", "DROP TABLE b;");
        save(C, "INSERT INTO b (id, s) VALUES (1, 'already exists');", "");
        assertThatThrownBy(() -> pilgrim().redo(1)).hasMessageContaining("would change b a second time");
        assertThat(ids("b")).containsExactly("1");
    }

    @Test
    void aTableOfTheSameNameInAnotherSchemaIsNotUndone() {
        assumeTrue(List.of(Server.H2, Server.POSTGRES).contains(server()), "it needs a second schema");
        save(
                B,
                "CREATE SCHEMA audit; CREATE TABLE audit.book (id INT); INSERT INTO audit.book VALUES (1);",
                "DROP TABLE audit.book; DROP SCHEMA audit;");
        assertThatThrownBy(() -> save(
                        C,
                        "CREATE TABLE book (id INT); CREATE TABLE audit.book (id INT);",
                        "DROP TABLE audit.book; DROP TABLE book;"))
                .isInstanceOf(ScriptFailedException.class);
        assertThat(save(C, "CREATE TABLE book (id INT, n INT);", "DROP TABLE book;"))
                .containsExactly(C);
        assertThat(ids("audit.book")).containsExactly("1");
    }
}
