package dev.pilgrim.internal.run.database;

import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.common.jdbc.HistoryWrite;
import dev.pilgrim.internal.history.TombstoneTable;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Collects the writes that must commit with the removal of history rows that the old tool's table also lists. Where
 * the old tool's row cannot be deleted, the writes add the script to the {@link TombstoneTable}.
 */
public final class ExternalRowRemover {
    private final Map<String, List<HistoryWrite>> writes = new LinkedHashMap<>();
    private @Nullable Boolean hasTable;
    // The session in which the tombstone table still has to be created.
    private @Nullable Session lacksTable;

    /** Adds a script, with the writes that delete it from the old tool's table, and whether that table lists it even so. */
    public void add(Session session, String id, List<HistoryWrite> deletes, boolean staysListed) throws SQLException {
        TombstoneTable tombstones = new TombstoneTable(session);
        hasTable = hasTable != null ? hasTable : tombstones.exists();
        List<HistoryWrite> all = new ArrayList<>(deletes);
        if (staysListed) {
            lacksTable = hasTable ? null : session;
            all.addAll(tombstones.add(id));
        } else if (hasTable) {
            all.add(tombstones.remove(id));
        }
        writes.put(id, all);
    }

    /** Returns the SQL to run before the first write. It creates the tombstone table if that is needed. */
    public List<String> commands() {
        return lacksTable == null ? List.of() : List.of(new TombstoneTable(lacksTable).definition());
    }

    /** Runs {@link #commands}, and returns this remover. */
    public ExternalRowRemover prepared() throws SQLException {
        if (lacksTable != null) {
            lacksTable.sql().execute(new TombstoneTable(lacksTable).definition());
            lacksTable = null;
        }
        return this;
    }

    public List<HistoryWrite> of(String id) {
        return writes.getOrDefault(id, List.of());
    }

    public List<HistoryWrite> all() {
        return writes.values().stream().flatMap(List::stream).toList();
    }
}
