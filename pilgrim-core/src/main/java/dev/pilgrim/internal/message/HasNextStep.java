package dev.pilgrim.internal.message;

import dev.pilgrim.api.Finding;
import dev.pilgrim.api.Status;

/** A status or a finding, whose next step the public API gives only as text. */
public interface HasNextStep {
    Phrase nextStepPhrase();

    static Phrase of(Status status) {
        return status instanceof HasNextStep own ? own.nextStepPhrase() : Phrase.of(status.nextStep());
    }

    static Phrase of(Finding finding) {
        return finding instanceof HasNextStep own ? own.nextStepPhrase() : Phrase.of(finding.advice());
    }
}
