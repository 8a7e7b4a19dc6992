package dev.pilgrim.internal.effects;

import dev.pilgrim.internal.sql.Kind;
import dev.pilgrim.internal.sql.Splitter;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.Token;
import dev.pilgrim.internal.sql.Tokens;
import dev.pilgrim.internal.sql.Trait;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Finds the SQL inside a statement: the body of a block or a routine, and the strings that it may execute. */
public final class NestedSql {
    private static final int MAX_DEPTH = 3;
    private static final int MAX_ROWS_TEXT = 1 << 20;
    private static final List<String> ROUTINES =
            List.of("FUNCTION", "PROCEDURE", "PROC", "TRIGGER", "EVENT", "RULE", "PACKAGE", "ALIAS");
    private static final List<String> OTHER_OBJECTS = List.of(
            "TABLE",
            "VIEW",
            "INDEX",
            "TYPE",
            "SCHEMA",
            "DATABASE",
            "POLICY",
            "CAST",
            "DOMAIN",
            "SEQUENCE",
            "PUBLICATION",
            "EXTENSION",
            "OPERATOR");
    // After these, a string is a value or a message.
    private static final String[] BEFORE_TEXT = {
        "NOTICE", "EXCEPTION", "WARNING", "INFO", "LOG", "DEBUG", "RAISE", "IS", "COMMENT", "LIKE", "VALUES"
    };

    private NestedSql() {}

    /** The statement's own tokens first. Of a very long INSERT only the start is read: the rest is rows. */
    public static List<Tokens> in(SqlStatement statement, Splitter.Lexers lexers) {
        boolean rows = statement.sql().length() > MAX_ROWS_TEXT
                && statement.tokens().contains("VALUES")
                && statement.kind() == Kind.DATA;
        Tokens own = rows ? statement.tokens() : Tokens.of(statement.sql(), lexers);
        List<Tokens> all = new ArrayList<>(List.of(own));
        boolean callsNothing = own.is(0, "SELECT") && !own.contains("(") && !own.contains(";");
        if ((statement.has(Trait.OPAQUE) && !callsNothing)
                || statement.has(Trait.COMPUTED_VARIABLE)
                || own.isAny(0, "SET", "PREPARE", "EXEC", "EXECUTE", "IF")
                || routineOf(own) != null) {
            addStrings(own, lexers, all, MAX_DEPTH);
        }
        return all;
    }

    /** For a routine's definition as the catalog gives it. */
    public static List<Tokens> inBody(String body, Splitter.Lexers lexers) {
        List<Tokens> all = new ArrayList<>(List.of(Tokens.of(body, lexers)));
        addStrings(all.get(0), lexers, all, MAX_DEPTH);
        return all;
    }

    private static void addStrings(Tokens tokens, Splitter.Lexers lexers, List<Tokens> all, int depth) {
        for (int i = 0; i < tokens.size() && depth > 0; i++) {
            if (tokens.is(i, Token.STRING) && !tokens.isAny(i - 1, BEFORE_TEXT) && !tokens.isAny(i - 2, "VALUES")) {
                Tokens inner = Tokens.of(valueOf(tokens.text(i)), lexers);
                all.add(inner);
                addStrings(inner, lexers, all, depth - 1);
            }
        }
    }

    public static String valueOf(String literal) {
        if (literal.startsWith("$")) {
            int tag = literal.indexOf('$', 1) + 1;
            return literal.substring(tag, literal.length() - tag);
        }
        String quote = literal.substring(literal.length() - 1);
        int start = Math.min(literal.indexOf(quote) + 1, literal.length() - 1);
        return literal.substring(start, literal.length() - 1)
                .replace(quote + quote, quote)
                .replace("\\" + quote, quote)
                .replace("\\n", "\n");
    }

    /** The routine, trigger or event that the statement defines, whose body does not run now; or null. */
    public static @Nullable Name routineOf(Tokens tokens) {
        for (int i = 1;
                tokens.isAny(0, "CREATE", "ALTER")
                        && i < Math.min(tokens.size(), 16)
                        && !OTHER_OBJECTS.contains(tokens.keyword(i));
                i++) {
            if (ROUTINES.contains(tokens.keyword(i))) {
                return Name.at(tokens, tokens.skip(tokens.skip(i + 1, "TRIGGER"), "IF", "NOT", "EXISTS"));
            }
        }
        return null;
    }
}
