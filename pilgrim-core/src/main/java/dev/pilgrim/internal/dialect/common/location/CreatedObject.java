package dev.pilgrim.internal.dialect.common.location;

import dev.pilgrim.internal.sql.parser.ObjectKind;
import dev.pilgrim.internal.sql.text.Excerpt;

/**
 * An object that a script creates.
 *
 * @param schema in lower case, or "" for the schema in which scripts start
 * @param name in lower case; for a cast, its two types as written, with AS between them
 * @param needsAbsence whether the script fails if the object already exists
 */
public record CreatedObject(ObjectKind kind, String schema, String name, boolean needsAbsence) {
    public boolean is(String otherKind, String otherName) {
        return kind.toString().equalsIgnoreCase(otherKind) && name.equalsIgnoreCase(otherName);
    }

    @Override
    public String toString() {
        return kind + " " + Excerpt.line(schema.isEmpty() ? name : schema + "." + name, 200);
    }
}
