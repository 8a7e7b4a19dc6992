package dev.pilgrim.internal.guard;

import dev.pilgrim.internal.sql.analysis.Visit;
import dev.pilgrim.internal.sql.parser.Expression;
import dev.pilgrim.internal.sql.parser.Operation;
import dev.pilgrim.internal.sql.parser.Operation.Assignment;
import dev.pilgrim.internal.sql.parser.Operation.Delete;
import dev.pilgrim.internal.sql.parser.Operation.Insert;
import dev.pilgrim.internal.sql.parser.Operation.Read;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Detects writes that give a different result when they run a second time. An instance receives all operations of one
 * section.
 */
final class RepeatedWriteDetector {
    /** Whether an operation adds rows in a second run. */
    enum Adds {
        NO,
        /** Only if the table has no unique key by which the statement can recognise its rows. */
        WITHOUT_KEY,
        /** The section guards the insert, but by something that may not find these rows. */
        PERHAPS,
        YES
    }

    private final Set<String> readByStatement = new HashSet<>();
    private final Set<String> read = new HashSet<>();

    // By table: the constants and the tables in the conditions of the section's DELETEs.
    private final Map<String, Set<String>> deletedBy = new HashMap<>();
    private int statement;

    /** Records the operation, and returns whether it inserts its rows again. */
    Adds follow(Visit visit) {
        if (visit.statement().number() != statement) {
            readByStatement.clear();
        }
        statement = visit.statement().number();
        if (visit.operation() instanceof Read table) {
            readByStatement.add(table.table().name());
            read.add(table.table().name());
        } else if (visit.operation() instanceof Delete delete && !delete.allRows()) {
            Set<String> marks = deletedBy.computeIfAbsent(delete.table().name(), absent -> new HashSet<>());
            marks.addAll(visit.command().condition().constants());
            marks.addAll(readByStatement);
        }
        if (!(visit.operation() instanceof Insert insert)) {
            return Adds.NO;
        }
        String table = insert.table().name();
        boolean isConditional = visit.certainty() == Visit.Certainty.UNDER_CONDITION;
        if ((insert.query() != null && insert.query().isFiltered() && readByStatement.contains(table))
                || (isConditional && read.contains(table))
                || mayBeDeleted(insert, deletedBy.getOrDefault(table, Set.of()))) {
            return Adds.NO;
        } else if (insert.maySkip()) {
            return Adds.WITHOUT_KEY;
        }
        return deletedBy.containsKey(table) || (isConditional && !read.isEmpty()) ? Adds.PERHAPS : Adds.YES;
    }

    /** Whether a DELETE names the source of the rows, or a value of each row. */
    private static boolean mayBeDeleted(Insert insert, Set<String> marks) {
        if (marks.isEmpty()) {
            return false;
        }
        List<List<Expression>> rows = insert.values();
        return (insert.query() != null
                        && insert.query().tables().stream().anyMatch(table -> marks.contains(table.name())))
                || (!rows.isEmpty()
                        && rows.stream()
                                .allMatch(row -> row.stream()
                                        .anyMatch(value -> !Collections.disjoint(value.constants(), marks))));
    }

    /** Returns the columns whose new value is computed from the old one, as in {@code cents = cents * 100}. */
    static List<String> changedAgain(Operation operation) {
        return ValueFlow.assignmentsOf(operation).stream()
                .filter(change -> change.value().buildsOn(change.column()))
                .map(Assignment::column)
                .toList();
    }
}
