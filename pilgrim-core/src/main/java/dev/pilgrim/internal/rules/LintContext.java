package dev.pilgrim.internal.rules;

import dev.pilgrim.internal.sql.SqlStatement;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** What is known around a statement: of its section, and of all the scripts before it. */
public final class LintContext {
    private final KnownSchema known;
    private final ObjectNames names;
    private final boolean inOneTransaction;
    private final boolean hasLockTimeout;
    private final Set<KnownTable> newTables = new HashSet<>();
    private final Set<String> newObjects = new HashSet<>();
    private final List<Hit> hits = new ArrayList<>();

    /** A rule that a statement breaks, and the name that it is about. */
    public record Hit(Rule rule, SqlStatement statement, String about) {}

    public LintContext(KnownSchema known, ObjectNames names, boolean inOneTransaction, boolean hasLockTimeout) {
        this.known = known;
        this.names = names;
        this.inOneTransaction = inOneTransaction;
        this.hasLockTimeout = hasLockTimeout;
    }

    public void report(Rule rule, SqlStatement statement, String about) {
        hits.add(new Hit(rule, statement, about));
    }

    public void reportIf(boolean condition, Rule rule, SqlStatement statement, String about) {
        if (condition) {
            report(rule, statement, about);
        }
    }

    public List<Hit> hits() {
        return hits;
    }

    /** As it is before the statement at hand. */
    public KnownSchema known() {
        return known;
    }

    public ObjectNames names() {
        return names;
    }

    /** Whether the table was there before this section, so that others may use it. */
    public boolean isLive(String table) {
        return !newTables.contains(known.table(table));
    }

    /** Also where IF NOT EXISTS may have found a table that no script knows of. */
    boolean mayHoldOldRows(String table) {
        return isLive(table) || known.table(table).is(KnownTable.PERHAPS_FOUND);
    }

    void markLive(KnownTable table) {
        newTables.remove(table);
    }

    void markNew(KnownTable table) {
        newTables.add(table);
    }

    /** Whether this section has made the index, column, view or other object. */
    public boolean isNew(String kind, String name) {
        return newObjects.contains(kind + " " + name);
    }

    void markNew(String kind, String name) {
        newObjects.add(kind + " " + name);
    }

    public boolean inOneTransaction() {
        return inOneTransaction;
    }

    public boolean hasLockTimeout() {
        return hasLockTimeout;
    }
}
