package dev.pilgrim.internal.tools.lint.postgres;

import dev.pilgrim.internal.sql.analysis.BuiltInFunctions;
import dev.pilgrim.internal.sql.parser.Block;
import dev.pilgrim.internal.sql.parser.Definition;
import dev.pilgrim.internal.sql.parser.Expression;
import dev.pilgrim.internal.sql.parser.Operation.Call;
import dev.pilgrim.internal.tools.lint.rules.LintContext;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Decides whether an expression is volatile, so that each row may get a different value. An unknown function counts as
 * volatile.
 */
final class Volatility {
    private Volatility() {}

    static boolean of(@Nullable Expression expression, LintContext context) {
        return expression != null
                && expression.functions().stream().anyMatch(function -> {
                    List<Definition.Routine> definitions = context.schema().routines(function);
                    return definitions.isEmpty()
                            ? !BuiltInFunctions.isStable(function.name())
                            : definitions.stream().anyMatch(routine -> isVolatile(routine, context));
                });
    }

    /**
     * Returns whether a call of the routine is volatile. PostgreSQL inlines a plain SQL function, and then goes by the
     * volatility of its body.
     */
    private static boolean isVolatile(Definition.Routine routine, LintContext context) {
        if (!routine.isVolatile() || !routine.mayBeInlined()) {
            return routine.isVolatile();
        }
        List<Block.Command> body = routine.body().parse(context.lexers()).commands();
        return body.size() != 1
                || !body.get(0).tokens().startsWithAny("SELECT", "RETURN")
                || !Collections.disjoint(
                        body.get(0).tokens().drop(1).words(), List.of("from", "select", "where", "union"))
                || !body.get(0).operations().stream()
                        .allMatch(operation -> operation instanceof Call call
                                && BuiltInFunctions.isStable(call.routine().name()));
    }
}
