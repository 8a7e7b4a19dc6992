package dev.pilgrim.internal.sql.analysis;

import dev.pilgrim.internal.sql.parser.Name;
import dev.pilgrim.internal.sql.parser.Query;
import java.util.ArrayList;
import java.util.List;

/** A column that a query copies for every row, with its position and name in the result, and the types that it is cast to. */
public record ColumnCopy(KnownColumn from, int position, String name, List<String> casts) {
    /** Returns the columns that a query is certain to copy completely. */
    public static List<ColumnCopy> in(Query query, SchemaTracker schema) {
        Name name = query.source();
        List<KnownTable> sources = name == null || name.isComputed() ? List.of() : schema.tables(name);
        List<ColumnCopy> copies = new ArrayList<>();
        int position = 0;
        for (Query.Item item : sources.size() == 1 ? query.items() : List.<Query.Item>of()) {
            KnownTable source = sources.get(0);
            if (!item.name().equals("*")) {
                List<KnownColumn> columns =
                        item.isOfSource() ? source.columnsNamed(item.value().copiedColumn()) : List.of();
                if (columns.size() == 1 && !item.value().copiedColumn().contains(Name.UNKNOWN)) {
                    copies.add(new ColumnCopy(
                            columns.get(0), position, item.name(), item.value().castTypes()));
                }
                position++;
                continue;
            }
            for (String column :
                    item.isOfSource() && source.hasCertainColumns() ? source.columnNames() : List.<String>of()) {
                copies.add(new ColumnCopy(source.column(column), position++, column, List.of()));
            }
            if (query.tables().size() > 1 || !source.hasCertainColumns()) {
                // The positions of the later items are unknown.
                break;
            }
        }
        return copies;
    }
}
