package dev.pilgrim.internal.tools.generate.changes;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.internal.dialect.common.alter.SyncTrigger;
import dev.pilgrim.internal.message.Phrase;
import dev.pilgrim.internal.schema.ColumnModel;
import dev.pilgrim.internal.schema.TableModel;
import dev.pilgrim.internal.sql.text.Excerpt;
import dev.pilgrim.internal.tools.generate.facts.AllowedValues;
import dev.pilgrim.internal.tools.generate.facts.Fact;
import dev.pilgrim.internal.tools.generate.facts.FactKind;
import dev.pilgrim.internal.tools.generate.facts.FactSet;
import dev.pilgrim.internal.tools.generate.facts.KeyReference;
import dev.pilgrim.internal.tools.generate.facts.SqlName;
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

/** Finds tables and columns that may have been renamed, asks the user, and plans the renames. */
public final class RenameDetector {
    /**
     * The old column of a rename, which stays beside its successor while the previous release runs.
     *
     * @param limits the values that the column may hold
     * @param references what the column's foreign keys refer to
     */
    record Former(SqlName name, ColumnModel column, List<AllowedValues> limits, List<KeyReference> references) {}

    private final DiffContext diff;
    private final FactSet wanted;
    private final FactSet before;
    private final ReplayedSchema schema;
    private final PromptSession prompts;

    public RenameDetector(DiffContext diff) {
        this.diff = diff;
        this.wanted = diff.wanted;
        this.before = diff.before;
        this.schema = diff.schema;
        this.prompts = diff.prompts;
    }

    /**
     * Plans the renames that are done in place: of tables with their columns, and of any column if the database has no
     * triggers.
     */
    public void inPlace() {
        List<SqlName> added = new ArrayList<>();
        for (Fact table : wanted.all(FactKind.TABLE)) {
            if (before.hasFormOf(Fact.of(FactKind.HELD, table.owner(), "view"))) {
                diff.refuseUntilDropped("the table " + table.owner(), table.label());
            } else if (diff.isOfSomethingNew(table) && !wanted.isCounter(table.owner())) {
                added.add(table.owner());
            }
        }
        for (TableModel table : schema.tables()) {
            SqlName gone = schema.nameOf(table.name());
            if (!wanted.hasTable(gone) && !before.isCounter(gone)) {
                SqlName successor = successorOf(
                        gone,
                        gone.key(),
                        added,
                        name -> Fact.of(FactKind.RENAMED, name, ""),
                        name -> before.hasTable(gone) ? likeness(gone, name) : 0);
                if (successor != null) {
                    renameTable(spellingOf(gone), successor);
                }
            }
        }
        for (Fact table : diff.sql.hasTriggers() ? List.<Fact>of() : wanted.all(FactKind.TABLE)) {
            Map<SqlName, SqlName> columns = columnsOf(table.owner(), table.owner());
            columns.forEach((from, to) -> diff.sql.renameColumn(table.owner().sql(), from.sql(), to.sql()));
            carryOver(table.owner(), table.owner(), columns);
        }
    }

    private SqlName spellingOf(SqlName table) {
        Fact known = before.formOf(Fact.of(FactKind.TABLE, table, ""));
        return known == null ? table : known.owner();
    }

    private SqlName spellingOf(SqlName table, SqlName column) {
        Fact known = before.formOf(Fact.of(FactKind.COLUMN, table, column, ""));
        return known == null ? column : known.column();
    }

    private long likeness(SqlName gone, SqlName added) {
        List<SqlName> columns = wanted.columnsOf(added);
        return 1000
                        * before.of(gone, FactKind.ENTITY).stream()
                                .filter(entity -> wanted.hasFormOf(Fact.of(FactKind.ENTITY, added, entity.detail())))
                                .count()
                + 2
                        * before.columnsOf(gone).stream()
                                .filter(column -> columns.contains(column)
                                        && !column.key().equals("id"))
                                .count()
                + (typesOf(before, gone).equals(typesOf(wanted, added)) ? 1 : 0)
                + (before.of(gone, FactKind.ENTITY).isEmpty()
                                == wanted.of(added, FactKind.ENTITY).isEmpty()
                        ? 1
                        : 0);
    }

    private static List<String> typesOf(FactSet facts, SqlName table) {
        return facts.of(table, FactKind.COLUMN).stream()
                .map(Fact::detail)
                .sorted()
                .toList();
    }

