package dev.pilgrim.internal.schema;

import java.util.List;

/** A foreign key. Its name may be "", as for a {@link KeyModel}. Its actions are in upper case. */
public record ForeignKeyModel(
        String name,
        List<String> columns,
        ObjectName parent,
        List<String> parentColumns,
        String onUpdate,
        String onDelete,
        String options) {
    String definition() {
        return SqlText.of(
                SqlText.list(columns),
                "references " + parent,
                SqlText.list(parentColumns),
                SqlText.labelled("on update", onUpdate),
                SqlText.labelled("on delete", onDelete),
                options);
    }
}
