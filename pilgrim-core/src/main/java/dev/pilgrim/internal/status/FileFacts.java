package dev.pilgrim.internal.status;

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
        /** It does not count here: it is for another environment, or a squash stands for it. */
        LEFT_OUT
    }

    /** A file of which only the id is known. */
    public static FileFacts pending(String script) {
        return new FileFacts(script, null, false, Standing.DUE, null, null, null);
    }

    public static FileFacts leftOut(String script, String reason) {
        return new FileFacts(script, null, false, Standing.LEFT_OUT, reason, null, null);
    }

    boolean matches(String appliedChecksum) {
        return appliedChecksum.equals(checksum) || appliedChecksum.equals(formerChecksum);
    }
}
