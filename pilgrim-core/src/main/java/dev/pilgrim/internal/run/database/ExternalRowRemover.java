package dev.pilgrim.internal.run.database;

import dev.pilgrim.internal.dialect.common.jdbc.HistoryWrite;
import dev.pilgrim.internal.flyway.FlywayName;
import dev.pilgrim.internal.guard.CreatedObjects;
import dev.pilgrim.internal.history.TombstoneTable;
import dev.pilgrim.internal.migration.layout.FlywayHistory;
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
 * What has to commit with the removal of rows that the old tool's table lists too. Flyway's row is deleted. Where that cannot be
 * done, the script is noted as gone.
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

    /** Only its file tells what a script is called in the old table. */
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

    /** What has to be run before the first write. */
    public List<String> commands() {
        return needsTable ? List.of(gone.definition()) : List.of();
    }

    /** Runs those commands. */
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

    /** Once the old tool has reverted a script too, its next row for that script is news. */
    void dropStale() throws SQLException {
        for (String id : gone.read()) {
            if (database.catalog().find(id) != null && !listed().contains(id)) {
                database.history().record(List.of(gone.remove(id)));
            }
        }
    }

    /** The first release reverts without a trace. So a script whose tables would not show that is noted before it can happen. */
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
