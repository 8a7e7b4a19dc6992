package dev.pilgrim.internal.tools.generate.changes;

import dev.pilgrim.internal.schema.Check;
import dev.pilgrim.internal.schema.ForeignKey;
import dev.pilgrim.internal.schema.Index;
import dev.pilgrim.internal.schema.Key;
import dev.pilgrim.internal.schema.Table;
import dev.pilgrim.internal.sql.text.Excerpt;
import dev.pilgrim.internal.tools.generate.facts.Fact;
import dev.pilgrim.internal.tools.generate.facts.Kind;
import dev.pilgrim.internal.tools.generate.facts.Name;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Gives a renamed column the keys, indexes and checks that no entity knows of. They would go with the drop of its former self. */
record HandMadeParts(Situation situation, Name table, Map<Name, Name> columns) {
    static void plan(Situation situation, Map<Fact, Renames.Former> formers) {
        Map<Name, Map<Name, Name>> tables = new LinkedHashMap<>();
        formers.forEach((fact, former) ->
                tables.computeIfAbsent(fact.owner(), unused -> new HashMap<>()).put(former.name(), fact.column()));
        tables.forEach((table, columns) -> new HandMadeParts(situation, table, columns).plan());
    }

    /** The successors of the columns that this SQL names. */
    private List<Name> renamedIn(String sql) {
        return situation.spanOf(sql).words().stream()
                .sorted()
                .map(word -> columns.get(new Name(word)))
                .filter(Objects::nonNull)
                .toList();
    }

    private boolean isWanted(Kind kind, List<Name> names, String detail) {
        return situation.wanted.hasFormOf(new Fact(kind, table, names, detail));
    }

    private String nameFor(List<Name> names, String ending) {
        return situation.nameFor(new Fact(Kind.INDEX, table, names, ""), ending);
    }

    private void plan() {
        Table actual = situation.schema.existing(table);
        for (Key key : actual.keys()) {
            List<Name> old = situation.schema.spelt(key.columns());
            List<Name> names = Renames.renamed(old, columns);
            if (!names.equals(old)
                    && !key.isPrimary()
                    && !isWanted(Kind.UNIQUE, names, "")
                    && isPlain(key.name(), key.options())) {
                situation.sql.addUnique(table.sql(), nameFor(names, "key"), Name.sqlOf(names));
            }
        }
        for (ForeignKey key : actual.foreignKeys()) {
            List<Name> old = situation.schema.spelt(key.columns());
            List<Name> names = Renames.renamed(old, columns);
            if (!names.equals(old) && !isWanted(Kind.FOREIGN_KEY, names, "")) {
                situation.sql.addForeignKey(
                        table.sql(),
                        nameFor(names, "fkey"),
                        situation.schema.referenceOf(key).definitionFor(names),
                        false,
                        false);
            }
        }
        for (Check check : actual.checks()) {
            List<Name> names = renamedIn(check.expression());
            // MariaDB's json brings this check by itself.
            if (!names.isEmpty()
                    && !check.expression().startsWith("json_valid(")
                    && isPlain(check.name(), check.options())) {
                situation.sql.addCheck(
                        table.sql(), nameFor(names, "check"), Renames.renamedIn(check.expression(), columns));
            }
        }
        actual.indexes().forEach(this::copy);
    }

    private void copy(Index index) {
        List<Name> names =
                renamedIn(String.join(", ", index.parts()) + " " + index.predicate() + " " + index.options());
        List<String> parts = index.parts().stream()
                .map(part -> Renames.renamedIn(part, columns))
                .toList();
        boolean isWanted = index.predicate().isEmpty()
                && (index.isUnique()
                        ? isWanted(Kind.UNIQUE, Name.all(parts), "")
                        : situation.wanted.of(table, Kind.INDEX).stream()
                                        .anyMatch(own -> Replayed.plain(own.detail())
                                                .equals(Replayed.plain(String.join(",", parts))))
                                || isWanted(Kind.FOREIGN_KEY, Name.all(parts), ""));
        if (!names.isEmpty()
                && !isWanted
                && isPlain(index.name(), index.options() + index.method().replace("btree", ""))) {
            situation.sql.addIndex(
                    table.sql(),
                    new Index(
                            nameFor(names, "idx"),
                            index.isUnique(),
                            "",
                            parts,
                            Renames.renamedIn(index.predicate(), columns),
                            ""));
        }
    }

    private boolean isPlain(String name, String options) {
        if (!options.isEmpty()) {
            situation.dialogue.refuse(
                    "cannot-express",
                    table.key(),
                    name + " has a renamed column, and cannot be copied for the new name (" + Excerpt.line(options, 100)
                            + ")",
                    "Keep the column's name with @Column. Or write that script yourself, and generate again.");
        }
        return options.isEmpty();
    }
}
