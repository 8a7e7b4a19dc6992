package dev.pilgrim.internal.guard;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;

import dev.pilgrim.internal.dialect.Inventory;
import dev.pilgrim.internal.dialect.SchemaAccess;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.common.location.CreatedObject;
import dev.pilgrim.internal.dialect.common.location.DropScope;
import dev.pilgrim.internal.dialect.common.location.LocationSettings;
import dev.pilgrim.internal.dialect.common.location.SchemaLocation;
import dev.pilgrim.internal.history.History;
import dev.pilgrim.internal.message.Phrase;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.source.Sources;
import dev.pilgrim.internal.sql.text.Excerpt;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Decides what {@code fresh} may drop, and refuses if the scripts could not run after that. */
public final class FreshScope {
    private static final Logger LOG = LoggerFactory.getLogger(FreshScope.class);

    private final Session session;
    private final SchemaLocation location;
    private final Inventory inventory;
    private final SchemaAccess schemas;
    private final DropScope ofScripts;

    private FreshScope(Session session, List<CreatedObject> definitions) {

        this.session = session;
        this.location = session.location();
        this.inventory = session.inventory();
        this.schemas = session.schemas();
        this.ofScripts = new DropScope(List.of(), definitions, List.of(), null);
    }

    /**
     * Returns what {@code fresh} may drop for these scripts.
     *
     * @param former the scripts as they were applied, where they differ from the files
     */
    public static DropScope of(Session session, LocationSettings settings, List<Script> scripts, List<Script> former)
            throws SQLException {
        CreatedObjects needed = new CreatedObjects(scripts, session);
        CreatedObjects earlier = new CreatedObjects(former, session);
        List<CreatedObject> all =
                Stream.concat(needed.all().stream(), earlier.all().stream()).toList();
        FreshScope scope = new FreshScope(session, all);
        scope.refuseSharedSchema();
        List<String> named = scope.existing(settings.otherSchemas());
        List<String> others = settings.schema() != null && settings.naming() != LocationSettings.Naming.URL
                ? named
                : scope.otherSchemas(settings.schema() != null);
        scope.refuseLeftovers(needed.all(), others);
        return new DropScope(
                others,
                all,
                Stream.concat(needed.defaultPrivileges().stream(), earlier.defaultPrivileges().stream())
                        .toList(),
                null,
                named.stream()
                        .filter(schema -> !scope.ofScripts.needsAbsence("SCHEMA", schema))
                        .toList());
    }

    /** Returns the contents of the schemas that the settings or the connection name, and no other schema. */
    public static DropScope ofNamedSchemas(Session session, LocationSettings settings, Collection<Script> scripts)
            throws SQLException {
        CreatedObjects created = new CreatedObjects(scripts, session);
        List<String> named = new FreshScope(session, created.all()).existing(settings.otherSchemas());
        return new DropScope(named, created.all(), List.of(), null, named);
    }

    private List<String> existing(List<String> named) throws SQLException {
        if (!named.isEmpty() && !schemas.nestsSchemas()) {
            throw NOTHING_CHANGED.failure(
                    "The scripts have several schemas. On this database each is a database of its own, and Pilgrim empties only one.",
                    "Drop and create those databases with the server's own client.");
        }
        return inventory.schemas().stream().filter(named::contains).toList();
    }

    /**
     * Refuses if the schema also holds the history of another set of scripts, since a {@code table} setting wrongly
     * suggests that only one set is dropped. With the default table name, only warns.
     */
    private void refuseSharedSchema() throws SQLException {
        for (FoundHistory found : FoundHistory.in(location.schema(), inventory, Sources.OWN_LAYOUT)) {
            if (found.isPilgrims()
                    && !location.isOwn(found.table())
                    && !found.table().equalsIgnoreCase(location.draftTable())
                    && inventory.mayHaveRows(found.schema(), found.table())) {
                if (location.table().equalsIgnoreCase(LocationSettings.DEFAULT_TABLE)) {
                    LOG.warn(
                            "The schema also holds another set of scripts, whose history is {}. Its tables go too",
                            found);
                    continue;
                }
                throw NOTHING_CHANGED.failure(
                        "The schema also holds the tables of another set of scripts, whose history is " + found
                                + ", and fresh would drop those too.",
                        Phrase.of(Phrase.command("reset"), " reverts only these scripts."));
            }
        }
    }

