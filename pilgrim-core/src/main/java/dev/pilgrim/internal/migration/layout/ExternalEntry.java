package dev.pilgrim.internal.migration.layout;

/** What another tool's table says of one script. The id is the script's in that layout, if it has a file. */
public record ExternalEntry(String id, Outcome outcome) {

    /** How the script stands. */
    public enum Outcome {
        APPLIED,
        /** Applied, and code that needs no file here. */
        CODE,
        /** Applied with another checksum. */
        CHANGED,
        /** Failed or dirty: an unknown part is in effect. */
        FAILED
    }

    static ExternalEntry applied(String id) {
        return new ExternalEntry(id, Outcome.APPLIED);
    }
}
