package dev.pilgrim.internal.guard;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.internal.dialect.Inventory;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.effects.Effect;
import dev.pilgrim.internal.effects.Name;
import dev.pilgrim.internal.script.Script;
import dev.pilgrim.internal.sql.Tokens;
import dev.pilgrim.internal.text.Excerpt;
import java.sql.SQLException;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/** Plays scripts against the tables that are there before them, and finds each statement that would destroy rows of those. */
final class Losses {
    private record Table(String schema, String name) {
        @Override
        public String toString() {
            return schema.isEmpty() ? name : schema + "." + name;
        }
    }

    private final Inventory inventory;
    private final List<String> path;
    private final BiPredicate<String, String> mayGo;
    // What a name has come to mean: an older table, or nothing if the scripts have made it.
    private final Map<String, Optional<Table>> changed = new HashMap<>();
    private final Set<String> gone = new HashSet<>();
    private final Set<Table> takenForNew = new HashSet<>();
    private final Map<Table, Boolean> hasRows = new HashMap<>();
    private final Map<Table, String> found = new LinkedHashMap<>();
    private String where = "";
    private boolean ranAlready;

    private Losses(Inventory inventory, BiPredicate<String, String> mayGo) throws SQLException {
        this.inventory = inventory;
        this.path = inventory.searchPath();
        this.mayGo = mayGo;
    }

    /**
     * Returns a line for each table that would lose rows.
     *
     * @param finished how many statements of each script an earlier run has finished
     * @param mayGo tells, by schema and name, the tables whose rows are no loss, such as those of migration tools
     */
    static List<String> of(
            List<Script> scripts,
            Map<String, Integer> finished,
            Session session,
            Inventory inventory,
            BiPredicate<String, String> mayGo)
            throws SQLException {
        Losses losses = new Losses(inventory, mayGo);
        ScriptEffects.walk(scripts, session, (script, statement, effect, entered) -> {
            losses.where = script.id() + ", line " + statement.line();
            losses.ranAlready = statement.number() <= finished.getOrDefault(script.id(), 0);
            List<String> schemas = entered.isEmpty() ? losses.path : List.of(entered);
            if (effect.type() == Effect.Type.DROP_COLUMN && effect.target().equals(Name.COMPUTED)) {
                losses.loseColumnNamedIn(statement.tokens(), schemas);
            } else {
                losses.follow(effect, schemas);
            }
        });
        return List.copyOf(losses.found.values());
    }

    /** A helper that drops a column gets the table and the column as its arguments. */
    private void loseColumnNamedIn(Tokens call, List<String> schemas) throws SQLException {
        Set<String> words = new HashSet<>();
        for (int i = 0; i < call.size(); i++) {
            words.add(Name.plain(call, i));
        }
        for (String schema : schemas) {
            for (String word : words) {
                Table table = resolve(schema, word);
                lose(
                        table != null && !Collections.disjoint(columnsOf(table), words) ? table : null,
                        "drops a column of");
            }
        }
    }

    private void follow(Effect effect, List<String> schemas) throws SQLException {
        Name name = effect.target();
        if (effect.type() == Effect.Type.DROP_SCHEMA || name.equals(Name.COMPUTED)) {
            loseAll(name, schemas.get(0), effect.type() == Effect.Type.DROP_SCHEMA);
        } else if (effect.type() == Effect.Type.DROP_TYPE) {
            for (List<String> table : inventory.tablesUsing(name.name())) {
                lose(resolve(table.get(0), table.get(1)), "drops a column of");
            }
        } else if (effect.type() != Effect.Type.CREATE_SCHEMA && effect.type() != Effect.Type.ADD_ROWS) {
            follow(effect, name.qualifier().isEmpty() ? schemaOf(effect, schemas) : name.qualifier());
        }
    }

    private String schemaOf(Effect effect, List<String> schemas) throws SQLException {
        String name = effect.target().name();
        for (String schema : effect.type() == Effect.Type.CREATE_TABLE ? List.<String>of() : schemas) {
            if (changed.containsKey(key(schema, name)) || resolve(schema, name) != null) {
                return schema;
            }
        }
        return schemas.get(0);
    }

