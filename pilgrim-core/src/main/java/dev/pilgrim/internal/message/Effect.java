package dev.pilgrim.internal.message;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.SettingsException;
import dev.pilgrim.api.ValidationException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a command has changed before it failed. Each constant makes the failures that say so. */
public enum Effect {
    NOTHING_CHANGED("Nothing was changed."),
    /** No script has run. The history table may have been created. */
    NOTHING_RUN("Nothing was run."),
    NOTHING_REVERTED("Nothing was reverted."),
    /** No file was written. */
    NOTHING_WRITTEN("Nothing was written."),
    /** The problem itself says where things stand, as far as that matters. */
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

    /** The list of problems has no place for the sentence, so it follows the next step. */
    public ValidationException invalid(List<String> problems, CharSequence nextStep) {
        ValidationException exception =
                new ValidationException(problems, after(nextStep).toString());
        return new Failure(Phrase.of(exception.problem()), UNSTATED, after(nextStep)).attachTo(exception);
    }

    /** Adds the sentence to a text: on a line of its own, unless the text is one whole sentence or more on one line. */
    Phrase after(CharSequence text) {
        String plain = text.toString();
        return Phrase.join(plain.contains("\n") || !plain.endsWith(".") ? "\n" : " ", List.of(text, sentence));
    }
}
