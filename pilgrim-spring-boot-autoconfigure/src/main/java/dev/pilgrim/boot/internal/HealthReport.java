package dev.pilgrim.boot.internal;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.ScriptState;
import dev.pilgrim.api.ScriptStatus;
import dev.pilgrim.api.Status;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The health of all targets, in a form that is independent of the Spring Boot version. */
record HealthReport(String code, Map<String, Object> details) {
    private static final int MAX_REASONS = 10;

    static HealthReport of(List<StatusReading> readings, Set<ScriptState> obstacles) {
        List<StatusReading> unwell =
                readings.stream().filter(reading -> !reading.isUpToDate()).toList();
        Map<String, Object> details = new LinkedHashMap<>();
        for (ScriptState state : ScriptState.values()) {
            long count = count(readings, state);
            if (count > 0) {
                details.put(state.name().toLowerCase(Locale.ROOT), count);
            }
        }
        if (!unwell.isEmpty()) {
            details.put(
                    "reason",
                    unwell.stream()
                            .limit(MAX_REASONS)
                            .map(reading -> reason(reading, readings.size() > 1))
                            .collect(Collectors.joining("; ")));
        }
        Map<String, String> verdicts = new LinkedHashMap<>();
        for (StatusReading reading : readings) {
            if (!verdicts.containsKey(reading.target()) || !reading.isUpToDate()) {
                verdicts.put(
                        reading.target(),
                        reading.status() == null
                                ? "UNAVAILABLE"
                                : reading.status().verdict().name());
            }
        }
        if (!verdicts.keySet().equals(Set.of(Target.DEFAULT))) {
            details.put("targets", verdicts);
        }
        return new HealthReport(
                unwell.stream().anyMatch(reading -> reading.hasAny(obstacles)) ? "DOWN" : "UP", details);
    }

    static long count(List<StatusReading> readings, ScriptState state) {
        return readings.stream()
                .mapToLong(reading -> reading.status() == null
                        ? 0
                        : reading.status().scripts(state).size())
                .sum();
    }

    private static String reason(StatusReading reading, boolean named) {
        Status status = reading.status();
        String prefix = named ? reading.title() + ": " : "";
        if (status == null) {
            return prefix + requireNonNull(reading.failure()).problem();
        }
        ScriptStatus first = Stream.of(
                        ScriptState.FAILED,
                        ScriptState.DRIFTED,
                        ScriptState.MISSING,
                        ScriptState.PENDING,
                        ScriptState.RUNNING)
                .flatMap(state -> status.scripts(state).stream())
                .findFirst()
                .orElseThrow();
        return prefix + first.script() + " is " + first.state().name().toLowerCase(Locale.ROOT);
    }
}
