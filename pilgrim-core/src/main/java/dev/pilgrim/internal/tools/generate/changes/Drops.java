package dev.pilgrim.internal.tools.generate.changes;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.internal.dialect.common.alter.Phase;
import dev.pilgrim.internal.dialect.common.alter.Step;
import dev.pilgrim.internal.dialect.common.alter.Trigger;
import dev.pilgrim.internal.schema.Index;
import dev.pilgrim.internal.schema.Key;
import dev.pilgrim.internal.schema.SchemaObject;
import dev.pilgrim.internal.schema.Table;
import dev.pilgrim.internal.schema.Words;
import dev.pilgrim.internal.tools.generate.facts.Fact;
import dev.pilgrim.internal.tools.generate.facts.Facts;
import dev.pilgrim.internal.tools.generate.facts.Kind;
import dev.pilgrim.internal.tools.generate.facts.Name;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** What was held back: it is forgotten once it is gone, and dropped when the user asks. */
public final class Drops {
    private static final List<String> ORDER = List.of("view", "", "table", "sequence", "type");

    private final Situation situation;
    private final Facts before;
    private final Replayed schema;
    private final List<String> commands = new ArrayList<>();

    public Drops(Situation situation) {
        this.situation = situation;
        this.before = situation.before;
        this.schema = situation.schema;
    }

    public void forgetWhatIsOver() {
        for (Fact fact : before.all()) {
            boolean isOver = switch (fact.kind()) {
                case HELD ->
                    fact.detail().equals("view")
                            ? !schema.isView(fact.owner())
                            : situation.isOfSomethingNew(fact) || isWanted(fact);
                case TRIGGER ->
                    situation.isOfSomethingNew(fact)
                            || !(schema.hasOther(fact.label())
                                    || requireNonNull(schema.column(fact.owner(), fact.column()))
                                            .options()
                                            .contains("default on null"));
                case RENAMED -> !isWanted(fact);
                case FILLED -> !isWanted(fact) || situation.wanted.has(Kind.DEFAULT, fact.owner(), fact.column());
                default -> false;
            };
            if (isOver) {
                before.remove(fact);
            }
            if (isOver
                    && fact.kind() == Kind.HELD
                    && !fact.detail().equals("view")
                    && !situation.isOfSomethingNew(fact)) {
                situation.dialogue.note(
                        "in-use-again",
                        fact.label(),
                        "it was held back, and an entity has it again, with the values that it had then",
                        "Check that this is meant.");
            }
        }
    }

    private boolean isWanted(Fact fact) {
        return fact.columns().isEmpty()
                ? Stream.of(Kind.TABLE, Kind.SEQUENCE, Kind.ENUM)
                        .anyMatch(kind -> situation.wanted.hasFormOf(Fact.of(kind, fact.owner(), "")))
                : situation.wanted.has(Kind.COLUMN, fact.owner(), fact.column());
    }

    /** Returns what it drops. */
    public List<Fact> plan(Predicate<String> isAsked) {
        List<Fact> held = before.all(Kind.HELD).stream()
                .filter(fact -> isAsked.test(fact.label()))
                .sorted(Comparator.comparing(fact -> ORDER.indexOf(fact.detail())))
                .toList();
        List<Fact> triggers = before.all(Kind.TRIGGER).stream()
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
            situation.sql.add(new Step(Phase.DROP, List.copyOf(commands), null)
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
        Trigger trigger = fact.trigger();
        // The default has reached the new column through the trigger.
        String value = trigger.isForRename()
                ? requireNonNull(schema.column(fact.owner(), fact.columns().get(1)))
                        .defaultValue()
                : "";
        if (!value.isEmpty()) {
            situation.sql.changeDefault(trigger.table(), trigger.column(), "", value);
            situation.sql.take().forEach(step -> commands.addAll(step.up()));
        }
        commands.addAll(situation.sql.drop(trigger));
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
        Name table = fact.owner();
        for (SchemaObject code : schema.codeWith(table, fact.column())) {
            // MySQL would leave it broken.
            if (!goingToo.contains(code.bareName().replaceFirst("_(insert|update)$", ""))) {
                situation.dialogue.refuse(
                        "in-use", fact.label(), "the " + code.label() + " names it", "Change or drop that first.");
            }
        }
        Table actual = schema.existing(table);
        Predicate<List<Name>> isShared = columns -> columns.size() > 1 && columns.contains(fact.column());
        List<Key> keys = actual.keys().stream()
                .filter(key -> isShared.test(Name.all(key.columns())))
                .toList();
        List<Index> indexes = actual.indexes().stream()
                .filter(index -> isShared.test(schema.columnsOf(index)))
                .toList();
        boolean isRenamed = before.of(table, Kind.RENAMED).stream()
                .anyMatch(rename -> new Name(rename.detail()).equals(fact.column()));
        Stream.concat(keys.stream().map(Key::name), indexes.stream().map(Index::name))
                .filter(name -> !isRenamed)
                .forEach(name -> situation.dialogue.note(
                        "dropped-with-it",
                        fact.label(),
                        Words.of("the key or index", name, "goes with it, and has other columns too"),
                        "Add one for those, if you need it."));
        if (situation.sql.foreignKeysHoldIndexes()) {
            // MySQL would shrink a unique key to its other columns, and H2 would refuse.
            Parts parts = new Parts(situation);
            schema.foreignKeysOn(table, fact.columns()).forEach(key -> parts.drop(table, key));
            keys.forEach(key -> parts.drop(table, key));
            indexes.forEach(index -> parts.drop(table, index));
            List.copyOf(schema.limitsOf(table, fact.column()).keySet()).forEach(check -> parts.drop(table, check));
            parts.relink(new KeyChanges(situation, parts, List.of())::ensureIndex);
            situation.sql.take().forEach(step -> commands.addAll(step.up()));
        }
        commands.add(
                "ALTER TABLE " + table.sql() + " DROP COLUMN " + fact.column().sql());
    }
}
