package dev.pilgrim.internal.sql.parser;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A SELECT or the like, as far as it matters which rows it gives.
 *
 * @param items its select list; empty if it has none, or several
 * @param tables those that its FROM lists
 * @param source the first of those if the query gives each of its rows; otherwise null
 * @param isFiltered whether it has NOT, IS NULL or EXCEPT, by which an insert can leave out the rows that are there already
 */
public record Query(
        List<Item> items, List<Name> tables, @Nullable Name source, boolean isFiltered) {
    /**
     * One item of a select list.
     *
     * @param name the name of the column that it gives, "*" for all columns, or ""
     * @param isOfSource false if it names a column of another table than the source
     */
    public record Item(Expression value, String name, boolean isOfSource) {}
}
