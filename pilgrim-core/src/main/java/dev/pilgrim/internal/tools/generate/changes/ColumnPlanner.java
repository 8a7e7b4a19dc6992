package dev.pilgrim.internal.tools.generate.changes;

import dev.pilgrim.internal.dialect.common.alter.AlterPhase;
import dev.pilgrim.internal.dialect.common.alter.AlterStep;
import dev.pilgrim.internal.dialect.common.alter.AlterWriter;
import dev.pilgrim.internal.dialect.common.alter.SyncTrigger;
import dev.pilgrim.internal.message.Phrase;
import dev.pilgrim.internal.schema.ColumnModel;
import dev.pilgrim.internal.tools.generate.facts.Fact;
import dev.pilgrim.internal.tools.generate.facts.FactKind;
import dev.pilgrim.internal.tools.generate.facts.FactSet;
import dev.pilgrim.internal.tools.generate.facts.SqlName;
import dev.pilgrim.internal.tools.generate.facts.SqlType;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Adds and changes the columns of existing tables, in a way that lets the previous release go on writing. */
final class ColumnPlanner {
    private final DiffContext diff;
    private final FactSet wanted;
    private final AlterWriter sql;
    private final ConstraintDropper parts;
    private final Collection<Fact> due;
    private final Set<String> filled = new HashSet<>();

    ColumnPlanner(DiffContext diff, ConstraintDropper parts, Collection<Fact> due) {
        this.diff = diff;
        this.wanted = diff.wanted;
        this.sql = diff.sql;
        this.parts = parts;
        this.due = new HashSet<>(due);
    }

    /** Plans the column changes. Returns the labels of the new columns that are filled in existing rows. */
    Set<String> plan(Map<Fact, RenameDetector.Former> formers) {
        for (Fact fact : wanted.all(FactKind.COLUMN)) {
            ColumnModel actual = diff.schema.column(fact.owner(), fact.column());
            if (actual != null) {
                change(fact, actual);
            } else if (formers.containsKey(fact)) {
                addSuccessor(fact, formers.get(fact));
            } else if (diff.schema.table(fact.owner()) != null) {
                add(fact);
            }
        }
        return filled;
    }

    private boolean isDue(FactKind kind, Fact column) {
        return due.contains(wanted.formOf(Fact.of(kind, column.owner(), column.column(), "")));
    }

    private String detail(FactKind kind, Fact column) {
        return wanted.detail(kind, column.owner(), column.column());
    }

    private void addAs(Fact fact, String type, String value, boolean isRequired) {
        sql.addColumn(
                fact.owner().sql(),
                fact.column().sql(),
                CreationPlanner.definitionOf(wanted, fact.owner(), fact.column(), type, value, isRequired));
        if (isDue(FactKind.COMMENT, fact)) {
            sql.add(new AlterStep(
                    AlterPhase.COLUMNS,
                    List.of(CreationPlanner.commandFor(
                            Fact.of(FactKind.COMMENT, fact.owner(), fact.column(), detail(FactKind.COMMENT, fact)))),
                    List.of()));
        }
    }

    private boolean isInPrimaryKey(Fact column) {
        return wanted.of(column.owner(), FactKind.PRIMARY_KEY).stream()
                .anyMatch(key -> key.columns().contains(column.column()));
    }

    private void add(Fact fact) {
        boolean isRequired = isDue(FactKind.REQUIRED, fact);
        if (isDue(FactKind.IDENTITY, fact) || isInPrimaryKey(fact)) {
            diff.prompts.refuse(
                    "cannot-express",
                    fact.label(),
                    "it is new, numbers the rows or is in their primary key, and the table has rows",
                    "Write that script yourself, and generate again.");
            return;
        } else if (isDue(FactKind.GENERATED, fact)) {
            addAs(fact, fact.detail(), "", isRequired);
            return;
        }
        boolean needsValue = isRequired || isDue(FactKind.ZERO, fact);
        FillValueFinder.Fill fill = new FillValueFinder(diff).of(fact, needsValue);
        String declared = detail(FactKind.DEFAULT, fact);
        if (fill == null) {
            addAs(fact, fact.detail(), "", false);
            return;
        }
        filled.add(fact.label());
        boolean isInstant = fill.isConstant() && (needsValue || fill.isDeclared());
        String first = isInstant ? sql.asDefault(fill.sql(), fact.detail()) : "";
        addAs(fact, fact.detail(), first, isInstant && isRequired);
        if (isInstant && declared.isEmpty()) {
            diff.before.add(Fact.of(FactKind.FILLED, fact.owner(), fact.column(), ""));
        }
        if (!declared.isEmpty() && !(isInstant && fill.isDeclared())) {
            sql.changeDefault(fact.owner().sql(), fact.column().sql(), first, declared);
        }
        if (!isInstant) {
            fillAndRequire(
                    fact, fill, (needsValue || !sourcesOf(fact, fill).isEmpty()) && declared.isEmpty(), declared);
        }
    }