    /**
     * Returns the other schemas to drop. A connection that starts in its own schema is assumed to share the database,
     * so only schemas that the scripts create are dropped then.
     */
    private List<String> otherSchemas(boolean named) throws SQLException {
        List<String> others = new ArrayList<>();
        boolean whole = !named && inventory.isDefaultSchema(location.schema()) && !inventory.connectionNamesSchema();
        for (String schema : schemas.nestsSchemas() ? inventory.schemas() : List.<String>of()) {
            if (inventory.isDefaultSchema(schema) || schema.equals(location.historySchema())) {
                continue;
            }
            if (ofScripts.creates("SCHEMA", schema)
                    && (whole || ofScripts.needsAbsence("SCHEMA", schema) || !hasHistory(schema))) {
                others.add(schema);
            } else if (whole && (schemas.isAnotherUsers(schema) || hasHistory(schema))) {
                LOG.warn(
                        "The schema {} stays: no script creates it, and it has another owner or a history of its own",
                        Excerpt.line(schema, 100));
            } else if (whole) {
                others.add(schema);
            }
        }
        return others;
    }

    /** Whether another set of scripts has a history for the schema, in it or in a {@code history-schema}. */
    private boolean hasHistory(String schema) throws SQLException {
        if (schema.equals(location.schema())) {
            return false;
        }
        for (String apart : inventory.schemasWithColumn(List.of(History.SCRIPTS_SCHEMA))) {
            for (FoundHistory found : FoundHistory.in(apart, inventory, Sources.OWN_LAYOUT)) {
                if (found.isPilgrims()
                        && inventory.mayRead(apart, found.table())
                        && History.scriptsSchemaOf(session, apart, found.table())
                                .equals(schema)) {
                    return true;
                }
            }
        }
        return !FoundHistory.in(schema, inventory, Sources.OWN_LAYOUT).isEmpty();
    }

    private void refuseLeftovers(List<CreatedObject> needed, List<String> others) throws SQLException {
        Predicate<String> goes = schema -> others.stream().anyMatch(schema::equalsIgnoreCase);
        // Until a script creates the connection's schema again, unqualified names resolve to the history's schema.
        String bare = goes.test(location.schema()) ? location.historySchema() : location.schema();
        List<String> leftovers = new ArrayList<>();
        for (CreatedObject definition : needed) {
            String home = definition.schema().isEmpty() ? bare : definition.schema();
            boolean stays = definition.needsAbsence()
                    && switch (definition.kind()) {
                        case SCHEMA ->
                            !goes.test(definition.name()) && inventory.schemaNamed(definition.name()) != null;
                        case TABLE ->
                            !goes.test(home)
                                    && !home.equalsIgnoreCase(location.schema())
                                    && hasTable(home, definition.name());
                        default ->
                            !goes.test(definition.schema())
                                    && !definition.schema().equalsIgnoreCase(location.schema())
                                    && schemas.hasBeyondSchema(definition);
                    };
            if (stays) {
                leftovers.add("a script creates the " + definition
                        + ", which is there already and is outside what fresh drops");
            }
        }
        if (!leftovers.isEmpty()) {
            throw NOTHING_CHANGED.invalid(
                    leftovers,
                    Phrase.of(
                            "The scripts could not run again. Use ",
                            Phrase.command("reset"),
                            " and then ",
                            Phrase.command("up"),
                            ", or a new database."));
        }
    }

    private boolean hasTable(String schema, String table) throws SQLException {
        String stored = inventory.schemaNamed(schema);
        return stored != null && inventory.tables(stored).keySet().stream().anyMatch(table::equalsIgnoreCase);
    }
}
