package dev.pilgrim.internal.tools.generate.changes;

import dev.pilgrim.internal.dialect.common.alter.Alterations;
import dev.pilgrim.internal.dialect.common.alter.Phase;
import dev.pilgrim.internal.dialect.common.alter.Step;
import dev.pilgrim.internal.dialect.common.alter.Trigger;
import dev.pilgrim.internal.message.Phrase;
import dev.pilgrim.internal.schema.Column;
import dev.pilgrim.internal.tools.generate.facts.Fact;
import dev.pilgrim.internal.tools.generate.facts.Facts;
import dev.pilgrim.internal.tools.generate.facts.Kind;
import dev.pilgrim.internal.tools.generate.facts.Name;
import dev.pilgrim.internal.tools.generate.facts.SqlType;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Adds and changes the columns of tables that have rows, so that the previous release can go on writing. */
final class ColumnChanges {
    private final Situation situation;
    private final Facts wanted;
    private final Alterations sql;
    private final Parts parts;
    private final Collection<Fact> due;
    private final Set<String> filled = new HashSet<>();

    ColumnChanges(Situation situation, Parts parts, Collection<Fact> due) {
        this.situation = situation;
        this.wanted = situation.wanted;
        this.sql = situation.sql;
        this.parts = parts;
        this.due = new HashSet<>(due);
    }

    /** Returns the labels of the new columns whose rows get a value. */
    Set<String> plan(Map<Fact, Renames.Former> formers) {
        for (Fact fact : wanted.all(Kind.COLUMN)) {
            Column actual = situation.schema.column(fact.owner(), fact.column());
            if (actual != null) {
                change(fact, actual);
            } else if (formers.containsKey(fact)) {
                addSuccessor(fact, formers.get(fact));
            } else if (situation.schema.table(fact.owner()) != null) {
                add(fact);
            }
        }
        return filled;
    }

    private boolean isDue(Kind kind, Fact column) {
        return due.contains(wanted.formOf(Fact.of(kind, column.owner(), column.column(), "")));
    }

    private String detail(Kind kind, Fact column) {
        return wanted.detail(kind, column.owner(), column.column());
    }

    private void addAs(Fact fact, String type, String value, boolean isRequired) {
        sql.addColumn(
                fact.owner().sql(),
                fact.column().sql(),
                NewObjects.definitionOf(wanted, fact.owner(), fact.column(), type, value, isRequired));
        if (isDue(Kind.COMMENT, fact)) {
            sql.add(new Step(
                    Phase.COLUMNS,
                    List.of(NewObjects.commandFor(
                            Fact.of(Kind.COMMENT, fact.owner(), fact.column(), detail(Kind.COMMENT, fact)))),
                    List.of()));
        }
    }

    private boolean isInPrimaryKey(Fact column) {
        return wanted.of(column.owner(), Kind.PRIMARY_KEY).stream()
                .anyMatch(key -> key.columns().contains(column.column()));
    }

    private void add(Fact fact) {
        boolean isRequired = isDue(Kind.REQUIRED, fact);
        if (isDue(Kind.IDENTITY, fact) || isInPrimaryKey(fact)) {
            situation.dialogue.refuse(
                    "cannot-express",
                    fact.label(),
                    "it is new, numbers the rows or is in their primary key, and the table has rows",
                    "Write that script yourself, and generate again.");
            return;
        } else if (isDue(Kind.GENERATED, fact)) {
            addAs(fact, fact.detail(), "", isRequired);
            return;
        }
        boolean needsValue = isRequired || isDue(Kind.ZERO, fact);
        Fills.Fill fill = new Fills(situation).of(fact, needsValue);
        String declared = detail(Kind.DEFAULT, fact);
        if (fill == null) {
            addAs(fact, fact.detail(), "", false);
            return;
        }
        filled.add(fact.label());
        boolean isInstant = fill.isConstant() && (needsValue || fill.isDeclared());
        String first = isInstant ? sql.asDefault(fill.sql(), fact.detail()) : "";
        addAs(fact, fact.detail(), first, isInstant && isRequired);
        if (isInstant && declared.isEmpty()) {
            situation.before.add(Fact.of(Kind.FILLED, fact.owner(), fact.column(), ""));
        }
        if (!declared.isEmpty() && !(isInstant && fill.isDeclared())) {
            sql.changeDefault(fact.owner().sql(), fact.column().sql(), first, declared);
        }
        if (!isInstant) {
            fillAndRequire(
                    fact, fill, (needsValue || !sourcesOf(fact, fill).isEmpty()) && declared.isEmpty(), declared);
        }
    }

