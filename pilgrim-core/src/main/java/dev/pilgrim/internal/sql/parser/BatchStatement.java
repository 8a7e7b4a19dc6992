package dev.pilgrim.internal.sql.parser;

import dev.pilgrim.internal.sql.SqlStatement;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One statement of a script with the option {@code batch}, cut where the range goes in.
 *
 * @param table the table of the batches, as the statement names it
 * @param label the name or the alias, as written, that qualifies this table's columns
 * @param assigned the columns that the statement sets in this table
 * @param joined the table list and the condition of a write that joins other tables, as {@code tables WHERE condition}; otherwise null
 * @param readsOtherRows whether it names the table a second time
 * @param mayReadResultIn the other tables and views that it reads, if it names a column there as it names one that the script sets
 */
public record BatchStatement(
        SqlStatement statement,
        Name table,
        String label,
        Set<String> assigned,
        Cut text,
        @Nullable Cut joined,
        boolean readsOtherRows,
        List<Name> mayReadResultIn) {
    /** A text before and after {@code ${batch}}. */
    public record Cut(String before, String after) {
        public String around(String range) {
            return before + range + after;
        }
    }

    public SqlStatement over(String range) {
        return statement.withSql(text.around(range));
    }
}
