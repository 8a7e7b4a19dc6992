package dev.pilgrim.internal.message;

import dev.pilgrim.api.Finding;
import dev.pilgrim.api.Status;

/** Provides the next step of a status or a finding as a {@link Phrase}. The public API provides only text. */
public interface HasNextStep {
    Phrase NOTHING_TO_DO = Phrase.of("Nothing to do.");

    Phrase nextStepPhrase();

    static Phrase of(Status status) {
        return status instanceof HasNextStep own ? own.nextStepPhrase() : Phrase.of(status.nextStep());
    }

    static Phrase of(Finding finding) {
        return finding instanceof HasNextStep own ? own.nextStepPhrase() : Phrase.of(finding.advice());
    }
}
