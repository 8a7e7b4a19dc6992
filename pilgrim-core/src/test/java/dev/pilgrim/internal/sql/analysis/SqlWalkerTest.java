package dev.pilgrim.internal.sql.analysis;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pilgrim.internal.dialect.mssql.SqlServerLexer;
import dev.pilgrim.internal.dialect.mysql.MysqlLexer;
import dev.pilgrim.internal.dialect.postgres.PostgresLexer;
import dev.pilgrim.internal.sql.Splitter;
import dev.pilgrim.internal.sql.parser.ObjectKind;
import dev.pilgrim.internal.sql.parser.Operation.Delete;
import dev.pilgrim.internal.sql.parser.Operation.Drop;
import dev.pilgrim.internal.sql.parser.Operation.Truncate;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Which tables the walker finds a script to drop or to empty, where the database has public.t, public."T" and app.t. */
class SqlWalkerTest {
    private static final Map<String, Splitter.Lexers> LEXERS =
            Map.of("pg", () -> new PostgresLexer(false), "my", () -> new MysqlLexer(""), "ms", SqlServerLexer::new);
    private static final ExistingSchema DATABASE = new ExistingSchema() {
        @Override
        public List<String> searchPath() {
            return List.of("public");
        }

        @Override
        public Set<String> schemas() {
            return Set.of("public", "app", "empty");
        }

        @Override
        public List<ExistingSchema.Table> tables(String schema) {
            return (schema.equals("public")
                            ? Stream.of("t", "T")
                            : schema.equals("app") ? Stream.of("t") : Stream.<String>of())
                    .map(name -> new ExistingSchema.Table(ObjectKind.TABLE, name, List.of("v")))
                    .toList();
        }
    };

    @ParameterizedTest
    @CsvSource(delimiter = '!', quoteCharacter = '~', textBlock = """
            pg ! DROP TABLE T ! public.t
            pg ! DROP TABLE "T" ! public.T
            my ! DROP TABLE T ! public.T
            pg ! SET search_path = empty, app, public; DROP TABLE t ! app.t
            pg ! SELECT set_config('search_path', 'empty, ' || 'APP', false); DROP TABLE t ! app.t
            pg ! SET search_path = app; RESET ALL; DROP TABLE t ! public.t
            pg ! BEGIN; SET LOCAL search_path = app; COMMIT; DROP TABLE t ! public.t
            pg ! SET search_path = app, public; DROP TABLE t; DROP TABLE t ! app.t public.t
            pg ! SET search_path = absent, empty, app; CREATE TABLE t (); DROP TABLE t !
            pg ! DO $$ BEGIN IF random() > 0.5 THEN SET search_path = app; END IF; END $$; DROP TABLE t ! app.t public.t
            my ! USE app; DROP TABLE t ! app.t
            pg ! CREATE TEMP TABLE t (); DROP TABLE t !
            pg ! CREATE TEMP TABLE t () ON COMMIT DROP; DROP TABLE t ! public.t
            pg ! BEGIN; CREATE TEMP TABLE t (); ROLLBACK; DROP TABLE t ! public.t
            pg ! ALTER TABLE t RENAME TO u; CREATE TABLE t (); DROP TABLE t !
            pg ! ALTER TABLE t SET SCHEMA empty; ALTER SCHEMA empty RENAME TO e; DROP TABLE e.t ! public.t
            my ! RENAME TABLE app.t TO u; DROP TABLE u ! app.t
            pg ! CREATE VIEW v AS SELECT * FROM t; ALTER TABLE t RENAME TO u; CREATE TABLE t (); DELETE FROM v ! public.t
            pg ! CREATE FUNCTION f() RETURNS void LANGUAGE sql AS 'DELETE FROM t' !
            pg ! CREATE FUNCTION f() RETURNS int LANGUAGE sql SET search_path = app AS 'DELETE FROM t RETURNING 1'; SELECT 1 + f() ! app.t
            pg ! CREATE PROCEDURE p(n text) LANGUAGE plpgsql AS $$ BEGIN EXECUTE format('TRUNCATE %I', n); CALL p(n); END $$; CALL p(n => 'T') ! public.T
            pg ! DO $$ DECLARE n text; BEGIN FOREACH n IN ARRAY ARRAY['x', 't'] LOOP EXECUTE 'DROP TABLE app.' || n; END LOOP; END $$ ! app.t
            pg ! DO $$ DECLARE r record; BEGIN FOR r IN SELECT a FROM x LOOP EXECUTE 'DROP TABLE old_' || r.a; END LOOP; END $$ !
            pg ! DO $$ DECLARE r record; BEGIN FOR r IN SELECT a FROM x LOOP EXECUTE 'DROP TABLE ' || r.a; END LOOP; END $$ ! public.T public.t
            pg ! DO $$ BEGIN RAISE NOTICE 'DROP TABLE t'; END $$ !
            pg ! CREATE TABLE n (); CREATE RULE r AS ON INSERT TO n DO ALSO DELETE FROM t; INSERT INTO n DEFAULT VALUES ! public.t
            pg ! PREPARE s AS DELETE FROM t !
            my ! SET @s = IF(1, CONCAT('DROP TABLE ', DATABASE(), '.t'), 'DO 1'); PREPARE s FROM @s; EXECUTE s ! public.t
            my ! CREATE TABLE n (a INT); CREATE TRIGGER g AFTER INSERT ON n FOR EACH ROW DELETE FROM t; DROP TRIGGER g; INSERT INTO n VALUES (1) !
            ms ! DECLARE @s varchar(99) = 'DROP TABLE ' + 'app.t' IF 1 = 1 EXEC (@s) ! app.t
            """)
    void findsTheTablesThatANameMeans(String dialect, String script, @Nullable String expected) {
        Splitter.Lexers lexers = LEXERS.get(dialect);
        SqlWalker walker = new SqlWalker(lexers, DATABASE);
        Set<String> hit = new TreeSet<>();
        walker.startSection(false, visit -> {
            if (visit.operation() instanceof Drop
                    || visit.operation() instanceof Delete
                    || visit.operation() instanceof Truncate) {
                walker.schema().tables(visit.operation().targets().get(0)).stream()
                        .map(KnownTable::origin)
                        .filter(KnownObject.Origin::isInCatalog)
                        .forEach(origin -> hit.add(origin.name().toString()));
            }
        });
        Splitter.split(script, 1, lexers).forEach(walker::walk);
        assertThat(String.join(" ", hit)).isEqualTo(expected == null ? "" : expected);
    }
}
