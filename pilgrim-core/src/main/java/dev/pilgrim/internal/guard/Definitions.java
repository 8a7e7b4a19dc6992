package dev.pilgrim.internal.guard;

import dev.pilgrim.api.Direction;
import dev.pilgrim.internal.effects.Definition;
import dev.pilgrim.internal.effects.NestedSql;
import dev.pilgrim.internal.script.Script;
import dev.pilgrim.internal.script.SectionReader;
import dev.pilgrim.internal.sql.Kind;
import dev.pilgrim.internal.sql.Splitter;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.Tokens;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Lists what the UP sections of scripts create. */
public final class Definitions {
    private Definitions() {}

    public static List<Definition> of(Collection<Script> scripts, Splitter.Lexers lexers) {
        Set<Definition> definitions = new LinkedHashSet<>();
        Set<String> dropped = new HashSet<>();
        for (Script script : scripts) {
            if (script.isReadable(lexers)) {
                try (SectionReader reader = script.open(Direction.UP, lexers)) {
                    for (SqlStatement statement = reader.next(); statement != null; statement = reader.next()) {
                        List<Tokens> texts =
                                statement.kind() == Kind.DATA ? List.of() : NestedSql.in(statement, lexers);
                        for (int i = 0; i < texts.size(); i++) {
                            read(texts.get(i), i == 0, definitions, dropped);
                        }
                    }
                }
            }
        }
        return List.copyOf(definitions);
    }

    /** What stands inside a block may well be under a condition. */
    private static void read(Tokens tokens, boolean isStatement, Set<Definition> definitions, Set<String> dropped) {
        for (int i = 0; i < tokens.size(); i++) {
            Definition found = tokens.isAny(i, "CREATE", "DROP")
                    ? Definition.at(
                            tokens,
                            i,
                            isStatement && (i == 0 || tokens.is(i - 1, ";")) && tokens.isAny(0, "CREATE", "DROP"))
                    : Definition.defaultPrivilegesAt(tokens, i);
            if (found != null && tokens.is(i, "DROP")) {
                dropped.add(found.toString());
            } else if (found != null) {
                boolean isCleared = dropped.contains(found.toString())
                        || dropped.contains("schema " + found.qualifier())
                        || dropped.contains("database " + found.qualifier());
                definitions.add(
                        isCleared ? new Definition(found.kind(), found.qualifier(), found.name(), false) : found);
            }
        }
    }
}