    /**
     * Returns the new name of {@code gone} and removes it from {@code added}, or returns null if there is no confirmed
     * rename.
     */
    private @Nullable SqlName successorOf(
            SqlName gone,
            String label,
            List<SqlName> added,
            Function<SqlName, Fact> memory,
            ToLongFunction<SqlName> likeness) {
        String answer = prompts.answer(Answer.RENAME, label);
        for (SqlName name : added) {
            // Without an answer, uses a rename that the snapshot remembers. This happens when the rename's script was
            // deleted.
            Fact earlier = before.formOf(memory.apply(name));
            if (answer != null
                    ? name.equals(new SqlName(answer))
                    : earlier != null && new SqlName(earlier.detail()).equals(gone)) {
                added.remove(name);
                return name;
            }
        }
        List<SqlName> candidates = added.stream()
                .filter(name -> likeness.applyAsLong(name) > 0)
                .sorted(Comparator.comparingLong(likeness).reversed())
                .toList();
        if (answer != null) {
            prompts.refuse(
                    "unused-answer",
                    label,
                    "its new name `" + Excerpt.line(answer, 200) + "` is none of those that the entities add: " + added,
                    Phrase.of("Correct ", Phrase.flag("rename"), "."));
        } else if (!prompts.says(Answer.NO_RENAME, label)
                && !candidates.isEmpty()
                && prompts.answer(Answer.DROP, label) == null) {
            for (SqlName name : candidates) {
                Boolean isRenamed = prompts.confirms("Was " + label + " renamed to " + name + "?");
                if (isRenamed == null) {
                    prompts.refuse(
                            "maybe-renamed",
                            label,
                            "it is gone, and "
                                    + candidates.stream().map(SqlName::key).collect(Collectors.joining(" and "))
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

    /** Returns the new name of each renamed column, by its former name. */
    private Map<SqlName, SqlName> columnsOf(SqlName former, SqlName table) {
        Map<SqlName, SqlName> renames = new LinkedHashMap<>();
        TableModel actual = schema.table(former);
        List<SqlName> added = new ArrayList<>(wanted.columnsOf(table));
        added.removeIf(column -> schema.column(former, column) != null);
        for (ColumnModel column : actual == null ? List.<ColumnModel>of() : actual.columns()) {
            SqlName gone = spellingOf(former, new SqlName(schema.spelt(column.name())));
            SqlType type = diff.typeOf(column.type());
            SqlName successor = wanted.has(FactKind.COLUMN, table, gone)
                    ? null
                    : successorOf(
                            gone,
                            (prompts.has(Answer.RENAME, table + "." + gone) ? table : former) + "." + gone,
                            added,
                            name -> Fact.of(FactKind.RENAMED, table, name, ""),
                            name -> likeness(former, gone, type, table, name));
            if (successor != null) {
                renames.put(gone, successor);
            }
        }
        return renames;
    }

    /**
     * Scores how likely {@code added} is the new name of {@code gone}. The score is zero if the columns cannot hold the
     * same values, or are known to belong to different fields.
     */
    private long likeness(SqlName former, SqlName gone, SqlType type, SqlName table, SqlName added) {
        String text = wanted.detail(FactKind.COLUMN, table, added);
        SqlType other = diff.typeOf(text);
        if (!before.has(FactKind.COLUMN, former, gone)
                || !(type.suits(other) || type.widenedFor(other, text) != null)) {
            return 0;
        } else if (before.storesSameField(former, gone, wanted, table, added)) {
            return prompts.has(Answer.FILL, table + "." + added) ? 0 : Integer.MAX_VALUE;
        }
        boolean isTaken = wanted.columnsOf(table).stream()
                        .anyMatch(column -> before.storesSameField(former, gone, wanted, table, column))
                || before.columnsOf(former).stream()
                        .anyMatch(column -> before.storesSameField(former, column, wanted, table, added));
        return isTaken
                ? 0
                : 1000
                        - Excerpt.distance(gone.key(), added.key())
                        + (text.equals(before.detail(FactKind.COLUMN, former, gone)) ? 1000 : 0);
    }

    private void renameTable(SqlName from, SqlName to) {
        before.of(from, FactKind.TRIGGER).forEach(trigger -> diff.refuseUntilDropped(from.key(), trigger.label()));
        if (!new SqlName(SyncTrigger.schemaOf(from.sql())).equals(new SqlName(SyncTrigger.schemaOf(to.sql())))) {
            prompts.refuse(
                    "cannot-express",
                    from.key(),
                    "it moves to another schema",
                    "Write that script yourself, and generate again.");
        }
        Map<SqlName, SqlName> columns = columnsOf(from, to);
        Map<String, String> names = new LinkedHashMap<>();
        for (ColumnModel column : schema.existing(from).columns()) {
            SqlName name = spellingOf(from, new SqlName(schema.spelt(column.name())));
            names.put(name.sql(), columns.getOrDefault(name, name).sql());
        }
        diff.sql.renameTable(from.sql(), to.sql(), names);
        before.remove(Fact.of(FactKind.HELD, from, "table"));
        carryOver(from, to, columns);
        before.add(Fact.of(FactKind.RENAMED, to, from.sql()));
        if (diff.sql.hasTriggers()) {
            before.remove(Fact.of(FactKind.HELD, from, "view"));
            diff.hold(
                    Fact.of(FactKind.HELD, from, "view"),
                    "a view of this name stands for " + to + ", for the previous release");
        }
    }

    /** Updates the snapshot's facts to the new names of the table and its columns. */
    private void carryOver(SqlName from, SqlName to, Map<SqlName, SqlName> columns) {
        if (from.equals(to) && columns.isEmpty()) {
            return;
        }
        for (Fact fact : before.all()) {
            Fact moved = fact.owner().equals(from) ? renamed(fact, to, columns) : fact;
            KeyReference reference = fact.kind() == FactKind.FOREIGN_KEY ? diff.referenceOf(fact) : null;
            if (reference != null && reference.parent().equals(from)) {
                moved = moved.with(new KeyReference(to, renamed(reference.columns(), columns), reference.rest()).sql());
            }
            before.remove(fact);
            before.add(moved);
        }
        columns.forEach((former, name) -> before.add(Fact.of(FactKind.RENAMED, to, name, former.sql())));
    }

    static List<SqlName> renamed(List<SqlName> names, Map<SqlName, SqlName> columns) {
        return names.stream().map(name -> columns.getOrDefault(name, name)).toList();
    }

    static String renamedIn(String sql, Map<SqlName, SqlName> columns) {
        return Pattern.compile("'[^']*'|::\\w+|\\w+\\(|\"[^\"]*\"|`[^`]*`|\\w+")
                .matcher(sql)
                .replaceAll(word -> Matcher.quoteReplacement(
                        columns.getOrDefault(new SqlName(word.group()), new SqlName(word.group()))
                                .sql()));
    }

    static Fact renamed(Fact fact, SqlName table, Map<SqlName, SqlName> columns) {
        String detail = fact.kind() != FactKind.INDEX && fact.kind() != FactKind.CHECK
                ? fact.detail()
                : renamedIn(fact.detail(), columns);
        return new Fact(fact.kind(), table, renamed(fact.columns(), columns), detail);
    }

    /**
     * Finds the renames that add a new column beside the old one. Returns each old column by the fact of its successor.
     */
    Map<Fact, Former> beside() {
        Map<Fact, Former> formers = new LinkedHashMap<>();
        for (Fact fact : diff.sql.hasTriggers() ? wanted.all(FactKind.TABLE) : List.<Fact>of()) {
            SqlName table = fact.owner();
            Map<SqlName, SqlName> columns = columnsOf(table, table);
            columns.forEach((from, to) -> {
                formers.put(
                        requireNonNull(wanted.formOf(Fact.of(FactKind.COLUMN, table, to, ""))),
                        new Former(
                                from,
                                requireNonNull(schema.column(table, from)),
                                List.copyOf(schema.limitsOf(table, from).values()),
                                schema.foreignKeysOn(table, List.of(from)).stream()
                                        .map(schema::referenceOf)
                                        .toList()));
                before.add(Fact.of(FactKind.RENAMED, table, to, from.sql()));
                before.remove(Fact.of(FactKind.HELD, table, from, ""));
            });
            Stream.of(FactKind.ACCEPTED, FactKind.FILLED)
                    .flatMap(kind -> before.of(table, kind).stream())
                    .forEach(decision -> before.add(renamed(decision, table, columns)));
        }
        return formers;
    }
}
