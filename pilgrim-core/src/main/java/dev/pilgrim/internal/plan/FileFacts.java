package dev.pilgrim.internal.plan;

import org.jspecify.annotations.Nullable;

/**
 * What the status needs to know of a file.
 *
 * @param checksum null if the file cannot be decoded
 * @param problem why it is ignored, or why it cannot run
 * @param formerId the id under which it was applied before it was converted, with its checksum then
 */
public record FileFacts(
        String script,
        @Nullable String checksum,
        boolean repeatable,
        Standing standing,
        @Nullable String problem,
        @Nullable String formerId,
        @Nullable String formerChecksum) {

    /** What becomes of a file that is not in the history. */
    public enum Standing {
        /** It is pending. */
        DUE,
        /** It lacks a marker. */
        IGNORED,
        /** It is pending, but has no place in the order, so no run may start. */
        BLOCKED,
        /** It is a squash of scripts that are all applied. */
        SATISFIED,
        /** It is for another environment. */
        ELSEWHERE
    }

    /** A file of which only the id and the standing are known. */
    public static FileFacts of(String script, Standing standing) {
        return new FileFacts(script, null, false, standing, null, null, null);
    }

    boolean matches(String appliedChecksum) {
        return appliedChecksum.equals(checksum) || appliedChecksum.equals(formerChecksum);
    }
}
