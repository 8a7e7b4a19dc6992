package dev.pilgrim.flyway.internal;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.ScriptState;
import dev.pilgrim.api.ScriptStatus;
import dev.pilgrim.api.Status;
import dev.pilgrim.internal.flyway.script.FlywayName;
import dev.pilgrim.internal.flyway.script.FlywayNaming;
import dev.pilgrim.internal.flyway.settings.FlywaySettings;
import java.lang.reflect.Array;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.flywaydb.core.Flyway;
import org.flywaydb.core.api.ErrorDetails;
import org.flywaydb.core.api.configuration.Configuration;
import org.flywaydb.core.api.output.MigrateOutput;
import org.flywaydb.core.api.output.MigrateResult;
import org.flywaydb.core.api.output.ValidateOutput;
import org.flywaydb.core.api.output.ValidateResult;
import org.jspecify.annotations.Nullable;

/** Creates Flyway's result objects. It uses reflection, since their constructors and fields differ between Flyway's versions. */
public final class Results {
    private Results() {}

    /** Returns an empty result with these fields. A field that this version of Flyway lacks is left out. */
    public static <T> T of(Class<T> type, Map<String, ?> fields) {
        try {
            Constructor<?> constructor = Stream.of(type.getConstructors())
                    .min(Comparator.comparingInt(Constructor::getParameterCount))
                    .orElseThrow();
            T result = type.cast(constructor.newInstance(Stream.of(constructor.getParameterTypes())
                    .map(Results::emptyValue)
                    .toArray()));
            for (Field field : type.getFields()) {
                if (fields.containsKey(field.getName())
                        || (field.getType() == List.class && field.get(result) == null)) {
                    field.setAccessible(true);
                    field.set(
                            result,
                            fields.containsKey(field.getName()) ? fields.get(field.getName()) : new ArrayList<>());
                }
            }
            return result;
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("Cannot create " + type, e);
        }
    }

    private static @Nullable Object emptyValue(Class<?> type) {
        return type == List.class ? new ArrayList<>() : Array.get(Array.newInstance(type, 1), 0);
    }

    /** Describes a run that has applied these scripts, and has left this status. */
    public static MigrateResult ofRun(List<String> applied, Status status, Configuration configuration) {
        FlywayNaming naming = new FlywayNaming(FlywaySettings.of(Map.of(
                "sqlMigrationPrefix", configuration.getSqlMigrationPrefix(),
                "repeatableSqlMigrationPrefix", configuration.getRepeatableSqlMigrationPrefix(),
                "sqlMigrationSeparator", configuration.getSqlMigrationSeparator(),
                "sqlMigrationSuffixes", String.join(",", configuration.getSqlMigrationSuffixes()))));
        List<MigrateOutput> outputs = new ArrayList<>();
        for (String id : applied) {
            FlywayName name = Objects.requireNonNullElse(naming.ofId(id), new FlywayName('V', "", id));
            outputs.add(of(
                    MigrateOutput.class,
                    Map.of(
                            "category",
                            name.isRepeatable() ? "Repeatable" : "Versioned",
                            "version",
                            name.versionText(),
                            "description",
                            name.description(),
                            "filepath",
                            id)));
        }
        Map<String, Object> fields =
                new HashMap<>(Map.of("success", true, "migrationsExecuted", applied.size(), "migrations", outputs));
        latest(
                        status.scripts(ScriptState.APPLIED).stream()
                                .map(ScriptStatus::script)
                                .filter(id -> !applied.contains(id)),
                        naming)
                .ifPresent(version -> fields.put("initialSchemaVersion", version));
        latest(applied.stream(), naming).ifPresent(version -> fields.put("targetSchemaVersion", version));
        return of(MigrateResult.class, fields);
    }

    private static Optional<String> latest(Stream<String> ids, FlywayNaming naming) {
        return ids.map(naming::ofId)
                .filter(name -> name != null && !name.isRepeatable())
                .max(FlywayName.ORDER)
                .map(FlywayName::versionText);
    }

    /** Describes a validation that has found this problem, or none. */
    public static ValidateResult ofValidation(@Nullable String problem) {
        return of(
                ValidateResult.class,
                problem == null
                        ? Map.of("validationSuccessful", true)
                        : Map.of(
                                "errorDetails",
                                validationError(problem),
                                "invalidMigrations",
                                List.of(of(
                                        ValidateOutput.class,
                                        Map.of(
                                                "version",
                                                "",
                                                "description",
                                                "",
                                                "filepath",
                                                "",
                                                "errorDetails",
                                                validationError(problem))))));
    }

    public static ErrorDetails validationError(String message) {
        return of(
                ErrorDetails.class,
                Map.of("errorCode", constant("VALIDATE_ERROR", "CoreErrorCode", "ErrorCode"), "errorMessage", message));
    }

    /** Returns a constant from the first of these classes of Flyway's API that exists. */
    static Object constant(String name, String type, String formerType) {
        ReflectiveOperationException failure = null;
        for (String each : List.of(type, formerType)) {
            try {
                return requireNonNull(
                        Class.forName("org.flywaydb.core.api." + each, true, Flyway.class.getClassLoader())
                                .getField(name)
                                .get(null));
            } catch (ReflectiveOperationException e) {
                failure = e;
            }
        }
        throw new LinkageError("Flyway has no " + name, failure);
    }
}
