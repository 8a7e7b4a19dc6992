package dev.pilgrim.internal.sql;

/** A comment line that structures a script, with the text of its options. */
public record Marker(Type type, int line, String options) implements ScriptElement {
    /** UP and DOWN start a section. BEGIN and END enclose a fenced block, which is sent as one statement. */
    public enum Type {
        UP,
        DOWN,
        BEGIN,
        END
    }
}
