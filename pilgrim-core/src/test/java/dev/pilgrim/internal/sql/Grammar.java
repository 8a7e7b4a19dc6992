package dev.pilgrim.internal.sql;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.pilgrim.internal.dialect.bigquery.BigQueryLexer;
import dev.pilgrim.internal.dialect.clickhouse.ClickHouseLexer;
import dev.pilgrim.internal.dialect.h2.H2Lexer;
import dev.pilgrim.internal.dialect.mssql.SqlServerLexer;
import dev.pilgrim.internal.dialect.mysql.MysqlLexer;
import dev.pilgrim.internal.dialect.oracle.OracleLexer;
import dev.pilgrim.internal.dialect.postgres.PostgresLexer;
import dev.pilgrim.internal.dialect.spanner.SpannerLexer;
import dev.pilgrim.internal.dialect.sqlite.SqliteLexer;
import dev.pilgrim.internal.migration.script.PilgrimMarkers;
import dev.pilgrim.internal.sql.text.NormalizedText;
import dev.pilgrim.internal.sql.text.TextException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/** For each lexer: parts of statements, whole statements with bodies, and what ends a statement. */
enum Grammar {
    POSTGRES(
            () -> new PostgresLexer(true),
            List.of(
                    "'a;''\\'",
                    "E'\\';'",
                    "$$;'$$",
                    "$a$ $$; $b$ $a$",
                    "\"x;\"\"\"",
                    "/* ; /* ' */ ; */",
                    "(1; 2)",
                    "a$b$",
                    "$1",
                    "-- ';\n"),
            List.of("CREATE FUNCTION f() RETURNS int BEGIN ATOMIC SELECT CASE WHEN %s THEN t.end END; SELECT 2; END"),
            ";"),
    MYSQL(
            () -> new MysqlLexer(""),
            List.of(
                    "'a;\\''",
                    "\"x;\\\"\"",
                    "`a;``\\`",
                    "/* ; /* ' */",
                    "# ';\n",
                    "-- ';\n",
                    "1--1",
                    "/*!50000 1 */",
                    "IF(1, 2, 3)"),
            List.of(
                    "CREATE PROCEDURE p() BEGIN IF 1 THEN SELECT %s; END IF; l: LOOP LEAVE l; END LOOP l; END",
                    "CREATE TRIGGER g BEFORE UPDATE ON t FOR EACH ROW BEGIN SET a = CASE WHEN %s THEN 1 END; END",
                    "CREATE FUNCTION f() RETURNS INT RETURN %s + 1"),
            ";"),
    SQLITE(
            SqliteLexer::new,
            List.of("'a;''\\'", "\"x;\"", "`a;`", "[a;']", "/* ; /* ' */", "-- ';\n"),
            List.of("CREATE TEMP TRIGGER g AFTER INSERT ON t BEGIN SELECT CASE WHEN %s THEN 1 END; SELECT 2; END"),
            ";"),
    H2(
            () -> new H2Lexer("MSSQLServer"),
            List.of("'a;''\\'", "$$;'$$", "[a;']", "`a;`", "// ';\n", "/* ; /* ' */ ; */"),
            List.of("CALL %s + 1"),
            ";"),
    SPANNER(
            SpannerLexer::new,
            List.of("'a;\\''", "\"x;\"", "'''a';\n''b'''", "r'\\';'", "`a;\\``", "/* ; /* ' */", "# ';\n", "-- ';\n"),
            List.of("CREATE VIEW v SQL SECURITY INVOKER AS SELECT %s + 1"),
            ";"),
    BIG_QUERY(
            BigQueryLexer::new,
            List.of("'a;\\''", "\"\"\"x\";\n\"\"\"", "`a;`", "t.end", "(CASE WHEN 1 THEN 2 END)", "# ';\n"),
            List.of(
                    "BEGIN DECLARE x INT64; IF x THEN SELECT %s; END IF; BEGIN SELECT 2; END; BEGIN TRANSACTION; COMMIT; END",
                    "CREATE PROCEDURE d.p() BEGIN l: LOOP SELECT %s; END LOOP l; END"),
            ";"),
    CLICK_HOUSE(
            ClickHouseLexer::new,
            List.of(
                    "'a;\\''''",
                    "\"x;\"",
                    "`a;\\``",
                    "$a$ $$; $a$",
                    "/* ; /* ' */ ; */",
                    "# ';\n",
                    "// ';\n",
                    "-- ';\n"),
            List.of("CREATE FUNCTION f AS x -> %s + 1"),
            ";"),
    SQL_SERVER(
            SqlServerLexer::new,
            List.of(
                    "N'\nGO\n'''",
                    "[a]]\nGO\n]",
                    "\"\nGO\n\"",
                    "/* /* */\nGO\n*/",
                    "-- GO\n",
                    "cargo;",
                    "\nGOTO x",
                    "\ngo_on",
                    "1 go"),
            List.of("CREATE PROCEDURE p AS BEGIN SELECT %s; SELECT 2; END"),
            "\n go \n"),
    ORACLE(
            OracleLexer::new,
            List.of(
                    "'a;\n/\n'''",
                    "q'[it's;]'",
                    "nq'{';}'",
                    "q'é';é'",
                    "\"a;\"",
                    "/* ; /* */",
                    "-- ';\n",
                    "1 /\n2",
                    "a#b"),
            List.of(
                    "BEGIN half := %s + total /\n2; END;",
                    "CREATE OR REPLACE EDITIONABLE PACKAGE BODY p AS x NUMBER := %s; END;"),
            "\n/\n");

    @SuppressWarnings("ImmutableEnumChecker") // none of these is ever changed
    final Splitter.Lexers lexers;

    @SuppressWarnings("ImmutableEnumChecker")
    private final List<String> parts;

    @SuppressWarnings("ImmutableEnumChecker")
    private final List<String> bodies;

    final String terminator;

    Grammar(Splitter.Lexers lexers, List<String> parts, List<String> bodies, String terminator) {
        this.lexers = lexers;
        this.parts = parts;
        this.bodies = bodies;
        this.terminator = terminator;
    }

    String statement(Random random) {
        StringBuilder middle = new StringBuilder("é");
        for (int i = random.nextInt(6); i > 0; i--) {
            middle.append(random.nextBoolean() ? " " : "\n, ").append(parts.get(random.nextInt(parts.size())));
        }
        return random.nextInt(3) == 0
                ? bodies.get(random.nextInt(bodies.size())).replace("%s", middle)
                : "SELECT " + middle + " x";
    }

    /** The text's statements, each after its line, read through a buffer of this size. */
    List<String> split(byte[] text, int bufferSize) {
        Splitter splitter =
                new Splitter(new Cursor(new ByteArrayInputStream(text), bufferSize), lexers, new PilgrimMarkers());
        List<String> pieces = new ArrayList<>();
        for (ScriptElement piece = splitter.next(); piece != null; piece = splitter.next()) {
            pieces.add(
                    piece instanceof SqlStatement statement
                            ? statement.line() + ":" + statement.written()
                            : piece.toString());
        }
        return pieces;
    }

    /** For any bytes at all: the pieces, or the clear refusal. */
    String outcome(byte[] file, int bufferSize) throws IOException {
        try {
            return split(NormalizedText.of(file, UTF_8), bufferSize).toString();
        } catch (TextException refused) {
            return refused.getMessage();
        }
    }
}
