package dev.pilgrim.internal.tools.generate.changes;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.internal.dialect.common.alter.Phase;
import dev.pilgrim.internal.dialect.common.alter.Step;
import dev.pilgrim.internal.dialect.common.alter.Trigger;
import dev.pilgrim.internal.message.Phrase;
import dev.pilgrim.internal.schema.Check;
import dev.pilgrim.internal.schema.Column;
import dev.pilgrim.internal.schema.Index;
import dev.pilgrim.internal.schema.Key;
import dev.pilgrim.internal.tools.generate.facts.Allowed;
import dev.pilgrim.internal.tools.generate.facts.Fact;
import dev.pilgrim.internal.tools.generate.facts.Facts;
import dev.pilgrim.internal.tools.generate.facts.Kind;
import dev.pilgrim.internal.tools.generate.facts.Name;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** What the entities no longer ask for. Rules go at once. What has data is held back. */
final class Removals {
    private final Situation situation;
    private final Facts wanted;
    private final Facts before;
    private final Replayed schema;
    private final Parts parts;

    Removals(Situation situation, Parts parts) {
        this.situation = situation;
        this.wanted = situation.wanted;
        this.before = situation.before;
        this.schema = situation.schema;
        this.parts = parts;
    }

    void plan() {
        List<Fact> removed = before.all().stream()
                .filter(old -> !old.kind().isDecision()
                        && !wanted.hasFormOf(old)
                        && !situation.isOfSomethingNew(old)
                        && !schema.isView(old.owner()))
                .toList();
        // A foreign key would keep the new release from deleting what a held row refers to.
        removed.stream()
                .filter(old -> old.kind() == Kind.FOREIGN_KEY
                        && !wanted.hasExactly(Renames.renamed(old, old.owner(), successors(old.owner()))))
                .forEach(old ->
                        schema.foreignKeysOn(old.owner(), old.columns()).forEach(key -> parts.drop(old.owner(), key)));
        for (Fact old : removed) {
            if (wanted.hasTable(old.owner())) {
                removeFromTable(old);
            } else if (List.of(Kind.TABLE, Kind.SEQUENCE, Kind.ENUM).contains(old.kind())) {
                String what = old.kind() == Kind.ENUM ? "type" : old.kind().word();
                situation.hold(
                        Fact.of(Kind.HELD, old.owner(), what),
                        "no entity has this " + what + " any more, and it stays");
            }
        }
        before.all(Kind.TRIGGER).forEach(this::dropIfHarmful);
    }

    /** After the triggers are planned, since a default would mislead them. */
    void loosenHeldColumns() {
        before.all(Kind.HELD).stream()
                .filter(held -> !held.columns().isEmpty() && wanted.hasTable(held.owner()))
                .forEach(this::loosen);
    }

    private boolean isWanted(Name table, Name column) {
        return wanted.has(Kind.COLUMN, table, column);
    }

    /** Of the columns that are renamed and have not been dropped. */
    private Map<Name, Name> successors(Name table) {
        Map<Name, Name> successors = new HashMap<>();
        before.of(table, Kind.RENAMED).stream()
                .filter(rename -> !rename.columns().isEmpty() && !isWanted(table, new Name(rename.detail())))
                .forEach(rename -> successors.put(new Name(rename.detail()), rename.column()));
        return successors;
    }

    private void removeFromTable(Fact old) {
        Name table = old.owner();
        boolean isOfHeldColumn = old.columns().stream().anyMatch(column -> !isWanted(table, column));
        boolean isOfRenamedColumn = old.columns().stream().anyMatch(successors(table)::containsKey);
        switch (old.kind()) {
            case COLUMN -> holdColumn(old);
            case REQUIRED -> {
                if (!isOfHeldColumn
                        && requireNonNull(schema.column(table, old.column())).isRequired()) {
                    situation.sql.makeOptional(table.sql(), old.column().sql());
                    dropFill(table, old.column());
                }
            }
            case PRIMARY_KEY -> dropPrimaryKey(old);
            case UNIQUE -> {
                if (!isOfHeldColumn
                        || (isOfRenamedColumn && !wanted.hasFormOf(Renames.renamed(old, table, successors(table))))) {
                    dropUnique(old);
                }
            }
            case INDEX -> {
                Index index = isOfHeldColumn ? null : schema.indexLike(old);
                boolean servesKey = wanted.of(table, Kind.FOREIGN_KEY).stream()
                        .anyMatch(key -> key.columns().equals(old.columns()));
                if (index != null && !index.isUnique() && !servesKey) {
                    parts.drop(table, index);
                }
            }
            case CHECK -> {
                Check check = schema.checkLike(old);
                if (check != null) {
                    parts.drop(table, check);
                }
            }
            case VALUES, RANGE -> {
                Allowed former = Allowed.of(old);
                boolean isEnum = former.isList() || before.has(Kind.ORDINALS, table, old.column());
                schema.limitsOf(table, old.column()).forEach((check, limit) -> {
                    if ((!isOfHeldColumn || isOfRenamedColumn)
                            && limit.covers(former)
                            && (isEnum || former.covers(limit))) {
                        parts.drop(table, check);
                    }
                });
            }
            default -> {}
        }
    }

    /** An optional column needs no default that the entity has never declared. */
    private void dropFill(Name table, Name column) {
        String value = requireNonNull(schema.column(table, column)).defaultValue();
        if (before.has(Kind.FILLED, table, column) && !wanted.has(Kind.ZERO, table, column)) {
            before.remove(Fact.of(Kind.FILLED, table, column, ""));
            if (!value.isEmpty()) {
                situation.sql.changeDefault(table.sql(), column.sql(), value, "");
            }
        }
    }

