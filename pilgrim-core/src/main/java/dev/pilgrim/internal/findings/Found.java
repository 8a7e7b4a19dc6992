package dev.pilgrim.internal.findings;

import dev.pilgrim.api.Finding;

/** A finding. */
public record Found(String rule, boolean isError, String subject, String file, int line, String reason, String advice)
        implements Finding {

    public static Found error(String rule, String subject, String reason, String advice) {
        return new Found(rule, true, subject, "", 0, reason, advice);
    }

    public static Found warning(String rule, String subject, String reason, String advice) {
        return new Found(rule, false, subject, "", 0, reason, advice);
    }
}