    private void follow(Effect effect, String schema) throws SQLException {
        String key = key(schema, effect.target().name());
        Table older = resolve(schema, effect.target().name());
        Name other = effect.other();
        switch (effect.type()) {
            case CREATE_TABLE -> {
                if (older == null || ranAlready) {
                    changed.put(key, Optional.empty());
                } else {
                    takenForNew.add(older);
                }
            }
            case COPY_ROWS -> copy(effect, key, schema);
            case DROP_TABLE -> {
                lose(hasCopy(older, key) ? null : older, "drops");
                forget(key);
            }
            case RENAME_TABLE -> {
                forget(key);
                if (other != null) {
                    changed.put(
                            key(other.qualifier().isEmpty() ? schema : other.qualifier(), other.name()),
                            Optional.ofNullable(older));
                }
            }
            case DROP_COLUMN ->
                lose(
                        older != null && (other == null || columnsOf(older).contains(other.name())) ? older : null,
                        "drops a column of");
            case REMOVE_ROWS -> lose(older, "deletes from");
            // Scripts for a table that is older than Pilgrim may change it. Scripts that create it have most likely run
            // before.
            case CHANGE_ROWS ->
                lose(
                        older != null
                                        && takenForNew.contains(older)
                                        && (effect.columns().isEmpty()
                                                || !Collections.disjoint(effect.columns(), columnsOf(older)))
                                ? older
                                : null,
                        "overwrites values in");
            case REMOVE_REFERRING_ROWS -> loseReferring(older, new HashSet<>());
            default -> {}
        }
    }

    private void loseReferring(@Nullable Table table, Set<Table> seen) throws SQLException {
        if (table != null && seen.add(table)) {
            lose(table, "deletes from");
            for (List<String> child : inventory.tablesReferringTo(table.schema(), table.name())) {
                loseReferring(resolve(child.get(0), child.get(1)), seen);
            }
        }
    }

    /** In a rebuild the rows live on in the copy, which from then on stands for the older table. */
    private void copy(Effect effect, String key, String schema) throws SQLException {
        Name source = requireNonNull(effect.other());
        Table older = resolve(source.qualifier().isEmpty() ? schema : source.qualifier(), source.name());
        if (older != null
                && changed.containsKey(key)
                && (effect.columns().contains("*") || effect.columns().containsAll(columnsOf(older)))) {
            changed.put(key, Optional.of(older));
        }
    }

    private boolean hasCopy(@Nullable Table older, String key) {
        return older != null
                && (changed.entrySet().stream()
                                .anyMatch(other -> !other.getKey().equals(key)
                                        && other.getValue().equals(Optional.of(older)))
                        || (!key.equals(key(older.schema(), older.name()))
                                && !gone.contains(key(older.schema(), older.name()))));
    }

    private void loseAll(Name name, String current, boolean isSchema) throws SQLException {
        boolean computed = name.equals(Name.COMPUTED);
        String schema = stored(computed ? current : name.name());
        for (String table :
                schema == null ? Set.<String>of() : inventory.tables(schema).keySet()) {
            lose(
                    resolve(requireNonNull(schema), table),
                    computed ? "works out a name as it runs, and so may empty" : "drops the schema of");
            if (isSchema && !computed) {
                forget(key(schema, table));
            }
        }
    }

    private void forget(String key) {
        changed.remove(key);
        gone.add(key);
    }

    private Set<String> columnsOf(Table table) throws SQLException {
        return inventory.tables(table.schema()).getOrDefault(table.name(), Set.of());
    }

    /** The older table that this name means by now, or null. */
    private @Nullable Table resolve(String schema, String name) throws SQLException {
        String key = key(schema, name);
        Optional<Table> meaning = changed.get(key);
        if (meaning != null || gone.contains(key)) {
            return meaning == null ? null : meaning.orElse(null);
        }
        String stored = stored(schema);
        for (String table :
                stored == null ? Set.<String>of() : inventory.tables(stored).keySet()) {
            if (table.equalsIgnoreCase(name)) {
                return new Table(requireNonNull(stored), table);
            }
        }
        return null;
    }

    private @Nullable String stored(String schema) throws SQLException {
        return path.contains(schema) ? schema : inventory.schemaNamed(schema);
    }

    private static String key(String schema, String table) {
        return (schema + "." + table).toLowerCase(Locale.ROOT);
    }

    private void lose(@Nullable Table table, String how) throws SQLException {
        if (table == null || ranAlready || mayGo.test(table.schema(), table.name())) {
            return;
        }
        if (!hasRows.containsKey(table)) {
            hasRows.put(table, inventory.mayHaveRows(table.schema(), table.name()));
        }
        if (hasRows.getOrDefault(table, true)) {
            found.putIfAbsent(
                    table,
                    where + " " + how + " the table " + Excerpt.line(table.toString(), 200)
                            + ", whose rows no history accounts for");
        }
    }
}
