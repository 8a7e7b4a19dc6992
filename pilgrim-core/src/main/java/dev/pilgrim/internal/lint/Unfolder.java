package dev.pilgrim.internal.lint;

import dev.pilgrim.internal.effects.NestedSql;
import dev.pilgrim.internal.rules.LintContext;
import dev.pilgrim.internal.rules.Rules;
import dev.pilgrim.internal.sql.Splitter;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.Token;
import dev.pilgrim.internal.sql.TokenRange;
import dev.pilgrim.internal.sql.Tokens;
import dev.pilgrim.internal.sql.Trait;
import dev.pilgrim.internal.text.TextException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Finds the statements that run when one statement does: those in a fence, in a block, in a routine that it calls, or in a string that it executes. */
final class Unfolder {
    private static final int MAX_DEPTH = 5;
    private static final String[] BEFORE_COMMAND = {
        ";", "BEGIN", "THEN", "ELSE", "LOOP", "ATOMIC", "DO", "REPEAT", "TRY", "CATCH"
    };
    private static final String[] COMMANDS = {
        "CREATE",
        "ALTER",
        "DROP",
        "RENAME",
        "TRUNCATE",
        "REINDEX",
        "CLUSTER",
        "REFRESH",
        "LOCK",
        "SET",
        "INSERT",
        "REPLACE",
        "UPDATE",
        "DELETE",
        "MERGE",
        "WITH",
        "SELECT",
        "PERFORM",
        "CALL",
        "EXEC",
        "EXECUTE",
        "PREPARE",
        "GRANT",
        "REVOKE",
        "COMMENT"
    };
    private static final Pattern HARMLESS_TEXT =
            Pattern.compile("(?is)\\s*(SELECT|GRANT|REVOKE|COMMENT|ANALYZE)\\b[^;]*");

    private final Acceptances lexers;
    private final Rules rules;
    private final LintContext context;
    private final Reader reader;
    private final Set<String> calling = new HashSet<>();

    /** Gets the statements in their order. */
    interface Reader {
        /** It is not certain inside a block, where it may stand under a condition */
        void read(SqlStatement statement, boolean isCertain);

        void cannotSee(SqlStatement statement, String what);
    }

    Unfolder(Acceptances lexers, Rules rules, LintContext context, Reader reader) {
        this.lexers = lexers;
        this.rules = rules;
        this.context = context;
        this.reader = reader;
    }

    void unfold(SqlStatement statement) {
        unfold(statement, 0, true);
    }

    private void unfold(SqlStatement statement, int depth, boolean isCertain) {
        Tokens tokens = statement.tokens();
        TokenRange all = TokenRange.of(tokens);
        TokenRange text = all.starts("PREPARE") && tokens.is(2, "FROM")
                ? all.drop(3)
                : all.starts("EXECUTE") && (tokens.is(1, "IMMEDIATE") || !rules.executesByName(!isCertain))
                        ? all.drop(1).skip("IMMEDIATE")
                        : null;
        TokenRange call = all.drop(1).skip("*", "FROM");
        if (depth > MAX_DEPTH) {
            reader.cannotSee(statement, "code that is nested too deeply");
        } else if (tokens.size() == 0) {
            split(statement, statement.sql(), statement.line(), depth, isCertain);
        } else if (all.starts("DO") && tokens.is(all.drop(1).starts("LANGUAGE") ? 3 : 1, Token.STRING)) {
            body(statement, statement, depth);
        } else if (text != null) {
            execute(statement, text.before("USING", "INTO"), depth);
        } else if (statement.has(Trait.OPAQUE) && isBlock(statement)) {
            commands(statement, statement.sql(), statement.line(), false, depth);
        } else if (all.starts("RUNSCRIPT")) {
            reader.cannotSee(statement, "the file that RUNSCRIPT reads");
        } else if (all.startsWithAny("CALL", "EXEC")) {
            call(statement, call, true, depth);
        } else {
            if (all.startsWithAny("SELECT", "PERFORM", "INSERT", "UPDATE", "DELETE", "WITH", "SET", "DO")) {
                all.calls()
                        .forEach(each -> call(
                                statement,
                                each,
                                all.startsWithAny("SELECT", "PERFORM")
                                        && each.equals(call)
                                        && rules.mayChangeSchema(each.name()),
                                depth));
            }
            reader.read(statement, isCertain);
        }
    }

    /** An anonymous block, or a batch of several commands. The body of a routine that is only defined does not run. */
    private static boolean isBlock(SqlStatement statement) {
        Tokens tokens = statement.tokens();
        return NestedSql.routineOf(tokens) == null
                && (tokens.isAny(0, "BEGIN", "DECLARE", "IF", "CASE", "WHILE", "LOOP", "REPEAT", "FOR")
                        || tokens.is(1, ":")
                        || endOfCommand(tokens, 0) < tokens.size() - 1);
    }

    private void split(SqlStatement around, String text, int line, int depth, boolean isCertain) {
        List<SqlStatement> parts;
        try {
            parts = Splitter.split(text, line, lexers);
        } catch (TextException beyondTheLexer) {
            reader.cannotSee(around, "text that cannot be split into statements");
            return;
        }
        parts.forEach(part -> unfold(part, depth + (isCertain ? 0 : 1), isCertain));
    }

