package dev.pilgrim.internal.tools.generate.changes;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.internal.dialect.common.alter.Trigger;
import dev.pilgrim.internal.message.Phrase;
import dev.pilgrim.internal.schema.Column;
import dev.pilgrim.internal.schema.Table;
import dev.pilgrim.internal.sql.text.Excerpt;
import dev.pilgrim.internal.tools.generate.facts.Allowed;
import dev.pilgrim.internal.tools.generate.facts.Fact;
import dev.pilgrim.internal.tools.generate.facts.Facts;
import dev.pilgrim.internal.tools.generate.facts.Kind;
import dev.pilgrim.internal.tools.generate.facts.Name;
import dev.pilgrim.internal.tools.generate.facts.Reference;
import dev.pilgrim.internal.tools.generate.facts.SqlType;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds what may have been renamed, and asks. */
public final class Renames {
    /**
     * A column that stays beside its successor while the previous release runs.
     *
     * @param limits the values that it may hold
     * @param references what its foreign keys refer to
     */
    record Former(Name name, Column column, List<Allowed> limits, List<Reference> references) {}

    private final Situation situation;
    private final Facts wanted;
    private final Facts before;
    private final Replayed schema;
    private final Dialogue dialogue;

    public Renames(Situation situation) {
        this.situation = situation;
        this.wanted = situation.wanted;
        this.before = situation.before;
        this.schema = situation.schema;
        this.dialogue = situation.dialogue;
    }

    /** Plans the renames that are done in place: of tables with their columns, and of any column where there are no triggers. */
    public void inPlace() {
        List<Name> added = new ArrayList<>();
        for (Fact table : wanted.all(Kind.TABLE)) {
            if (before.hasFormOf(Fact.of(Kind.HELD, table.owner(), "view"))) {
                situation.refuseUntilDropped("the table " + table.owner(), table.label());
            } else if (situation.isOfSomethingNew(table) && !wanted.isCounter(table.owner())) {
                added.add(table.owner());
            }
        }
        for (Table table : schema.tables()) {
            Name gone = schema.nameOf(table.name());
            if (!wanted.hasTable(gone) && !before.isCounter(gone)) {
                Name successor = successorOf(
                        gone,
                        gone.key(),
                        added,
                        name -> Fact.of(Kind.RENAMED, name, ""),
                        name -> before.hasTable(gone) ? likeness(gone, name) : 0);
                if (successor != null) {
                    renameTable(spellingOf(gone), successor);
                }
            }
        }
        for (Fact table : situation.sql.hasTriggers() ? List.<Fact>of() : wanted.all(Kind.TABLE)) {
            Map<Name, Name> columns = columnsOf(table.owner(), table.owner());
            columns.forEach(
                    (from, to) -> situation.sql.renameColumn(table.owner().sql(), from.sql(), to.sql()));
            carryOver(table.owner(), table.owner(), columns);
        }
    }

    private Name spellingOf(Name table) {
        Fact known = before.formOf(Fact.of(Kind.TABLE, table, ""));
        return known == null ? table : known.owner();
    }

    private Name spellingOf(Name table, Name column) {
        Fact known = before.formOf(Fact.of(Kind.COLUMN, table, column, ""));
        return known == null ? column : known.column();
    }

    private long likeness(Name gone, Name added) {
        List<Name> columns = wanted.columnsOf(added);
        return 1000
                        * before.of(gone, Kind.ENTITY).stream()
                                .filter(entity -> wanted.hasFormOf(Fact.of(Kind.ENTITY, added, entity.detail())))
                                .count()
                + 2
                        * before.columnsOf(gone).stream()
                                .filter(column -> columns.contains(column)
                                        && !column.key().equals("id"))
                                .count()
                + (typesOf(before, gone).equals(typesOf(wanted, added)) ? 1 : 0)
                + (before.of(gone, Kind.ENTITY).isEmpty()
                                == wanted.of(added, Kind.ENTITY).isEmpty()
                        ? 1
                        : 0);
    }

    private static List<String> typesOf(Facts facts, Name table) {
        return facts.of(table, Kind.COLUMN).stream().map(Fact::detail).sorted().toList();
    }

