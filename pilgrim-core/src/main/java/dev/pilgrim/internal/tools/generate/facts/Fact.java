package dev.pilgrim.internal.tools.generate.facts;

import dev.pilgrim.internal.dialect.common.alter.SyncTrigger;
import dev.pilgrim.internal.schema.SqlText;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/**
 * One thing that the entities need from the schema, stored as one line of the snapshot.
 *
 * @param owner the table, sequence or type that the fact is about
 * @param givenName the name that the entity gives a key, an index or a check, or ""; not stored in the snapshot
 */
public record Fact(FactKind kind, SqlName owner, List<SqlName> columns, String detail, String givenName) {
    public Fact(FactKind kind, SqlName owner, List<SqlName> columns, String detail) {
        this(kind, owner, columns, detail, "");
    }

    public static Fact of(FactKind kind, SqlName owner, String detail) {
        return new Fact(kind, owner, List.of(), detail);
    }

    public static Fact of(FactKind kind, SqlName table, SqlName column, String detail) {
        return new Fact(kind, table, List.of(column), detail);
    }

    public SqlName column() {
        return columns.get(0);
    }

    /** Returns the fact's identity, which an earlier and a later version of the same fact share. */
    public String id() {
        List<String> keys = new ArrayList<>(columns.stream().map(SqlName::key).toList());
        if (kind == FactKind.UNIQUE || kind == FactKind.PRIMARY_KEY) {
            keys.sort(null);
        }
        return owner + " " + keys + " " + kind + (kind.isToldByDetail() ? " " + detail : "");
    }

    /** Returns the name by which the user refers to this fact, such as {@code book.title}. */
    public String label() {
        if (kind == FactKind.TRIGGER) {
            return SqlName.keyOf(detail.split(" ", 2)[0]);
        }
        return owner
                + (columns.isEmpty()
                        ? ""
                        : columns.stream().map(SqlName::key).collect(Collectors.joining("+", ".", "")));
    }

    public Fact with(String other) {
        return new Fact(kind, owner, columns, other, givenName);
    }

    /** Returns the fact that records the decision to leave the schema different from this fact. */
    public Fact acceptance() {
        return new Fact(FactKind.ACCEPTED, owner, columns, kind.word());
    }

    public static Fact of(SqlName table, SyncTrigger trigger) {
        List<SqlName> columns = new ArrayList<>(List.of(new SqlName(trigger.column())));
        columns.addAll(SqlName.all(trigger.others()));
        return new Fact(
                FactKind.TRIGGER,
                table,
                columns,
                SqlText.of(
                        trigger.name(),
                        trigger.isForRename() ? "" : String.valueOf(trigger.sources()),
                        trigger.fill()));
    }

    public SyncTrigger trigger() {
        String[] parts = detail.split(" ", 3);
        return new SyncTrigger(
                parts[0],
                owner.sql(),
                column().sql(),
                parts.length > 2 ? parts[2] : "",
                SqlName.sqlOf(columns.subList(1, columns.size())),
                parts.length > 2 ? Integer.parseInt(parts[1]) : 0);
    }
}
