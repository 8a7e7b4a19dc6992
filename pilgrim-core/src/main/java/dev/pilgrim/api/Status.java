package dev.pilgrim.api;

import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The scripts held against the history at one moment. Not meant to be implemented by users: methods may be added. */
public interface Status {
    /** Returns the status in one word. */
    Verdict verdict();

    /** Returns the database that was read, as its URL without secrets, its user and its history table; or "" if that is not known. */
    String database();

    /** Returns when it was read. */
    Instant readAt();

    /** Returns what to do about the most urgent thing that is not in order, in a sentence or two. */
    String nextStep();

    /** Returns the id of the script that was applied last, repeatable ones aside, or null if there is none. */
    @Nullable
    String current();

    /** Returns all scripts: those in the history in their order of application, then the others in their order. */
    List<ScriptStatus> scripts();

    /** Returns the scripts in one state. */
    List<ScriptStatus> scripts(ScriptState state);

    /** Returns the status document as maps, lists, strings and numbers. */
    Map<String, Object> toMap();

    /** Returns the status document as JSON. */
    String toJson();

    /** Returns the last failed attempt, or null if a run has succeeded since. Only {@code Pilgrim.status} reads it. */
    default @Nullable FailedAttempt lastFailure() {
        return null;
    }
}
