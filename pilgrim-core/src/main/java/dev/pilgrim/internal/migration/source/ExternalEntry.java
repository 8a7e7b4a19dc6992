package dev.pilgrim.internal.migration.source;

/**
 * The state of one script according to another tool's history table. If the script has a file, {@code id} is the
 * script's id in that tool's layout.
 */
public record ExternalEntry(String id, Outcome outcome) {

    /** The state of the script. */
    public enum Outcome {
        APPLIED,
        /** Applied from code, so no file is expected. */
        CODE,
        /** Applied with a checksum that differs from the file's. */
        CHANGED,
        /** Failed or marked as dirty, so an unknown part of the script is in effect. */
        FAILED
    }

    public static ExternalEntry applied(String id) {
        return new ExternalEntry(id, Outcome.APPLIED);
    }
}
