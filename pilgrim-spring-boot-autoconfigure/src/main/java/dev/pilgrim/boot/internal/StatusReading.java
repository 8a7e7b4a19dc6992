package dev.pilgrim.boot.internal;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.Pilgrim;
import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.ScriptState;
import dev.pilgrim.api.Status;
import dev.pilgrim.api.Verdict;
import dev.pilgrim.tools.Documents;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The status of one database or schema, or the failure to read that status. */
record StatusReading(
        String target,
        @Nullable String schema,
        Pilgrim pilgrim,
        @Nullable Status status,
        @Nullable PilgrimException failure) {

    String title() {
        return schema == null ? target : target.equals(Target.DEFAULT) ? schema : target + "/" + schema;
    }

    boolean isUpToDate() {
        return status != null && status.verdict() == Verdict.UP_TO_DATE;
    }

    /**
     * Returns whether the status is unavailable, or a script is in one of these states. A running script without a file
     * here belongs to another release, and does not count.
     */
    boolean hasAny(Set<ScriptState> obstacles) {
        return status == null
                || status.scripts().stream()
                        .anyMatch(script -> obstacles.contains(script.state())
                                && (script.state() != ScriptState.RUNNING || script.checksum() != null));
    }

    private Map<String, Object> document() {
        return status != null ? status.toMap() : Documents.unavailable(requireNonNull(failure));
    }

    /**
     * Combines the readings into one document. For the default target alone, without schemas, that is its own document.
     */
    static Map<String, Object> document(List<StatusReading> readings) {
        Map<String, Map<String, Object>> targets = new LinkedHashMap<>();
        Map<String, Map<String, Map<String, Object>>> schemas = new LinkedHashMap<>();
        for (StatusReading reading : readings) {
            if (reading.schema == null) {
                targets.put(reading.target, reading.document());
            } else {
                schemas.computeIfAbsent(reading.target, name -> new LinkedHashMap<>())
                        .put(reading.schema, reading.document());
            }
        }
        schemas.forEach((name, parts) -> targets.put(name, Documents.combine(null, "schemas", parts)));
        Map<String, Object> own = targets.remove(Target.DEFAULT);
        return own != null && targets.isEmpty() ? own : Documents.combine(own, "targets", targets);
    }
}