    private void holdColumn(Fact old) {
        Name successor = successors(old.owner()).get(old.column());
        situation.hold(
                Fact.of(Kind.HELD, old.owner(), old.column(), ""),
                successor == null
                        ? "no entity has this column any more. It stays with its values, and is no longer required"
                        : "it stays for the previous release, and a trigger keeps it equal to " + successor);
        for (Fact added : successor == null ? wanted.all(Kind.COLUMN) : List.<Fact>of()) {
            if (added.column().equals(old.column())
                    && situation.isOfSomethingNew(added)
                    && !before.storesSameField(old.owner(), old.column(), wanted, added.owner(), added.column())
                    && (refersTo(added.owner(), old.owner()) || refersTo(old.owner(), added.owner()))
                    && !situation.dialogue.says(Answer.NO_RENAME, old.label())
                    && !Objects.equals(
                            situation.dialogue.confirms("Has " + old.label() + " moved to " + added.owner() + "?"),
                            false)) {
                situation.dialogue.refuse(
                        "maybe-renamed",
                        old.label(),
                        "it is gone, and " + added.label() + " is new. Pilgrim cannot move values between tables",
                        Phrase.of(
                                "Add ",
                                Phrase.flag("no-rename"),
                                "=" + old.label()
                                        + ". The old column stays, so a script of yours can then copy its values."));
            }
        }
    }

    private boolean refersTo(Name child, Name parent) {
        return wanted.of(child, Kind.FOREIGN_KEY).stream()
                .anyMatch(key -> situation.referenceOf(key).parent().equals(parent));
    }

    private void dropPrimaryKey(Fact old) {
        Key key = schema.keyOn(old.owner(), old.columns());
        if (key == null || !key.isPrimary() || situation.dialogue.says(Answer.ACCEPT, old.label())) {
            return;
        } else if (!wanted.of(old.owner(), Kind.ENTITY).isEmpty()) {
            situation.dialogue.cannotExpress(
                    old,
                    "it is no longer the entity's primary key",
                    "If only the field has a new name, keep the column's with @Column.");
        }
        parts.drop(old.owner(), key);
    }

    private void dropUnique(Fact old) {
        Key key = schema.keyOn(old.owner(), old.columns());
        Index index = schema.uniqueIndexOn(old.owner(), old.columns());
        old.columns().forEach(column -> situation.isFreeToChange(old.owner(), column, false));
        if (key != null && !key.isPrimary()) {
            parts.drop(old.owner(), key);
        }
        if (index != null) {
            parts.drop(old.owner(), index);
        }
    }

    /** One that is still to be added counts as required: a rename with a default is refused otherwise. */
    private boolean isRequired(Name table, Name successor) {
        Column actual = schema.column(table, successor);
        return actual == null
                || wanted.has(Kind.REQUIRED, table, successor)
                || (actual.isRequired() && !before.has(Kind.REQUIRED, table, successor));
    }

    /** The new release inserts rows without it, and the previous one has to read them. */
    private void loosen(Fact held) {
        Name table = held.owner();
        Column column = requireNonNull(schema.column(table, held.column()));
        Name successor = successors(table).get(held.column());
        if (column.isRequired()
                && column.generation().isEmpty()
                && column.identity().isEmpty()) {
            situation.sql.makeOptional(table.sql(), held.column().sql());
        }
        boolean bearsDefault = successor != null
                ? isRequired(table, successor)
                : before.keysWith(table, held.column()).isEmpty()
                        && before.of(table, Kind.TRIGGER).stream()
                                .noneMatch(trigger ->
                                        Name.all(trigger.trigger().followed()).contains(held.column()));
        String zero = successor == null ? before.detail(Kind.ZERO, table, held.column()) : "";
        if (!bearsDefault && !column.defaultValue().isEmpty()) {
            situation.sql.changeDefault(table.sql(), held.column().sql(), column.defaultValue(), "");
        } else if (bearsDefault
                && !zero.isEmpty()
                && (column.defaultValue() + column.generation()).isEmpty()
                && schema.limitsOf(table, held.column()).values().stream().allMatch(limit -> limit.allows(zero))) {
            situation.sql.changeDefault(table.sql(), held.column().sql(), "", zero);
        }
    }

    private void dropIfHarmful(Fact fact) {
        Name table = fact.owner();
        Trigger trigger = fact.trigger();
        if (trigger.isForRename()
                && !wanted.has(Kind.FOREIGN_KEY, table, fact.column())
                && before.has(Kind.FOREIGN_KEY, table, fact.column())) {
            // The former column has kept its foreign key so far.
            schema.foreignKeysOn(table, List.of(fact.columns().get(1))).forEach(key -> parts.drop(table, key));
        }
        if (trigger.isForRename() && fact.columns().stream().allMatch(column -> isWanted(table, column))) {
            situation.refuseUntilDropped(table + "." + fact.columns().get(1), fact.label());
        } else if (!trigger.isForRename()
                && trigger.followed().isEmpty()
                && isWanted(table, fact.column())
                && !wanted.has(Kind.REQUIRED, table, fact.column())
                && !wanted.has(Kind.ZERO, table, fact.column())) {
            before.remove(fact);
            situation.sql.add(new Step(Phase.UNLINK, situation.sql.drop(trigger), situation.sql.restore(trigger))
                    .saying(fact.column() + " may be NULL again."));
        }
    }
}
