package dev.pilgrim.internal.schema;

/**
 * A name as the database stores it. The schema is "" where a database is a single schema, and on H2 for the current
 * schema.
 */
public record ObjectName(String schema, String name) {
    public static ObjectName of(String name) {
        return new ObjectName("", name);
    }

    @Override
    public String toString() {
        return schema.isEmpty() ? name : schema + "." + name;
    }
}
