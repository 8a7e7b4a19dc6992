package dev.pilgrim.internal.run.database;

import dev.pilgrim.internal.dialect.common.jdbc.HistoryWrite;
import dev.pilgrim.internal.flyway.history.FlywayComparison;
import dev.pilgrim.internal.flyway.history.FlywayTable;
import dev.pilgrim.internal.flyway.script.FlywayHistory;
import dev.pilgrim.internal.flyway.script.FlywayName;
import dev.pilgrim.internal.guard.CreatedObjects;
import dev.pilgrim.internal.history.TombstoneTable;
import dev.pilgrim.internal.migration.script.Script;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Builds the writes that must commit with the removal of history rows that the old tool's table also lists. The writes
 * delete Flyway's row. Where the old tool's row cannot be deleted, they add the script to the {@link TombstoneTable}.
 */
public final class ExternalRowRemover {
    private final OpenDatabase database;
    private final @Nullable FlywayTable flyway;
    private final TombstoneTable gone;
    private final Map<String, List<HistoryWrite>> writes = new LinkedHashMap<>();
    private boolean needsTable;
    private @Nullable Set<String> listed;

    ExternalRowRemover(OpenDatabase database, @Nullable FlywayTable flyway, List<String> ids) throws SQLException {
        this.database = database;
        this.flyway = flyway;
        this.gone = new TombstoneTable(database.session());
        if (!ids.isEmpty() && database.hasOldHistory()) {
            boolean hasTable = gone.exists();
            for (String id : ids) {
                writes.put(id, find(id, hasTable));
            }
            needsTable &= !hasTable;
        }
    }

    private List<HistoryWrite> find(String id, boolean hasTable) throws SQLException {
        FlywayName name = flyway == null ? null : FlywayComparison.nameOf(id, database);
        FlywayHistory.Listing listing = flyway == null || name == null ? null : flyway.listing(name);
        List<HistoryWrite> found = new ArrayList<>();
        boolean deletes = flyway != null && name != null && flyway.isWritten();
        if (flyway != null && name != null && deletes) {
            found.add(flyway.historyWriter().delete(name));
            if (listing != null && !listing.name().equals(name)) {
                found.add(flyway.historyWriter().delete(listing.name()));
            }
        }
        boolean stays = flyway == null ? mayBeListed(id) : listing != null && (!deletes || listing.isBelowBaseline());
        if (stays) {
            needsTable = true;
            found.addAll(gone.add(id));
        } else if (hasTable) {
            found.add(gone.remove(id));
        }
        return found;
    }

    /**
     * Whether the old tool's table may list the script. A script without a file counts as listed unless the table is
     * empty, since only the file gives its name in that table.
     */
    private boolean mayBeListed(String id) throws SQLException {
        return listed().contains(id) || (database.catalog().find(id) == null && !listed().isEmpty());
    }

    private Set<String> listed() throws SQLException {
        if (listed == null) {
            ExternalScripts old = database.externalHistory().listed(false);
            listed = old == null
                    ? Set.of()
                    : old.entries().stream().map(old::idOf).collect(Collectors.toSet());
        }
        return listed;
    }

    /** Returns the SQL to run before the first write. It creates the tombstone table if that is needed. */
    public List<String> commands() {
        return needsTable ? List.of(gone.definition()) : List.of();
    }

    /** Runs {@link #commands}, and returns this remover. */
    public ExternalRowRemover prepared() throws SQLException {
        for (String command : commands()) {
            database.session().sql().execute(command);
        }
        needsTable = false;
        return this;
    }

    public List<HistoryWrite> of(String id) {
        return writes.getOrDefault(id, List.of());
    }

    public List<HistoryWrite> all() {
        return writes.values().stream().flatMap(List::stream).toList();
    }

    /**
     * Deletes the tombstones of scripts that the old tool's table no longer lists. The old tool has reverted them too,
     * so a new row there means that it has applied the script again.
     */
    void dropStale() throws SQLException {
        for (String id : gone.read()) {
            if (database.catalog().find(id) != null && !listed().contains(id)) {
                database.history().record(List.of(gone.remove(id)));
            }
        }
    }

    /**
     * Adds a tombstone in advance for each reversible Flyway script that leaves no table. Pilgrim's first release does
     * not record reverts, and no missing table would reveal that it has reverted such a script.
     */
    void foresee(List<String> applied) throws SQLException {
        Set<String> noted = null;
        for (String id : applied) {
            Script script = database.catalog().find(id);
            if (script != null
                    && script.inFlyway() != null
                    && AdoptionCandidates.isReversible(script, database.session())) {
                noted = noted != null ? noted : gone.read();
                if (!noted.contains(id)
                        && new CreatedObjects(List.of(script), database.session())
                                .lastingTables()
                                .isEmpty()) {
                    needsTable = !gone.exists();
                    prepared();
                    database.history().record(gone.add(id));
                }
            }
        }
    }
}
