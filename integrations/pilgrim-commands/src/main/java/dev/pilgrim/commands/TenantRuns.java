package dev.pilgrim.commands;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;

import dev.pilgrim.api.SchemaOutcome;
import dev.pilgrim.api.ScriptStatus;
import dev.pilgrim.api.Status;
import dev.pilgrim.internal.message.Phrase;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/** The runs in the histories of several schemas. It serves to revert one deploy in all of them. */
final class TenantRuns {
    private final Map<String, List<ScriptStatus>> bySchema = new LinkedHashMap<>();
    private final Set<String> lastScripts = new HashSet<>();

    TenantRuns(List<SchemaOutcome<Status>> statuses) {
        SchemaOutcome.requireAll(statuses);
        statuses.stream()
                .map(outcome -> outcome.result().current())
                .filter(Objects::nonNull)
                .forEach(lastScripts::add);
        statuses.forEach(outcome -> bySchema.put(
                outcome.schema(),
                outcome.result().scripts().stream()
                        .filter(script -> script.run() != null)
                        .toList()));
    }

    /**
     * Returns the schemas in which the run applied nothing. Returns none if no schema has the run, so that a wrong id
     * is an error.
     */
    Set<String> without(String run) {
        Set<String> schemas = new HashSet<>();
        bySchema.forEach((schema, scripts) -> {
            if (scripts.stream()
                    .noneMatch(script -> String.valueOf(script.run()).startsWith(run))) {
                schemas.add(schema);
            }
        });
        return schemas.size() == bySchema.size() ? Set.of() : schemas;
    }

    /**
     * Fails unless all schemas have the same last run. Pilgrim's first release gives each schema its own run id, so
     * such runs are compared by their scripts.
     */
    void requireOneLastRun() {
        Map<String, List<String>> lastRuns = new LinkedHashMap<>();
        for (List<ScriptStatus> scripts : bySchema.values()) {
            if (!scripts.isEmpty()) {
                String run = String.valueOf(scripts.get(scripts.size() - 1).run());
                lastRuns.put(
                        run,
                        scripts.stream()
                                .filter(script -> run.equals(script.run()))
                                .map(ScriptStatus::script)
                                .toList());
            }
        }
        if (lastRuns.size() > 1
                && (lastRuns.keySet().stream().anyMatch(run -> run.startsWith("t"))
                        || Set.copyOf(lastRuns.values()).size() > 1)) {
            throw NOTHING_CHANGED.failure(
                    "The schemas do not all have the same last run, so this would revert an earlier deploy in some of them.",
                    Phrase.of(
                            "Name the deploy with --run ID. ",
                            Phrase.command("status", "--format", "json"),
                            " gives each script's run."));
        }
    }

    /** Fails unless all schemas that have a script stand at the same one. */
    void requireOneLastScript() {
        if (lastScripts.size() > 1) {
            throw NOTHING_CHANGED.failure(
                    "The schemas do not all have the same last script, so this would revert an earlier script in some of them.",
                    Phrase.of(
                            "Name the script that is to stay, as in ",
                            Phrase.command("down", "ID"),
                            ". Then ",
                            Phrase.command("up"),
                            " applies the later ones again."));
        }
    }
}
