package dev.pilgrim.internal.run.command;

import dev.pilgrim.api.Check;
import dev.pilgrim.api.Durations;
import dev.pilgrim.api.Verdict;
import dev.pilgrim.internal.guard.ScriptFileWarnings;
import dev.pilgrim.internal.migration.MigrationSet;
import dev.pilgrim.internal.migration.TieFinder;
import dev.pilgrim.internal.plan.Planner;
import dev.pilgrim.internal.plan.status.MigrationStatus;
import dev.pilgrim.internal.plan.status.ProblemReport;
import dev.pilgrim.internal.run.database.OpenDatabase;
import dev.pilgrim.internal.run.database.ScriptLoader;
import dev.pilgrim.internal.run.settings.Configuration;
import java.sql.SQLException;
import java.time.Duration;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs the validation checks, and fails if they find a problem. Takes no lock and writes nothing. */
public record ValidateCommand(
        Configuration configuration, @Nullable MigrationSet catalog) {
    private static final Logger LOG = LoggerFactory.getLogger(ValidateCommand.class);
    private static final long POLL_MILLIS = 500;

    /**
     * Validates, after waiting up to {@code wait} while scripts are pending. Another process may be about to apply
     * them.
     */
    public MigrationStatus validate(Duration wait) {
        long start = System.nanoTime();
        MigrationStatus status = status();
        if (!wait.isZero() && status.verdict() == Verdict.PENDING) {
            LOG.info("Scripts are pending; waiting up to {} for another process to apply them", Durations.format(wait));
        }
        while (status.verdict() == Verdict.PENDING
                && System.nanoTime() - start < wait.toNanos()
                && !Thread.currentThread().isInterrupted()) {
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(POLL_MILLIS));
            status = StatusCommand.run(configuration, catalog);
        }
        Set<Check> checks = EnumSet.of(Check.LATEST);
        checks.addAll(configuration.policy().checks());
        if (configuration.policy().checksums()) {
            checks.add(Check.CHECKSUMS);
        }
        require(checks, status);
        return status;
    }

    public void check(Set<Check> checks) {
        boolean needsDatabase = checks.contains(Check.LATEST) || checks.contains(Check.CHECKSUMS);
        require(checks, needsDatabase ? status() : null);
    }

    private void require(Set<Check> checks, @Nullable MigrationStatus status) {
        ProblemReport problems = new ProblemReport();
        if (checks.contains(Check.MIGRATION_ORDER)) {
            problems.ties(TieFinder.in(new ScriptLoader(configuration, catalog).catalog()), null);
        }
        if (status != null) {
            problems.emptyLocation(status);
            if (configuration.policy().strictChecks()) {
                problems.ignored(status);
            }
            if (checks.contains(Check.LATEST)) {
                problems.failed(status);
            }
            if (checks.contains(Check.CHECKSUMS)) {
                problems.drift(status);
            }
            if (checks.contains(Check.LATEST)) {
                problems.due(status);
            }
        }
        problems.throwIfAny();
        for (String remark : status == null ? List.<String>of() : Planner.remarks(status)) {
            LOG.warn("{}", remark);
        }
    }

    private MigrationStatus status() {
        try (OpenDatabase database = OpenDatabase.open(configuration, catalog, true)) {
            LOG.info("Validating {}", database.borrowed().target());
            MigrationStatus status = database.status().read();
            if (new ProblemReport().emptyLocation(status).isEmpty()) {
                // Fails first if another tool's history is there. The advice for pending scripts would then be wrong,
                // and so would a pass with no scripts.
                if (status.lastOrder() == 0) {
                    new PreflightCheck(database).refuseOtherTools();
                }
                new PreflightCheck(database).raiseFileDoubts();
            }
            ScriptFileWarnings.mention(database.catalog(), configuration.warnings());
            return status;
        } catch (SQLException e) {
            throw OpenDatabase.failure(configuration, e);
        }
    }
}
