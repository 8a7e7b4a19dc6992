package dev.pilgrim.internal.tools.generate.changes;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.internal.dialect.common.alter.AlterPhase;
import dev.pilgrim.internal.dialect.common.alter.AlterStep;
import dev.pilgrim.internal.dialect.common.alter.SyncTrigger;
import dev.pilgrim.internal.message.Phrase;
import dev.pilgrim.internal.schema.CheckModel;
import dev.pilgrim.internal.schema.ColumnModel;
import dev.pilgrim.internal.schema.IndexModel;
import dev.pilgrim.internal.schema.KeyModel;
import dev.pilgrim.internal.tools.generate.facts.AllowedValues;
import dev.pilgrim.internal.tools.generate.facts.Fact;
import dev.pilgrim.internal.tools.generate.facts.FactKind;
import dev.pilgrim.internal.tools.generate.facts.FactSet;
import dev.pilgrim.internal.tools.generate.facts.SqlName;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * Handles what the entities no longer ask for. Constraints and indexes are dropped at once, but the drop of anything
 * with data is held back.
 */
final class RemovalPlanner {
    private final DiffContext diff;
    private final FactSet wanted;
    private final FactSet before;
    private final ReplayedSchema schema;
    private final ConstraintDropper parts;

    RemovalPlanner(DiffContext diff, ConstraintDropper parts) {
        this.diff = diff;
        this.wanted = diff.wanted;
        this.before = diff.before;
        this.schema = diff.schema;
        this.parts = parts;
    }

    void plan() {
        List<Fact> removed = before.all().stream()
                .filter(old -> !old.kind().isDecision()
                        && !wanted.hasFormOf(old)
                        && !diff.isOfSomethingNew(old)
                        && !schema.isView(old.owner()))
                .toList();
        // Drops the removed foreign keys at once. Otherwise the new release could not delete a row that held-back data
        // refers to.
        removed.stream()
                .filter(old -> old.kind() == FactKind.FOREIGN_KEY
                        && !wanted.hasExactly(RenameDetector.renamed(old, old.owner(), successors(old.owner()))))
                .forEach(old ->
                        schema.foreignKeysOn(old.owner(), old.columns()).forEach(key -> parts.drop(old.owner(), key)));
        for (Fact old : removed) {
            if (wanted.hasTable(old.owner())) {
                removeFromTable(old);
            } else if (List.of(FactKind.TABLE, FactKind.SEQUENCE, FactKind.ENUM).contains(old.kind())) {
                String what = old.kind() == FactKind.ENUM ? "type" : old.kind().word();
                diff.hold(
                        Fact.of(FactKind.HELD, old.owner(), what),
                        "no entity has this " + what + " any more, and it stays");
            }
        }
        before.all(FactKind.TRIGGER).forEach(this::dropIfHarmful);
    }

    /**
     * Loosens the held-back columns. Call this after the triggers are planned, since a column's default would mislead
     * them.
     */
    void loosenHeldColumns() {
        before.all(FactKind.HELD).stream()
                .filter(held -> !held.columns().isEmpty() && wanted.hasTable(held.owner()))
                .forEach(this::loosen);
    }

    private boolean isWanted(SqlName table, SqlName column) {
        return wanted.has(FactKind.COLUMN, table, column);
    }

    /** Maps the former name of each renamed column to its new name. Skips a former name that an entity uses again. */
    private Map<SqlName, SqlName> successors(SqlName table) {
        Map<SqlName, SqlName> successors = new HashMap<>();
        before.of(table, FactKind.RENAMED).stream()
                .filter(rename -> !rename.columns().isEmpty() && !isWanted(table, new SqlName(rename.detail())))
                .forEach(rename -> successors.put(new SqlName(rename.detail()), rename.column()));
        return successors;
    }

