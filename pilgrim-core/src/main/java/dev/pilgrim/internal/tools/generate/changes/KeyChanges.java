package dev.pilgrim.internal.tools.generate.changes;

import dev.pilgrim.internal.dialect.common.alter.Alterations;
import dev.pilgrim.internal.message.Phrase;
import dev.pilgrim.internal.schema.Check;
import dev.pilgrim.internal.schema.ForeignKey;
import dev.pilgrim.internal.tools.generate.facts.Allowed;
import dev.pilgrim.internal.tools.generate.facts.Fact;
import dev.pilgrim.internal.tools.generate.facts.Kind;
import dev.pilgrim.internal.tools.generate.facts.Name;
import dev.pilgrim.internal.tools.generate.facts.Reference;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** Adds keys, indexes and checks to tables that have rows. */
final class KeyChanges {
    private final Situation situation;
    private final Replayed schema;
    private final Alterations sql;
    private final Parts parts;
    private final Collection<Fact> due;
    private final List<Fact> indexes = new ArrayList<>();

    KeyChanges(Situation situation, Parts parts, Collection<Fact> due) {
        this.situation = situation;
        this.schema = situation.schema;
        this.sql = situation.sql;
        this.parts = parts;
        this.due = due;
        due.stream()
                .filter(fact -> fact.kind() == Kind.INDEX || fact.kind() == Kind.UNIQUE)
                .forEach(indexes::add);
    }

    boolean buildsKeyOf(Reference reference) {
        return schema.table(reference.parent()) != null
                && due.stream()
                        .anyMatch(key -> (key.kind() == Kind.UNIQUE || key.kind() == Kind.PRIMARY_KEY)
                                && key.owner().equals(reference.parent())
                                && key.columns().containsAll(reference.columns()));
    }

    /** @param filled the labels of the new columns whose rows get a value */
    void plan(Map<Fact, Renames.Former> formers, Set<String> filled) {
        for (Fact fact : due) {
            String table = fact.owner().sql();
            if (fact.kind() == Kind.ENUM && !situation.isOfSomethingNew(fact)) {
                new Fit(situation).lackingIn(fact).forEach(value -> sql.addEnumValue(table, value));
            } else if (schema.table(fact.owner()) == null) {
                continue;
            }
            switch (fact.kind()) {
                case VALUES, RANGE -> limit(fact, formers);
                case CHECK -> {
                    sql.addCheck(table, situation.nameFor(fact, "check"), fact.detail());
                    warnOfRows(fact, "breaks the new check");
                }
                case UNIQUE -> {
                    sql.addUnique(table, situation.nameFor(fact, "key"), Name.sqlOf(fact.columns()));
                    warnOfRows(fact, "has the values of another");
                }
                case PRIMARY_KEY -> addPrimaryKey(fact);
                case INDEX -> sql.addIndex(table, situation.nameFor(fact, "idx"), List.of(fact.detail()));
                case FOREIGN_KEY -> addForeignKey(fact, referenceOf(fact, formers), filled);
                default -> {}
            }
        }
        parts.relink(this::ensureIndex);
    }

    private void warnOfRows(Fact fact, String fault) {
        if (fact.columns().size() > 1 || !situation.isOfSomethingNew(fact)) {
            situation.dialogue.note(
                    "may-fail",
                    fact.label(),
                    "the migration fails if a row " + fault,
                    "Look for such rows before you deploy.");
        }
    }

    private void limit(Fact fact, Map<Fact, Renames.Former> formers) {
        Name table = fact.owner();
        Allowed wanted = Allowed.of(fact);
        boolean isEnum = wanted.isList() || situation.wanted.has(Kind.ORDINALS, table, fact.column());
        Renames.Former former = formers.get(situation.wanted.formOf(Fact.of(Kind.COLUMN, table, fact.column(), "")));
        Map<Check, Allowed> limits = schema.limitsOf(table, fact.column());
        if (limits.isEmpty()
                && (new Fit(situation).isOfEnumType(fact)
                        || (isEnum && former != null && former.limits().isEmpty()))) {
            return;
        }
        // Rows may still have a constant that was removed.
        Allowed all = wanted;
        for (Allowed limit : !isEnum ? List.<Allowed>of() : former != null ? former.limits() : limits.values()) {
            if (wanted.isList()) {
                all = new Allowed(
                        fact.column(),
                        Stream.concat(limit.values().stream(), all.values().stream())
                                .distinct()
                                .toList(),
                        null,
                        null);
            } else if (!limit.isList() && limit.covers(all)) {
                all = new Allowed(fact.column(), List.of(), limit.low(), limit.high());
            }
        }
        Fact earlier = situation.before.formOf(fact);
        limits.forEach((check, limit) -> {
            if (!limit.covers(wanted) || (earlier != null && Allowed.of(earlier).covers(limit))) {
                parts.drop(table, check);
            }
        });
        sql.addCheck(table.sql(), situation.nameFor(fact, "check"), all.sql());
        if (limits.isEmpty() || !limits.values().stream().allMatch(all::covers)) {
            warnOfRows(fact, "breaks the new check");
        }
    }

