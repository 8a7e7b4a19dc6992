package dev.pilgrim.internal.guard;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.internal.dialect.Inventory;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.common.location.LocationSettings;
import dev.pilgrim.internal.dialect.common.location.SchemaLocation;
import dev.pilgrim.internal.history.History;
import dev.pilgrim.internal.migration.MigrationSet;
import dev.pilgrim.internal.migration.layout.Layouts;
import dev.pilgrim.internal.migration.source.Sources;
import dev.pilgrim.internal.plan.RunPolicy;
import dev.pilgrim.internal.sql.text.Excerpt;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Searches other places for the scripts' history when a run finds none in the usual place. Starting a second history
 * would run every script again.
 */
public final class HistorySearch {
    private final Session session;
    private final SchemaLocation location;
    private final Inventory inventory;
    private final MigrationSet catalog;
    private final String layout;
    private final RunPolicy policy;
    private @Nullable CreatedObjects creations;

    public HistorySearch(Session session, MigrationSet catalog, Sources sources, RunPolicy policy) {
        this.session = session;
        this.location = session.location();
        this.inventory = session.inventory();
        this.catalog = catalog;
        this.layout = catalog.formerLayout(sources);
        this.policy = policy;
    }

    /**
     * Returns the schema whose history is to be used, or null for a new history in the usual place. Throws if the
     * choice is unclear.
     */
    public @Nullable String search(LocationSettings settings, FoundHistory.Filter ofAnotherSet, WarningPolicy warnings)
            throws SQLException {
        refuseOtherName(ofAnotherSet);
        if (settings.naming() == LocationSettings.Naming.TENANT) {
            return null;
        }
        refuseKeptApart();
        boolean open = settings.schemaOfHistory() == null;
        List<String> path = open ? inventory.searchPath() : List.of();
        boolean named = settings.schema() != null || inventory.connectionNamesSchema();
        for (String schema : candidates(named, path)) {
            for (FoundHistory found : schema.equals(location.historySchema())
                    ? List.<FoundHistory>of()
                    : FoundHistory.in(schema, inventory, layout)) {
                boolean readable = inventory.mayRead(schema, found.table());
                boolean ours = isOurs(found, readable, path.contains(schema));
                if (!ours
                        && !readable
                        && !named
                        && found.isPilgrims()
                        && found.table().equalsIgnoreCase(location.table())) {
                    warnings.raise(
                            List.of("The schema " + location.schema()
                                    + " gets a history of its own, and this user cannot read whether " + found
                                    + " lists these scripts too"),
                            "If it does, run as the user who made it. Otherwise set `schema` to " + location.schema()
                                    + ".");
                }
                if (!ours || hasOwnTables(schema, named)) {
                    continue;
                }
                String keptFor =
                        readable && found.isPilgrims() ? History.scriptsSchemaOf(session, schema, found.table()) : "";
                if (!keptFor.isEmpty() && !named) {
                    throw refusal(
                            found,
                            "To go on with it, set `history-schema` to " + schema + " and `schema` to " + keptFor
                                    + ".");
                } else if (!keptFor.isEmpty()) {
                    continue;
                }
                if (path.contains(schema)
                        && readable
                        && found.isPilgrims()
                        && found.table().equalsIgnoreCase(location.table())
                        && creations().hasSchema(location.schema())) {
                    // The first run happened before a script created the schema that comes first in the search path.
                    return schema;
                } else if (path.contains(schema)
                        || !named
                        || ownTables().stream().anyMatch(table -> table.contains("."))) {
                    throw elsewhere(found, named);
                } else if (open && inventory.isDefaultSchema(schema)) {
                    warnings.raise(
                            List.of("The schema " + location.schema() + " gets a history of its own, although " + found
                                    + " lists these scripts too"),
                            "If that history is meant, take the schema out of the URL. Otherwise set `schema` to "
                                    + location.schema() + ".");
                }
            }
        }
        return null;
    }

