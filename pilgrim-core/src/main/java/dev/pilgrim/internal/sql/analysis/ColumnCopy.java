package dev.pilgrim.internal.sql.analysis;

import dev.pilgrim.internal.sql.parser.Name;
import dev.pilgrim.internal.sql.parser.Query;
import java.util.ArrayList;
import java.util.List;

/** A column whose value in each row goes unchanged into the result of a query, with its place and its name there. */
public record ColumnCopy(KnownColumn from, int position, String name) {
    /** The columns that a query is sure to give in full. */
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
                    copies.add(new ColumnCopy(columns.get(0), position, item.name()));
                }
                position++;
                continue;
            }
            for (String column :
                    item.isOfSource() && source.hasCertainColumns() ? source.columnNames() : List.<String>of()) {
                copies.add(new ColumnCopy(source.column(column), position++, column));
            }
            if (query.tables().size() > 1 || !source.hasCertainColumns()) {
                // The places of the later items are not known.
                break;
            }
        }
        return copies;
    }
}