    private void fillAndRequire(Fact fact, Fills.Fill fill, boolean needsTrigger, String currentDefault) {
        String table = fact.owner().sql();
        String column = fact.column().sql();
        boolean hasTrigger = needsTrigger
                && (situation.before.of(fact.owner(), Kind.TRIGGER).stream()
                                .anyMatch(old -> old.column().equals(fact.column()))
                        || addTrigger(fact, fill, currentDefault));
        sql.fill(table, column, fill.sql());
        if (isDue(Kind.REQUIRED, fact)) {
            sql.require(
                    table,
                    column,
                    situation.nameFor(fact, "required"),
                    hasTrigger && sourcesOf(fact, fill).isEmpty());
        }
    }

    /** The columns that a new column's fill reads, and that only the previous release has. */
    private List<Name> sourcesOf(Fact fact, Fills.Fill fill) {
        return fill.columns().stream()
                .filter(column ->
                        situation.isOfSomethingNew(fact) && situation.before.has(Kind.HELD, fact.owner(), column))
                .toList();
    }

    private boolean addTrigger(Fact fact, Fills.Fill fill, String currentDefault) {
        List<Name> sources = sourcesOf(fact, fill);
        // The next release writes NULL into each source, and may mean NULL here too.
        String value = sources.isEmpty() || isDue(Kind.REQUIRED, fact) || isDue(Kind.ZERO, fact)
                ? fill.sql()
                : sources.stream()
                        .map(source -> source.sql() + " IS NOT NULL")
                        .collect(Collectors.joining(" OR ", "CASE WHEN ", " THEN " + fill.sql() + " END"));
        Trigger trigger = new Trigger(
                situation.nameFor(fact, "fill"),
                fact.owner().sql(),
                fact.column().sql(),
                value,
                Name.sqlOf(Stream.concat(sources.stream(), fill.columns().stream())
                        .distinct()
                        .toList()),
                sources.size());
        List<String> create = sql.create(trigger);
        if (create.isEmpty()) {
            situation.dialogue.note(
                    "stops-previous-release",
                    fact.label(),
                    "this database cannot fill it in the rows that the previous release inserts",
                    "Stop that release first.");
            return false;
        } else if (!sql.hasTriggers() && currentDefault.isEmpty()) {
            sql.changeDefault(trigger.table(), trigger.column(), "", fill.sql());
            situation.before.add(Fact.of(Kind.FILLED, fact.owner(), fact.column(), ""));
        }
        sql.add(new Step(Phase.COLUMNS, create, sql.drop(trigger))
                .saying("The previous release may write no value here."));
        situation.hold(
                Fact.of(fact.owner(), trigger),
                "it fills " + fact.label() + " where the previous release writes no value");
        return true;
    }

    /** Or "". */
    private String obstacleTo(Fact fact, Column former, boolean isRequired) {
        if (isInPrimaryKey(fact)) {
            return "is in the primary key";
        } else if (!(former.generation() + former.identity()).isEmpty()
                || former.options().toUpperCase(Locale.ROOT).contains("ON UPDATE")) {
            return "the database fills";
        } else if (!isRequired
                && (isDue(Kind.DEFAULT, fact) || !former.defaultValue().isEmpty())) {
            return "has a default and allows NULL";
        }
        return isRequired && !former.isRequired() ? "becomes required at the same time" : "";
    }

