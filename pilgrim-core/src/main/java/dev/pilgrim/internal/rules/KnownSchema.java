package dev.pilgrim.internal.rules;

import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.TokenRange;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What the scripts so far have made. Each name is as {@link ObjectNames} gives it. */
public final class KnownSchema {
    private final UndoLog log = new UndoLog();
    private final Map<String, KnownTable> tables = new HashMap<>();
    private final Map<String, KnownIndex> indexes = new HashMap<>();
    private final Map<String, Map<String, SqlStatement>> routines = new HashMap<>();
    private final Map<String, TokenRange> routineChanges = new HashMap<>();
    private final Map<String, List<TokenRange>> domains = new HashMap<>();

    private record KnownIndex(KnownTable table, List<String> columns) {}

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
        KnownIndex index = indexes.get(name);
        return index == null ? null : index.columns();
    }

    /** @param expressions the words of its expressions and its condition */
    void addIndex(String name, KnownTable table, List<String> columns, Set<String> expressions) {
        log.put(indexes, name, new KnownIndex(table, columns));
        table.addIndex(columns.get(0));
        table.setCheck("index " + name, new KnownTable.Check(expressions, Set.of(), false));
    }

    void dropIndex(String name) {
        KnownIndex index = indexes.get(name);
        if (index != null) {
            index.table().setCheck("index " + name, null);
        }
    }

    /** The last definition for each list of parameters. */
    public List<SqlStatement> routines(String name) {
        return List.copyOf(
                routines.getOrDefault(name.toLowerCase(Locale.ROOT), Map.of()).values());
    }

    void addRoutine(String name, String parameters, SqlStatement definition) {
        log.put(
                routines.computeIfAbsent(name.toLowerCase(Locale.ROOT), absent -> new TreeMap<>()),
                parameters,
                definition);
        log.put(routineChanges, name, null);
    }

    void dropRoutine(String name) {
        log.put(routines, name.toLowerCase(Locale.ROOT), null);
    }

    /** The last ALTER that has set its volatility since it was defined, or null. */
    public @Nullable TokenRange volatilityOf(String routine) {
        return routineChanges.get(routine);
    }

    void setVolatility(String routine, TokenRange change) {
        log.put(routineChanges, routine, change);
    }

    /** What defines the domain: its own statements, and those of the domain that it is built on. */
    public List<TokenRange> domain(String name) {
        return domains.getOrDefault(name, List.of());
    }

    void setDomain(String name, List<TokenRange> inherited, TokenRange own) {
        log.put(domains, name, Stream.concat(inherited.stream(), Stream.of(own)).toList());
    }
}
