package dev.pilgrim.internal.sql;

/** A comment line that structures a script, with the text of its options. */
public record Marker(Type type, int line, String options) implements ScriptElement {
    /** The sections, and the fence around text that is sent as one statement. */
    public enum Type {
        UP,
        DOWN,
        BEGIN,
        END
    }
}
