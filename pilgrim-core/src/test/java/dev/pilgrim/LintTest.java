package dev.pilgrim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pilgrim.api.ConnectionSettings;
import dev.pilgrim.api.ConnectionSettings.Part;
import dev.pilgrim.api.Finding;
import dev.pilgrim.api.Findings;
import dev.pilgrim.testing.Scripts;
import dev.pilgrim.testing.Server;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Lint without a database. The first script makes the tables, and the second is the one that is judged. */
class LintTest {
    private static final String FIRST = "2024-01-01/1_Tables.sql";
    private static final String SECOND = "2024-01-02/1_Change.sql";

    private final Scripts scripts = Scripts.create();

    private PilgrimBuilder builder(String driver) {
        return Pilgrim.builder()
                .connection(ConnectionSettings.empty().with(Part.DRIVER, driver))
                .directory(scripts.location());
    }

    private Findings lint(String driver) {
        return builder(driver).build().tools().lintSince(FIRST);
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
            postgres | ALTER TABLE t ADD c int REFERENCES p; UPDATE t SET c = 1                 | foreign-key-without-index work-after-lock whole-table
            postgres | ALTER TABLE t ALTER a SET NOT NULL; ALTER TABLE t ALTER b SET NOT NULL   | set-not-null set-not-null repeated-alter
            postgres | CREATE TYPE e AS ENUM ('a'); ALTER TYPE e ADD VALUE 'b'; CREATE DOMAIN d int CHECK (VALUE > 0) | new-enum enum-value-position domain-constraint
            mysql    | ALTER TABLE t ADD c int, ALGORITHM=COPY; ALTER TABLE t ADD d int DEFAULT (1 + 1) | copying-alter expression-default
            mysql    | ALTER TABLE t MODIFY a BIGINT, MODIFY b varchar(20)             | change-type
            mysql    | ALTER TABLE t MODIFY a BIGINT, LOCK=NONE                                 |
            mysql    | ALTER TABLE t MODIFY e ENUM('x', 'y', 'z'); ALTER TABLE t MODIFY e ENUM('z', 'x') | change-enum
            mysql    | ALTER TABLE t ADD c int REFERENCES p (id), CHANGE a a2 int; RENAME TABLE p TO q | inline-references rename rename
            mysql    | ALTER TABLE t TRUNCATE PARTITION a; ALTER TABLE t DROP PARTITION a; DELETE FROM t; DELETE FROM t WHERE a = 1 | truncate drop-table delete-all whole-table
            sqlite   | CREATE TABLE n (a int UNIQUE ON CONFLICT REPLACE, b text, e text); INSERT INTO n SELECT * FROM t; DROP TABLE t; ALTER TABLE n RENAME TO t | drop-table
            postgres | CREATE TABLE n AS SELECT id::varchar(2) AS id FROM p; DROP TABLE p; ALTER TABLE n RENAME TO p | round-values
            postgres | CREATE TABLE n AS SELECT left(id, 2) AS id FROM p; DROP TABLE p; ALTER TABLE n RENAME TO p | round-values
            postgres | DELETE FROM t WHERE 1=1; DELETE FROM p WHERE true; DELETE FROM t WHERE true AND a = 1 | delete-all delete-all whole-table whole-table
            mariadb  | CREATE OR REPLACE TABLE t (a int)                                        | drop-table
            mysql    | ALTER TABLE t ADD FULLTEXT f (b), LOCK=NONE; ALTER TABLE t ADD c int; DROP INDEX f ON t; ALTER TABLE t ADD d int | blocking-rebuild
            # A rebuild
            sqlite   | CREATE TABLE n (a int, e text, b text); INSERT INTO n SELECT * FROM t; DROP TABLE t; ALTER TABLE n RENAME TO t | swap-columns swap-columns
            sqlite   | CREATE TABLE n (a int, e text, b text, c text); INSERT INTO n (a, c, b, e) SELECT a, b, b, e FROM t; DROP TABLE t; ALTER TABLE n RENAME TO t |
            postgres | CREATE TABLE n (LIKE t); INSERT INTO n SELECT * FROM t; ALTER TABLE n DROP COLUMN b; DROP TABLE t; ALTER TABLE n RENAME TO t | drop-column
            postgres | CREATE TABLE n (LIKE p); DO 'BEGIN IF f THEN INSERT INTO n SELECT * FROM p; END IF; END'; DROP TABLE p; ALTER TABLE n RENAME TO p | drop-table
            postgres | CREATE TABLE n (LIKE p); DO 'BEGIN INSERT INTO n SELECT * FROM p; EXCEPTION WHEN others THEN NULL; END'; DROP TABLE p; ALTER TABLE n RENAME TO p | drop-table
            postgres | DO 'BEGIN IF f THEN CREATE TABLE n AS SELECT * FROM p; DROP TABLE p; ALTER TABLE n RENAME TO p; END IF; END' |
            postgres | CREATE TABLE n AS SELECT * FROM p; ALTER TABLE n DROP id; ALTER TABLE n ADD id int; DROP TABLE p; ALTER TABLE n RENAME TO p | drop-column
            postgres | CREATE TABLE n (LIKE t); INSERT INTO n SELECT * FROM t; DROP TABLE t CASCADE; ALTER TABLE n RENAME TO t | drop-cascade
            postgres | CREATE TABLE n (id real); INSERT INTO n SELECT * FROM p; DROP TABLE p; ALTER TABLE n RENAME TO p | round-values
            postgres | CREATE TABLE n AS SELECT id::real AS id FROM p; DROP TABLE p; ALTER TABLE n RENAME TO p | round-values
            postgres | CREATE TABLE n (id bigint); INSERT INTO n SELECT * FROM p; DROP TABLE p; ALTER TABLE n RENAME TO p |
            sqlite   | CREATE TABLE c (i REFERENCES p ON DELETE CASCADE); CREATE TABLE n AS SELECT * FROM p; DROP TABLE p; ALTER TABLE n RENAME TO p | drop-cascade
            sqlite   | PRAGMA foreign_keys=OFF; CREATE TABLE c (i REFERENCES p ON DELETE CASCADE); CREATE TABLE n AS SELECT * FROM p; DROP TABLE p; ALTER TABLE n RENAME TO p |
            sqlite   | CREATE TABLE n (a int, b text, e text); INSERT INTO n SELECT a, trim(b), e FROM t; DROP TABLE t; ALTER TABLE n RENAME TO t |
            sqlite   | ALTER TABLE t RENAME TO o; CREATE TABLE t (a int, b text, e text); INSERT INTO t SELECT * FROM o; DROP TABLE o |
            sqlite   | CREATE TEMP TABLE o AS SELECT * FROM t; DROP TABLE t; CREATE TABLE t (a int, b text, e text); INSERT INTO t SELECT * FROM o; DROP TABLE o |
            mysql    | CREATE TABLE n LIKE t; INSERT INTO n SELECT * FROM t; RENAME TABLE t TO o, n TO t; DROP TABLE o |
            sqlite   | CREATE TABLE n (a int); INSERT INTO n SELECT a FROM t; DROP TABLE t; ALTER TABLE n RENAME TO t | drop-column drop-column
            sqlite   | ALTER TABLE t RENAME TO o; CREATE TABLE t (a int, b text, e text); INSERT INTO t (a, b) SELECT a, b FROM o; DROP TABLE o | drop-column
            sqlite   | CREATE TABLE n (a int, c text, e text); INSERT INTO n SELECT a, b, e FROM t; DROP TABLE t; ALTER TABLE n RENAME TO t | rename
            sqlite   | CREATE TABLE n (id int); INSERT INTO n SELECT id FROM p WHERE id > 0; DROP TABLE p; ALTER TABLE n RENAME TO p | drop-table
            sqlite   | CREATE TABLE n (id int); INSERT INTO n SELECT id FROM p; DROP TABLE p; CREATE TABLE p (id int) | drop-table
            sqlite   | CREATE TABLE n (i int); INSERT INTO n SELECT i FROM old; DROP TABLE old; ALTER TABLE n RENAME TO old | not-checked
            sqlite   | CREATE TABLE n (i int); INSERT INTO n SELECT * FROM old; DROP TABLE old; ALTER TABLE n RENAME TO old | not-checked
            postgres | CREATE TABLE n AS SELECT * FROM t WITH NO DATA; DROP TABLE t; ALTER TABLE n RENAME TO t | drop-table
            postgres | CREATE TABLE n AS SELECT DISTINCT ON (a) * FROM t; DROP TABLE t; ALTER TABLE n RENAME TO t | drop-table
            sqlite   | CREATE TABLE n AS SELECT t.* FROM t JOIN p ON id = a; DROP TABLE t; ALTER TABLE n RENAME TO t | drop-table
            sqlite   | CREATE TABLE n AS SELECT t.* FROM t LEFT JOIN p ON id = a; DROP TABLE t; ALTER TABLE n RENAME TO t |
            sqlite   | CREATE TABLE n (id int UNIQUE); INSERT OR IGNORE INTO n SELECT * FROM p; DROP TABLE p; ALTER TABLE n RENAME TO p | drop-table
            postgres | CREATE TABLE n AS SELECT * FROM t; TRUNCATE n; DROP TABLE t; ALTER TABLE n RENAME TO t | drop-table
            # What is learned
            postgres | CREATE TABLE IF NOT EXISTS old (a int); CREATE INDEX ON old (a); DROP TABLE old | drop-table
            postgres | ALTER TABLE t ADD IF NOT EXISTS a text; ALTER TABLE t ALTER a TYPE text   | change-type
            postgres | CREATE DOMAIN d int; ALTER DOMAIN d SET NOT NULL; ALTER DOMAIN d RENAME TO f; CREATE DOMAIN g f; ALTER TABLE t ADD c g DEFAULT 1 | domain-constraint add-domain-column
            postgres | CREATE FUNCTION f() RETURNS int STABLE RETURN 1; ALTER FUNCTION f() VOLATILE; ALTER TABLE t ADD c int DEFAULT f() | volatile-default
            postgres | ALTER TABLE t ADD CHECK (a IS NOT NULL); ALTER TABLE t DROP CONSTRAINT t_a_check; ALTER TABLE t ALTER a SET NOT NULL | add-check drop-guarantee set-not-null repeated-alter
            postgres | CREATE TABLE n (LIKE t) PARTITION BY LIST (a); ALTER TABLE n ATTACH PARTITION t DEFAULT; CREATE INDEX ON n (a) | attach-partition create-index
            # Other spellings
            mariadb  | ALTER TABLE t WAIT 5 DROP COLUMN a; DELETE t FROM t; ALTER ONLINE TABLE p MODIFY id bigint | drop-column delete-all whole-table
            h2       | ALTER TABLE t ALTER COLUMN a RENAME TO c; RUNSCRIPT FROM 'x.sql'; DROP ALL OBJECTS | rename not-checked drop-schema
            postgres | WITH d AS (DELETE FROM t RETURNING *) SELECT 1 FROM d WHERE true          | delete-all
            # Names
            postgres | SELECT set_config('search_path', 'archive', true); CREATE TABLE t (a int); DROP TABLE public.t | drop-table
            mysql    | CREATE TABLE T (a int); DROP TABLE t                                     | drop-table
            postgres | CREATE TABLE archive.t (a int); DROP TABLE public.t                      | drop-table
            postgres | CREATE TABLE archive.n (a int); CREATE INDEX ON n (a); CREATE INDEX ON archive.n (a) | create-index
            postgres | CREATE TABLE public.n (a int); CREATE INDEX ON n (a); CREATE INDEX ON "public"."n" (a) |
            postgres | CREATE TABLE "T" (a int); DROP TABLE T                                   | drop-table
            postgres | SET search_path = archive, public; CREATE TABLE n (a int); TRUNCATE archive.n, n, t; ALTER TABLE t ALTER b TYPE text | truncate
            postgres | CREATE TEMP TABLE t (a int); DROP TABLE t; DROP TABLE t                  | drop-table
            mysql    | CREATE TABLE t2 (a int); USE other; DROP TABLE t2                        | drop-table
            postgres | ALTER TABLE t ADD key text NOT NULL, DROP period                         | add-required-column drop-column
            postgres | CREATE TABLE a234567890123456789012345678901234567890123456789012345678901234 () | long-name
            # Other objects
            postgres | DROP VIEW v; DROP MATERIALIZED VIEW IF EXISTS m; DROP VIEW w; CREATE VIEW w AS SELECT 1 | drop-view drop-view
            postgres | DROP TYPE e CASCADE; CREATE TYPE e AS (i int); DROP DOMAIN d; DROP FUNCTION f(int, int); DROP SEQUENCE q | drop-cascade drop-object drop-object drop-object
            postgres | ALTER TABLE t SET SCHEMA s; ALTER FUNCTION f(int) RENAME TO g; ALTER INDEX i RENAME TO j | rename rename
            postgres | ALTER TABLE t RENAME TO u; CREATE VIEW t AS SELECT * FROM u               |
            postgres | ALTER TYPE c DROP ATTRIBUTE a; ALTER TABLE t ALTER a DROP DEFAULT; ALTER PUBLICATION x DROP TABLE t | drop-column change-filling
            # Blocks, calls and strings
            postgres | DO $$ BEGIN IF true THEN ALTER TABLE t DROP a; ELSE CREATE INDEX ON t (b); END IF; RAISE NOTICE 'DROP TABLE t'; END $$ | drop-column create-index
            postgres | DO LANGUAGE plpgsql 'BEGIN EXECUTE ''DROP TABLE t''; END'; DO $$ x $$ LANGUAGE plpython3u | drop-table not-checked
            postgres | DO $$ DECLARE r record; BEGIN FOR r IN SELECT b FROM t LOOP EXECUTE format('DROP TABLE %I', r); END LOOP; END $$ | not-checked
            postgres | DO $$ BEGIN IF false THEN CREATE TABLE t (a int); END IF; END $$; TRUNCATE t | truncate
            postgres | CREATE FUNCTION f() RETURNS void LANGUAGE sql AS 'TRUNCATE t'             |
            postgres | CREATE FUNCTION f() RETURNS void LANGUAGE plpgsql AS 'BEGIN TRUNCATE t; PERFORM f(); END'; SELECT f() | truncate
            postgres | CREATE FUNCTION f() RETURNS int AS 'TRUNCATE t'; CREATE FUNCTION f(int) RETURNS int RETURN 1; DO 'BEGIN x := f(); y := g(); z := now(); END' | truncate not-checked
            postgres | CALL unknown(); SELECT create_hypertable('t'); SELECT setval('q', 1); PREPARE x AS SELECT a FROM t; EXECUTE x | not-checked not-checked
            mysql    | CREATE PROCEDURE x() BEGIN IF 1 THEN ALTER TABLE t DROP a; END IF; END; CALL x(); DROP PROCEDURE x | drop-column
            mysql    | PREPARE s FROM 'DROP TABLE t'; EXECUTE s; PREPARE s FROM @s; EXECUTE s   | drop-table not-checked
            mariadb  | BEGIN NOT ATOMIC DROP TABLE t; END; EXECUTE IMMEDIATE 'DROP TABLE p'     | drop-table drop-table
            mssql    | IF 1 = 1 DROP TABLE t ALTER TABLE p DROP COLUMN id                       | drop-table drop-column
            mysql    | ALTER TABLE t MODIFY b varchar(10) NOT NULL DEFAULT 'x'; ALTER TABLE t MODIFY b varchar(10) | set-not-null drop-guarantee change-filling
            mariadb  | ALTER IGNORE TABLE t ADD UNIQUE (a)                                      | alter-ignore
            mysql    | RENAME TABLES t TO u, p TO q                                             | rename rename
            mysql    | SET @s = IF(1, 'DROP TABLE t', 'DO 1'); PREPARE s FROM @s; EXECUTE s     | drop-table
            mysql    | ALTER TABLE t RENAME COLUMN a TO b, RENAME COLUMN b TO a                 |
            postgres | ALTER TABLE t RENAME a TO x; ALTER TABLE t RENAME b TO a; ALTER TABLE t RENAME x TO b |
            postgres | ALTER TABLE t RENAME a TO x; ALTER TABLE t RENAME x TO y                 | rename
            postgres | FROBNICATE t                                                             | not-checked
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
    void eachStatementOfAFenceOrABlockHasItsOwnLineAndComment() {
        scripts.add(FIRST, "", "").add(SECOND, """
                -- PILGRIM::BEGIN
                DROP TABLE a;
                -- lint:accept drop-table
                DROP TABLE b;
                DO $$
                BEGIN
                  DROP TABLE c;
                  DROP TABLE d; -- lint:accept drop-table
                  DROP TABLE e;
                END $$;
                -- PILGRIM::END
                -- lint:accept drop-table
                DO $$ BEGIN
                  DROP TABLE f;
                END $$;
                -- PILGRIM::BEGIN
                SELECT 'not closed;
                -- PILGRIM::END""", "SELECT 1;");
        assertThat(lint("postgres").list())
                .extracting(finding -> finding.rule() + " " + finding.line())
                .containsExactly("drop-table 3", "drop-table 8", "drop-table 10", "not-checked 18");
    }

    @Test
    void javaCodeIsNamedAsNotChecked() {
        scripts.add(FIRST, "", "");
        assertThat(builder("postgres")
                        .javaMigrations(List.of(Code.of("2024-01-03/1_Code", context -> {})))
                        .build()
                        .tools()
                        .lint()
                        .list())
                .extracting(Finding::rule)
                .containsExactly("not-checked");
    }

    @Test
    void aRebuildInADownThatDeletesOtherRowsIsNamed() {
        scripts.add(
                        FIRST,
                        "CREATE TABLE u (id integer PRIMARY KEY); CREATE TABLE o (u int REFERENCES u ON DELETE CASCADE);",
                        "")
                .add(
                        SECOND,
                        "ALTER TABLE u ADD x int;",
                        "CREATE TABLE n (id integer PRIMARY KEY); INSERT INTO n SELECT id FROM u; DROP TABLE u; ALTER TABLE n RENAME TO u;");
        assertThat(lint("sqlite").list()).extracting(Finding::rule).containsExactly("drop-cascade");
    }

    @Test
    void whatADownDoesIsForgotten() {
        scripts.add(
                        FIRST,
                        "CREATE TABLE t (b varchar(9));",
                        "ALTER TABLE t ALTER b TYPE int; ALTER TABLE t RENAME TO u; DROP TABLE u;")
                .add(SECOND, "ALTER TABLE t ALTER b TYPE text;", "SELECT 1;");
        assertThat(lint("postgres").passed()).isTrue();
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

    @Test
    void aValidatedCheckIsKnownAfterRenames() {
        scripts.add(
                        FIRST,
                        "CREATE TABLE t (a int); ALTER TABLE t ADD CONSTRAINT c CHECK (a IS NOT NULL) NOT VALID; ALTER TABLE t RENAME CONSTRAINT c TO d;"
                                + " ALTER TABLE t VALIDATE CONSTRAINT d; ALTER TABLE t RENAME a TO b; ALTER TABLE t RENAME TO u;",
                        "")
                .add(SECOND, "ALTER TABLE u ALTER b SET NOT NULL;", "SELECT 1;");
        assertThat(lint("postgres").passed()).isTrue();
    }

    @Test
    void mysqlIsToldToLimitItsWaitForALock() {
        scripts.add(FIRST, "CREATE TABLE t (a int);", "").add(SECOND, "ALTER TABLE t ADD b int;", "SELECT 1;");
        assertThat(lint("mysql").list()).extracting(Finding::rule).containsExactly("no-lock-timeout");
        scripts.add(SECOND, "SET lock_wait_timeout = 5; ALTER TABLE t ADD b int;", "SELECT 1;");
        assertThat(lint("mysql").list()).isEmpty();
    }
}
