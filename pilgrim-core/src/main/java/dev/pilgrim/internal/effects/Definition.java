package dev.pilgrim.internal.effects;

import dev.pilgrim.internal.sql.Tokens;
import dev.pilgrim.internal.text.Excerpt;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/**
 * An object that a script creates.
 *
 * @param kind as in the statement, such as {@code EVENT TRIGGER}
 * @param qualifier its schema in lower case, or ""
 * @param name in lower case; for a cast, its two types as written
 * @param needsAbsence whether the script fails if the object is there already
 */
public record Definition(String kind, String qualifier, String name, boolean needsAbsence) {
    /** The kind of an ALTER DEFAULT PRIVILEGES. Its name has the statement's words, one on each line. */
    public static final String DEFAULT_PRIVILEGES = "DEFAULT PRIVILEGES";

    private static final List<String> KINDS = List.of(
            "TABLE",
            "VIEW",
            "MATERIALIZED VIEW",
            "SEQUENCE",
            "TYPE",
            "SCHEMA",
            "DATABASE",
            "EXTENSION",
            "PUBLICATION",
            "SUBSCRIPTION",
            "EVENT TRIGGER",
            "SERVER",
            "FOREIGN DATA WRAPPER",
            "LANGUAGE",
            "ACCESS METHOD",
            "CAST",
            "ROLE",
            "USER",
            "GROUP",
            "TABLESPACE");

    /** What the CREATE or DROP at this index is about, or null. */
    public static @Nullable Definition at(Tokens tokens, int verb, boolean unconditional) {
        int start = tokens.skip(verb + 1, "OR", "REPLACE");
        while (tokens.isAny(start, "UNLOGGED", "TRUSTED", "PROCEDURAL")) {
            start++;
        }
        for (String kind : KINDS) {
            String[] words = kind.split(" ", -1);
            if (tokens.follow(start, words)) {
                int index = tokens.skip(tokens.skip(start + words.length, "IF", "NOT", "EXISTS"), "IF", "EXISTS");
                boolean needsAbsence = unconditional && index == start + words.length && !tokens.is(verb + 1, "OR");
                Name name = Name.at(tokens, tokens.skip(index, "AUTHORIZATION"));
                if (kind.equals("CAST")) {
                    return new Definition(kind, "", inParentheses(tokens, index), needsAbsence);
                }
                return name == null || tokens.is(index, "MAPPING")
                        ? null
                        : new Definition(kind, name.qualifier(), name.name(), needsAbsence);
            }
        }
        return null;
    }

    /** The ALTER DEFAULT PRIVILEGES at this index, or null. */
    public static @Nullable Definition defaultPrivilegesAt(Tokens tokens, int verb) {
        if (!tokens.follow(verb, "ALTER", "DEFAULT", "PRIVILEGES")) {
            return null;
        }
        StringJoiner words = new StringJoiner("\n");
        for (int i = verb; i < tokens.size() && !tokens.is(i, ";"); i++) {
            words.add(tokens.name(i).toLowerCase(Locale.ROOT));
        }
        return new Definition(DEFAULT_PRIVILEGES, "", words.toString(), false);
    }

    private static String inParentheses(Tokens tokens, int open) {
        StringJoiner text = new StringJoiner(" ");
        for (int i = open + 1, depth = 1; i < tokens.size(); i++) {
            depth += tokens.is(i, "(") ? 1 : tokens.is(i, ")") ? -1 : 0;
            if (depth == 0) {
                break;
            }
            text.add(tokens.is(i, "AS") ? "AS" : tokens.text(i));
        }
        return text.toString();
    }

    public boolean is(String otherKind, String otherName) {
        return kind.equalsIgnoreCase(otherKind) && name.equalsIgnoreCase(otherName);
    }

    @Override
    public String toString() {
        return kind.toLowerCase(Locale.ROOT) + " "
                + Excerpt.line(qualifier.isEmpty() ? name : qualifier + "." + name, 200);
    }
}
