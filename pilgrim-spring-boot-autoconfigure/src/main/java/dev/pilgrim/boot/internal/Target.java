package dev.pilgrim.boot.internal;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.Pilgrim;
import dev.pilgrim.api.SchemaOutcome;
import dev.pilgrim.boot.PilgrimSchemas;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One database to migrate. With {@code schemas}, the scripts run in each of those, and not in the connection's schema.
 *
 * @param start what the application's code for Flyway does in place of an {@code up}, or null
 */
public record Target(
        String name,
        Pilgrim pilgrim,
        @Nullable PilgrimSchemas schemas,
        int parallelism,
        @Nullable Consumer<Pilgrim> start) {
    public static final String DEFAULT = "default";

    <T> List<SchemaOutcome<T>> eachSchema(Function<Pilgrim, T> work) {
        return pilgrim.eachSchema(requireNonNull(schemas).schemas(), parallelism, work);
    }

    Target startedBy(Consumer<Pilgrim> work) {
        return new Target(name, pilgrim, schemas, parallelism, work);
    }
}
