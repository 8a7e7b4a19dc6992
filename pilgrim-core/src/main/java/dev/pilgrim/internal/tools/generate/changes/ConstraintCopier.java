package dev.pilgrim.internal.tools.generate.changes;

import dev.pilgrim.internal.schema.CheckModel;
import dev.pilgrim.internal.schema.ForeignKeyModel;
import dev.pilgrim.internal.schema.IndexModel;
import dev.pilgrim.internal.schema.KeyModel;
import dev.pilgrim.internal.schema.TableModel;
import dev.pilgrim.internal.sql.text.Excerpt;
import dev.pilgrim.internal.tools.generate.facts.Fact;
import dev.pilgrim.internal.tools.generate.facts.FactKind;
import dev.pilgrim.internal.tools.generate.facts.SqlName;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * Copies the keys, indexes and checks that no entity declares from a renamed column to its successor. They would
 * otherwise be lost when the old column is dropped.
 */
record ConstraintCopier(DiffContext diff, SqlName table, Map<SqlName, SqlName> columns) {
    static void plan(DiffContext diff, Map<Fact, RenameDetector.Former> formers) {
        Map<SqlName, Map<SqlName, SqlName>> tables = new LinkedHashMap<>();
        formers.forEach((fact, former) ->
                tables.computeIfAbsent(fact.owner(), unused -> new HashMap<>()).put(former.name(), fact.column()));
        tables.forEach((table, columns) -> new ConstraintCopier(diff, table, columns).plan());
    }

    /** Returns the new names of the renamed columns that this SQL mentions. */
    private List<SqlName> renamedIn(String sql) {
        return diff.spanOf(sql).words().stream()
                .sorted()
                .map(word -> columns.get(new SqlName(word)))
                .filter(Objects::nonNull)
                .toList();
    }

    private boolean isWanted(FactKind kind, List<SqlName> names, String detail) {
        return diff.wanted.hasFormOf(new Fact(kind, table, names, detail));
    }

    private String nameFor(List<SqlName> names, String ending) {
        return diff.nameFor(new Fact(FactKind.INDEX, table, names, ""), ending);
    }

    private void plan() {
        TableModel actual = diff.schema.existing(table);
        for (KeyModel key : actual.keys()) {
            List<SqlName> old = diff.schema.spelt(key.columns());
            List<SqlName> names = RenameDetector.renamed(old, columns);
            if (!names.equals(old)
                    && !key.isPrimary()
                    && !isWanted(FactKind.UNIQUE, names, "")
                    && isPlain(key.name(), key.options())) {
                diff.sql.addUnique(table.sql(), nameFor(names, "key"), SqlName.sqlOf(names));
            }
        }
        for (ForeignKeyModel key : actual.foreignKeys()) {
            List<SqlName> old = diff.schema.spelt(key.columns());
            List<SqlName> names = RenameDetector.renamed(old, columns);
            if (!names.equals(old) && !isWanted(FactKind.FOREIGN_KEY, names, "")) {
                diff.sql.addForeignKey(
                        table.sql(),
                        nameFor(names, "fkey"),
                        diff.schema.referenceOf(key).definitionFor(names),
                        false,
                        false);
            }
        }
        for (CheckModel check : actual.checks()) {
            List<SqlName> names = renamedIn(check.expression());
            // Skips json_valid, since MariaDB adds that check to a json column by itself.
            if (!names.isEmpty()
                    && !check.expression().startsWith("json_valid(")
                    && isPlain(check.name(), check.options())) {
                diff.sql.addCheck(
                        table.sql(), nameFor(names, "check"), RenameDetector.renamedIn(check.expression(), columns));
            }
        }
        actual.indexes().forEach(this::copy);
    }

    private void copy(IndexModel index) {
        List<SqlName> names =
                renamedIn(String.join(", ", index.parts()) + " " + index.predicate() + " " + index.options());
        List<String> parts = index.parts().stream()
                .map(part -> RenameDetector.renamedIn(part, columns))
                .toList();
        boolean isWanted = index.predicate().isEmpty()
                && (index.isUnique()
                        ? isWanted(FactKind.UNIQUE, SqlName.all(parts), "")
                        : diff.wanted.of(table, FactKind.INDEX).stream()
                                        .anyMatch(own -> ReplayedSchema.plain(own.detail())
                                                .equals(ReplayedSchema.plain(String.join(",", parts))))
                                || isWanted(FactKind.FOREIGN_KEY, SqlName.all(parts), ""));
        if (!names.isEmpty()
                && !isWanted
                && isPlain(index.name(), index.options() + index.method().replace("btree", ""))) {
            diff.sql.addIndex(
                    table.sql(),
                    new IndexModel(
                            nameFor(names, "idx"),
                            index.isUnique(),
                            "",
                            parts,
                            RenameDetector.renamedIn(index.predicate(), columns),
                            ""));
        }
    }

    private boolean isPlain(String name, String options) {
        if (!options.isEmpty()) {
            diff.prompts.refuse(
                    "cannot-express",
                    table.key(),
                    name + " has a renamed column, and cannot be copied for the new name (" + Excerpt.line(options, 100)
                            + ")",
                    "Keep the column's name with @Column. Or write that script yourself, and generate again.");
        }
        return options.isEmpty();
    }
}