    /**
     * Returns the schemas to search. If the user named a schema, only the search path and the default schema are
     * searched, since other schemas may belong to other tenants.
     */
    private List<String> candidates(boolean named, List<String> path) throws SQLException {
        Set<String> schemas = new LinkedHashSet<>(path);
        if (!named) {
            List<String> columns = new ArrayList<>(List.of(FoundHistory.PILGRIMS_COLUMN));
            if (!layout.equals(Sources.OWN_LAYOUT)) {
                List<String> known = Layouts.named(layout).columns();
                columns.add(known.get(known.size() - 1));
            }
            schemas.addAll(inventory.schemasWithColumn(columns));
        } else if (inventory.isDefaultSchema("public")) {
            schemas.addAll(inventory.schemas().stream()
                    .filter(inventory::isDefaultSchema)
                    .toList());
        }
        return List.copyOf(schemas);
    }

    /** Refuses if the scripts' schema has tables, and an earlier run stored its history in another schema. */
    private void refuseKeptApart() throws SQLException {
        for (String schema : inventory.tables(location.schema()).isEmpty()
                ? List.<String>of()
                : inventory.schemasWithColumn(List.of(History.SCRIPTS_SCHEMA))) {
            for (FoundHistory found : FoundHistory.in(schema, inventory, Sources.OWN_LAYOUT)) {
                if (found.isPilgrims()
                        && inventory.mayRead(schema, found.table())
                        && found.lists(catalog, session)
                        && History.scriptsSchemaOf(session, schema, found.table())
                                .equals(location.schema())) {
                    throw refusal(
                            found,
                            "To go on with it, set `history-schema` to " + schema
                                    + (found.table().equalsIgnoreCase(location.table())
                                            ? ""
                                            : " and `table` to " + found.table())
                                    + ".");
                }
            }
        }
    }

    /** Whether the connection's own schema has the history of these scripts, and the schema that the URL names has none. */
    public static boolean keepsFormerPlace(Session session, MigrationSet catalog, String named, WarningPolicy warnings)
            throws SQLException {
        SchemaLocation location = session.location();
        boolean keeps = session.foundTable()
                && !location.schema().equals(named)
                && !session.hasTable(named, location.table())
                && new FoundHistory(location.schema(), location.table(), Sources.OWN_LAYOUT).lists(catalog, session);
        if (keeps) {
            warnings.raise(
                    List.of("The URL names the schema " + named + ", but these scripts have their history in "
                            + location.schema() + ", and go on there"),
                    "Take schema out of the URL. Only if " + named
                            + " is to get all the scripts too, set the `schema` setting.");
        }
        return keeps;
    }

    /**
     * Refuses if the history belongs to another schema. Two schemas that shared a history would each get only some of
     * the scripts.
     */
    public void requireOwn(LocationSettings settings) throws SQLException {
        String owner = History.scriptsSchemaOf(session, location.historySchema(), location.table());
        // A history created in the scripts' own schema does not record that schema, so look for their tables there.
        if (owner.isEmpty()
                && settings.schema() != null
                && location.keepsHistoryApart()
                && inventory.tables(location.historySchema()).size() > 1
                && inventory.mayHaveRows(location.historySchema(), location.table())
                && !bare(tablesBeside(location.historySchema())).isEmpty()) {
            owner = location.historySchema();
        }
        if (!owner.isEmpty()
                && !owner.equals(location.schema())
                && (settings.schema() != null
                        || !session.inventory().searchPath().contains(owner))) {
            throw NOTHING_CHANGED.failure(
                    "The history " + session.names().historyTable() + " is that of the schema " + owner
                            + ", and these scripts would run in " + location.schema() + ".",
                    "Set `schema` to " + owner + ", or give " + location.schema()
                            + " a history of its own with `table`. If the schema was renamed, update the column "
                            + History.SCRIPTS_SCHEMA + ".");
        }
    }

