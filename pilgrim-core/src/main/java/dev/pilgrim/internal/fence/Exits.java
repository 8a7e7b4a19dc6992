package dev.pilgrim.internal.fence;

import dev.pilgrim.internal.effects.Mention;
import dev.pilgrim.internal.effects.Name;
import dev.pilgrim.internal.sql.Token;
import dev.pilgrim.internal.sql.Tokens;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The ways out of a database that show in a statement's text. The defaults are for names that another database qualifies. */
public class Exits {
    protected final Neighbours neighbours;
    private final boolean nestsSchemas;

    /** @param nestsSchemas whether a table of another database has a name of three parts, and not of two */
    public Exits(Neighbours neighbours, boolean nestsSchemas) {
        this.neighbours = neighbours;
        this.nestsSchemas = nestsSchemas;
    }

    /** What the commands do outside, as in "changes shop.orders"; or null. */
    public @Nullable String reach(Tokens tokens) {
        for (Mention mention : Mention.in(tokens)) {
            if (mention.use() != Mention.Use.READ && isOutside(mention)) {
                return (mention.use() == Mention.Use.CALL ? "calls " : "changes ") + mention;
            }
        }
        for (int i = 0; i < tokens.size(); i++) {
            String reach = tokens.is(i, Token.WORD) && !tokens.is(i - 1, ".") ? reachAt(tokens, i) : null;
            if (reach != null) {
                return reach;
            }
        }
        return null;
    }

    /** What a command that may start at this word does outside, or null. */
    protected @Nullable String reachAt(Tokens tokens, int at) {
        int kind = tokens.skip(at + 1, "OR", "REPLACE");
        boolean isAboutDatabase = tokens.isAny(at, "CREATE", "ALTER", "DROP", "RESTORE")
                && (tokens.is(kind, "DATABASE") || (!nestsSchemas && tokens.is(kind, "SCHEMA")));
        if (tokens.is(at, "USE") || tokens.follow(at, "SET", "DATABASE") || tokens.is(at, "CURRENT_SCHEMA")) {
            String name = Name.plain(tokens, tokens.skip(tokens.skip(at + 1, "DATABASE"), "="));
            return isGuarded(name) ? "enters the database " + name : null;
        } else if (isAboutDatabase) {
            String name = Name.plain(tokens, tokens.skip(tokens.skip(kind + 1, "IF", "EXISTS"), "IF", "NOT", "EXISTS"));
            boolean isIdle = tokens.is(at, "CREATE")
                    && kind == at + 1
                    && neighbours.databases().contains(name);
            return isGuarded(name) && !isIdle ? "changes the database " + name : null;
        }
        return null;
    }

    private boolean isGuarded(String name) {
        return neighbours.guards(name) || (!name.isEmpty() && name.equals(neighbours.targetSchema()));
    }

    public boolean isOutside(Mention mention) {
        List<String> parts = mention.parts();
        return (parts.size() > (nestsSchemas ? 2 : 1) && neighbours.guards(parts.get(0)))
                || (parts.size() > 1
                        && !neighbours.targetSchema().isEmpty()
                        && parts.get(parts.size() - 2).equals(neighbours.targetSchema()));
    }

    /** Whether this name in a view is a column with its table, which may be named like a database. */
    public boolean isColumn(Mention mention, Tokens view) {
        return false;
    }

    /** Whether the statement makes a table whose rows may lie outside. */
    public boolean linksTable(Tokens tokens) {
        return tokens.follow(0, "CREATE", "SYNONYM")
                && Mention.in(tokens).stream().anyMatch(this::isOutside);
    }
}
