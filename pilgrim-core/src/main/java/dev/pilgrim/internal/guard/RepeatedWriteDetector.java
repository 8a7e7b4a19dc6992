package dev.pilgrim.internal.guard;

import dev.pilgrim.internal.sql.analysis.KnownTable;
import dev.pilgrim.internal.sql.analysis.SchemaTracker;
import dev.pilgrim.internal.sql.analysis.Visit;
import dev.pilgrim.internal.sql.parser.AlterAction.DropColumn;
import dev.pilgrim.internal.sql.parser.AlterAction.SetType;
import dev.pilgrim.internal.sql.parser.Definition;
import dev.pilgrim.internal.sql.parser.Expression;
import dev.pilgrim.internal.sql.parser.ObjectKind;
import dev.pilgrim.internal.sql.parser.Operation;
import dev.pilgrim.internal.sql.parser.Operation.Alter;
import dev.pilgrim.internal.sql.parser.Operation.Assignment;
import dev.pilgrim.internal.sql.parser.Operation.Create;
import dev.pilgrim.internal.sql.parser.Operation.Drop;
import dev.pilgrim.internal.sql.parser.Operation.Insert;
import dev.pilgrim.internal.sql.parser.Operation.Read;
import dev.pilgrim.internal.sql.parser.Operation.Update;
import dev.pilgrim.internal.sql.parser.Query;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;

/**
 * Detects writes that give a different result when they run a second time. An instance receives all operations of one
 * section.
 */
final class RepeatedWriteDetector {
    private static final Set<String> IDEMPOTENT = Set.of(
            "lower upper initcap trim btrim ltrim rtrim coalesce ifnull isnull nvl nullif abs round floor ceil trunc least greatest left right lpad rpad date_trunc"
                    .split(" ", -1));

    private final Set<String> readByStatement = new HashSet<>();
    private final Map<String, Set<String>> computedFrom = new HashMap<>();
    private final Set<KnownTable> recomputed = new HashSet<>();
    private boolean hasRead;
    private int statement;

    /** Records the operation, and returns whether it inserts rows without checking the existing rows. */
    boolean addsAgain(Visit visit) {
        if (visit.statement().number() != statement) {
            readByStatement.clear();
        }
        statement = visit.statement().number();
        if (visit.operation() instanceof Read read) {
            readByStatement.add(read.table().name());
            hasRead = true;
        }
        return visit.operation() instanceof Insert insert
                && !insert.maySkip()
                && !(insert.query() != null
                        && insert.query().isFiltered()
                        && readByStatement.contains(insert.table().name()))
                && !(visit.certainty() == Visit.Certainty.UNDER_CONDITION && hasRead);
    }

    /** Returns the columns whose new value is computed from the old one, as in {@code cents = cents * 100}. */
    static List<String> changedAgain(Operation operation) {
        if (operation instanceof Alter alter) {
            return alter.actions(SetType.class).stream()
                    .filter(change -> change.using() != null && change.using().buildsOn(change.column()))
                    .map(SetType::column)
                    .toList();
        }
        return assigned(operation, change -> change.value().buildsOn(change.column()));
    }

    /**
     * Records an UPDATE. Returns the columns whose new value depends on the old one, also by way of another column or a subquery,
     * and is not known to be the same the second time.
     */
    List<String> perhapsChangedAgain(Visit visit) {
        return assigned(visit.operation(), change -> {
            Set<String> inputs = new HashSet<>(
                    isIdempotent(change.value()) ? Set.of() : change.value().columns());
            change.value().columns().forEach(column -> inputs.addAll(computedFrom.getOrDefault(column, Set.of())));
            computedFrom.put(change.column(), inputs);
            return visit.operation() instanceof Update update
                    && (update.allRows()
                            ? inputs.contains(change.column())
                            : !change.value().asColumn().isEmpty()
                                    && visit.command().calculatesWith(change.column()));
        });
    }

    /** Records the operation, and returns whether it drops a table or a column from which the section has computed new values. */
    boolean dropsAnInput(Operation operation, SchemaTracker schema) {
        Query query = operation instanceof Insert insert
                ? insert.query()
                : operation instanceof Create create && create.definition() instanceof Definition.Table table
                        ? table.query()
                        : null;
        if (query != null
                && query.items().stream().anyMatch(item -> !item.name().equals("*") && !isIdempotent(item.value()))) {
            query.tables().forEach(source -> recomputed.add(schema.table(source)));
        } else if (operation instanceof Alter alter) {
            return alter.actions(DropColumn.class).stream()
                    .anyMatch(drop -> !schema.isNew(schema.table(alter.name()).column(drop.column()))
                            && computedFrom.values().stream().anyMatch(inputs -> inputs.contains(drop.column())));
        }
        return operation instanceof Drop drop
                && drop.kind() == ObjectKind.TABLE
                && !schema.isNew(schema.table(drop.name()))
                && recomputed.contains(schema.table(drop.name()));
    }

    private static boolean isIdempotent(Expression value) {
        return value.functions().stream()
                        .allMatch(
                                function -> IDEMPOTENT.contains(function.name().toLowerCase(Locale.ROOT)))
                && value.columns().stream().noneMatch(value::buildsOn)
                && !value.tokens().has("AT", "TIME")
                && !value.tokens().has("CASE");
    }

    private static List<String> assigned(Operation operation, Predicate<Assignment> condition) {
        return operation instanceof Update update
                ? update.assignments().stream()
                        .filter(condition)
                        .map(Assignment::column)
                        .toList()
                : List.of();
    }
}
