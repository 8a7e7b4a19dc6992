package dev.pilgrim.internal.tools.lint;

import dev.pilgrim.internal.guard.JobReliance;
import dev.pilgrim.internal.run.batch.SmallWork;
import dev.pilgrim.internal.sql.analysis.Visit;
import dev.pilgrim.internal.sql.parser.Expression;
import dev.pilgrim.internal.sql.parser.Name;
import dev.pilgrim.internal.sql.parser.Operation.Delete;
import dev.pilgrim.internal.sql.parser.Operation.Update;
import dev.pilgrim.internal.sql.parser.Operation.Write;
import dev.pilgrim.internal.tools.lint.rules.LintContext;
import dev.pilgrim.internal.tools.lint.rules.Rule;
import dev.pilgrim.internal.tools.lint.rules.RuleSet;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

/** Finds writes to a whole older table, and statements that need background work which may be unfinished. */
final class BigTableRules implements RuleSet {
    private static final String IN_BATCHES =
            "Give the script the option batch:TABLE, and the statement WHERE ${batch}. Add background to run it after the start.";
    private static final Rule WHOLE_TABLE =
            Rule.advice("whole-table", "on a big table this keeps each row locked until the script ends", IN_BATCHES);
    private static final Rule WHOLE_BIG_TABLE =
            Rule.breaks("whole-table", "this keeps each row locked until the script ends", IN_BATCHES);
    private static final Rule MISSING_REQUIRES = Rule.breaks(
            "missing-requires",
            "it may run before that work has ended",
            "Give the script the option requires: with that id.");

    /** Tells the size of a table in the database. */
    interface Sizes {
        Sizes UNKNOWN = table -> -1;

        /** Returns about how many rows the table has, or -1 if that is not known. */
        long rowsOf(Name table);
    }

    private final Sizes sizes;
    private final boolean isBatch;
    private final Map<String, JobReliance> unfinished;

    /** {@code unfinished} holds the earlier background scripts that no script has required yet, by id. */
    BigTableRules(Sizes sizes, boolean isBatch, Map<String, JobReliance> unfinished) {
        this.sizes = sizes;
        this.isBatch = isBatch;
        this.unfinished = new LinkedHashMap<>(unfinished);
    }

    @Override
    public void check(Visit visit, LintContext context) {
        unfinished.entrySet().removeIf(work -> {
            boolean relies = work.getValue().of(visit) != JobReliance.Kind.NONE;
            context.reportIf(relies, MISSING_REQUIRES, visit, "it relies on " + work.getKey());
            return relies;
        });
        if (!isBatch
                && visit.operation() instanceof Write write
                && mayTakeAllRows(write, visit.command())
                && context.isLive(write.table())) {
            long rows =
                    sizes.rowsOf(context.schema().table(write.table()).origin().name());
            Name table = context.nameOf(write.table());
            context.reportIf(rows < 0, WHOLE_TABLE, visit, table);
            context.reportIf(
                    rows > SmallWork.ROWS,
                    WHOLE_BIG_TABLE,
                    visit,
                    String.format(Locale.ROOT, "%s, with about %,d rows", table, rows));
        }
    }

    /** A condition that names no value, such as {@code slug IS NULL} or a join, usually holds for most rows. */
    private static boolean mayTakeAllRows(Write write, Expression command) {
        if (!(write instanceof Update || write instanceof Delete)
                || !command.tokens().startsWithAny("UPDATE", "DELETE")
                || command.tokens().has("LIMIT")) {
            return false;
        }
        Expression condition = command.condition();
        boolean namesValue = !Set.of("", "1 = 1").contains(condition.text())
                && condition.constants().stream().anyMatch(value -> !value.isEmpty());
        return !namesValue && !(write instanceof Delete && condition.words().contains("select"));
    }
}
