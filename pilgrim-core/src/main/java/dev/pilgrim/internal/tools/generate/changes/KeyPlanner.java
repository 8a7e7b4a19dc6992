package dev.pilgrim.internal.tools.generate.changes;

import dev.pilgrim.internal.dialect.common.alter.AlterWriter;
import dev.pilgrim.internal.message.Phrase;
import dev.pilgrim.internal.schema.CheckModel;
import dev.pilgrim.internal.schema.ForeignKeyModel;
import dev.pilgrim.internal.tools.generate.facts.AllowedValues;
import dev.pilgrim.internal.tools.generate.facts.Fact;
import dev.pilgrim.internal.tools.generate.facts.FactKind;
import dev.pilgrim.internal.tools.generate.facts.KeyReference;
import dev.pilgrim.internal.tools.generate.facts.SqlName;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** Adds keys, indexes and checks to existing tables. */
final class KeyPlanner {
    private final DiffContext diff;
    private final ReplayedSchema schema;
    private final AlterWriter sql;
    private final ConstraintDropper parts;
    private final Collection<Fact> due;
    private final List<Fact> indexes = new ArrayList<>();

    KeyPlanner(DiffContext diff, ConstraintDropper parts, Collection<Fact> due) {
        this.diff = diff;
        this.schema = diff.schema;
        this.sql = diff.sql;
        this.parts = parts;
        this.due = due;
        due.stream()
                .filter(fact -> fact.kind() == FactKind.INDEX || fact.kind() == FactKind.UNIQUE)
                .forEach(indexes::add);
    }

    boolean buildsKeyOf(KeyReference reference) {
        return schema.table(reference.parent()) != null
                && due.stream()
                        .anyMatch(key -> (key.kind() == FactKind.UNIQUE || key.kind() == FactKind.PRIMARY_KEY)
                                && key.owner().equals(reference.parent())
                                && key.columns().containsAll(reference.columns()));
    }

    /**
     * Plans the keys, indexes, checks and enum values that are due.
     *
     * @param filled the labels of the new columns that are filled in existing rows
     */
    void plan(Map<Fact, RenameDetector.Former> formers, Set<String> filled) {
        for (Fact fact : due) {
            String table = fact.owner().sql();
            if (fact.kind() == FactKind.ENUM && !diff.isOfSomethingNew(fact)) {
                new SchemaMatcher(diff).lackingIn(fact).forEach(value -> sql.addEnumValue(table, value));
            } else if (schema.table(fact.owner()) == null) {
                continue;
            }
            switch (fact.kind()) {
                case VALUES, RANGE -> limit(fact, formers);
                case CHECK -> {
                    sql.addCheck(table, diff.nameFor(fact, "check"), fact.detail());
                    warnOfRows(fact, "breaks the new check");
                }
                case UNIQUE -> {
                    sql.addUnique(table, diff.nameFor(fact, "key"), SqlName.sqlOf(fact.columns()));
                    warnOfRows(fact, "has the values of another");
                }
                case PRIMARY_KEY -> addPrimaryKey(fact);
                case INDEX -> sql.addIndex(table, diff.nameFor(fact, "idx"), List.of(fact.detail()));
                case FOREIGN_KEY -> addForeignKey(fact, referenceOf(fact, formers), filled);
                default -> {}
            }
        }
        parts.relink(this::ensureIndex);
    }

    private void warnOfRows(Fact fact, String fault) {
        if (fact.columns().size() > 1 || !diff.isOfSomethingNew(fact)) {
            diff.prompts.note(
                    "may-fail",
                    fact.label(),
                    "the migration fails if a row " + fault,
                    "Look for such rows before you deploy.");
        }
    }

    private void limit(Fact fact, Map<Fact, RenameDetector.Former> formers) {
        SqlName table = fact.owner();
        AllowedValues wanted = AllowedValues.of(fact);
        boolean isEnum = wanted.isList() || diff.wanted.has(FactKind.ORDINALS, table, fact.column());
        RenameDetector.Former former =
                formers.get(diff.wanted.formOf(Fact.of(FactKind.COLUMN, table, fact.column(), "")));
        Map<CheckModel, AllowedValues> limits = schema.limitsOf(table, fact.column());
        if (limits.isEmpty()
                && (new SchemaMatcher(diff).isOfEnumType(fact)
                        || (isEnum && former != null && former.limits().isEmpty()))) {
            return;
        }
        // Keeps allowing the enum constants that were removed, since rows may still have them.
        AllowedValues all = wanted;
        for (AllowedValues limit :
                !isEnum ? List.<AllowedValues>of() : former != null ? former.limits() : limits.values()) {
            if (wanted.isList()) {
                all = new AllowedValues(
                        fact.column(),
                        Stream.concat(limit.values().stream(), all.values().stream())
                                .distinct()
                                .toList(),
                        null,
                        null);
            } else if (!limit.isList() && limit.covers(all)) {
                all = new AllowedValues(fact.column(), List.of(), limit.low(), limit.high());
            }
        }
        Fact earlier = diff.before.formOf(fact);
        limits.forEach((check, limit) -> {
            if (!limit.covers(wanted)
                    || (earlier != null && AllowedValues.of(earlier).covers(limit))) {
                parts.drop(table, check);
            }
        });
        sql.addCheck(table.sql(), diff.nameFor(fact, "check"), all.sql());
        if (limits.isEmpty() || !limits.values().stream().allMatch(all::covers)) {
            warnOfRows(fact, "breaks the new check");
        }
    }

