package dev.pilgrim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pilgrim.api.ConnectionSettings;
import dev.pilgrim.api.ConnectionSettings.Part;
import dev.pilgrim.api.Finding;
import dev.pilgrim.api.Findings;
import dev.pilgrim.testing.Scripts;
import dev.pilgrim.testing.Server;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Lint without a database. The first script makes the tables, and the second is the one that is judged. */
class LintTest {
    private static final String FIRST = "2024-01-01/1_Tables.sql";
    private static final String SECOND = "2024-01-02/1_Change.sql";

    private final Scripts scripts = Scripts.create();

    private Findings lint(String driver) {
        return Pilgrim.builder()
                .connection(ConnectionSettings.empty().with(Part.DRIVER, driver))
                .directory(scripts.location())
                .build()
                .tools()
                .lintSince(FIRST);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            postgres | DROP TABLE IF EXISTS t, p                                                | drop-table drop-table
            postgres | SELECT 'DROP TABLE t' /* DROP TABLE t */                                 |
            postgres | CREATE TABLE n (a int); CREATE INDEX ON n (a); ALTER TABLE n DROP a; DROP TABLE n |
            postgres | CREATE TABLE IF NOT EXISTS t (a int); CREATE INDEX ON t (a)              | create-index
            postgres | TRUNCATE t CASCADE; DROP SCHEMA s                                        | truncate drop-schema
            postgres | ALTER TABLE ONLY public."t" DROP COLUMN a, DROP CONSTRAINT t_a_fkey, ALTER b DROP NOT NULL | drop-column drop-guarantee drop-guarantee
            postgres | ALTER TABLE t RENAME a TO c; ALTER TYPE e RENAME VALUE 'a' TO 'b'; ALTER TABLE t RENAME TO u | rename rename rename
            postgres | ALTER TABLE t RENAME CONSTRAINT a TO b                                   |
            postgres | ALTER TABLE t RENAME TO u; ALTER TABLE u ALTER b TYPE varchar(99)        | rename
            postgres | ALTER TABLE t DROP CONSTRAINT t_fkey, ADD CONSTRAINT t_fkey CHECK (true) NOT VALID |
            postgres | ALTER TABLE t DROP IF EXISTS c, ADD c int, DROP IF EXISTS a, ADD a int   | drop-column
            postgres | DROP INDEX IF EXISTS n; CREATE INDEX CONCURRENTLY IF NOT EXISTS n ON t (a) |
            postgres | ALTER TABLE t ADD c int NOT NULL, ADD d int NOT NULL DEFAULT 0, ADD j json | add-required-column json-column
            postgres | CREATE UNIQUE INDEX CONCURRENTLY i ON t (a)                              | unique-over-data not-rerunnable
            postgres | BEGIN; BEGIN; DROP INDEX CONCURRENTLY IF EXISTS i; COMMIT                | nested-transaction concurrently-in-transaction
            postgres | BEGIN; SELECT 1                                                          | cannot-run
            postgres | ALTER TABLE t ADD c int REFERENCES p; UPDATE t SET c = 1                 | foreign-key-without-index work-after-lock
            postgres | ALTER TABLE t ALTER a SET NOT NULL; ALTER TABLE t ALTER b SET NOT NULL   | set-not-null set-not-null repeated-alter
            postgres | CREATE TYPE e AS ENUM ('a'); ALTER TYPE e ADD VALUE 'b'; CREATE DOMAIN d int CHECK (VALUE > 0) | new-enum enum-value-position domain-constraint
            mysql    | ALTER TABLE t ADD c int, ALGORITHM=COPY; ALTER TABLE t ADD d int DEFAULT (1 + 1) | copying-alter expression-default
            mysql    | ALTER TABLE t MODIFY a BIGINT, MODIFY b varchar(20) NOT NULL             | change-type
            mysql    | ALTER TABLE t MODIFY a BIGINT, LOCK=NONE                                 |
            mysql    | ALTER TABLE t MODIFY e ENUM('x', 'y', 'z'); ALTER TABLE t MODIFY e ENUM('z', 'x') | change-enum
            mysql    | ALTER TABLE t ADD c int REFERENCES p (id), CHANGE a a2 int; RENAME TABLE p TO q | inline-references rename rename
            sqlite   | CREATE TABLE n (a int); INSERT INTO n SELECT a FROM t; DROP TABLE t; ALTER TABLE n RENAME TO t |
            sqlite   | ALTER TABLE t RENAME TO o; CREATE TABLE t (a int); INSERT INTO t SELECT a FROM o; DROP TABLE o |
            sqlite   | DROP TABLE t; CREATE TABLE t (a int)                                     | drop-table
            """)
    void findsWhatIsThereAndNothingElse(String driver, String sql, String rules) {
        scripts.add(FIRST, "CREATE TABLE t (a int, b varchar(10), e ENUM('x', 'y')); CREATE TABLE p (id int);", "")
                .write(
                        SECOND,
                        "-- PILGRIM::UP lock-timeout:5s\n" + sql
                                + ";\n-- PILGRIM::DOWN\nDROP TABLE t; DROP INDEX i; ALTER TABLE p DROP id;");
        assertThat(lint(driver).list())
                .extracting(Finding::rule)
                .containsExactlyInAnyOrder(rules == null ? new String[0] : rules.split(" "));
    }

    @Test
    void aCommentAcceptsOneFindingOfItsOwnStatement() {
        scripts.add(FIRST, "", "").add(SECOND, """
                -- lint:accept drop-table nobody reads these
                DROP TABLE a, b;
                DROP TABLE c; -- lint:accept drop-table
                DROP TABLE d;
                SELECT '-- lint:accept drop-table'; DROP TABLE e;""", "SELECT 1;");
        assertThat(lint("sqlite").list()).extracting(Finding::line).containsExactly(3, 5, 6);
    }

    @Test
    void adviceAlonePassesAndAnIgnoredFileDoesNot() {
        scripts.add(FIRST, "", "").add(SECOND, "ALTER TABLE t ADD c int;", "").add("2024-01-02/1_Tie.sql", "", "");
        Findings advice = lint("postgres");
        assertThat(advice.list())
                .extracting(Finding::rule)
                .containsExactly("tie", "empty-down", "no-lock-timeout", "tie");
        assertThat(advice.passed()).isTrue();
        scripts.write("2024-01-03/1_Plain.sql", "SELECT 1;");
        assertThatThrownBy(lint("postgres")::requirePassed).hasMessageContaining("it is never run");
    }

    @Test
    void withADatabaseOnlyPendingScriptsCount() {
        scripts.add(FIRST, "DROP TABLE IF EXISTS old;", "SELECT 1;");
        Pilgrim pilgrim = Pilgrim.builder()
                .url(Server.SQLITE.newDatabase().url())
                .directory(scripts.location())
                .build();
        assertThat(pilgrim.tools().lint().passed()).isFalse();
        pilgrim.up();
        assertThat(pilgrim.tools().lint().list()).isEmpty();
    }
}