    private void refuseOtherName(FoundHistory.Filter ofAnotherSet) throws SQLException {
        for (String schema : new LinkedHashSet<>(List.of(location.historySchema(), location.schema()))) {
            for (FoundHistory found : FoundHistory.in(schema, inventory, Sources.OWN_LAYOUT)) {
                boolean renamed = !found.table().equalsIgnoreCase(location.table());
                if (!found.isPilgrims()
                        || found.table().equalsIgnoreCase(location.draftTable())
                        || (renamed && policy.allowsExistingTables())
                        || !isOurs(found, inventory.mayRead(schema, found.table()), false)
                        || ofAnotherSet.takes(found)) {
                    continue;
                }
                if (!renamed && !schema.equals(location.historySchema())) {
                    throw refusal(
                            found,
                            "Remove `history-schema`, or first move that table to the schema "
                                    + location.historySchema() + ".");
                } else if (renamed && schema.equals(location.schema())) {
                    throw refusal(
                            found,
                            "To go on with it, set `table` to " + found.table()
                                    + (schema.equals(location.historySchema()) ? "" : " and remove `history-schema`")
                                    + ". Only if the scripts are to run a second time, set `allow-existing-tables`.");
                }
            }
        }
    }

    /** Whether the history belongs to these scripts. If its rows do not decide this, the tables in its schema do. */
    private boolean isOurs(FoundHistory found, boolean readable, boolean onPath) throws SQLException {
        if (found.isPilgrims()) {
            return readable
                    ? found.lists(catalog, session)
                            || (found.listsAnId(catalog, session)
                                    && !tablesBeside(found.schema()).isEmpty())
                    : found.table().equalsIgnoreCase(location.table())
                            && (onPath
                                    || (inventory.isDefaultSchema(location.schema())
                                            && !tablesBeside(found.schema()).isEmpty()));
        }
        return found.tool().equals(layout)
                && FoundHistory.in(location.schema(), inventory, layout).stream()
                        .noneMatch(own -> own.tool().equals(layout))
                && inventory.mayHaveRows(found.schema(), found.table())
                && ((readable && found.lists(catalog, session))
                        || !tablesBeside(found.schema()).isEmpty());
    }

    /**
     * Whether the given schema and the run's schema both have tables of the scripts, as two tenants do. If the user
     * named no schema, the run's schema must have all of the other's, since one shared name may be a coincidence.
     */
    private boolean hasOwnTables(String schema, boolean named) throws SQLException {
        List<String> own = bare(ownTables());
        List<String> beside = bare(tablesBeside(schema));
        return !Collections.disjoint(own, beside) && (named || own.containsAll(beside));
    }

    private static List<String> bare(Set<String> tables) {
        return tables.stream().filter(table -> !table.contains(".")).toList();
    }

    private Set<String> tablesBeside(String schema) throws SQLException {
        return creations().existingTables(inventory, schema).stream()
                .map(table -> table.toString().toLowerCase(Locale.ROOT))
                .collect(Collectors.toCollection(TreeSet::new));
    }

    private Set<String> ownTables() throws SQLException {
        return tablesBeside(location.schema());
    }

    private CreatedObjects creations() {
        creations = creations == null ? new CreatedObjects(catalog.scripts(), session) : creations;
        return creations;
    }

    private PilgrimException elsewhere(FoundHistory found, boolean named) throws SQLException {
        boolean apart = !bare(ownTables()).isEmpty()
                && bare(tablesBeside(found.schema())).isEmpty();
        String name = found.isPilgrims()
                ? found.table().equalsIgnoreCase(location.table()) ? "" : " and `table` to " + found.table()
                : " and `adopt-table` to " + found.table();
        return refusal(
                found,
                "To go on with it, set " + (apart ? "`history-schema`" : "`schema`") + " to " + found.schema() + name
                        + "."
                        + (apart || (named && !ownTables().isEmpty())
                                ? ""
                                : " Only if " + location.schema()
                                        + " is to get all the scripts too, as a tenant does, set `schema` to "
                                        + location.schema() + ". For several tenants, name them all in `schemas`."));
    }

    private PilgrimException refusal(FoundHistory found, String advice) {
        return NOTHING_CHANGED.failure(
                "The history is in the schema " + found.schema() + ", in the table " + Excerpt.line(found.table(), 100)
                        + ". These settings would start another, " + location.historySchema() + "." + location.table()
                        + ", and run every script again.",
                advice);
    }
}
