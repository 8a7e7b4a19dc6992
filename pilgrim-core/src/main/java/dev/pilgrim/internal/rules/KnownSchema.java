package dev.pilgrim.internal.rules;

import dev.pilgrim.internal.sql.SqlStatement;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What the scripts so far have made. Each name is as {@link ObjectNames} gives it. */
public final class KnownSchema {
    private final UndoLog log = new UndoLog();
    private final Map<String, KnownTable> tables = new HashMap<>();
    private final Map<String, List<String>> indexes = new HashMap<>();
    private final Map<String, SqlStatement> routines = new HashMap<>();
    private final Map<String, Boolean> domains = new HashMap<>();

    /** Forgets afterwards what the work has learned. */
    public void tentatively(Runnable work) {
        log.tentatively(work);
    }

    /** One that no script has made is taken to be there all the same. */
    public KnownTable table(String name) {
        KnownTable table = tables.get(name);
        return table != null ? table : newTable(name);
    }

    boolean isMade(String name) {
        KnownTable table = tables.get(name);
        return table != null && table.is(KnownTable.MADE);
    }

    KnownTable newTable(String name) {
        KnownTable table = new KnownTable(log);
        log.put(tables, name, table);
        return table;
    }

    void dropTable(String name) {
        log.put(tables, name, null);
    }

    void renameTable(String from, String to) {
        KnownTable table = table(from);
        dropTable(from);
        log.put(tables, to, table);
    }

    /** Null if no script has built it. */
    public @Nullable List<String> columnsOfIndex(String name) {
        return indexes.get(name);
    }

    void addIndex(String name, List<String> columns) {
        log.put(indexes, name, columns);
    }

    /** The statement that has defined it last, or null. */
    public @Nullable SqlStatement routine(String name) {
        return routines.get(name);
    }

    void addRoutine(String name, SqlStatement definition) {
        log.put(routines, name, definition);
    }

    public boolean isConstrainedDomain(String name) {
        return domains.containsKey(name);
    }

    void addConstrainedDomain(String name) {
        log.put(domains, name, true);
    }
}
