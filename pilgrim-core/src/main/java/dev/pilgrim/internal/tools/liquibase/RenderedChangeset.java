package dev.pilgrim.internal.tools.liquibase;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A changeset, as one run of Liquibase has seen it.
 *
 * @param id {@code path::id::author}
 * @param precondition in words, or ""
 * @param leftOut why Liquibase never runs it on this kind of database, or ""
 * @param checksums Liquibase's, if it runs again when it changes
 * @param contexts the names that decide whether it runs
 * @param result null if the run has not come to it
 */
public record RenderedChangeset(
        String id,
        String comment,
        String precondition,
        Set<Attribute> attributes,
        String leftOut,
        String labels,
        List<String> checksums,
        List<String> contexts,
        Predicate<Set<String>> runsUnder,
        @Nullable Result result) {

    /** What a changeset may say beside its changes. */
    public enum Attribute {
        NO_TRANSACTION,
        RUN_ON_CHANGE,
        RUN_ALWAYS,
        MAY_FAIL,
        /** One that asks for more than the kind of database. */
        PRECONDITION
    }

    /** How it has ended. */
    public enum Outcome {
        RAN,
        /** Its precondition does not hold, and it is recorded as run. */
        MARKED_RAN,
        /** Its precondition does not hold, and Liquibase tries again at each update. */
        POSTPONED,
        /** Under failOnError=false. */
        FAILED
    }

    /**
     * What it has done.
     *
     * @param rollback null if it has none
     */
    public record Result(
            Outcome outcome, List<Change> changes, @Nullable List<String> rollback) {}

    /**
     * One change, with the statements that Liquibase has sent for it.
     *
     * @param isCode whether it would have run the user's code or a program, and so was not run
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

    /** Whether another database might have ended differently. */
    boolean dependsOnDatabase() {
        return has(Attribute.PRECONDITION) || has(Attribute.MAY_FAIL);
    }

    RenderedChangeset leftOutBecause(String reason) {
        return new RenderedChangeset(
                id, comment, precondition, attributes, reason, labels, checksums, contexts, runsUnder, null);
    }

    public RenderedChangeset with(@Nullable Result other) {
        return new RenderedChangeset(
                id, comment, precondition, attributes, leftOut, labels, checksums, contexts, runsUnder, other);
    }
}
