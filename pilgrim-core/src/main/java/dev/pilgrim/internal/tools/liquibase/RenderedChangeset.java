package dev.pilgrim.internal.tools.liquibase;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A changeset, as recorded in one Liquibase run.
 *
 * @param id {@code path::id::author}
 * @param precondition a description of the precondition, or ""
 * @param condition the option that says the same as the precondition, or ""
 * @param leftOut why Liquibase never runs the changeset on this kind of database, or ""
 * @param checksums Liquibase's checksums, if the changeset runs again when it changes
 * @param contexts the context names that decide whether the changeset runs
 * @param result null if the run did not execute the changeset
 */
public record RenderedChangeset(
        String id,
        String comment,
        String precondition,
        String condition,
        Set<Attribute> attributes,
        String leftOut,
        String labels,
        List<String> checksums,
        List<String> contexts,
        Predicate<Set<String>> runsUnder,
        @Nullable Result result) {

    /** An attribute that a changeset may have besides its changes. */
    public enum Attribute {
        NO_TRANSACTION,
        RUN_ON_CHANGE,
        RUN_ALWAYS,
        MAY_FAIL,
        /** A precondition that tests more than the kind of database. */
        PRECONDITION
    }

    /** How the run of a changeset ended. */
    public enum Outcome {
        RAN,
        /** The precondition does not hold, and the changeset is recorded as run. */
        MARKED_RAN,
        /** Like {@link #MARKED_RAN}, but the result has the SQL that would have run. */
        SKIPPED,
        /** The precondition does not hold, and Liquibase tries again at each update. */
        POSTPONED,
        /** The changeset failed, and has failOnError=false. */
        FAILED
    }

    /**
     * What the changeset did in the run.
     *
     * @param rollback the rollback statements, or null if the changeset has no rollback
     */
    public record Result(
            Outcome outcome, List<Change> changes, @Nullable List<String> rollback) {}

    /**
     * One change, with the statements that Liquibase sent for it.
     *
     * @param isCode whether the change would have run the user's code or a program, and so was skipped
     */
    public record Change(String name, List<String> statements, boolean isCode) {}

    boolean has(Attribute attribute) {
        return attributes.contains(attribute);
    }

    Result ended() {
        return requireNonNull(result);
    }

    List<String> statements() {
        return ended().changes().stream()
                .flatMap(change -> change.statements().stream())
                .toList();
    }

    boolean hasCode() {
        return ended().changes().stream().anyMatch(Change::isCode);
    }

    boolean repeats() {
        return has(Attribute.RUN_ON_CHANGE) || has(Attribute.RUN_ALWAYS);
    }

    /** Returns whether the outcome could be different on another database. */
    boolean dependsOnDatabase() {
        return (has(Attribute.PRECONDITION) && !isDecidedLater()) || has(Attribute.MAY_FAIL);
    }

    /** Whether the script has a condition in place of the precondition. For that, Liquibase must have given its SQL. */
    boolean isDecidedLater() {
        return !condition.isEmpty() && ended().outcome() != Outcome.MARKED_RAN;
    }

    RenderedChangeset leftOutBecause(String reason) {
        return new RenderedChangeset(
                id, comment, precondition, condition, attributes, reason, labels, checksums, contexts, runsUnder, null);
    }

    public RenderedChangeset with(@Nullable Result other) {
        return new RenderedChangeset(
                id,
                comment,
                precondition,
                condition,
                attributes,
                leftOut,
                labels,
                checksums,
                contexts,
                runsUnder,
                other);
    }
}
