package dev.pilgrim.internal.schema;

/** A name as the database stores it. The schema is "" where a database is one schema, and for H2's own. */
public record ObjectName(String schema, String name) {
    public static ObjectName of(String name) {
        return new ObjectName("", name);
    }

    @Override
    public String toString() {
        return schema.isEmpty() ? name : schema + "." + name;
    }
}
