package dev.pilgrim.internal.tools.lint.rules;

import dev.pilgrim.internal.sql.SqlSyntax;
import dev.pilgrim.internal.sql.analysis.ColumnCopy;
import dev.pilgrim.internal.sql.analysis.KnownColumn;
import dev.pilgrim.internal.sql.analysis.KnownTable;
import dev.pilgrim.internal.sql.analysis.Precision;
import dev.pilgrim.internal.sql.analysis.SchemaTracker;
import dev.pilgrim.internal.sql.analysis.UndoLog;
import dev.pilgrim.internal.sql.analysis.Visit;
import dev.pilgrim.internal.sql.parser.Definition;
import dev.pilgrim.internal.sql.parser.Name;
import dev.pilgrim.internal.sql.parser.ObjectKind;
import dev.pilgrim.internal.sql.parser.Operation;
import dev.pilgrim.internal.sql.parser.Operation.Create;
import dev.pilgrim.internal.sql.parser.Operation.Delete;
import dev.pilgrim.internal.sql.parser.Operation.Drop;
import dev.pilgrim.internal.sql.parser.Operation.Insert;
import dev.pilgrim.internal.sql.parser.Operation.Truncate;
import dev.pilgrim.internal.sql.parser.Operation.Write;
import dev.pilgrim.internal.sql.parser.Query;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Tracks the rows that a section copies between tables, to tell a table rebuild from a loss of data. */
final class RebuildDetector {
    private static final String ALL = "*";

    private final Map<KnownTable, Copy> copies = new HashMap<>();
    private final Map<KnownTable, Name> firstNames = new HashMap<>();
    // Records the last copy one operation later, since a table that CREATE fills is known only after that statement.
    private Runnable pending = () -> {};
    private final Set<KnownColumn> roundedByCast = new HashSet<>();
    private final Set<KnownTable> copiedBeforeDrop = new HashSet<>();
    private final Set<KnownColumn> swapped = new HashSet<>();
    private final boolean enforcesTypes;

    /** Creates a detector. {@code enforcesTypes} says whether a column converts each value to its type. */
    RebuildDetector(boolean enforcesTypes) {
        this.enforcesTypes = enforcesTypes;
    }

    /**
     * A copy of the rows of {@code source}. The words come from the select list, and include the names of the copied
     * columns.
     *
     * @param isCertain false once the script has left the branch in which the copy is made
     * @param filled the columns that the target had at the time of the copy
     */
    private record Copy(
            KnownTable source, Set<String> words, UndoLog.Tracked<Boolean> isCertain, Set<KnownColumn> filled) {
        boolean has(String column) {
            return words.contains(ALL) || words.contains(column);
        }
    }

    void follow(Visit visit, SchemaTracker schema) {
        Operation operation = visit.operation();
        settle();
        if (operation instanceof Drop drop && drop.kind() == ObjectKind.TABLE) {
            KnownTable table = schema.table(drop.name());
            if (copies.values().stream()
                    .anyMatch(copy ->
                            copy.source().equals(table) && copy.isCertain().get())) {
                copiedBeforeDrop.add(table);
            }
        } else if (operation instanceof Truncate || operation instanceof Delete) {
            copies.remove(schema.table(((Write) operation).table()));
        } else if (operation instanceof Insert insert
                && insert.query() != null
                && !insert.maySkip()
                && !schema.table(insert.table()).options().mayDiscardRows()) {
            copy(insert.query(), insert.table(), schema);
            findSwaps(insert, insert.query(), schema);
        } else if (operation instanceof Create create
                && create.definition() instanceof Definition.Table table
                && table.query() != null
                && !table.options().mayDiscardRows()) {
            copy(table.query(), create.name(), schema);
        }
    }

