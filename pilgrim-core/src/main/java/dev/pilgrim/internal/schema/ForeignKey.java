package dev.pilgrim.internal.schema;

import java.util.List;

/** A foreign key. Its name is as that of a {@link Key}, and its actions are in upper case. */
public record ForeignKey(
        String name,
        List<String> columns,
        ObjectName parent,
        List<String> parentColumns,
        String onUpdate,
        String onDelete,
        String options) {
    String definition() {
        return Words.of(
                Words.list(columns),
                "references " + parent,
                Words.list(parentColumns),
                Words.labelled("on update", onUpdate),
                Words.labelled("on delete", onDelete),
                options);
    }
}