    private void addPrimaryKey(Fact fact) {
        if (!schema.existing(fact.owner()).primaryKey().isEmpty()) {
            diff.prompts.cannotExpress(fact, "the table has another primary key", "");
        }
        sql.addPrimaryKey(fact.owner().sql(), diff.nameFor(fact, "pkey"), SqlName.sqlOf(fact.columns()));
        warnOfRows(fact, "has the values of another");
    }

    /**
     * Returns what the foreign key should refer to. A renamed column keeps the actions of its former key, even those
     * that the entity never declared.
     */
    private KeyReference referenceOf(Fact fact, Map<Fact, RenameDetector.Former> formers) {
        KeyReference wanted = diff.referenceOf(fact);
        RenameDetector.Former former =
                formers.get(diff.wanted.formOf(Fact.of(FactKind.COLUMN, fact.owner(), fact.column(), "")));
        return former == null
                        || !diff.before
                                .detail(FactKind.FOREIGN_KEY, fact.owner(), former.name())
                                .equals(fact.detail())
                ? wanted
                : former.references().stream()
                        .filter(actual -> actual.parent().equals(wanted.parent()))
                        .findFirst()
                        .orElse(wanted);
    }

    private void addForeignKey(Fact fact, KeyReference reference, Set<String> filled) {
        SqlName table = fact.owner();
        boolean isEmpty = fact.columns().stream()
                .anyMatch(column -> schema.column(table, column) == null && !filled.contains(table + "." + column));
        if (schema.isView(reference.parent())) {
            return;
        } else if (!isEmpty && schema.table(reference.parent()) == null) {
            diff.prompts.refuse(
                    "cannot-express",
                    fact.label(),
                    "its values would refer to " + reference.parent() + ", which is new and has no rows",
                    "Generate that entity first, and fill its table in a script of your own. Or make the reference a new, optional one.");
        }
        Fact earlier = diff.before.formOf(fact);
        SqlName formerParent =
                earlier == null ? reference.parent() : diff.referenceOf(earlier).parent();
        if (!formerParent.equals(reference.parent()) && diff.prompts.answer(Answer.FIX, fact.label()) == null) {
            diff.prompts.refuse(
                    "changed-meaning",
                    fact.label(),
                    "its values are ids of " + formerParent + ", and would now be taken for those of "
                            + reference.parent(),
                    Phrase.of(
                            "Give the field a new column with @JoinColumn. If the two tables share their ids, add ",
                            Phrase.flag("fix"),
                            "=" + fact.label() + "."));
        }
        if (earlier == null
                && schema.table(reference.parent()) != null
                && diff.before.hasFormOf(new Fact(FactKind.PRIMARY_KEY, table, fact.columns(), ""))
                && diff.prompts.answer(Answer.FIX, fact.label()) == null) {
            diff.prompts.refuse(
                    "changed-meaning",
                    fact.label(),
                    "its rows' own ids would now be taken for those of " + reference.parent(),
                    Phrase.of(
                            "Bring the ids in line in a script of your own. Then add ",
                            Phrase.flag("fix"),
                            "=" + fact.label() + "."));
        }
        List<ForeignKeyModel> replaced = schema.foreignKeysOn(table, fact.columns());
        if (!replaced.isEmpty()) {
            diff.isFreeToChange(table, fact.column(), false);
        }
        replaced.forEach(key -> parts.drop(table, key));
        sql.addForeignKey(
                table.sql(),
                diff.nameFor(fact, "fkey"),
                reference.definitionFor(fact.columns()),
                isEmpty,
                buildsKeyOf(reference));
        ensureIndex(table, fact.columns());
        if (replaced.isEmpty()) {
            warnOfRows(fact, "refers to none in " + reference.parent());
        }
    }

    /**
     * Adds an index on a foreign key's columns if there is none. Without it, each delete of a parent row reads the
     * whole table.
     */
    void ensureIndex(SqlName table, List<SqlName> columns) {
        if (!schema.hasIndexFor(table, columns)
                && indexes.stream()
                        .noneMatch(index ->
                                index.owner().equals(table) && ReplayedSchema.startsWith(index.columns(), columns))) {
            Fact index = new Fact(FactKind.INDEX, table, columns, "");
            indexes.add(index);
            sql.addIndex(table.sql(), diff.nameFor(index, "idx"), SqlName.sqlOf(columns));
        }
    }
}
