package dev.pilgrim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pilgrim.api.BackgroundWorker;
import dev.pilgrim.testing.Scripts;
import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Partitions, cascades and routines do not hide from the guards what reaches the table of a batch script. */
class BatchSurroundingsTest {
    private final TestDatabase database = Server.POSTGRES.newDatabase();
    private final Scripts scripts = Scripts.create();

    private Pilgrim pilgrim(String options, String work) {
        database.execute(
                "CREATE TABLE shelf (id int PRIMARY KEY)",
                "CREATE TABLE book (id int PRIMARY KEY, n int, title text, shelf int REFERENCES shelf) PARTITION BY RANGE (id)",
                "CREATE TABLE part PARTITION OF book DEFAULT",
                "INSERT INTO book SELECT i, 0 FROM generate_series(1, 11000) i",
                "CREATE TABLE archive (book jsonb)",
                "CREATE VIEW books AS TABLE book",
                "CREATE FUNCTION n_of(i int) RETURNS int LANGUAGE sql AS 'SELECT n FROM book WHERE id = i'",
                "CREATE PROCEDURE renumber() LANGUAGE sql AS 'UPDATE book SET id = -id'");
        scripts.write(DatabaseTest.A, "-- PILGRIM::UP batch:book " + options + "\n" + work + "\n-- PILGRIM::DOWN\n");
        return Pilgrim.builder()
                .url(database.url())
                .directory(scripts.location())
                .allowExistingTables(true)
                .batchRest(Duration.ZERO)
                .build();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "UPDATE part SET id = -id",
                "UPDATE books SET id = -id",
                "CALL renumber()",
                "DROP TABLE part",
                "DELETE FROM book",
                "TRUNCATE shelf CASCADE",
                "ALTER TABLE book DETACH PARTITION part",
                "ALTER TABLE book DROP title CASCADE"
            })
    void aScriptThatWouldSpoilACopyHasToWait(String hotfix) {
        Pilgrim pilgrim = pilgrim("background", "INSERT INTO archive SELECT to_jsonb(b) FROM book b WHERE ${batch};");
        pilgrim.up();
        BackgroundWorker worker = pilgrim.worker();
        worker.work();
        worker.work();
        scripts.add(DatabaseTest.B, hotfix + ";", "");
        assertThatThrownBy(pilgrim::up).hasMessageContaining("still needed by " + DatabaseTest.A);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "UPDATE book SET n = s.id FROM shelf s WHERE s.id = book.id AND ${batch};",
                "UPDATE book SET n = (SELECT max(id) FROM shelves) WHERE ${batch};",
                "UPDATE book SET n = last_shelf() WHERE ${batch};"
            })
    void theSourceOfAFillIsNotEmptiedFirst(String work) {
        Pilgrim pilgrim = pilgrim("background", work);
        database.execute(
                "CREATE VIEW shelves AS TABLE shelf",
                "CREATE FUNCTION last_shelf() RETURNS int LANGUAGE sql AS 'SELECT max(id) FROM shelf'");
        pilgrim.up();
        for (String clear : List.of("\nDELETE FROM shelf;", " batch:shelf\nDELETE FROM shelf WHERE ${batch};")) {
            scripts.write(DatabaseTest.B, "-- PILGRIM::UP" + clear + "\n-- PILGRIM::DOWN\n");
            assertThatThrownBy(pilgrim::up).hasMessageContaining("still needed by " + DatabaseTest.A);
        }
        scripts.add(DatabaseTest.B, "DELETE FROM shelf WHERE id = 7;", "");
        assertThat(Warnings.during(pilgrim::up)).anyMatch(line -> line.contains("before that work has ended"));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "DROP TRIGGER fill ON book",
                "TRUNCATE archive",
                "ALTER TABLE book ALTER n DROP DEFAULT",
                "DELETE FROM shelf",
                "CREATE OR REPLACE FUNCTION fill() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NULL; END'"
            })
    void whatATriggerADefaultOrACascadeBringsInCountsToo(String hotfix) {
        Pilgrim pilgrim = pilgrim("background", "UPDATE book SET n = DEFAULT WHERE ${batch};");
        database.execute(
                "ALTER TABLE book ADD FOREIGN KEY (shelf) REFERENCES shelf ON DELETE SET NULL",
                "CREATE FUNCTION fill() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NEW; END'",
                "CREATE TRIGGER fill BEFORE UPDATE ON book FOR EACH ROW EXECUTE FUNCTION fill()");
        pilgrim.up();
        scripts.add(DatabaseTest.B, hotfix + ";", "");
        assertThatThrownBy(Pilgrim.builder()
                        .url(database.url())
                        .directory(scripts.location())
                        .strictChecks(true)
                        .build()::up)
                .hasMessageContaining(DatabaseTest.A);
    }

    @Test
    void aFunctionThatTheWorkCallsStaysAsItIs() {
        Pilgrim pilgrim = pilgrim("background", "UPDATE book SET title = n_of(1) WHERE ${batch};");
        pilgrim.up();
        scripts.add(
                DatabaseTest.B, "CREATE OR REPLACE FUNCTION n_of(i int) RETURNS int LANGUAGE sql AS 'SELECT 1';", "");
        assertThatThrownBy(pilgrim::up).hasMessageContaining("still needed by " + DatabaseTest.A);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            the function n_of | UPDATE book SET n = n_of(1) + 1 WHERE ${batch};
            the view books    | UPDATE book SET n = (SELECT v.n FROM books v WHERE v.id = 1) WHERE ${batch};
            line 2            | INSERT INTO shelf SELECT id FROM book WHERE ${batch} AND NOT EXISTS (SELECT FROM shelf);
                              | INSERT INTO shelf SELECT id FROM book WHERE ${batch};
            line 2            | INSERT INTO shelf SELECT id FROM book WHERE ${batch}; UPDATE book SET n = (SELECT count(*) FROM shelf) WHERE ${batch};
            line 2            | DELETE FROM book WHERE ${batch} AND EXISTS (SELECT FROM book d WHERE d.id = book.id - 1);
                              | DELETE FROM book USING shelf s WHERE ${batch} AND s.id = book.shelf;
                              | UPDATE book SET title = n_of(1) WHERE ${batch};
            """)
    void aReadOfOtherRowsGetsAWarning(@Nullable String way, String work) {
        Pilgrim pilgrim = pilgrim("background", work);
        assertThat(Warnings.during(pilgrim::up))
                .filteredOn(line -> line.contains("may read other rows"))
                .hasSize(way == null ? 0 : 1)
                .allMatch(line -> line.contains(": " + way));
    }
}
