package dev.pilgrim.api;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What came of the work in one of many schemas. Not meant to be implemented by users: methods may be added.
 *
 * @param <T> what the work returns
 */
public interface SchemaOutcome<T> {
    /** Returns the schema's name. */
    String schema();

    /** Returns the work's failure, or null if it succeeded. */
    @Nullable
    PilgrimException failure();

    /**
     * Returns the work's result.
     *
     * @throws PilgrimException its failure, if it failed
     */
    T result();

    /**
     * Returns if the work succeeded in every schema.
     *
     * @throws PilgrimException one that reports each schema in which it did not
     */
    static void requireAll(List<? extends SchemaOutcome<?>> outcomes) {
        StringBuilder problems = new StringBuilder();
        PilgrimException first = null;
        int failed = 0;
        for (SchemaOutcome<?> outcome : outcomes) {
            PilgrimException failure = outcome.failure();
            if (failure != null) {
                first = first == null ? failure : first;
                failed++;
                problems.append("\nSchema ")
                        .append(outcome.schema())
                        .append(": ")
                        .append(failure.problem().replace("\n", "\n  "));
            }
        }
        if (first != null) {
            throw new PilgrimException(
                    failed + " of " + outcomes.size() + " schemas failed"
                            + (failed < outcomes.size() ? "; the others are done." : ".") + problems,
                    first.nextStep(),
                    first);
        }
    }
}
