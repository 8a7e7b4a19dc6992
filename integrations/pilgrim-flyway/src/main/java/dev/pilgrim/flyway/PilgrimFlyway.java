package dev.pilgrim.flyway;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.Pilgrim;
import dev.pilgrim.api.Check;
import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.RunResult;
import dev.pilgrim.api.ValidationException;
import dev.pilgrim.flyway.internal.ConfigurationReader;
import dev.pilgrim.flyway.internal.Results;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.flywaydb.core.Flyway;
import org.flywaydb.core.api.FlywayException;
import org.flywaydb.core.api.configuration.Configuration;
import org.flywaydb.core.api.exception.FlywayValidateException;
import org.flywaydb.core.api.output.BaselineResult;
import org.flywaydb.core.api.output.CleanResult;
import org.flywaydb.core.api.output.MigrateResult;
import org.flywaydb.core.api.output.RepairResult;
import org.flywaydb.core.api.output.ValidateResult;
import org.slf4j.LoggerFactory;

/**
 * A Flyway whose {@code migrate}, {@code validate}, {@code repair}, {@code baseline} and {@code clean} go to Pilgrim. Its {@code info}
 * is Flyway's own, and reads the table that Pilgrim keeps in step. A failure is Flyway's exception, with Pilgrim's as its cause.
 *
 * <pre>{@code
 * Flyway flyway = PilgrimFlyway.of(Flyway.configure().dataSource(dataSource).load());
 * }</pre>
 */
public final class PilgrimFlyway extends Flyway {
    private final Pilgrim pilgrim;

    private PilgrimFlyway(Configuration configuration, Pilgrim pilgrim) {
        super(configuration);
        this.pilgrim = pilgrim;
    }

    /**
     * Returns a Flyway with the same configuration that runs on Pilgrim.
     *
     * @throws dev.pilgrim.api.SettingsException for a setting that Pilgrim cannot obey
     */
    public static PilgrimFlyway of(Flyway flyway) {
        ConfigurationReader configuration = new ConfigurationReader(flyway.getConfiguration());
        return of(
                flyway,
                configuration
                        .applyAlone(Pilgrim.builder().dataSource(configuration.dataSource()))
                        .build());
    }

    /** Returns a Flyway with the same configuration whose commands go to this Pilgrim, which has the layout {@code flyway}. */
    public static PilgrimFlyway of(Flyway flyway, Pilgrim pilgrim) {
        return new PilgrimFlyway(flyway.getConfiguration(), pilgrim);
    }

    /** Returns the Pilgrim that the commands go to. */
    public Pilgrim pilgrim() {
        return pilgrim;
    }

    @Override
    public MigrateResult migrate() {
        return translated(() -> {
            RunResult run = pilgrim.up();
            return Results.ofRun(run.scripts(), pilgrim.status(), getConfiguration());
        });
    }

    @Override
    public void validate() {
        translated(() -> {
            if (new ConfigurationReader(getConfiguration()).acceptsPending()) {
                pilgrim.check(Set.of(Check.CHECKSUMS));
                return pilgrim;
            }
            return pilgrim.validate();
        });
    }

    @Override
    public ValidateResult validateWithResult() {
        try {
            validate();
            return Results.ofValidation(null);
        } catch (FlywayValidateException e) {
            // Flyway's own result names each script with its error code. It has none for what only Pilgrim can see.
            ValidateResult flyways = super.validateWithResult();
            return flyways.validationSuccessful
                    ? Results.ofValidation(
                            String.valueOf(requireNonNull(e.getCause()).getMessage()))
                    : flyways;
        }
    }

    @Override
    public RepairResult repair() {
        List<String> changes = translated(pilgrim.asFlyway()::repair);
        changes.forEach(change -> LoggerFactory.getLogger(PilgrimFlyway.class).warn("Repaired {}", change));
        return Results.of(RepairResult.class, Map.of("repairActions", changes));
    }

    @Override
    public BaselineResult baseline() {
        return translated(() -> {
            pilgrim.asFlyway().baseline();
            return Results.of(
                    BaselineResult.class,
                    Map.of(
                            "successfullyBaselined",
                            true,
                            "baselineVersion",
                            getConfiguration().getBaselineVersion().toString()));
        });
    }

    @Override
    public CleanResult clean() {
        if (getConfiguration().isCleanDisabled()) {
            throw new FlywayException("Flyway's setting cleanDisabled forbids a clean. Nothing was changed.");
        }
        return translated(() -> {
            pilgrim.asFlyway().clean();
            return Results.of(CleanResult.class, Map.of());
        });
    }

    /** Throws what callers of Flyway catch. */
    private static <T> T translated(Supplier<T> command) {
        try {
            return command.get();
        } catch (ValidationException e) {
            FlywayValidateException failure =
                    new FlywayValidateException(Results.validationError(e.problem()), e.nextStep());
            failure.initCause(e);
            throw failure;
        } catch (PilgrimException e) {
            throw new FlywayException(e.getMessage(), e);
        }
    }
}
