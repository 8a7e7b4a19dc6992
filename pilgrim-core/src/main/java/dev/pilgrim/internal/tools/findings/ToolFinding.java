package dev.pilgrim.internal.tools.findings;

import dev.pilgrim.api.Finding;
import dev.pilgrim.internal.message.HasNextStep;
import dev.pilgrim.internal.message.Phrase;
import dev.pilgrim.internal.tools.lint.rules.Rule;
import org.jspecify.annotations.Nullable;

/**
 * A finding of a tool such as lint, the rehearsal or the drift check.
 *
 * @param general the rule, whose wording holds for all of its findings, or null
 */
public record ToolFinding(
        String rule,
        boolean isError,
        String subject,
        String file,
        int line,
        String reason,
        Phrase nextStepPhrase,
        @Nullable Rule general)
        implements Finding, HasNextStep {
    public ToolFinding(
            String rule, boolean isError, String subject, String file, int line, String reason, CharSequence advice) {
        this(rule, isError, subject, file, line, reason, Phrase.of(advice), null);
    }

    public static ToolFinding error(String rule, String subject, String reason, CharSequence advice) {
        return new ToolFinding(rule, true, subject, "", 0, reason, advice);
    }

    public static ToolFinding warning(String rule, String subject, String reason, CharSequence advice) {
        return new ToolFinding(rule, false, subject, "", 0, reason, advice);
    }

    @Override
    public String advice() {
        return nextStepPhrase.toString();
    }
}
