package dev.pilgrim.internal.fence;

import dev.pilgrim.internal.effects.Effect;
import dev.pilgrim.internal.effects.Effects;
import dev.pilgrim.internal.effects.Mention;
import dev.pilgrim.internal.effects.Name;
import dev.pilgrim.internal.effects.NestedSql;
import dev.pilgrim.internal.sql.Splitter;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.Tokens;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Follows statements in the order in which they run, and tells from their text which of them would change something outside. */
public final class Lookout {
    private static final String[] COMMANDS = {
        "INSERT",
        "UPDATE",
        "DELETE",
        "REPLACE",
        "MERGE",
        "TRUNCATE",
        "CREATE",
        "ALTER",
        "DROP",
        "RENAME",
        "USE",
        "EXEC",
        "CALL"
    };

    private final Exits exits;
    private final Splitter.Lexers lexers;
    private final Doors doors = new Doors();

    public Lookout(Exits exits, Splitter.Lexers lexers) {
        this.exits = exits;
        this.lexers = lexers;
    }

    /** What the statement does outside, or null. */
    public @Nullable String reach(SqlStatement statement) {
        List<Tokens> texts = NestedSql.in(statement, lexers);
        Tokens own = texts.get(0);
        String reach = null;
        List<Mention> mentions = new ArrayList<>();
        for (Tokens text : texts) {
            // Most strings are values, such as a host's name, which only looks like a qualified one.
            if (text.equals(own) || text.isAny(0, COMMANDS) || text.isAny(0, "SELECT", "WITH") || text.contains(";")) {
                reach = reach == null ? exits.reach(text) : reach;
                mentions.addAll(Mention.in(text));
            }
        }
        followNames(own);
        if (exits.linksTable(own)) {
            Name table = Name.at(own, own.skip(Math.max(own.indexOf("TABLE"), 1) + 1, "IF", "NOT", "EXISTS"));
            if (table != null && !isOutside(table)) {
                doors.addLink(table.name(), "changes a table elsewhere", List.of());
                return null;
            }
        }
        if (own.is(0, "CREATE") && define(own, reach, mentions)) {
            return null;
        }
        boolean runsNothing = own.isAny(0, "DROP", "COMMENT", "GRANT", "REVOKE")
                || (own.is(0, "ALTER") && own.isAny(1, "FUNCTION", "PROCEDURE", "VIEW"));
        return reach != null || runsNothing ? reach : doors.reach(mentions);
    }

    /** What a later use of the routines, triggers and views so far could do outside, or null. */
    public @Nullable String reachOfLaterUse() {
        return doors.anyReach();
    }

    /** Returns whether the statement only stores code inside. An event runs by itself. */
    private boolean define(Tokens own, @Nullable String reach, List<Mention> body) {
        int kind = 1;
        while (kind < 24
                && !own.isAny(
                        kind,
                        "FUNCTION",
                        "PROCEDURE",
                        "PROC",
                        "TRIGGER",
                        "RULE",
                        "VIEW",
                        "EVENT",
                        "TABLE",
                        "MATERIALIZED",
                        "INDEX",
                        "DATABASE",
                        "SCHEMA",
                        "USER",
                        "ROLE")) {
            kind++;
        }
        Name name = Name.at(own, own.skip(kind + 1, "IF", "NOT", "EXISTS"));
        if (name == null || isOutside(name)) {
            return false;
        } else if (own.isAny(kind, "TRIGGER", "RULE")) {
            Name table = Name.at(own, own.indexOf(own.is(kind, "RULE") ? "TO" : "ON") + 1);
            if (table == null || isOutside(table)) {
                return false;
            }
            doors.addTrigger(name.name(), table.name(), reach, body);
        } else if (own.isAny(kind, "FUNCTION", "PROCEDURE", "PROC", "VIEW")) {
            doors.addRoutine(name.name(), reach, body);
            if (own.is(kind, "VIEW")) {
                doors.addLink(
                        name.name(),
                        body.stream()
                                .filter(mention -> exits.isOutside(mention) && !exits.isColumn(mention, own))
                                .findFirst()
                                .map(table -> "changes " + table)
                                .orElse(null),
                        body);
            }
        } else {
            return false;
        }
        return true;
    }

    private boolean isOutside(Name name) {
        return exits.isOutside(new Mention(List.of(name.qualifier(), name.name()), Mention.Use.CHANGE));
    }

    private void followNames(Tokens own) {
        Name trigger = own.follow(0, "DROP", "TRIGGER") ? Name.at(own, own.skip(2, "IF", "EXISTS")) : null;
        if (trigger != null) {
            doors.dropTrigger(trigger.name());
        }
        for (Effect effect : own.isAny(0, "DROP", "ALTER", "RENAME") ? Effects.of(List.of(own)) : List.<Effect>of()) {
            Name other = effect.other();
            if (effect.type() == Effect.Type.DROP_TABLE) {
                doors.dropTable(effect.target().name());
            } else if (effect.type() == Effect.Type.RENAME_TABLE && other != null) {
                doors.rename(effect.target().name(), other.name());
            }
        }
    }
}
