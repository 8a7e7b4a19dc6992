package dev.pilgrim.internal.tools.generate.changes;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.internal.dialect.common.alter.AlterPhase;
import dev.pilgrim.internal.dialect.common.alter.AlterStep;
import dev.pilgrim.internal.dialect.common.alter.SyncTrigger;
import dev.pilgrim.internal.schema.IndexModel;
import dev.pilgrim.internal.schema.KeyModel;
import dev.pilgrim.internal.schema.SchemaObject;
import dev.pilgrim.internal.schema.SqlText;
import dev.pilgrim.internal.schema.TableModel;
import dev.pilgrim.internal.tools.generate.facts.Fact;
import dev.pilgrim.internal.tools.generate.facts.FactKind;
import dev.pilgrim.internal.tools.generate.facts.FactSet;
import dev.pilgrim.internal.tools.generate.facts.SqlName;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Handles the objects whose drop was held back for the previous release. It drops them when the user asks, and forgets
 * them once they are gone.
 */
public final class DeferredDropPlanner {
    private static final List<String> ORDER = List.of("view", "", "table", "sequence", "type");

    private final DiffContext diff;
    private final FactSet before;
    private final ReplayedSchema schema;
    private final List<String> commands = new ArrayList<>();

    public DeferredDropPlanner(DiffContext diff) {
        this.diff = diff;
        this.before = diff.before;
        this.schema = diff.schema;
    }

    public void forgetWhatIsOver() {
        for (Fact fact : before.all()) {
            boolean isOver = switch (fact.kind()) {
                case HELD ->
                    fact.detail().equals("view")
                            ? !schema.isView(fact.owner())
                            : diff.isOfSomethingNew(fact) || isWanted(fact);
                case TRIGGER ->
                    diff.isOfSomethingNew(fact)
                            || !(schema.hasOther(fact.label())
                                    || requireNonNull(schema.column(fact.owner(), fact.column()))
                                            .options()
                                            .contains("default on null"));
                case RENAMED -> !isWanted(fact);
                case FILLED -> !isWanted(fact) || diff.wanted.has(FactKind.DEFAULT, fact.owner(), fact.column());
                default -> false;
            };
            if (isOver) {
                before.remove(fact);
            }
            if (isOver
                    && fact.kind() == FactKind.HELD
                    && !fact.detail().equals("view")
                    && !diff.isOfSomethingNew(fact)) {
                diff.prompts.note(
                        "in-use-again",
                        fact.label(),
                        "it was held back, and an entity has it again, with the values that it had then",
                        "Check that this is meant.");
            }
        }
    }

    private boolean isWanted(Fact fact) {
        return fact.columns().isEmpty()
                ? Stream.of(FactKind.TABLE, FactKind.SEQUENCE, FactKind.ENUM)
                        .anyMatch(kind -> diff.wanted.hasFormOf(Fact.of(kind, fact.owner(), "")))
                : diff.wanted.has(FactKind.COLUMN, fact.owner(), fact.column());
    }

    /** Plans the drops that the user has asked for. Returns the held-back facts that are dropped. */
    public List<Fact> plan(Predicate<String> isAsked) {
        List<Fact> held = before.all(FactKind.HELD).stream()
                .filter(fact -> isAsked.test(fact.label()))
                .sorted(Comparator.comparing(fact -> ORDER.indexOf(fact.detail())))
                .toList();
        List<Fact> triggers = before.all(FactKind.TRIGGER).stream()
                .filter(trigger -> isAsked.test(trigger.label())
                        || held.stream()
                                .anyMatch(fact -> fact.owner().equals(trigger.owner())
                                        && trigger.columns().containsAll(fact.columns())))
                .toList();
        triggers.forEach(this::dropTrigger);
        held.forEach(before::remove);
        for (Fact fact : held) {
            if (fact.columns().isEmpty()) {
                dropWhole(fact);
            } else {
                dropColumn(
                        fact,
                        Stream.concat(held.stream(), triggers.stream())
                                .map(Fact::label)
                                .toList());
            }
        }
        if (!commands.isEmpty()) {
            diff.sql.add(new AlterStep(AlterPhase.DROP, List.copyOf(commands), null)
                    .breaking(
                            "drop-table",
                            "drop-column",
                            "drop-view",
                            "copying-alter",
                            "blocking-rebuild",
                            "add-foreign-key"));
        }
        return held;
    }

