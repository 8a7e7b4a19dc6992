package dev.pilgrim.internal.sql;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import dev.pilgrim.internal.migration.script.PilgrimMarkers;
import dev.pilgrim.internal.sql.text.TextException;
import dev.pilgrim.testing.PublicSchema;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Seeded properties of every lexer. */
class SplitterTest {
    @ParameterizedTest
    @EnumSource
    void joinedStatementsComeBackTheSameAtAnyBufferSize(Grammar grammar) {
        Random random = new Random(2024);
        for (int round = 0; round < 400; round++) {
            StringBuilder text = new StringBuilder();
            List<String> expected = new ArrayList<>();
            for (int left = 1 + random.nextInt(6); left > 0; left--) {
                String statement = grammar.statement(random);
                text.append(" \n".repeat(random.nextInt(3)));
                expected.add(text.chars().filter(c -> c == '\n').count() + 1 + ":" + statement);
                text.append(statement).append(left > 1 || random.nextBoolean() ? grammar.terminator : "");
            }
            assertThat(grammar.split(text.toString().getBytes(UTF_8), 1 + random.nextInt(64)))
                    .as(text.toString())
                    .isEqualTo(expected);
        }
    }

    @ParameterizedTest
    @EnumSource
    void damagedTextIsSplitOrRefusedTheSameAtAnyBufferSize(Grammar grammar) throws IOException {
        Random random = new Random(2025);
        for (int round = 0; round < 1000; round++) {
            byte[] text = (grammar.statement(random) + grammar.terminator + "\n-- PILGRIM::DOWN\n"
                            + grammar.statement(random))
                    .getBytes(UTF_8);
            text[random.nextInt(text.length)] = (byte) "'\"$/*-\\;(q@\n".charAt(random.nextInt(12));
            text = Arrays.copyOf(text, 1 + random.nextInt(text.length));
            assertThat(grammar.outcome(text, 1)).isEqualTo(grammar.outcome(text, 4096));
        }
    }

    @ParameterizedTest
    @EnumSource
    void anUnclosedQuoteIsReportedWhereItOpens(Grammar grammar) {
        assertThatThrownBy(() -> grammar.split("SELECT 1,\n\n'a\n\n".getBytes(UTF_8), 16))
                .hasMessageStartingWith("line 3: a quote opens here");
    }

    @ParameterizedTest
    @EnumSource
    void deepNestingNeedsNoStack(Grammar grammar) {
        String text =
                "CREATE PROCEDURE p() " + "BEGIN (".repeat(300_000) + "/* ".repeat(300_000) + "*/ ".repeat(300_000);
        assertThat(grammar.split(text.getBytes(UTF_8), 1024)).hasSize(1);
    }

    @Test
    void aStatementBeyondTheLimitIsRefused() {
        InputStream endless = new InputStream() {
            @Override
            public int read() {
                return 'x';
            }

            @Override
            public int read(byte[] target, int offset, int length) {
                Arrays.fill(target, offset, offset + length, (byte) 'x');
                return length;
            }
        };
        Splitter splitter = new Splitter(new Cursor(endless, 1024), Grammar.SQLITE.lexers, new PilgrimMarkers());
        assertThatThrownBy(splitter::next).isInstanceOf(TextException.class).hasMessageContaining("is longer than");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            POSTGRES   | \\i other.sql
            MYSQL      | source other.sql
            SQLITE     | .read other.sql
            SQL_SERVER | :r other.sql
            ORACLE     | @other.sql
            ORACLE     | WHENEVER SQLERROR CONTINUE
            """)
    void aClientCommandIsRefused(Grammar grammar, String command) {
        assertThatThrownBy(() -> Splitter.split("SELECT 1" + grammar.terminator + "\n" + command, 1, grammar.lexers))
                .hasMessageContaining("client, which Pilgrim does not support");
    }

    @Test
    void goSplitsOnlyOnALineOfItsOwnAndMayRepeat() {
        List<SqlStatement> batches = Splitter.split(
                "CREATE TABLE cargo (i int)\nGO\nCREATE VIEW v AS SELECT i FROM cargo\ngo 3 -- thrice\nALTER DATABASE d SET X ON",
                1,
                Grammar.SQL_SERVER.lexers);
        assertThat(batches)
                .extracting(batch -> batch.profile().repeats(), SqlStatement::kind)
                .containsExactly(
                        tuple(1, StatementKind.SCHEMA),
                        tuple(3, StatementKind.SCHEMA),
                        tuple(1, StatementKind.STANDALONE));
    }

    @Test
    void quartzForSqlServerHasOneBatchForEachGo() {
        String text = PublicSchema.read("org/quartz/impl/jdbcjobstore/tables_sqlServer.sql")
                .replace("\r", "");
        assertThat(Splitter.split(text, 1, Grammar.SQL_SERVER.lexers)).hasSize(47);
    }

    @Test
    void oracleKeepsTheSemicolonOnlyOnPlsqlAndNeverRunsAStatementTwice() {
        String text =
                "SET DEFINE OFF\nPROMPT it's next\nCREATE TABLE t (i INT);\n/\nEXEC p(-\n1)\nBEGIN\n half := total /\n2;\nEND;\n/\nDROP TYPE x;";
        assertThat(Splitter.split(text, 1, Grammar.ORACLE.lexers))
                .extracting(SqlStatement::sql)
                .containsExactly(
                        "CREATE TABLE t (i INT)",
                        "BEGIN p( 1); END;",
                        "BEGIN\n half := total /\n2;\nEND;",
                        "DROP TYPE x");
    }
}