    private void copy(Query query, Name target, SchemaTracker schema) {
        Name from = query.source();
        if (from == null) {
            return;
        }
        Set<String> words = new HashSet<>();
        query.items()
                .forEach(item -> words.addAll(
                        item.name().equals(ALL) ? Set.of(ALL) : item.value().columns()));
        KnownTable source = schema.table(from);
        for (Query.Item item : query.items()) {
            source.columnsNamed(item.value().copiedColumn()).stream()
                    .filter(column -> item.value().castTypes().stream()
                            .anyMatch(
                                    type -> isRounded(column, type, item.value().syntax())))
                    .forEach(roundedByCast::add);
            if (item.value().mayCut()) {
                item.value().columns().forEach(column -> roundedByCast.addAll(source.columnsNamed(column)));
            }
        }
        Copy earlier = copies.get(source);
        Copy copy = new Copy(
                earlier == null ? source : earlier.source(),
                earlier == null
                        ? words
                        : words.contains(ALL)
                                ? earlier.words()
                                : words.stream().filter(earlier::has).collect(Collectors.toSet()),
                schema.log().track(false, Boolean::logicalAnd),
                new HashSet<>());
        copy.isCertain().set(earlier == null || earlier.isCertain().get());
        pending = () -> {
            copies.put(schema.table(target), copy);
            copy.filled().addAll(schema.table(target).allColumns());
        };
    }

    /** Records the columns whose values go into another column, although the target has one of their name. */
    private void findSwaps(Insert insert, Query query, SchemaTracker schema) {
        KnownTable target = schema.table(insert.table());
        List<String> names = !insert.columns().isEmpty()
                ? insert.columns()
                : target.hasCertainColumns() ? target.columnNames() : List.of();
        Set<String> placed = new HashSet<>();
        for (ColumnCopy copy : ColumnCopy.in(query, schema)) {
            String own = copy.from().firstName();
            if (copy.position() < names.size() && names.get(copy.position()).equals(own)) {
                placed.add(own);
                swapped.remove(copy.from());
            } else if (copy.position() < names.size()
                    && names.contains(own)
                    && copy.name().equals(own)
                    && !placed.contains(own)) {
                swapped.add(copy.from());
            }
        }
    }

    private static boolean isRounded(KnownColumn column, String type, SqlSyntax syntax) {
        return Precision.of(column.definition().type().text(), syntax).isRoundedBy(Precision.of(type, syntax));
    }

    private void settle() {
        pending.run();
        pending = () -> {};
    }

    void rename(KnownTable table, Name from) {
        firstNames.putIfAbsent(table, from);
    }

    /**
     * Returns whether a dropped table exists again with its rows. If so, reports each old column that is missing or was
     * not copied.
     */
    boolean judgeRebuild(KnownTable dropped, Name lastName, Visit drop, LintContext context) {
        settle();
        Name name = firstNames.getOrDefault(dropped, lastName);
        for (KnownTable rebuilt : context.schema().tablesAt(name)) {
            Copy copy = copies.get(rebuilt);
            if (copy != null && copy.source().equals(dropped) && copiedBeforeDrop.contains(dropped)) {
                context.reportIf(
                        !dropped.isComplete() && (!copy.has(ALL) || rebuilt.isComplete()),
                        Rule.NOT_CHECKED,
                        drop,
                        "the rebuild of " + name + ", whose old columns no script lists");
                new TreeSet<>(dropped.columnNames()).forEach(column -> {
                    Rule broken = ruleBrokenBy(
                            dropped.column(column),
                            column,
                            rebuilt,
                            copy,
                            drop.command().syntax());
                    if (broken != null) {
                        context.report(broken, drop, name + "." + column);
                    }
                });
                return true;
            }
        }
        return false;
    }

    private @Nullable Rule ruleBrokenBy(KnownColumn old, String name, KnownTable rebuilt, Copy copy, SqlSyntax syntax) {
        if (!rebuilt.mayHave(name)) {
            boolean losesNone = rebuilt.allColumns().containsAll(copy.filled());
            return copy.has(name) && losesNone ? CommonRuleTexts.RENAME : CommonRuleTexts.DROP_COLUMN;
        }
        KnownColumn column = rebuilt.column(name);
        boolean isFilled = copy.has(name) && (copy.filled().contains(column) || !rebuilt.isComplete());
        if (!isFilled && old.definition().generation() == null) {
            return CommonRuleTexts.DROP_COLUMN;
        } else if (swapped.contains(old)) {
            return CommonRuleTexts.SWAP_COLUMNS;
        }
        return roundedByCast.contains(old)
                        || (enforcesTypes
                                && isRounded(old, column.definition().type().text(), syntax))
                ? CommonRuleTexts.ROUND_VALUES
                : null;
    }
}