    /** Takes it out of those that were added. */
    private @Nullable Name successorOf(
            Name gone, String label, List<Name> added, Function<Name, Fact> memory, ToLongFunction<Name> likeness) {
        String answer = dialogue.answer(Answer.RENAME, label);
        for (Name name : added) {
            // The snapshot remembers a rename whose script was deleted.
            Fact earlier = before.formOf(memory.apply(name));
            if (answer != null
                    ? name.equals(new Name(answer))
                    : earlier != null && new Name(earlier.detail()).equals(gone)) {
                added.remove(name);
                return name;
            }
        }
        List<Name> candidates = added.stream()
                .filter(name -> likeness.applyAsLong(name) > 0)
                .sorted(Comparator.comparingLong(likeness).reversed())
                .toList();
        if (answer != null) {
            dialogue.refuse(
                    "unused-answer",
                    label,
                    "its new name `" + Excerpt.line(answer, 200) + "` is none of those that the entities add: " + added,
                    Phrase.of("Correct ", Phrase.flag("rename"), "."));
        } else if (!dialogue.says(Answer.NO_RENAME, label)
                && !candidates.isEmpty()
                && dialogue.answer(Answer.DROP, label) == null) {
            for (Name name : candidates) {
                Boolean isRenamed = dialogue.confirms("Was " + label + " renamed to " + name + "?");
                if (isRenamed == null) {
                    dialogue.refuse(
                            "maybe-renamed",
                            label,
                            "it is gone, and "
                                    + candidates.stream().map(Name::key).collect(Collectors.joining(" and "))
                                    + (candidates.size() > 1 ? " are" : " is") + " new",
                            Phrase.of(
                                    "To keep its data under the new name, add ",
                                    Phrase.flag("rename"),
                                    "=" + label + "=" + name + ". Otherwise add ",
                                    Phrase.flag("no-rename"),
                                    "=" + label + "."));
                    return null;
                } else if (isRenamed) {
                    added.remove(name);
                    return name;
                }
            }
        }
        return null;
    }

    /** The new name of each renamed column, by its former one. */
    private Map<Name, Name> columnsOf(Name former, Name table) {
        Map<Name, Name> renames = new LinkedHashMap<>();
        Table actual = schema.table(former);
        List<Name> added = new ArrayList<>(wanted.columnsOf(table));
        added.removeIf(column -> schema.column(former, column) != null);
        for (Column column : actual == null ? List.<Column>of() : actual.columns()) {
            Name gone = spellingOf(former, new Name(schema.spelt(column.name())));
            SqlType type = situation.typeOf(column.type());
            Name successor = wanted.has(Kind.COLUMN, table, gone)
                    ? null
                    : successorOf(
                            gone,
                            (dialogue.has(Answer.RENAME, table + "." + gone) ? table : former) + "." + gone,
                            added,
                            name -> Fact.of(Kind.RENAMED, table, name, ""),
                            name -> likeness(former, gone, type, table, name));
            if (successor != null) {
                renames.put(gone, successor);
            }
        }
        return renames;
    }

    /** Zero for columns that cannot hold the same values, or that are known to belong to different fields. */
    private long likeness(Name former, Name gone, SqlType type, Name table, Name added) {
        String text = wanted.detail(Kind.COLUMN, table, added);
        SqlType other = situation.typeOf(text);
        if (!before.has(Kind.COLUMN, former, gone) || !(type.suits(other) || type.widenedFor(other, text) != null)) {
            return 0;
        } else if (before.storesSameField(former, gone, wanted, table, added)) {
            return dialogue.has(Answer.FILL, table + "." + added) ? 0 : Integer.MAX_VALUE;
        }
        boolean isTaken = wanted.columnsOf(table).stream()
                        .anyMatch(column -> before.storesSameField(former, gone, wanted, table, column))
                || before.columnsOf(former).stream()
                        .anyMatch(column -> before.storesSameField(former, column, wanted, table, added));
        return isTaken
                ? 0
                : 1000
                        - Excerpt.distance(gone.key(), added.key())
                        + (text.equals(before.detail(Kind.COLUMN, former, gone)) ? 1000 : 0);
    }

