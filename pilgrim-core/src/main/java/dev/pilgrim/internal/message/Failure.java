package dev.pilgrim.internal.message;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.ScriptFailedException;
import java.util.Collections;
import java.util.Map;
import java.util.WeakHashMap;
import org.jspecify.annotations.Nullable;

/** A failure as data. The public exceptions hold only text, so this is kept beside each for as long as it lives. */
public record Failure(Phrase problem, Effect effect, Phrase nextStep) {
    private static final Map<PilgrimException, Failure> ATTACHED = Collections.synchronizedMap(new WeakHashMap<>());

    /** An exception that was made from plain strings names no command, unless it passes on the next step of its cause. */
    public static Failure of(PilgrimException exception) {
        Failure attached = ATTACHED.get(exception);
        if (attached != null) {
            return attached;
        }
        CharSequence nextStep = exception.getCause() instanceof PilgrimException cause
                        && cause.nextStep().equals(exception.nextStep())
                ? of(cause).nextStep()
                : exception.nextStep();
        return new Failure(Phrase.of(exception.problem()), Effect.UNSTATED, Phrase.of(nextStep));
    }

    public static ScriptFailedException ofScript(
            String script, int line, String problem, CharSequence nextStep, @Nullable Throwable cause) {
        return new Failure(Phrase.of(problem), Effect.UNSTATED, Phrase.of(nextStep))
                .attachTo(new ScriptFailedException(script, line, problem, nextStep.toString(), cause));
    }

    <E extends PilgrimException> E attachTo(E exception) {
        ATTACHED.put(exception, this);
        return exception;
    }

    /** The problem, and what was changed. */
    public Phrase state() {
        return effect.after(problem);
    }

    /** The same failure, with words before its problem. */
    public PilgrimException within(String context, @Nullable Throwable cause) {
        return effect.failure(Phrase.of(context, problem), nextStep, cause);
    }

    /** The same failure in a command that has changed something before, so that its own effect no longer holds. */
    public PilgrimException after(String earlierWork, @Nullable Throwable cause) {
        return Effect.UNSTATED.failure(Phrase.of(problem, earlierWork), nextStep, cause);
    }
}