    private void addPrimaryKey(Fact fact) {
        if (!schema.existing(fact.owner()).primaryKey().isEmpty()) {
            situation.dialogue.cannotExpress(fact, "the table has another primary key", "");
        }
        sql.addPrimaryKey(fact.owner().sql(), situation.nameFor(fact, "pkey"), Name.sqlOf(fact.columns()));
        warnOfRows(fact, "has the values of another");
    }

    /** A renamed column keeps the actions that its entity has never stated. */
    private Reference referenceOf(Fact fact, Map<Fact, Renames.Former> formers) {
        Reference wanted = situation.referenceOf(fact);
        Renames.Former former =
                formers.get(situation.wanted.formOf(Fact.of(Kind.COLUMN, fact.owner(), fact.column(), "")));
        return former == null
                        || !situation
                                .before
                                .detail(Kind.FOREIGN_KEY, fact.owner(), former.name())
                                .equals(fact.detail())
                ? wanted
                : former.references().stream()
                        .filter(actual -> actual.parent().equals(wanted.parent()))
                        .findFirst()
                        .orElse(wanted);
    }

    private void addForeignKey(Fact fact, Reference reference, Set<String> filled) {
        Name table = fact.owner();
        boolean isEmpty = fact.columns().stream()
                .anyMatch(column -> schema.column(table, column) == null && !filled.contains(table + "." + column));
        if (schema.isView(reference.parent())) {
            return;
        } else if (!isEmpty && schema.table(reference.parent()) == null) {
            situation.dialogue.refuse(
                    "cannot-express",
                    fact.label(),
                    "its values would refer to " + reference.parent() + ", which is new and has no rows",
                    "Generate that entity first, and fill its table in a script of your own. Or make the reference a new, optional one.");
        }
        Fact earlier = situation.before.formOf(fact);
        Name formerParent = earlier == null
                ? reference.parent()
                : situation.referenceOf(earlier).parent();
        if (!formerParent.equals(reference.parent()) && situation.dialogue.answer(Answer.FIX, fact.label()) == null) {
            situation.dialogue.refuse(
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
                && situation.before.hasFormOf(new Fact(Kind.PRIMARY_KEY, table, fact.columns(), ""))
                && situation.dialogue.answer(Answer.FIX, fact.label()) == null) {
            situation.dialogue.refuse(
                    "changed-meaning",
                    fact.label(),
                    "its rows' own ids would now be taken for those of " + reference.parent(),
                    Phrase.of(
                            "Bring the ids in line in a script of your own. Then add ",
                            Phrase.flag("fix"),
                            "=" + fact.label() + "."));
        }
        List<ForeignKey> replaced = schema.foreignKeysOn(table, fact.columns());
        if (!replaced.isEmpty()) {
            situation.isFreeToChange(table, fact.column(), false);
        }
        replaced.forEach(key -> parts.drop(table, key));
        sql.addForeignKey(
                table.sql(),
                situation.nameFor(fact, "fkey"),
                reference.definitionFor(fact.columns()),
                isEmpty,
                buildsKeyOf(reference));
        ensureIndex(table, fact.columns());
        if (replaced.isEmpty()) {
            warnOfRows(fact, "refers to none in " + reference.parent());
        }
    }

    /** Without one, each delete of a parent reads the whole table. */
    void ensureIndex(Name table, List<Name> columns) {
        if (!schema.hasIndexFor(table, columns)
                && indexes.stream()
                        .noneMatch(index ->
                                index.owner().equals(table) && Replayed.startsWith(index.columns(), columns))) {
            Fact index = new Fact(Kind.INDEX, table, columns, "");
            indexes.add(index);
            sql.addIndex(table.sql(), situation.nameFor(index, "idx"), Name.sqlOf(columns));
        }
    }
}