    private void renameTable(Name from, Name to) {
        before.of(from, Kind.TRIGGER).forEach(trigger -> situation.refuseUntilDropped(from.key(), trigger.label()));
        if (!new Name(Trigger.schemaOf(from.sql())).equals(new Name(Trigger.schemaOf(to.sql())))) {
            dialogue.refuse(
                    "cannot-express",
                    from.key(),
                    "it moves to another schema",
                    "Write that script yourself, and generate again.");
        }
        Map<Name, Name> columns = columnsOf(from, to);
        Map<String, String> names = new LinkedHashMap<>();
        for (Column column : schema.existing(from).columns()) {
            Name name = spellingOf(from, new Name(schema.spelt(column.name())));
            names.put(name.sql(), columns.getOrDefault(name, name).sql());
        }
        situation.sql.renameTable(from.sql(), to.sql(), names);
        before.remove(Fact.of(Kind.HELD, from, "table"));
        carryOver(from, to, columns);
        before.add(Fact.of(Kind.RENAMED, to, from.sql()));
        if (situation.sql.hasTriggers()) {
            before.remove(Fact.of(Kind.HELD, from, "view"));
            situation.hold(
                    Fact.of(Kind.HELD, from, "view"),
                    "a view of this name stands for " + to + ", for the previous release");
        }
    }

    /** The snapshot's facts follow what they are about. */
    private void carryOver(Name from, Name to, Map<Name, Name> columns) {
        if (from.equals(to) && columns.isEmpty()) {
            return;
        }
        for (Fact fact : before.all()) {
            Fact moved = fact.owner().equals(from) ? renamed(fact, to, columns) : fact;
            Reference reference = fact.kind() == Kind.FOREIGN_KEY ? situation.referenceOf(fact) : null;
            if (reference != null && reference.parent().equals(from)) {
                moved = moved.with(new Reference(to, renamed(reference.columns(), columns), reference.rest()).sql());
            }
            before.remove(fact);
            before.add(moved);
        }
        columns.forEach((former, name) -> before.add(Fact.of(Kind.RENAMED, to, name, former.sql())));
    }

    static List<Name> renamed(List<Name> names, Map<Name, Name> columns) {
        return names.stream().map(name -> columns.getOrDefault(name, name)).toList();
    }

    static String renamedIn(String sql, Map<Name, Name> columns) {
        return Pattern.compile("'[^']*'|::\\w+|\\w+\\(|\"[^\"]*\"|`[^`]*`|\\w+")
                .matcher(sql)
                .replaceAll(word ->
                        Matcher.quoteReplacement(columns.getOrDefault(new Name(word.group()), new Name(word.group()))
                                .sql()));
    }

    static Fact renamed(Fact fact, Name table, Map<Name, Name> columns) {
        String detail = fact.kind() != Kind.INDEX && fact.kind() != Kind.CHECK
                ? fact.detail()
                : renamedIn(fact.detail(), columns);
        return new Fact(fact.kind(), table, renamed(fact.columns(), columns), detail);
    }

    /** The columns that get a successor beside them, by the fact of that successor. */
    Map<Fact, Former> beside() {
        Map<Fact, Former> formers = new LinkedHashMap<>();
        for (Fact fact : situation.sql.hasTriggers() ? wanted.all(Kind.TABLE) : List.<Fact>of()) {
            Name table = fact.owner();
            Map<Name, Name> columns = columnsOf(table, table);
            columns.forEach((from, to) -> {
                formers.put(
                        requireNonNull(wanted.formOf(Fact.of(Kind.COLUMN, table, to, ""))),
                        new Former(
                                from,
                                requireNonNull(schema.column(table, from)),
                                List.copyOf(schema.limitsOf(table, from).values()),
                                schema.foreignKeysOn(table, List.of(from)).stream()
                                        .map(schema::referenceOf)
                                        .toList()));
                before.add(Fact.of(Kind.RENAMED, table, to, from.sql()));
                before.remove(Fact.of(Kind.HELD, table, from, ""));
            });
            Stream.of(Kind.ACCEPTED, Kind.FILLED)
                    .flatMap(kind -> before.of(table, kind).stream())
                    .forEach(decision -> before.add(renamed(decision, table, columns)));
        }
        return formers;
    }
}
