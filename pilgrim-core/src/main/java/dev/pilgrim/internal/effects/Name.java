package dev.pilgrim.internal.effects;

import dev.pilgrim.internal.sql.Token;
import dev.pilgrim.internal.sql.Tokens;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * A name in a statement, without quotes and in lower case.
 *
 * @param qualifier its schema or database, or ""
 * @param end the index of the token after it
 */
public record Name(String qualifier, String name, int end) {
    /** The name of something that a statement works out only when it runs. */
    public static final Name COMPUTED = new Name("", "", 0);

    /** Null if no name starts there. */
    public static @Nullable Name at(Tokens tokens, int index) {
        if (!isName(tokens, index)) {
            return null;
        }
        int last = index;
        while (tokens.is(last + 1, ".") && isName(tokens, last + 2)) {
            last += 2;
        }
        return new Name(last == index ? "" : plain(tokens, last - 2), plain(tokens, last), last + 1);
    }

    /** The names from this index on, between commas. */
    public static List<Name> listAt(Tokens tokens, int index) {
        List<Name> names = new ArrayList<>();
        for (Name name = at(tokens, tokens.skip(index, "ONLY"));
                name != null;
                name = tokens.is(name.end, ",") ? at(tokens, tokens.skip(name.end + 1, "ONLY")) : null) {
            names.add(name);
        }
        return names;
    }

    /** SQLite takes a string for a name, and on MySQL the quotes' meaning depends on the mode. */
    private static boolean isName(Tokens tokens, int index) {
        return tokens.is(index, Token.WORD) || tokens.is(index, Token.QUOTED_NAME) || tokens.is(index, Token.STRING);
    }

    public static String plain(Tokens tokens, int index) {
        String quote = tokens.is(index, Token.WORD) || tokens.text(index).isEmpty()
                ? ""
                : tokens.text(index).substring(0, 1);
        return tokens.unquoted(index).replace(quote + quote, quote).toLowerCase(Locale.ROOT);
    }

    @Override
    public String toString() {
        return qualifier.isEmpty() ? name : qualifier + "." + name;
    }
}
