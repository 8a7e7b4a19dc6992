package dev.pilgrim.internal.guard;

import dev.pilgrim.internal.sql.analysis.Visit;
import dev.pilgrim.internal.sql.parser.AlterAction.SetType;
import dev.pilgrim.internal.sql.parser.Operation;
import dev.pilgrim.internal.sql.parser.Operation.Alter;
import dev.pilgrim.internal.sql.parser.Operation.Assignment;
import dev.pilgrim.internal.sql.parser.Operation.Insert;
import dev.pilgrim.internal.sql.parser.Operation.Read;
import dev.pilgrim.internal.sql.parser.Operation.Update;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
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

    /** Returns the columns whose old value goes, in all rows, through a function that is not known to be idempotent. */
    static List<String> perhapsChangedAgain(Operation operation) {
        return assigned(
                operation,
                change -> operation instanceof Update update
                        && update.allRows()
                        && change.value().columns().contains(change.column())
                        && !change.value().functions().stream()
                                .allMatch(function ->
                                        IDEMPOTENT.contains(function.name().toLowerCase(Locale.ROOT))));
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
