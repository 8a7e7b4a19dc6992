package dev.pilgrim.internal.message;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.SettingsException;
import dev.pilgrim.api.ValidationException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a command changed before it failed. Each constant creates exceptions that state this effect. */
public enum Effect {
    NOTHING_CHANGED("Nothing was changed."),
    /** No script has run. The history table may have been created. */
    NOTHING_RUN("Nothing was run."),
    NOTHING_REVERTED("Nothing was reverted."),
    /** No file was written. */
    NOTHING_WRITTEN("Nothing was written."),
    /** No sentence is added. The problem text describes the state, where that matters. */
    UNSTATED("");

    private final String sentence;

    Effect(String sentence) {
        this.sentence = sentence;
    }

    public PilgrimException failure(CharSequence problem, CharSequence nextStep) {
        return failure(problem, nextStep, null);
    }

    public PilgrimException failure(CharSequence problem, CharSequence nextStep, @Nullable Throwable cause) {
        return new Failure(Phrase.of(problem), this, Phrase.of(nextStep))
                .attachTo(new PilgrimException(after(problem).toString(), nextStep.toString(), cause));
    }

    public SettingsException wrongSetting(CharSequence problem, CharSequence nextStep) {
        return new Failure(Phrase.of(problem), this, Phrase.of(nextStep))
                .attachTo(new SettingsException(after(problem).toString(), nextStep.toString()));
    }

    /**
     * Creates a validation failure. The effect's sentence follows the next step, since the problem list has no place
     * for the sentence.
     */
    public ValidationException invalid(List<String> problems, CharSequence nextStep) {
        ValidationException exception =
                new ValidationException(problems, after(nextStep).toString());
        return new Failure(Phrase.of(exception.problem()), UNSTATED, after(nextStep)).attachTo(exception);
    }

    /**
     * Appends the effect's sentence to a text. The sentence goes on a new line, unless the text is one line that ends
     * with a full stop.
     */
    Phrase after(CharSequence text) {
        String plain = text.toString();
        return Phrase.join(plain.contains("\n") || !plain.endsWith(".") ? "\n" : " ", List.of(text, sentence));
    }
}
