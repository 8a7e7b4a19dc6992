package dev.pilgrim.internal.schema;

/** A sequence, without its current value. A column of a table in the same schema may own it. */
public record SequenceModel(
        ObjectName name,
        String type,
        String start,
        String increment,
        String minimum,
        String maximum,
        String cache,
        boolean cycles,
        String table,
        String column,
        String options) {
    String definition() {
        return SqlText.of(
                type,
                "start " + start,
                "increment " + increment,
                "from " + minimum,
                "to " + maximum,
                SqlText.labelled("cache", cache),
                cycles ? "cycle" : "",
                table.isEmpty() ? "" : "owned by " + table + "." + column,
                options);
    }
}
