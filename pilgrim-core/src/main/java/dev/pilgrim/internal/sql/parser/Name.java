package dev.pilgrim.internal.sql.parser;

import dev.pilgrim.internal.sql.SqlSyntax;
import dev.pilgrim.internal.sql.Token;
import dev.pilgrim.internal.sql.TokenRange;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The name of an object, with each part normalised by {@link LetterCase#normalize}. A missing part is "". */
public final class Name {
    /** The placeholder for text that is known only when the script runs. The lexers read this character as a letter. */
    public static final String UNKNOWN = "\uE000";

    private final String catalog;
    private final String schema;
    private final String name;
    private final @Nullable TokenRange source;

    private Name(String catalog, String schema, String name, @Nullable TokenRange source) {
        this.catalog = catalog;
        this.schema = schema;
        this.name = name;
        this.source = source;
    }

    public static Name of(String schema, String name) {
        return new Name("", schema, name, null);
    }

    /** Reads the name at the start of the tokens. Returns an empty name if there is none. */
    public static Name at(TokenRange range, SqlSyntax syntax) {
        if (range.starts("(") && range.tokens().is(range.from() - 1, "ONLY")) {
            Name inner = at(range.inParentheses(), syntax);
            return new Name(inner.catalog, inner.schema, inner.name, range.upTo(range.next()));
        }
        List<String> parts = new ArrayList<>(List.of("", "", ""));
        TokenRange rest = range;
        while (startsAt(rest) || (parts.size() > 3 && rest.starts("."))) {
            // SQL Server may leave a part out, as in shop..orders.
            boolean isLeftOut = rest.starts(".");
            parts.add(isLeftOut ? "" : syntax.objectName(range.tokens().name(rest.from()), !rest.starts(Token.WORD)));
            rest = rest.drop(isLeftOut ? 0 : 1);
            if (!rest.starts(".") || !(startsAt(rest.drop(1)) || rest.starts(".", "."))) {
                break;
            }
            rest = rest.drop(1);
        }
        int last = parts.size() - 1;
        return new Name(parts.get(last - 2), parts.get(last - 1), parts.get(last), range.upTo(rest));
    }

    /**
     * Whether the tokens start with a name. A string counts too: SQLite accepts strings as names, and on MySQL the
     * meaning of double quotes depends on the SQL mode.
     */
    static boolean startsAt(TokenRange range) {
        return range.starts(Token.WORD) || range.starts(Token.QUOTED_NAME) || range.starts(Token.STRING);
    }

    /** Reads the name of a column, a constraint or a variable, without its qualifiers. */
    static String partAt(TokenRange range, SqlSyntax syntax) {
        TokenRange last = range.drop(Math.max(range.upTo(range.afterName()).size() - 1, 0));
        return startsAt(last) ? syntax.partName(range.tokens().name(last.from()), !last.starts(Token.WORD)) : "";
    }

    /** The database, in a name of three parts. */
    public String catalog() {
        return catalog;
    }

    /** The schema. On MySQL that is the database. */
    public String schema() {
        return schema;
    }

    public String name() {
        return name;
    }

    /** Returns the tokens that the name was read from. */
    public TokenRange source() {
        return Objects.requireNonNull(source);
    }

    public boolean isEmpty() {
        return name.isEmpty();
    }

    public boolean isQualified() {
        return !schema.isEmpty() || !catalog.isEmpty();
    }

    /** Whether part of the name is known only when the script runs. */
    public boolean isComputed() {
        return name.contains(UNKNOWN) || schema.contains(UNKNOWN);
    }

    /** Whether two name parts may be equal when the script runs. Either part may contain {@link #UNKNOWN}. */
    public static boolean mayBeSame(String part, String other) {
        if (!part.contains(UNKNOWN)) {
            return other.contains(UNKNOWN) ? mayBeSame(other, part) : part.equals(other);
        }
        String start = part.substring(0, part.indexOf(UNKNOWN));
        String end = part.substring(part.lastIndexOf(UNKNOWN) + 1);
        return other.contains(UNKNOWN) || (other.startsWith(start) && other.endsWith(end));
    }

    public Name in(String otherSchema) {
        return new Name(catalog, otherSchema, name, source);
    }

    @Override
    public boolean equals(@Nullable Object object) {
        return object instanceof Name other
                && name.equals(other.name)
                && schema.equals(other.schema)
                && catalog.equals(other.catalog);
    }

    @Override
    public int hashCode() {
        return 31 * schema.hashCode() + name.hashCode();
    }

    @Override
    public String toString() {
        String qualifier = (catalog.isEmpty() ? "" : catalog + ".") + (isQualified() ? schema + "." : "");
        return (qualifier + name).replace(UNKNOWN, "?");
    }
}
