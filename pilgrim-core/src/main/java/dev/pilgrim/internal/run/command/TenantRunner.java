package dev.pilgrim.internal.run.command;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.SchemaOutcome;
import dev.pilgrim.api.SettingsException;
import dev.pilgrim.internal.dialect.common.location.LocationSettings;
import dev.pilgrim.internal.run.connection.BorrowedConnection;
import dev.pilgrim.internal.run.database.OpenDatabase;
import dev.pilgrim.internal.run.settings.Configuration;
import dev.pilgrim.internal.sql.text.Excerpt;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Does the same work in many schemas, a few at a time. One schema's failure does not stop the others. */
public final class TenantRunner {
    // PostgreSQL truncates a name to 63 bytes, or to fewer if that would split a character.
    private static final int SURELY_KEPT_BYTES = 60;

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

    private TenantRunner() {}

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
        // Runs the first schema alone, so that the scripts are read and split once for all schemas.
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

    /**
     * Fails if two names lead to the same schema. A database may truncate a long name or ignore its case, so the server
     * is asked about names that differ only in those ways.
     */
    public static void requireDistinct(Configuration configuration, List<String> schemas) {
        Map<String, Set<String>> similar = new LinkedHashMap<>();
        for (String schema : schemas) {
            byte[] name = schema.toLowerCase(Locale.ROOT).getBytes(UTF_8);
            similar.computeIfAbsent(
                            new String(name, 0, Math.min(name.length, SURELY_KEPT_BYTES), UTF_8),
                            start -> new LinkedHashSet<>())
                    .add(schema);
        }
        for (Set<String> group : similar.values()) {
            Map<String, String> byStoredName = new HashMap<>();
            for (String schema : group.size() > 1 ? group : Set.<String>of()) {
                String other = byStoredName.put(storedName(configuration, schema), schema);
                if (other != null) {
                    throw NOTHING_CHANGED.wrongSetting(
                            "The schemas " + Excerpt.line(other, 200) + " and " + Excerpt.line(schema, 200)
                                    + " would be one and the same, since this database cuts a long name or ignores its case.",
                            "Give them names that differ earlier, and not only in their case.");
                }
            }
        }
    }

    private static String storedName(Configuration configuration, String schema) {
        LocationSettings location =
                new LocationSettings(schema, null, configuration.table(), true, LocationSettings.Naming.TENANT);
        try (BorrowedConnection borrowed = configuration.connector().open(location, configuration.pooler(), true)) {
            return borrowed.session().location().schema();
        } catch (SQLException e) {
            throw OpenDatabase.failure(configuration, e);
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
