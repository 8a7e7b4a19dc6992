package dev.pilgrim.internal.guard;

import dev.pilgrim.api.Direction;
import dev.pilgrim.internal.effects.Effect;
import dev.pilgrim.internal.effects.Effects;
import dev.pilgrim.internal.effects.Name;
import dev.pilgrim.internal.effects.NestedSql;
import dev.pilgrim.internal.script.Script;
import dev.pilgrim.internal.script.SectionReader;
import dev.pilgrim.internal.sql.Kind;
import dev.pilgrim.internal.sql.Splitter;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.Tokens;
import dev.pilgrim.internal.sql.Trait;
import java.sql.SQLException;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;

/** Walks through what the sections of scripts do to tables, in their order. A routine's body counts where it is called. */
public final class ScriptEffects {
    /** Takes one effect. {@code entered} is the schema that the script itself has chosen for bare names, or "". */
    interface Visitor {
        void visit(Script script, SqlStatement statement, Effect effect, String entered) throws SQLException;
    }

    private final Splitter.Lexers lexers;
    private final Map<String, List<Effect>> routines = new HashMap<>();

    private ScriptEffects(Splitter.Lexers lexers) {
        this.lexers = lexers;
    }

    static void walk(Collection<Script> scripts, Splitter.Lexers lexers, Visitor visitor) throws SQLException {
        walk(scripts, Direction.UP, lexers, visitor);
    }

    static void walk(Collection<Script> scripts, Direction direction, Splitter.Lexers lexers, Visitor visitor)
            throws SQLException {
        ScriptEffects effects = new ScriptEffects(lexers);
        for (Script script : scripts) {
            if (script.isReadable(lexers)) {
                effects.walk(script, direction, visitor);
            }
        }
    }

    private void walk(Script script, Direction direction, Visitor visitor) throws SQLException {
        String entered = "";
        try (SectionReader reader = script.open(direction, lexers)) {
            for (SqlStatement statement = reader.next(); statement != null; statement = reader.next()) {
                for (Effect effect : of(statement)) {
                    if (effect.type() == Effect.Type.ENTER_SCHEMA) {
                        entered = List.of("default", "$user")
                                        .contains(effect.target().name())
                                ? ""
                                : effect.target().name();
                    } else {
                        visitor.visit(script, statement, effect, entered);
                    }
                }
            }
        }
    }

    private List<Effect> of(SqlStatement statement) {
        if (statement.tokens().follow(0, "INSERT", "INTO")
                && routines.isEmpty()
                && statement.tokens().contains("VALUES")
                && !statement.mentions("update")) {
            return Effects.of(List.of(statement.tokens()));
        }
        List<Tokens> texts = NestedSql.in(statement, lexers);
        List<Effect> effects = Effects.of(texts);
        if (!routines.isEmpty()
                && (statement.kind() != Kind.SCHEMA
                        || statement.has(Trait.OPAQUE)
                        || NestedSql.routineOf(texts.get(0)) != null
                        || statement.tokens().is(0, "EXEC"))) {
            Set<String> called = new LinkedHashSet<>();
            for (Tokens tokens : texts) {
                for (int i = 0; i < tokens.size(); i++) {
                    if (tokens.is(i + 1, "(") || tokens.isAny(i - 1, "CALL", "EXEC", ".")) {
                        called.add(Name.plain(tokens, i));
                    }
                }
            }
            called.forEach(name -> effects.addAll(routines.getOrDefault(name, List.of())));
        }
        Name routine = NestedSql.routineOf(texts.get(0));
        if (routine != null && !effects.isEmpty()) {
            routines.put(
                    routine.name(),
                    effects.stream()
                            .filter(effect -> effect.type() != Effect.Type.ENTER_SCHEMA)
                            .distinct()
                            .toList());
        }
        return routine == null ? effects : List.of();
    }

    /** Whether an insert passes over the rows that are there already. */
    static boolean looksFirst(SqlStatement insert) {
        return Stream.of("conflict", "ignore", "exists", "matched", "not in").anyMatch(insert::mentions);
    }

    /** The names of the tables that the scripts create, fill or rename, in lower case. */
    public static Set<String> tablesNamed(Collection<Script> scripts, Splitter.Lexers lexers) throws SQLException {
        Set<String> names = new HashSet<>();
        for (Direction direction : Direction.values()) {
            walk(scripts, direction, lexers, (script, statement, effect, entered) -> {
                names.add(effect.target().name());
                names.add(Objects.requireNonNullElse(effect.other(), effect.target())
                        .name());
            });
        }
        return names;
    }
}
