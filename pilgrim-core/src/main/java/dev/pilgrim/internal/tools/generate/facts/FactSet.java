package dev.pilgrim.internal.tools.generate.facts;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A set of facts, in the order in which they were added. */
public final class FactSet {
    private final Map<String, Fact> byId = new LinkedHashMap<>();

    public void add(Fact fact) {
        byId.put(fact.id(), fact);
    }

    public void remove(Fact fact) {
        byId.remove(fact.id());
    }

    public List<Fact> all() {
        return List.copyOf(byId.values());
    }

    public List<Fact> all(FactKind kind) {
        return byId.values().stream().filter(fact -> fact.kind() == kind).toList();
    }

    public List<Fact> of(SqlName owner, FactKind kind) {
        return byId.values().stream()
                .filter(fact -> fact.kind() == kind && fact.owner().equals(owner))
                .toList();
    }

    /** Returns this set's version of the fact (the fact with the same id), or null. */
    @Nullable
    public Fact formOf(Fact fact) {
        return byId.get(fact.id());
    }

    public boolean hasFormOf(Fact fact) {
        return byId.containsKey(fact.id());
    }

    public boolean hasExactly(Fact fact) {
        Fact own = formOf(fact);
        return own != null && own.detail().equals(fact.detail());
    }

    public boolean hasTable(SqlName table) {
        return hasFormOf(Fact.of(FactKind.TABLE, table, ""));
    }

    public boolean has(FactKind kind, SqlName table, SqlName column) {
        return hasFormOf(Fact.of(kind, table, column, ""));
    }

    /** Returns the detail of the column's fact of this kind, or "" if there is none. */
    public String detail(FactKind kind, SqlName table, SqlName column) {
        Fact fact = formOf(Fact.of(kind, table, column, ""));
        return fact == null ? "" : fact.detail();
    }

    public List<SqlName> columnsOf(SqlName table) {
        return of(table, FactKind.COLUMN).stream().map(Fact::column).toList();
    }

    /** Returns whether a column of this set and a column of {@code others} store the same field. */
    public boolean storesSameField(
            SqlName table, SqlName column, FactSet others, SqlName otherTable, SqlName otherColumn) {
        return of(table, FactKind.FIELD).stream()
                .anyMatch(field -> field.column().equals(column)
                        && others.hasFormOf(Fact.of(FactKind.FIELD, otherTable, otherColumn, field.detail())));
    }

    /** Returns the primary and unique keys that include this column. */
    public List<Fact> keysWith(SqlName table, SqlName column) {
        return Stream.concat(of(table, FactKind.PRIMARY_KEY).stream(), of(table, FactKind.UNIQUE).stream())
                .filter(key -> key.columns().contains(column))
                .toList();
    }

    /** Returns whether the table only emulates a sequence. */
    public boolean isCounter(SqlName table) {
        return hasTable(table) && !of(table, FactKind.SETUP).isEmpty();
    }
}
