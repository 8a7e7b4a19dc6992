package dev.pilgrim.internal.settings;

import dev.pilgrim.api.ValidationException;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.slf4j.LoggerFactory;

/** What may be a mistake and may be meant. It is a warning, given once, or under {@code strict-checks} a refusal. */
public final class Doubts {
    private final boolean strict;
    private final Set<String> said = ConcurrentHashMap.newKeySet();

    public Doubts(boolean strict) {
        this.strict = strict;
    }

    public void raise(List<String> problems, String advice) {
        if (strict && !problems.isEmpty()) {
            throw new ValidationException(
                    problems, advice + " Under `strict-checks` this is refused. Nothing was changed.");
        }
        mention(problems, advice);
    }

    /** For work that must not fail because of what it finds. */
    public void mention(List<String> problems, String advice) {
        for (String problem : problems) {
            if (said.add(problem)) {
                LoggerFactory.getLogger(Doubts.class).warn("{}. {}", problem, advice);
            }
        }
    }
}
