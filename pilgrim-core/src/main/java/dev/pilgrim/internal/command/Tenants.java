package dev.pilgrim.internal.command;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.SchemaOutcome;
import dev.pilgrim.api.SettingsException;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Does the same work in many schemas, a few at a time. One schema's failure does not stop the others. */
public final class Tenants {
    private record Outcome<T>(
            String schema, @Nullable T value, @Nullable PilgrimException failure) implements SchemaOutcome<T> {
        @Override
        public T result() {
            if (failure != null) {
                throw failure;
            }
            return requireNonNull(value);
        }
    }

    private Tenants() {}

    public static <T> List<SchemaOutcome<T>> each(List<String> schemas, int parallelism, Function<String, T> work) {
        if (parallelism < 1) {
            throw new SettingsException("The parallelism is less than 1.", "Give 1 or more.");
        }
        if (schemas.stream().anyMatch(String::isBlank)) {
            throw new SettingsException("A schema's name is empty.", "Correct the list of schemas.");
        }
        List<String> distinct = List.copyOf(new LinkedHashSet<>(schemas));
        List<SchemaOutcome<T>> outcomes = new ArrayList<>();
        if (distinct.isEmpty()) {
            return outcomes;
        }
        // The first one alone reads and splits the scripts for all.
        outcomes.add(attempt(distinct.get(0), work));
        ExecutorService threads = Executors.newFixedThreadPool(parallelism, task -> new Thread(task, "pilgrim-schema"));
        try {
            List<CompletableFuture<SchemaOutcome<T>>> others = new ArrayList<>();
            for (String schema : distinct.subList(1, distinct.size())) {
                others.add(CompletableFuture.supplyAsync(() -> attempt(schema, work), threads));
            }
            others.forEach(other -> outcomes.add(other.join()));
            return outcomes;
        } finally {
            threads.shutdownNow();
        }
    }

    private static <T> SchemaOutcome<T> attempt(String schema, Function<String, T> work) {
        try {
            return new Outcome<>(schema, work.apply(schema), null);
        } catch (PilgrimException e) {
            return new Outcome<>(schema, null, e);
        } catch (RuntimeException e) {
            return new Outcome<>(schema, null, new PilgrimException(e.toString(), "Look at this failure's cause.", e));
        }
    }
}