    private void dropTrigger(Fact fact) {
        before.remove(fact);
        SyncTrigger trigger = fact.trigger();
        // Gives the new column the old column's default. With the trigger in place, that value reached the new column
        // through the trigger.
        String value = trigger.isForRename()
                ? requireNonNull(schema.column(fact.owner(), fact.columns().get(1)))
                        .defaultValue()
                : "";
        if (!value.isEmpty()) {
            diff.sql.changeDefault(trigger.table(), trigger.column(), "", value);
            diff.sql.take().forEach(step -> commands.addAll(step.up()));
        }
        commands.addAll(diff.sql.drop(trigger));
    }

    private void dropWhole(Fact fact) {
        if (fact.detail().equals("type")) {
            commands.add("DROP CAST IF EXISTS (varchar AS " + fact.owner().sql() + ")");
            commands.add("DROP CAST IF EXISTS (" + fact.owner().sql() + " AS varchar)");
        }
        commands.add("DROP " + fact.detail().toUpperCase(Locale.ROOT) + " "
                + fact.owner().sql());
        before.all().stream()
                .filter(part -> fact.detail().equals("table") && part.owner().equals(fact.owner()))
                .forEach(before::remove);
    }

    private void dropColumn(Fact fact, List<String> goingToo) {
        SqlName table = fact.owner();
        for (SchemaObject code : schema.codeWith(table, fact.column())) {
            // Refuses to drop a column that a remaining view or trigger uses. MySQL would leave that object broken.
            if (!goingToo.contains(code.bareName().replaceFirst("_(insert|update)$", ""))) {
                diff.prompts.refuse(
                        "in-use", fact.label(), "the " + code.label() + " names it", "Change or drop that first.");
            }
        }
        TableModel actual = schema.existing(table);
        Predicate<List<SqlName>> isShared = columns -> columns.size() > 1 && columns.contains(fact.column());
        List<KeyModel> keys = actual.keys().stream()
                .filter(key -> isShared.test(SqlName.all(key.columns())))
                .toList();
        List<IndexModel> indexes = actual.indexes().stream()
                .filter(index -> isShared.test(schema.columnsOf(index)))
                .toList();
        boolean isRenamed = before.of(table, FactKind.RENAMED).stream()
                .anyMatch(rename -> new SqlName(rename.detail()).equals(fact.column()));
        Stream.concat(keys.stream().map(KeyModel::name), indexes.stream().map(IndexModel::name))
                .filter(name -> !isRenamed)
                .forEach(name -> diff.prompts.note(
                        "dropped-with-it",
                        fact.label(),
                        SqlText.of("the key or index", name, "goes with it, and has other columns too"),
                        "Add one for those, if you need it."));
        if (diff.sql.foreignKeysHoldIndexes()) {
            // Drops the column's keys, indexes and checks first. Otherwise MySQL would shrink a unique key to its other
            // columns, and H2 would refuse the drop.
            ConstraintDropper parts = new ConstraintDropper(diff);
            schema.foreignKeysOn(table, fact.columns()).forEach(key -> parts.drop(table, key));
            keys.forEach(key -> parts.drop(table, key));
            indexes.forEach(index -> parts.drop(table, index));
            List.copyOf(schema.limitsOf(table, fact.column()).keySet()).forEach(check -> parts.drop(table, check));
            parts.relink(new KeyPlanner(diff, parts, List.of())::ensureIndex);
            diff.sql.take().forEach(step -> commands.addAll(step.up()));
        }
        commands.add(
                "ALTER TABLE " + table.sql() + " DROP COLUMN " + fact.column().sql());
    }
}
