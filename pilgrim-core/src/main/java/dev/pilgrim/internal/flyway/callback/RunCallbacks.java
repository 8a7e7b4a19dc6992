package dev.pilgrim.internal.flyway.callback;

import dev.pilgrim.api.ScriptFailedException;
import dev.pilgrim.api.ValidationException;
import dev.pilgrim.internal.flyway.script.FlywayEvent;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.run.execution.PreparedStep;
import dev.pilgrim.internal.run.execution.RunHooks;
import dev.pilgrim.internal.run.execution.ScriptHooks;
import dev.pilgrim.internal.run.supervision.Watchdog;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;

/** Fires the callback events of Flyway's {@code migrate} at the matching points of a run. */
public final class RunCallbacks implements RunHooks {
    private final SqlCallbacks files;
    private final CallbackRunner callbacks;
    private boolean baselines;
    private boolean versionsAreDone;

    public RunCallbacks(SqlCallbacks files, Watchdog watchdog) {
        this.files = files;
        this.callbacks = new CallbackRunner(files, watchdog);
    }

    @Override
    public boolean exist() {
        return true;
    }

    @Override
    public boolean prepare() throws SQLException {
        files.history().noteFailures();
        files.check();
        return files.beforeValidation().stream().anyMatch(event -> callbacks.exist(event, null));
    }

    @Override
    public ScriptHooks around(PreparedStep step) {
        return new ScriptCallbacks(callbacks, step);
    }

    @Override
    public void beforeReading() throws SQLException {
        fire(files.beforeValidation());
        baselines = files.history().isBaselineDue();
        if (baselines) {
            fire(files.afterValidation());
            callbacks.fire(FlywayEvent.BEFORE_BASELINE);
        }
    }

    @Override
    public void afterRefusal(ValidationException refusal) {
        callbacks.fireAfter(refusal, FlywayEvent.VALIDATE_ERROR, null);
    }

    @Override
    public boolean beforeScripts() throws SQLException {
        List<FlywayEvent> events =
                baselines ? new ArrayList<>(List.of(FlywayEvent.AFTER_BASELINE)) : files.afterValidation();
        events.add(FlywayEvent.BEFORE_MIGRATE);
        fire(events);
        return events.stream().anyMatch(event -> callbacks.exist(event, null));
    }

    @Override
    public boolean comeBeforeRepeatables() {
        return !versionsAreDone
                && (callbacks.exist(FlywayEvent.AFTER_VERSIONED, null)
                        || callbacks.exist(FlywayEvent.BEFORE_REPEATABLES, null));
    }

    @Override
    public void beforeRepeatables() throws SQLException {
        if (!versionsAreDone) {
            versionsAreDone = true;
            callbacks.fire(FlywayEvent.AFTER_VERSIONED, FlywayEvent.BEFORE_REPEATABLES);
        }
    }

    @Override
    public void afterScripts(int applied) throws SQLException {
        callbacks.noteApplied(applied);
        fire(versionsAreDone ? List.of() : List.of(FlywayEvent.AFTER_VERSIONED));
        fire(applied > 0 ? List.of(FlywayEvent.AFTER_APPLIED) : List.of());
        callbacks.fire(FlywayEvent.AFTER_MIGRATE, FlywayEvent.FINISH);
    }

    @Override
    public void afterFailure(ScriptFailedException report, Script failed) {
        if (report.line() > 0) {
            callbacks.fireAfter(report, FlywayEvent.STATEMENT_ERROR, failed);
        }
        callbacks.fireAfter(report, FlywayEvent.EACH_ERROR, failed);
        callbacks.fireAfter(report, FlywayEvent.MIGRATE_ERROR, null);
    }

    private void fire(List<FlywayEvent> events) throws SQLException {
        callbacks.fire(events.toArray(new FlywayEvent[0]));
    }
}