    private void fillAndRequire(Fact fact, FillValueFinder.Fill fill, boolean needsTrigger, String currentDefault) {
        String table = fact.owner().sql();
        String column = fact.column().sql();
        boolean hasTrigger = needsTrigger
                && (diff.before.of(fact.owner(), FactKind.TRIGGER).stream()
                                .anyMatch(old -> old.column().equals(fact.column()))
                        || addTrigger(fact, fill, currentDefault));
        sql.fill(table, column, fill.sql());
        if (isDue(FactKind.REQUIRED, fact)) {
            sql.require(
                    table,
                    column,
                    diff.nameFor(fact, "required"),
                    hasTrigger && sourcesOf(fact, fill).isEmpty());
        }
    }

    /** Returns the columns that a new column's fill value reads and that only the previous release maps. */
    private List<SqlName> sourcesOf(Fact fact, FillValueFinder.Fill fill) {
        return fill.columns().stream()
                .filter(column -> diff.isOfSomethingNew(fact) && diff.before.has(FactKind.HELD, fact.owner(), column))
                .toList();
    }

    private boolean addTrigger(Fact fact, FillValueFinder.Fill fill, String currentDefault) {
        List<SqlName> sources = sourcesOf(fact, fill);
        // Fills an optional column only if a source has a value. The next release leaves all sources NULL, and may want
        // NULL in this column too.
        String value = sources.isEmpty() || isDue(FactKind.REQUIRED, fact) || isDue(FactKind.ZERO, fact)
                ? fill.sql()
                : sources.stream()
                        .map(source -> source.sql() + " IS NOT NULL")
                        .collect(Collectors.joining(" OR ", "CASE WHEN ", " THEN " + fill.sql() + " END"));
        SyncTrigger trigger = new SyncTrigger(
                diff.nameFor(fact, "fill"),
                fact.owner().sql(),
                fact.column().sql(),
                value,
                SqlName.sqlOf(Stream.concat(sources.stream(), fill.columns().stream())
                        .distinct()
                        .toList()),
                sources.size());
        List<String> create = sql.create(trigger);
        if (create.isEmpty()) {
            diff.prompts.note(
                    "stops-previous-release",
                    fact.label(),
                    "this database cannot fill it in the rows that the previous release inserts",
                    "Stop that release first.");
            return false;
        } else if (!sql.hasTriggers() && currentDefault.isEmpty()) {
            sql.changeDefault(trigger.table(), trigger.column(), "", fill.sql());
            diff.before.add(Fact.of(FactKind.FILLED, fact.owner(), fact.column(), ""));
        }
        sql.add(new AlterStep(AlterPhase.COLUMNS, create, sql.drop(trigger))
                .saying("The previous release may write no value here."));
        diff.hold(
                Fact.of(fact.owner(), trigger),
                "it fills " + fact.label() + " where the previous release writes no value");
        return true;
    }

    /** Returns why two releases cannot share this renamed column, or "" if they can. */
    private String obstacleTo(Fact fact, ColumnModel former, boolean isRequired) {
        if (isInPrimaryKey(fact)) {
            return "is in the primary key";
        } else if (!(former.generation() + former.identity()).isEmpty()
                || former.options().toUpperCase(Locale.ROOT).contains("ON UPDATE")) {
            return "the database fills";
        } else if (!isRequired
                && (isDue(FactKind.DEFAULT, fact) || !former.defaultValue().isEmpty())) {
            return "has a default and allows NULL";
        }
        return isRequired && !former.isRequired() ? "becomes required at the same time" : "";
    }

