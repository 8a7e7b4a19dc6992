package dev.pilgrim.internal.guard;

import dev.pilgrim.internal.sql.analysis.Visit;
import dev.pilgrim.internal.sql.parser.Operation;
import dev.pilgrim.internal.sql.parser.Operation.Assignment;
import dev.pilgrim.internal.sql.parser.Operation.Insert;
import dev.pilgrim.internal.sql.parser.Operation.Read;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Detects writes that give a different result when they run a second time. An instance receives all operations of one
 * section.
 */
final class RepeatedWriteDetector {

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
        return ValueFlow.assignmentsOf(operation).stream()
                .filter(change -> change.value().buildsOn(change.column()))
                .map(Assignment::column)
                .toList();
    }
}
