package dev.pilgrim.internal.rules;

import dev.pilgrim.internal.sql.SqlStatement;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** What is known around a statement: of its section, and of all the scripts before it. */
public final class LintContext {
    private final Set<String> created = new HashSet<>();
    private final Map<String, String> known;
    private final boolean inOneTransaction;
    private final boolean hasLockTimeout;
    private final List<Hit> hits = new ArrayList<>();

    /** A rule that a statement breaks, and the name that it is about. */
    public record Hit(Rule rule, SqlStatement statement, String about) {}

    /** {@code known} is shared by the sections of all scripts. */
    public LintContext(Map<String, String> known, boolean inOneTransaction, boolean hasLockTimeout) {
        this.known = known;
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

    /** Whether this section has made the table or index, so that nobody else uses it yet. */
    public boolean isNew(String name) {
        return created.contains(name);
    }

    public void markNew(String name) {
        created.add(name);
    }

    /** A fact that an earlier statement has left under this key, or "". */
    public String recall(String key) {
        return known.getOrDefault(key, "");
    }

    public void remember(String key, String value) {
        known.put(key, value);
    }

    /** What is known of a table's columns goes with it to its new name. */
    void rename(String from, String to) {
        Map.copyOf(known).forEach((key, value) -> known.put(key.replace(" " + from + ".", " " + to + "."), value));
        known.put("table " + to, recall("table " + from));
    }

    public boolean inOneTransaction() {
        return inOneTransaction;
    }

    public boolean hasLockTimeout() {
        return hasLockTimeout;
    }
}
