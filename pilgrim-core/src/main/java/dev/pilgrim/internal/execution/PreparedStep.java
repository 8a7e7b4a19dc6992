package dev.pilgrim.internal.execution;

import dev.pilgrim.api.Direction;
import dev.pilgrim.internal.history.Journal;
import dev.pilgrim.internal.history.Progress;
import dev.pilgrim.internal.history.Row;
import dev.pilgrim.internal.history.RowKind;
import dev.pilgrim.internal.jdbc.Write;
import dev.pilgrim.internal.layout.Role;
import dev.pilgrim.internal.script.Outline;
import dev.pilgrim.internal.script.Script;
import dev.pilgrim.internal.script.Section;
import dev.pilgrim.internal.settings.Limits;
import dev.pilgrim.internal.supervision.Events;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One section of one script that a run will take.
 *
 * @param row the script's row before the run, or null if it has none
 * @param order its place in the order of application
 * @param atomic whether it runs in one transaction with its history row
 */
public record PreparedStep(
        Script script,
        Outline outline,
        Direction direction,
        @Nullable Row row,
        long order,
        boolean atomic) {

    public String id() {
        return script.id();
    }

    public Section section() {
        return outline.section(direction);
    }

    /** Where an earlier run has left it. */
    Progress progress() {
        return row == null || isRepeatable() ? Progress.NONE : row.progress();
    }

    /** A repeatable script starts from the top each time, with a new row. */
    boolean isRepeatable() {
        return script.role() == Role.REPEATABLE;
    }

    /** The id in the history, which is the former one for a converted script. */
    public String rowId() {
        return row == null || isRepeatable() ? id() : row.script();
    }

    public List<Write> claim(Journal journal) {
        if (row != null && !isRepeatable()) {
            return List.of(journal.claim(row, direction));
        }
        Write insert = journal.claimNew(order, id(), kindOf(script), script.checksum());
        return row == null ? List.of(insert) : List.of(journal.replace(row, null), insert);
    }

    public static RowKind kindOf(Script script) {
        if (script.role() == Role.REPEATABLE) {
            return RowKind.REPEATABLE;
        }
        return script.header().isSquash()
                ? RowKind.SQUASH
                : script.javaMigration() != null ? RowKind.JAVA : RowKind.SQL;
    }

    Duration lockTimeout(Limits limits) {
        return Objects.requireNonNullElse(section().options().lockTimeout(), limits.lockTimeout());
    }

    PreparedStep inSteps() {
        return new PreparedStep(script, outline, direction, row, order, false);
    }

    Events.Subject subject() {
        return new Events.Subject(id(), direction, outline.bytes());
    }
}
