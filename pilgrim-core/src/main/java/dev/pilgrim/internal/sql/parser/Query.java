package dev.pilgrim.internal.sql.parser;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The parts of a SELECT or a similar query that tell which rows the query returns.
 *
 * @param items the select list; empty if there is none, or several
 * @param tables the tables in the FROM clause
 * @param source the first of those tables if the query returns every row of that table; otherwise null
 * @param isFiltered whether the query has NOT, IS NULL, EXCEPT or the like, with which an insert can skip existing
 *     rows
 */
public record Query(
        List<Item> items, List<Name> tables, @Nullable Name source, boolean isFiltered) {
    /** A query whose columns and tables are not known. */
    static final Query UNKNOWN = new Query(List.of(), List.of(), null, false);
    /**
     * One item of a select list.
     *
     * @param name the name of the result column, "*" for all columns, or ""
     * @param isOfSource false if the item names a column of a table other than the source
     */
    public record Item(Expression value, String name, boolean isOfSource) {}
}
