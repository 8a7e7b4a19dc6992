package dev.pilgrim.internal.dialect.oracle;

import dev.pilgrim.internal.sql.Token;
import dev.pilgrim.internal.sql.Tokens;
import org.jspecify.annotations.Nullable;

/** The stored unit that a statement compiles, named as the data dictionary names it. */
record PlsqlUnit(@Nullable String owner, String name, String type, String alsoCompiled) {

    /** Returns the text after FROM in a query for a unit's compile errors. The arguments are SQL expressions. */
    static String errorsOf(String owner, String name, String types) {
        return "all_errors WHERE attribute = 'ERROR' AND owner = COALESCE(TO_CHAR(" + owner
                + "), SYS_CONTEXT('USERENV', 'CURRENT_SCHEMA')) AND name = " + name + " AND type IN (" + types + ")";
    }

    static @Nullable PlsqlUnit of(Tokens tokens) {
        int at = tokens.skip(tokens.skip(tokens.skip(1, "OR", "REPLACE"), "EDITIONABLE"), "NONEDITIONABLE");
        boolean compiles = tokens.is(0, "CREATE") || (tokens.is(0, "ALTER") && tokens.contains("COMPILE"));
        int java = tokens.skip(tokens.skip(tokens.skip(at, "AND", "COMPILE"), "AND", "RESOLVE"), "NOFORCE");
        if (compiles && tokens.is(java, "JAVA") && tokens.is(java + 1, "SOURCE")) {
            int name = tokens.skip(tokens.skip(java + 2, "IF", "NOT", "EXISTS"), "NAMED");
            return named(tokens, name, "JAVA SOURCE", "JAVA CLASS");
        }
        if (!compiles || !tokens.isAny(at, "FUNCTION", "PROCEDURE", "PACKAGE", "TYPE", "TRIGGER")) {
            return null;
        }
        boolean body = tokens.is(at + 1, "BODY") || (tokens.is(0, "ALTER") && tokens.contains("BODY"));
        String type = tokens.keyword(at) + (body ? " BODY" : "");
        int name = tokens.skip(tokens.skip(at + 1, "BODY"), "IF", "NOT", "EXISTS");
        // ALTER ... COMPILE compiles the body too.
        return named(
                tokens, name, type, tokens.is(0, "ALTER") && !tokens.contains("SPECIFICATION") ? type + " BODY" : type);
    }

    private static PlsqlUnit named(Tokens tokens, int name, String type, String alsoCompiled) {
        return tokens.is(name + 1, ".")
                ? new PlsqlUnit(stored(tokens, name), stored(tokens, name + 2), type, alsoCompiled)
                : new PlsqlUnit(null, stored(tokens, name), type, alsoCompiled);
    }

    private static String stored(Tokens tokens, int index) {
        return tokens.is(index, Token.QUOTED_NAME) ? tokens.unquoted(index) : tokens.keyword(index);
    }
}
