package dev.pilgrim.internal.guard;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;

import dev.pilgrim.internal.message.Phrase;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.slf4j.LoggerFactory;

/**
 * Reports problems that may be mistakes or may be intended. Each is logged once as a warning, or refused under {@code
 * strict-checks}.
 */
public final class WarningPolicy {
    private final boolean strict;
    private final Set<String> said = ConcurrentHashMap.newKeySet();

    public WarningPolicy(boolean strict) {
        this.strict = strict;
    }

    public void raise(List<String> problems, CharSequence advice) {
        if (strict && !problems.isEmpty()) {
            throw NOTHING_CHANGED.invalid(problems, Phrase.of(advice, " Under `strict-checks` this is refused."));
        }
        mention(problems, advice);
    }

    /**
     * Logs the problems as warnings, even under {@code strict-checks}. For commands that must not fail because of these
     * problems.
     */
    public void mention(List<String> problems, CharSequence advice) {
        for (String problem : problems) {
            if (said.add(problem)) {
                LoggerFactory.getLogger(WarningPolicy.class).warn("{}. {}", problem, advice);
            }
        }
    }
}
