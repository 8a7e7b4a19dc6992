package dev.pilgrim.internal.sql.parser;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pilgrim.internal.dialect.mssql.SqlServerLexer;
import dev.pilgrim.internal.dialect.mysql.MysqlLexer;
import dev.pilgrim.internal.dialect.postgres.PostgresLexer;
import dev.pilgrim.internal.sql.Splitter;
import dev.pilgrim.internal.sql.Tokens;
import dev.pilgrim.internal.sql.parser.Operation.Alter;
import dev.pilgrim.internal.sql.parser.Operation.Read;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What the parser makes of one statement. {@link LibpgQueryTest} compares it with PostgreSQL's own. */
class ParserTest {
    private static final Map<String, Splitter.Lexers> LEXERS =
            Map.of("pg", () -> new PostgresLexer(false), "my", () -> new MysqlLexer(""), "ms", SqlServerLexer::new);

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            pg | DROP TABLE IF EXISTS a, "B", S.c CASCADE | Drop a; Drop B; Drop s.c
            pg | CREATE UNLOGGED TABLE IF NOT EXISTS a AS SELECT * FROM b | Read b; Create a
            pg | CREATE UNIQUE INDEX CONCURRENTLY i ON ONLY s.t (a) | Create i s.t
            pg | SELECT * INTO copy FROM t | Read t; Create copy
            pg | WITH gone AS (DELETE FROM t RETURNING *) INSERT INTO u SELECT * FROM gone | Delete t; Insert u
            pg | INSERT INTO t VALUES (1) ON CONFLICT (id) DO UPDATE SET v = 2 | Insert t; Update t
            pg | INSERT INTO t VALUES ('DROP TABLE u') | Insert t
            pg | MERGE INTO t USING u ON t.id = u.id WHEN MATCHED THEN DELETE | Read u; Delete t
            pg | EXPLAIN DELETE FROM t |
            pg | EXPLAIN (ANALYZE) DELETE FROM t | Delete t
            pg | SET search_path = app, public | SetPath
            pg | SELECT set_config('search_path', 'app', false) | SetPath
            pg | SELECT current_setting('search_path') | Call
            pg | ALTER TABLE t RENAME COLUMN v TO old | Alter t RenameColumn
            pg | ALTER TABLE t DROP v, ALTER w TYPE int, ADD key text | Alter t DropColumn SetType AddColumn
            pg | COMMENT ON COLUMN s.t.v IS 'x' | Comment s.t
            pg | COPY t TO PROGRAM 'cat' | Read t; RUNS_PROGRAM
            pg | FROBNICATE t | Unknown
            pg | DROP TABLE U&"!0074" UESCAPE '!' | Unknown
            my | DELETE shop.* FROM shop | Read shop; Delete shop
            my | DELETE o FROM a JOIN Orders o ON o.id = a.id | Read a; Read Orders; Delete Orders
            my | UPDATE a JOIN other.t b ON b.id = a.id SET a.x = b.x | Update a; Read other.t
            my | RENAME TABLES a TO b, c TO d.e | Alter a b Rename; Alter c d.e Rename
            my | ALTER IGNORE TABLE t ADD UNIQUE (a), MODIFY b INT NOT NULL | Alter t AddConstraint RedefineColumn
            my | ALTER VIEW w AS SELECT * FROM shop.t | Create w
            my | CREATE DEFINER = `table`@`%` PROCEDURE p() DELETE FROM t | Create p
            my | SET @a = 1, foreign_key_checks = 0 | Assign; Setting
            ms | EXEC sp_rename 'dbo.t.v', 'w', 'COLUMN' | Alter dbo.t RenameColumn
            ms | DROP TABLE shop..[T] | Drop shop..t
            """)
    void givesTheOperations(String dialect, String sql, @Nullable String expected) {
        Splitter.Lexers lexers = LEXERS.get(dialect);
        assertThat(Parser.parse(Tokens.of(sql, lexers), lexers.syntax()).stream()
                        .map(ParserTest::describe)
                        .collect(Collectors.joining("; ")))
                .isEqualTo(expected == null ? "" : expected);
    }

    private static String describe(Operation operation) {
        List<Object> words = new ArrayList<>();
        words.add(
                operation instanceof Enum<?> ? operation : operation.getClass().getSimpleName());
        words.addAll(operation instanceof Read read ? List.of(read.table()) : operation.targets());
        if (operation instanceof Alter alter) {
            alter.actions().forEach(action -> words.add(action.getClass().getSimpleName()));
        }
        return words.stream().map(String::valueOf).collect(Collectors.joining(" "));
    }
}