    private void execute(SqlStatement statement, TokenRange text, int depth) {
        Tokens tokens = text.tokens();
        int start = text.skip("FORMAT", "(").from();
        String first = tokens.is(start, Token.STRING) ? NestedSql.valueOf(tokens.text(start)) : null;
        if (first != null && text.drop(1).isEmpty()) {
            split(statement, first, statement.line(), depth, false);
        } else if (first == null || !HARMLESS_TEXT.matcher(first).matches()) {
            reader.cannotSee(statement, "SQL that is put together when the script runs");
        }
    }

    private void call(SqlStatement statement, TokenRange call, boolean mayChangeSchema, int depth) {
        String name = context.names().of(call);
        List<SqlStatement> definitions = context.known().routines(name);
        if (definitions.isEmpty() && mayChangeSchema) {
            reader.cannotSee(statement, "the call of " + name + ", which no script defines");
        } else if (calling.add(name)) {
            definitions.forEach(definition -> body(statement, definition, depth));
            calling.remove(name);
        }
    }

    /** @param definition a DO, which is then the statement itself, or the definition of the routine that the statement calls */
    private void body(SqlStatement statement, SqlStatement definition, int depth) {
        Tokens tokens = definition.tokens();
        TokenRange all = TokenRange.of(tokens);
        boolean isCalled = !all.starts("DO");
        TokenRange as = isCalled ? all.after("AS") : all.drop(all.drop(1).starts("LANGUAGE") ? 3 : 1);
        String language = all.valueOf("LANGUAGE");
        if (as != null && tokens.is(as.from(), Token.STRING)) {
            if (List.of("", "sql", "plpgsql").contains(language)) {
                int line = statement.line()
                        + (isCalled ? 0 : lineEnds(statement.sql().substring(0, tokens.offset(as.from()))));
                commands(statement, NestedSql.valueOf(tokens.text(as.from())), line, isCalled, depth);
            } else {
                reader.cannotSee(statement, "code in " + language);
            }
        } else {
            // The body follows the parameters and the characteristics.
            int start = tokens.nextOf(
                    tokens.nextOf(1, tokens.size(), "PROCEDURE", "FUNCTION", "PROC"),
                    tokens.size(),
                    Stream.concat(Stream.of("BEGIN", "IF"), Stream.of(COMMANDS).filter(word -> !word.equals("COMMENT")))
                            .toArray(String[]::new));
            commands(
                    statement,
                    start < tokens.size() ? definition.sql().substring(tokens.offset(start)) : "",
                    statement.line(),
                    true,
                    depth);
        }
    }

    /** @param staysOnLine whether the body stands elsewhere, so that its commands count as on the line of the call */
    private void commands(SqlStatement around, String code, int firstLine, boolean staysOnLine, int depth) {
        Tokens body = Tokens.of(code, staysOnLine ? lexers.deaf() : lexers.from(firstLine));
        int line = firstLine;
        int at = 0;
        while (at < body.size()) {
            boolean isCommand = startsTableCommand(body, at)
                    || (body.isAny(at, COMMANDS)
                            && (at == 0 || body.isAny(at - 1, BEFORE_COMMAND))
                            && !body.isAny(at + 1, ":", "="));
            int end = isCommand ? endOfCommand(body, at) : at + 1;
            line += staysOnLine ? 0 : lineEnds(body.gapBefore(at));
            StringBuilder text = new StringBuilder(body.text(at));
            for (int i = at + 1; i < end; i++) {
                text.append(body.gapBefore(i)).append(body.text(i));
            }
            if (isCommand) {
                split(around, staysOnLine ? body.joined(at, end) : text.toString(), line, depth, false);
            }
            if (!isCommand && body.is(at + 1, "(")) {
                // In an assignment or a condition.
                TokenRange call = TokenRange.of(body).drop(body.is(at - 1, ".") ? at - 2 : at);
                call(
                        new SqlStatement(around.number(), line, "", "", around.tokens(), around.nature(), null),
                        call,
                        body.follow(call.from() - 2, ":", "=")
                                && body.is(at, Token.WORD)
                                && rules.mayChangeSchema(call.name()),
                        depth);
            }
            line += staysOnLine ? 0 : lineEnds(text);
            at = end;
        }
    }

    /** SQL Server needs no semicolon before one of these. */
    private static boolean startsTableCommand(Tokens tokens, int at) {
        return tokens.isAny(at, "CREATE", "ALTER", "DROP", "TRUNCATE") && tokens.is(at + 1, "TABLE");
    }

    private static int endOfCommand(Tokens tokens, int from) {
        boolean namesCommands = tokens.isAny(from, "GRANT", "REVOKE", "EXPLAIN")
                || tokens.isAny(from + 1, "PUBLICATION", "EXTENSION", "SCHEMA", "DEFAULT");
        int end = from + 1;
        while (end < tokens.size() && !tokens.is(end, ";") && (namesCommands || !startsTableCommand(tokens, end))) {
            end = tokens.after(end);
        }
        return end;
    }

    private static int lineEnds(CharSequence text) {
        return (int) text.chars().filter(c -> c == '\n').count();
    }
}