    private void addSuccessor(Fact fact, RenameDetector.Former former) {
        SqlName table = fact.owner();
        // Keeps a NOT NULL that the schema has but the entity never declared.
        boolean isRequired = isDue(FactKind.REQUIRED, fact)
                || (former.column().isRequired() && !diff.before.has(FactKind.REQUIRED, table, former.name()));
        String obstacle = obstacleTo(fact, former.column(), isRequired);
        if (!obstacle.isEmpty()) {
            diff.prompts.refuse(
                    "cannot-express",
                    fact.label(),
                    "two releases cannot share a renamed column that " + obstacle,
                    "Keep the column's name with @Column(name = \"" + former.name()
                            + "\"). Or write that script yourself, and generate again.");
            return;
        }
        diff.isFreeToChange(table, former.name(), false);
        SqlType wantedType = diff.typeOf(fact.detail());
        SqlType formerType = diff.typeOf(former.column().type());
        String earlier = diff.before.detail(FactKind.COLUMN, table, former.name());
        boolean isUnchanged = formerType.suits(wantedType)
                && (earlier.isEmpty()
                        ? wantedType.isUnstated()
                        : diff.typeOf(earlier).holds(wantedType));
        boolean isSpeltAsWanted = wantedType.family() == SqlType.Family.OTHER
                || (formerType.holds(wantedType)
                        && wantedType.holds(formerType)
                        && wantedType.family() != SqlType.Family.TIMESTAMP
                        && wantedType.family() != SqlType.Family.ENUM);
        // The old and the new column must each be able to hold the other's values.
        String type = !isUnchanged && !formerType.holds(wantedType)
                ? widen(fact, former.name(), former.column())
                : isSpeltAsWanted ? fact.detail() : former.column().type();
        addAs(
                fact,
                detail(FactKind.OPTIONS, fact).isEmpty() ? sql.withCollation(type, table.sql(), former.column()) : type,
                "",
                false);
        SyncTrigger trigger = new SyncTrigger(
                diff.nameFor(fact, "sync"),
                table.sql(),
                fact.column().sql(),
                "",
                List.of(former.name().sql()),
                0);
        sql.add(new AlterStep(AlterPhase.COLUMNS, sql.create(trigger), sql.drop(trigger))
                .saying("The previous release uses " + former.name() + ", and the next one " + fact.column() + "."));
        diff.before.add(Fact.of(table, trigger));
        sql.fill(table.sql(), fact.column().sql(), former.name().sql());
        filled.add(fact.label());
        if (isRequired) {
            sql.require(table.sql(), fact.column().sql(), diff.nameFor(fact, "required"), true);
        }
    }

    /** Widens the column so that it holds the wanted type too. Returns the type that the column has afterwards. */
    private String widen(Fact fact, SqlName name, ColumnModel actual) {
        SqlType from = diff.typeOf(actual.type());
        SqlType to = diff.typeOf(fact.detail());
        boolean changesZone = from.family() == SqlType.Family.TIMESTAMP
                && to.family() == from.family()
                && from.hasZone() != to.hasZone();
        String type = changesZone ? null : from.widenedFor(to, fact.detail());
        if (type == null) {
            diff.prompts.cannotExpress(
                    fact,
                    "a change from " + actual.type() + " to " + fact.detail()
                            + " could alter values, and would stop the previous release",
                    Phrase.of("Give the field a new column, with ", Phrase.flag("fill"), " to convert the values."));
            return actual.type();
        }
        diff.isFreeToChange(fact.owner(), name, true);
        if (sql.foreignKeysHoldTypes()) {
            parts.unlinkAround(fact.owner(), name);
        }
        sql.changeType(fact.owner().sql(), name.sql(), actual, type);
        return type;
    }

    private void change(Fact fact, ColumnModel actual) {
        SqlName table = fact.owner();
        if (due.contains(fact)) {
            widen(fact, fact.column(), actual);
        }
        noteWhatStays(fact, actual);
        String value = actual.defaultValue();
        if (isDue(FactKind.DEFAULT, fact)) {
            sql.changeDefault(table.sql(), fact.column().sql(), value, detail(FactKind.DEFAULT, fact));
            value = detail(FactKind.DEFAULT, fact);
        }
        if ((isDue(FactKind.REQUIRED, fact) || isDue(FactKind.ZERO, fact))
                && diff.isFreeToChange(table, fact.column(), false)) {
            FillValueFinder.Fill fill = new FillValueFinder(diff).of(fact, true);
            if (fill != null) {
                fillAndRequire(fact, fill, true, value);
            }
        }
    }

    private void noteWhatStays(Fact fact, ColumnModel actual) {
        String earlier = diff.before.detail(FactKind.COLUMN, fact.owner(), fact.column());
        SqlType type = diff.typeOf(fact.detail());
        if (earlier.isEmpty()) {
            return;
        } else if (!type.isUnstated()
                && type.family() != SqlType.Family.ENUM
                && !due.contains(fact)
                && !type.holds(diff.typeOf(earlier))
                && !type.holds(diff.typeOf(actual.type()))) {
            diff.prompts.note(
                    "stays-wider",
                    fact.label(),
                    "it stays " + actual.type() + ", since rows may not fit " + fact.detail(),
                    "Narrow it in a script of your own, if you want to.");
        }
        for (FactKind kind : List.of(FactKind.OPTIONS, FactKind.COMMENT)) {
            if (!detail(kind, fact).equals(diff.before.detail(kind, fact.owner(), fact.column()))) {
                diff.prompts.note(
                        "not-expressed",
                        fact.label(),
                        "a change to the " + kind.word() + " of a column is not generated",
                        "Write that script yourself, if you want it.");
            }
        }
    }
}
