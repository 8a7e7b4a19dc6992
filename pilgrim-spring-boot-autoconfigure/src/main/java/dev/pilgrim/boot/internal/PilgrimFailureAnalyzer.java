package dev.pilgrim.boot.internal;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.commands.NextStepWording;
import dev.pilgrim.internal.message.Failure;
import org.springframework.boot.diagnostics.AbstractFailureAnalyzer;
import org.springframework.boot.diagnostics.FailureAnalysis;
import org.springframework.core.Ordered;
import org.springframework.core.annotation.Order;
import org.springframework.core.env.Environment;

/** Explains a failed start in two parts: what is wrong, and what to do. */
@Order(Ordered.HIGHEST_PRECEDENCE)
final class PilgrimFailureAnalyzer extends AbstractFailureAnalyzer<PilgrimException> {
    private final Environment environment;

    PilgrimFailureAnalyzer(Environment environment) {
        this.environment = environment;
    }

    @Override
    protected FailureAnalysis analyze(Throwable failure, PilgrimException cause) {
        String nextStep =
                Failure.of(cause).nextStep().in(NextStepWording.ofApplication(CommandStart.validatesOnly(environment)));
        return new FailureAnalysis(
                "Pilgrim stopped the start. " + cause.problem(),
                nextStep
                        + (nextStep.contains("--pilgrim.command")
                                ? "\n\nStarted with --pilgrim.command, the application does that and exits. The Maven and Gradle plugins have the same commands."
                                : ""),
                cause);
    }
}