    private void removeFromTable(Fact old) {
        SqlName table = old.owner();
        boolean isOfHeldColumn = old.columns().stream().anyMatch(column -> !isWanted(table, column));
        boolean isOfRenamedColumn = old.columns().stream().anyMatch(successors(table)::containsKey);
        switch (old.kind()) {
            case COLUMN -> holdColumn(old);
            case REQUIRED -> {
                if (!isOfHeldColumn
                        && requireNonNull(schema.column(table, old.column())).isRequired()) {
                    diff.sql.makeOptional(table.sql(), old.column().sql());
                    dropFill(table, old.column());
                }
            }
            case PRIMARY_KEY -> dropPrimaryKey(old);
            case UNIQUE -> {
                if (!isOfHeldColumn
                        || (isOfRenamedColumn
                                && !wanted.hasFormOf(RenameDetector.renamed(old, table, successors(table))))) {
                    dropUnique(old);
                }
            }
            case INDEX -> {
                IndexModel index = isOfHeldColumn ? null : schema.indexLike(old);
                boolean servesKey = wanted.of(table, FactKind.FOREIGN_KEY).stream()
                        .anyMatch(key -> key.columns().equals(old.columns()));
                if (index != null && !index.isUnique() && !servesKey) {
                    parts.drop(table, index);
                }
            }
            case CHECK -> {
                CheckModel check = schema.checkLike(old);
                if (check != null) {
                    parts.drop(table, check);
                }
            }
            case VALUES, RANGE -> {
                AllowedValues former = AllowedValues.of(old);
                boolean isEnum = former.isList() || before.has(FactKind.ORDINALS, table, old.column());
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

    /** Removes the default that was added only to fill a required column. An optional column does not need it. */
    private void dropFill(SqlName table, SqlName column) {
        String value = requireNonNull(schema.column(table, column)).defaultValue();
        if (before.has(FactKind.FILLED, table, column) && !wanted.has(FactKind.ZERO, table, column)) {
            before.remove(Fact.of(FactKind.FILLED, table, column, ""));
            if (!value.isEmpty()) {
                diff.sql.changeDefault(table.sql(), column.sql(), value, "");
            }
        }
    }

    private void holdColumn(Fact old) {
        SqlName successor = successors(old.owner()).get(old.column());
        diff.hold(
                Fact.of(FactKind.HELD, old.owner(), old.column(), ""),
                successor == null
                        ? "no entity has this column any more. It stays with its values, and is no longer required"
                        : "it stays for the previous release, and a trigger keeps it equal to " + successor);
        for (Fact added : successor == null ? wanted.all(FactKind.COLUMN) : List.<Fact>of()) {
            if (added.column().equals(old.column())
                    && diff.isOfSomethingNew(added)
                    && !before.storesSameField(old.owner(), old.column(), wanted, added.owner(), added.column())
                    && (refersTo(added.owner(), old.owner()) || refersTo(old.owner(), added.owner()))
                    && !diff.prompts.says(Answer.NO_RENAME, old.label())
                    && !Objects.equals(
                            diff.prompts.confirms("Has " + old.label() + " moved to " + added.owner() + "?"), false)) {
                diff.prompts.refuse(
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

    private boolean refersTo(SqlName child, SqlName parent) {
        return wanted.of(child, FactKind.FOREIGN_KEY).stream()
                .anyMatch(key -> diff.referenceOf(key).parent().equals(parent));
    }

    private void dropPrimaryKey(Fact old) {
        KeyModel key = schema.keyOn(old.owner(), old.columns());
        if (key == null || !key.isPrimary() || diff.prompts.says(Answer.ACCEPT, old.label())) {
            return;
        } else if (!wanted.of(old.owner(), FactKind.ENTITY).isEmpty()) {
            diff.prompts.cannotExpress(
                    old,
                    "it is no longer the entity's primary key",
                    "If only the field has a new name, keep the column's with @Column.");
        }
        parts.drop(old.owner(), key);
    }

    private void dropUnique(Fact old) {
        KeyModel key = schema.keyOn(old.owner(), old.columns());
        IndexModel index = schema.uniqueIndexOn(old.owner(), old.columns());
        old.columns().forEach(column -> diff.isFreeToChange(old.owner(), column, false));
        if (key != null && !key.isPrimary()) {
            parts.drop(old.owner(), key);
        }
        if (index != null) {
            parts.drop(old.owner(), index);
        }
    }

    /**
     * Returns whether a renamed column's successor is required. A successor that does not exist yet counts as required,
     * since the rename of an optional column with a default is refused.
     */
    private boolean isRequired(SqlName table, SqlName successor) {
        ColumnModel actual = schema.column(table, successor);
        return actual == null
                || wanted.has(FactKind.REQUIRED, table, successor)
                || (actual.isRequired() && !before.has(FactKind.REQUIRED, table, successor));
    }

    /**
     * Makes a held-back column optional and adjusts its default. The new release inserts rows without the column, and
     * the previous release must still read them.
     */
    private void loosen(Fact held) {
        SqlName table = held.owner();
        ColumnModel column = requireNonNull(schema.column(table, held.column()));
        SqlName successor = successors(table).get(held.column());
        if (column.isRequired()
                && column.generation().isEmpty()
                && column.identity().isEmpty()) {
            diff.sql.makeOptional(table.sql(), held.column().sql());
        }
        boolean bearsDefault = successor != null
                ? isRequired(table, successor)
                : before.keysWith(table, held.column()).isEmpty()
                        && before.of(table, FactKind.TRIGGER).stream()
                                .noneMatch(
                                        trigger -> SqlName.all(trigger.trigger().followed())
                                                .contains(held.column()));
        String zero = successor == null ? before.detail(FactKind.ZERO, table, held.column()) : "";
        if (!bearsDefault && !column.defaultValue().isEmpty()) {
            diff.sql.changeDefault(table.sql(), held.column().sql(), column.defaultValue(), "");
        } else if (bearsDefault
                && !zero.isEmpty()
                && (column.defaultValue() + column.generation()).isEmpty()
                && schema.limitsOf(table, held.column()).values().stream().allMatch(limit -> limit.allows(zero))) {
            diff.sql.changeDefault(table.sql(), held.column().sql(), "", zero);
        }
    }

    private void dropIfHarmful(Fact fact) {
        SqlName table = fact.owner();
        SyncTrigger trigger = fact.trigger();
        if (trigger.isForRename()
                && !wanted.has(FactKind.FOREIGN_KEY, table, fact.column())
                && before.has(FactKind.FOREIGN_KEY, table, fact.column())) {
            // Drops the foreign key of the former column too, which has kept it since the rename.
            schema.foreignKeysOn(table, List.of(fact.columns().get(1))).forEach(key -> parts.drop(table, key));
        }
        if (trigger.isForRename() && fact.columns().stream().allMatch(column -> isWanted(table, column))) {
            diff.refuseUntilDropped(table + "." + fact.columns().get(1), fact.label());
        } else if (!trigger.isForRename()
                && trigger.followed().isEmpty()
                && isWanted(table, fact.column())
                && !wanted.has(FactKind.REQUIRED, table, fact.column())
                && !wanted.has(FactKind.ZERO, table, fact.column())) {
            before.remove(fact);
            diff.sql.add(new AlterStep(AlterPhase.UNLINK, diff.sql.drop(trigger), diff.sql.restore(trigger))
                    .saying(fact.column() + " may be NULL again."));
        }
    }
}
