package dev.pilgrim.internal.tools.lint.rules;

import dev.pilgrim.internal.sql.analysis.KnownTable;
import dev.pilgrim.internal.sql.analysis.Visit;
import dev.pilgrim.internal.sql.parser.ColumnDefinition;
import dev.pilgrim.internal.sql.parser.Name;

/** The table that a statement changes, with the context that the rules need to report on its parts. */
public record AlteredTable(Name name, KnownTable table, boolean isLive, Visit visit, LintContext context) {
    public static AlteredTable of(Name table, Visit visit, LintContext context) {
        return new AlteredTable(
                context.nameOf(table), context.schema().table(table), context.isLive(table), visit, context);
    }

    /**
     * Reports the rule if the condition holds and the table is live. The finding names the column, or the table itself
     * if {@code column} is "".
     */
    public void reportIf(boolean condition, Rule rule, String column) {
        context.reportIf(isLive && condition, rule, visit, column.isEmpty() ? name : name + "." + column);
    }

    public ColumnDefinition column(String column) {
        return table.column(column).definition();
    }
}
