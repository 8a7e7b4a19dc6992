package dev.pilgrim.internal.plan;

import dev.pilgrim.api.Check;
import dev.pilgrim.api.OnFailure;
import java.util.Set;

/** What a run checks, and what it does after a failure. */
public record RunPolicy(
        boolean checksums,
        boolean strictOrdering,
        Set<Check> checks,
        OnFailure onFailure,
        boolean strictChecks,
        boolean allowsExistingTables,
        boolean redoesEdited,
        JobPolicy jobs) {
    /** Returns the policy for a database that holds only what the scripts create. */
    public static RunPolicy lenient() {
        return new RunPolicy(
                true, false, Set.of(), OnFailure.STOP, false, true, false, new JobPolicy(true, null, null));
    }

    public RunPolicy withoutBackground() {
        return new RunPolicy(
                checksums,
                strictOrdering,
                checks,
                onFailure,
                strictChecks,
                allowsExistingTables,
                redoesEdited,
                new JobPolicy(true, null, null));
    }
}
