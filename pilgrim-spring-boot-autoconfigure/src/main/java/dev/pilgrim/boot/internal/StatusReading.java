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

/** The status of one database or one of its schemas, or why there is none. */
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

    /** A script that another release is running has no file here, and is no obstacle. */
    boolean hasAny(Set<ScriptState> obstacles) {
        return status == null
                || status.scripts().stream()
                        .anyMatch(script -> obstacles.contains(script.state())
                                && (script.state() != ScriptState.RUNNING || script.checksum() != null));
    }

    private Map<String, Object> document() {
        return status != null ? status.toMap() : Documents.unavailable(requireNonNull(failure));
    }

    /** For one database without schemas, this is just its own document. */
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
