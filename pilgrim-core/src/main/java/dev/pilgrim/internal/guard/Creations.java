package dev.pilgrim.internal.guard;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.internal.dialect.Inventory;
import dev.pilgrim.internal.effects.Effect;
import dev.pilgrim.internal.effects.Name;
import dev.pilgrim.internal.script.Script;
import dev.pilgrim.internal.sql.Splitter;
import java.sql.SQLException;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;

/** The tables and the schemas that scripts create and leave in place, in lower case. */
public final class Creations {
    private final Set<List<String>> tables = new LinkedHashSet<>();
    private final Set<String> schemas = new HashSet<>();

    private Creations() {}

    public static Creations of(Collection<Script> scripts, Splitter.Lexers lexers) throws SQLException {
        Creations made = new Creations();
        ScriptEffects.walk(scripts, lexers, (script, statement, effect, entered) -> made.follow(effect, entered));
        return made;
    }

    private void follow(Effect effect, String entered) {
        Name other = effect.other();
        switch (effect.type()) {
            case CREATE_SCHEMA -> schemas.add(effect.target().name());
            case CREATE_TABLE -> tables.add(key(effect.target(), entered));
            case DROP_TABLE -> tables.remove(key(effect.target(), entered));
            case RENAME_TABLE -> {
                if (tables.remove(key(effect.target(), entered)) && other != null) {
                    tables.add(key(other, key(effect.target(), entered).get(0)));
                }
            }
            default -> {}
        }
    }

    private static List<String> key(Name table, String entered) {
        return List.of(table.qualifier().isEmpty() ? entered : table.qualifier(), table.name());
    }

    public boolean hasSchema(String schema) {
        return schemas.contains(schema.toLowerCase(Locale.ROOT));
    }

    public int tableCount() {
        return tables.size();
    }

    /** The tables that are there already, as "schema.name" or, if the scripts name no schema, as a bare name in {@code home}. */
    public Set<String> existing(Inventory inventory, String home) throws SQLException {
        Map<String, Set<String>> bySchema = new HashMap<>();
        Set<String> existing = new TreeSet<>();
        for (List<String> table : tables) {
            String schema = table.get(0);
            if (!bySchema.containsKey(schema)) {
                String stored = schema.isEmpty() ? home : inventory.schemaNamed(schema);
                bySchema.put(
                        schema,
                        stored == null
                                ? Set.of()
                                : inventory.tables(stored).keySet().stream()
                                        .map(name -> name.toLowerCase(Locale.ROOT))
                                        .collect(Collectors.toSet()));
            }
            if (requireNonNull(bySchema.get(schema)).contains(table.get(1))) {
                existing.add(schema.isEmpty() ? table.get(1) : String.join(".", table));
            }
        }
        return existing;
    }
}
