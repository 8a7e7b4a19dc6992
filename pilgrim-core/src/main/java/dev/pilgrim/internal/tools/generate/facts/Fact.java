package dev.pilgrim.internal.tools.generate.facts;

import dev.pilgrim.internal.dialect.common.alter.Trigger;
import dev.pilgrim.internal.schema.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/**
 * One thing that the entities need, and one line of their snapshot.
 *
 * @param owner a table, a sequence or a type
 * @param givenName that of a key, an index or a check, if the entity names it; it is not stored
 */
public record Fact(Kind kind, Name owner, List<Name> columns, String detail, String givenName) {
    public Fact(Kind kind, Name owner, List<Name> columns, String detail) {
        this(kind, owner, columns, detail, "");
    }

    public static Fact of(Kind kind, Name owner, String detail) {
        return new Fact(kind, owner, List.of(), detail);
    }

    public static Fact of(Kind kind, Name table, Name column, String detail) {
        return new Fact(kind, table, List.of(column), detail);
    }

    public Name column() {
        return columns.get(0);
    }

    /** The same for the earlier and the later form of one thing. */
    public String id() {
        List<String> keys = new ArrayList<>(columns.stream().map(Name::key).toList());
        if (kind == Kind.UNIQUE || kind == Kind.PRIMARY_KEY) {
            keys.sort(null);
        }
        return owner + " " + keys + " " + kind + (kind.isToldByDetail() ? " " + detail : "");
    }

    /** How the user names it. */
    public String label() {
        if (kind == Kind.TRIGGER) {
            return Name.keyOf(detail.split(" ", 2)[0]);
        }
        return owner
                + (columns.isEmpty() ? "" : columns.stream().map(Name::key).collect(Collectors.joining("+", ".", "")));
    }

    public Fact with(String other) {
        return new Fact(kind, owner, columns, other, givenName);
    }

    /** The decision to leave the schema different from this fact. */
    public Fact acceptance() {
        return new Fact(Kind.ACCEPTED, owner, columns, kind.word());
    }

    public static Fact of(Name table, Trigger trigger) {
        List<Name> columns = new ArrayList<>(List.of(new Name(trigger.column())));
        columns.addAll(Name.all(trigger.others()));
        return new Fact(
                Kind.TRIGGER,
                table,
                columns,
                Words.of(
                        trigger.name(),
                        trigger.isForRename() ? "" : String.valueOf(trigger.sources()),
                        trigger.fill()));
    }

    public Trigger trigger() {
        String[] parts = detail.split(" ", 3);
        return new Trigger(
                parts[0],
                owner.sql(),
                column().sql(),
                parts.length > 2 ? parts[2] : "",
                Name.sqlOf(columns.subList(1, columns.size())),
                parts.length > 2 ? Integer.parseInt(parts[1]) : 0);
    }
}
