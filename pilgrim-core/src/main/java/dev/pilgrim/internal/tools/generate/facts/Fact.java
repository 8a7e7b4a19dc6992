package dev.pilgrim.internal.tools.generate.facts;

import dev.pilgrim.internal.dialect.common.alter.SyncTrigger;
import dev.pilgrim.internal.schema.SqlText;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/**
 * One thing that the entities need, and one line of their snapshot.
 *
 * @param owner a table, a sequence or a type
 * @param givenName that of a key, an index or a check, if the entity names it; it is not stored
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

    /** The same for the earlier and the later form of one thing. */
    public String id() {
        List<String> keys = new ArrayList<>(columns.stream().map(SqlName::key).toList());
        if (kind == FactKind.UNIQUE || kind == FactKind.PRIMARY_KEY) {
            keys.sort(null);
        }
        return owner + " " + keys + " " + kind + (kind.isToldByDetail() ? " " + detail : "");
    }

    /** How the user names it. */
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

    /** The decision to leave the schema different from this fact. */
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
