package dev.pilgrim.internal.guard;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;

import dev.pilgrim.internal.message.Phrase;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.slf4j.LoggerFactory;

/** What may be a mistake and may be meant. It is a warning, given once, or under {@code strict-checks} a refusal. */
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

    /** For work that must not fail because of what it finds. */
    public void mention(List<String> problems, CharSequence advice) {
        for (String problem : problems) {
            if (said.add(problem)) {
                LoggerFactory.getLogger(WarningPolicy.class).warn("{}. {}", problem, advice);
            }
        }
    }
}
