package dev.pilgrim.internal.message;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.ScriptFailedException;
import java.util.Collections;
import java.util.Map;
import java.util.WeakHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The structured form of a failure. The public exceptions hold only text, so a weak map links each exception to this
 * record.
 */
public record Failure(Phrase problem, Effect effect, Phrase nextStep) {
    private static final Map<PilgrimException, Failure> ATTACHED = Collections.synchronizedMap(new WeakHashMap<>());

    /**
     * Returns the structured form of an exception. An exception made from plain strings has no command parts, unless it
     * repeats the next step of its cause.
     */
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

    /** Returns the problem, followed by the sentence that says what was changed. */
    public Phrase state() {
        return effect.after(problem);
    }

    /** Returns the same failure with {@code context} before the problem. */
    public PilgrimException within(String context, @Nullable Throwable cause) {
        return effect.failure(Phrase.of(context, problem), nextStep, cause);
    }

    /**
     * Returns the same failure with {@code earlierWork} in place of the effect. For a command that had already changed
     * something, so that the effect is no longer true.
     */
    public PilgrimException after(String earlierWork, @Nullable Throwable cause) {
        return Effect.UNSTATED.failure(Phrase.of(problem, earlierWork), nextStep, cause);
    }
}