    private void addSuccessor(Fact fact, Renames.Former former) {
        Name table = fact.owner();
        // The schema may require what the entity has never said.
        boolean isRequired = isDue(Kind.REQUIRED, fact)
                || (former.column().isRequired() && !situation.before.has(Kind.REQUIRED, table, former.name()));
        String obstacle = obstacleTo(fact, former.column(), isRequired);
        if (!obstacle.isEmpty()) {
            situation.dialogue.refuse(
                    "cannot-express",
                    fact.label(),
                    "two releases cannot share a renamed column that " + obstacle,
                    "Keep the column's name with @Column(name = \"" + former.name()
                            + "\"). Or write that script yourself, and generate again.");
            return;
        }
        situation.isFreeToChange(table, former.name(), false);
        SqlType wantedType = situation.typeOf(fact.detail());
        SqlType formerType = situation.typeOf(former.column().type());
        String earlier = situation.before.detail(Kind.COLUMN, table, former.name());
        boolean isUnchanged = formerType.suits(wantedType)
                && (earlier.isEmpty()
                        ? wantedType.isUnstated()
                        : situation.typeOf(earlier).holds(wantedType));
        boolean isSpeltAsWanted = wantedType.family() == SqlType.Family.OTHER
                || (formerType.holds(wantedType)
                        && wantedType.holds(formerType)
                        && wantedType.family() != SqlType.Family.TIMESTAMP
                        && wantedType.family() != SqlType.Family.ENUM);
        // Each has to take the other's values.
        String type = !isUnchanged && !formerType.holds(wantedType)
                ? widen(fact, former.name(), former.column())
                : isSpeltAsWanted ? fact.detail() : former.column().type();
        addAs(
                fact,
                detail(Kind.OPTIONS, fact).isEmpty() ? sql.withCollation(type, table.sql(), former.column()) : type,
                "",
                false);
        Trigger trigger = new Trigger(
                situation.nameFor(fact, "sync"),
                table.sql(),
                fact.column().sql(),
                "",
                List.of(former.name().sql()),
                0);
        sql.add(new Step(Phase.COLUMNS, sql.create(trigger), sql.drop(trigger))
                .saying("The previous release uses " + former.name() + ", and the next one " + fact.column() + "."));
        situation.before.add(Fact.of(table, trigger));
        sql.fill(table.sql(), fact.column().sql(), former.name().sql());
        filled.add(fact.label());
        if (isRequired) {
            sql.require(table.sql(), fact.column().sql(), situation.nameFor(fact, "required"), true);
        }
    }

    /** Returns the type that the column has afterwards. */
    private String widen(Fact fact, Name name, Column actual) {
        SqlType from = situation.typeOf(actual.type());
        SqlType to = situation.typeOf(fact.detail());
        boolean changesZone = from.family() == SqlType.Family.TIMESTAMP
                && to.family() == from.family()
                && from.hasZone() != to.hasZone();
        String type = changesZone ? null : from.widenedFor(to, fact.detail());
        if (type == null) {
            situation.dialogue.cannotExpress(
                    fact,
                    "a change from " + actual.type() + " to " + fact.detail()
                            + " could alter values, and would stop the previous release",
                    Phrase.of("Give the field a new column, with ", Phrase.flag("fill"), " to convert the values."));
            return actual.type();
        }
        situation.isFreeToChange(fact.owner(), name, true);
        if (sql.foreignKeysHoldTypes()) {
            parts.unlinkAround(fact.owner(), name);
        }
        sql.changeType(fact.owner().sql(), name.sql(), actual, type);
        return type;
    }

    private void change(Fact fact, Column actual) {
        Name table = fact.owner();
        if (due.contains(fact)) {
            widen(fact, fact.column(), actual);
        }
        noteWhatStays(fact, actual);
        String value = actual.defaultValue();
        if (isDue(Kind.DEFAULT, fact)) {
            sql.changeDefault(table.sql(), fact.column().sql(), value, detail(Kind.DEFAULT, fact));
            value = detail(Kind.DEFAULT, fact);
        }
        if ((isDue(Kind.REQUIRED, fact) || isDue(Kind.ZERO, fact))
                && situation.isFreeToChange(table, fact.column(), false)) {
            Fills.Fill fill = new Fills(situation).of(fact, true);
            if (fill != null) {
                fillAndRequire(fact, fill, true, value);
            }
        }
    }

    private void noteWhatStays(Fact fact, Column actual) {
        String earlier = situation.before.detail(Kind.COLUMN, fact.owner(), fact.column());
        SqlType type = situation.typeOf(fact.detail());
        if (earlier.isEmpty()) {
            return;
        } else if (!type.isUnstated()
                && type.family() != SqlType.Family.ENUM
                && !due.contains(fact)
                && !type.holds(situation.typeOf(earlier))
                && !type.holds(situation.typeOf(actual.type()))) {
            situation.dialogue.note(
                    "stays-wider",
                    fact.label(),
                    "it stays " + actual.type() + ", since rows may not fit " + fact.detail(),
                    "Narrow it in a script of your own, if you want to.");
        }
        for (Kind kind : List.of(Kind.OPTIONS, Kind.COMMENT)) {
            if (!detail(kind, fact).equals(situation.before.detail(kind, fact.owner(), fact.column()))) {
                situation.dialogue.note(
                        "not-expressed",
                        fact.label(),
                        "a change to the " + kind.word() + " of a column is not generated",
                        "Write that script yourself, if you want it.");
            }
        }
    }
}
