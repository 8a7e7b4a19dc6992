package dev.pilgrim.internal.plan.status;

import dev.pilgrim.api.FailedAttempt;
import dev.pilgrim.api.ScriptState;
import dev.pilgrim.api.ScriptStatus;
import dev.pilgrim.api.Status;
import dev.pilgrim.api.WorkProgress;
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
        FailedAttempt attempt = status.lastFailure();
        if (attempt != null) {
            Map<String, Object> failure = new LinkedHashMap<>();
            failure.put("script", attempt.script());
            failure.put("direction", attempt.direction().name());
            failure.put("failedAt", attempt.failedAt().toString());
            failure.put("failedBy", attempt.failedBy());
            failure.put("error", attempt.error());
            document.put("lastFailure", failure);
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
        WorkProgress progress = script.progress();
        if (progress != null) {
            Duration left = progress.timeLeft();
            item.put("activity", progress.activity().name().toLowerCase(Locale.ROOT));
            item.put("shareDone", progress.shareDone());
            item.put("rowsDone", progress.rowsDone());
            item.put("rowsTotal", progress.rowsTotal());
            item.put("rowsPerSecond", progress.rowsPerSecond());
            put(item, "timeLeftMs", left == null ? null : left.toMillis());
            put(item, "reason", progress.reason());
        }
        put(item, "problem", progress != null && script.state() == ScriptState.BACKGROUND ? null : script.problem());
        return item;
    }

    static void put(Map<String, Object> item, String key, @Nullable Object value) {
        if (value != null) {
            item.put(key, value);
        }
    }
}
