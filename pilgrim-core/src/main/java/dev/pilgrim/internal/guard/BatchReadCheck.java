package dev.pilgrim.internal.guard;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.Direction;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.migration.script.ScriptWalker;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.parser.BatchStatement;
import dev.pilgrim.internal.sql.parser.Name;
import dev.pilgrim.internal.sql.parser.Operation;
import java.sql.SQLException;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** Finds where a batch may see, in other rows, what earlier batches have done. The parser refuses the cases that are certain. */
public final class BatchReadCheck {
    private BatchReadCheck() {}

    /** Returns a sentence for each such place. Refuses a script whose batches reach other rows through a foreign key. */
    public static List<String> findIn(JobScript job, Session session) throws SQLException {
        Name table = requireNonNull(job.table());
        Set<String> assigned = job.batched().stream()
                .flatMap(statement -> statement.assigned().stream())
                .collect(Collectors.toSet());
        boolean deletes = job.statements().stream()
                .anyMatch(statement -> statement.tokens().is(0, "DELETE"));
        JobSurroundings around = JobSurroundings.read(session, table, false);
        // A single DELETE ends with the same rows, in whichever order a cascade takes them.
        if ((deletes && around.deleteLeadsBack(table, job.batched().size() > 1))
                || around.updateLeadsBack(table, assigned)) {
            throw job.refusal(
                    "a foreign key's action leads back to it, so a batch would change or delete rows of later batches",
                    "Copy the rows, or mark those that are meant, in a script of its own. Let the script that follows require it.");
        }
        Set<String> ways = new LinkedHashSet<>();
        for (BatchStatement statement : job.batched()) {
            if (deletes && statement.readsOtherRows()) {
                ways.add("line " + statement.statement().line());
            }
            statement.mayReadResultIn().stream().filter(around::isView).forEach(view -> ways.add("the view " + view));
        }
        Map<SqlStatement, Set<String>> read = new LinkedHashMap<>();
        Set<String> filled = new HashSet<>();
        try {
            new ScriptWalker(session, around.catalog()).walk(job.script(), Direction.UP, visit -> {
                if (visit.operation() instanceof Operation.Read source) {
                    read.computeIfAbsent(visit.statement(), absent -> new HashSet<>())
                            .add(source.table().name());
                } else if (visit.operation() instanceof Operation.Insert insert) {
                    filled.add(insert.table().name());
                }
                if (!visit.through().isEmpty()
                        && visit.operation() instanceof Operation.Read other
                        && other.table().name().equals(table.name())
                        && (deletes
                                || !Collections.disjoint(visit.command().columns(), assigned)
                                || (!assigned.isEmpty() && visit.command().takesWholeRowsOf(other.table())))) {
                    ways.add("the function " + visit.through().get(0).name());
                }
            });
        } catch (CatalogSchema.Failure e) {
            throw e.unwrap();
        }
        read.forEach((statement, tables) -> {
            // A DELETE usually reads the copy only to make sure that its own rows are there.
            if (!statement.tokens().is(0, "DELETE") && !Collections.disjoint(tables, filled)) {
                ways.add("line " + statement.line());
            }
        });
        return ways.stream()
                .map(
                        way -> job.script().id() + ": " + way
                                + " may read other rows that earlier batches have changed, inserted or deleted. The result may then differ from that of one statement")
                .toList();
    }
}
