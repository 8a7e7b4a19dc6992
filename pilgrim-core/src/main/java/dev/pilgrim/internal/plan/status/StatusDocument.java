package dev.pilgrim.internal.plan.status;

import dev.pilgrim.api.ScriptState;
import dev.pilgrim.api.ScriptStatus;
import dev.pilgrim.api.Status;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Builds the status document that the endpoint and the CLI return. The keys are public API. */
final class StatusDocument {
    private StatusDocument() {}

    static Map<String, Object> of(Status status) {
        return of(status, StatusDocument::of);
    }

    static Map<String, Object> of(Status status, Function<ScriptStatus, Object> item) {
        Map<String, Object> document = new LinkedHashMap<>();
        document.put("status", status.verdict().name());
        for (ScriptState state : ScriptState.values()) {
            List<Object> scripts = new ArrayList<>();
            for (ScriptStatus script : status.scripts(state)) {
                scripts.add(item.apply(script));
            }
            document.put(state.name().toLowerCase(Locale.ROOT), scripts);
        }
        return document;
    }

    static Map<String, Object> of(ScriptStatus script) {
        Map<String, Object> item = new LinkedHashMap<>();
        Instant appliedAt = script.appliedAt();
        Duration duration = script.duration();
        item.put("script", script.script());
        put(item, "appliedChecksum", script.state() == ScriptState.APPLIED ? null : script.appliedChecksum());
        put(item, "checksum", script.checksum());
        put(item, "appliedAt", appliedAt == null ? null : appliedAt.toString());
        put(item, "appliedBy", script.appliedBy());
        put(item, "durationMs", duration == null ? null : duration.toMillis());
        put(item, "run", script.run());
        put(item, "problem", script.problem());
        return item;
    }

    static void put(Map<String, Object> item, String key, @Nullable Object value) {
        if (value != null) {
            item.put(key, value);
        }
    }
}
