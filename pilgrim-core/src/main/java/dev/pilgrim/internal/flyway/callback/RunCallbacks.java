package dev.pilgrim.internal.flyway.callback;

import dev.pilgrim.api.ScriptFailedException;
import dev.pilgrim.api.ValidationException;
import dev.pilgrim.internal.flyway.script.FlywayEvent;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.run.command.PreflightCheck;
import dev.pilgrim.internal.run.database.OpenDatabase;
import dev.pilgrim.internal.run.supervision.Watchdog;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;

/** Fires the callback events of Flyway's {@code migrate} at the matching points of a run. */
public final class RunCallbacks {
    private final OpenDatabase database;
    private final CallbackRunner callbacks;
    private boolean baselines;
    private boolean versionsAreDone;

    public RunCallbacks(OpenDatabase database, Watchdog watchdog) {
        this.database = database;
        this.callbacks = new CallbackRunner(database, watchdog);
    }

    /** Returns the events that fire before the history is read. Their callbacks may correct Flyway's table. */
    public static List<FlywayEvent> beforeValidation(OpenDatabase database) {
        boolean validates = database.configuration().sources().flyway().flag("validateonmigrate", true)
                && !database.borrowed()
                        .createdSchemas()
                        .contains(database.session().location().schema());
        return validates
                ? List.of(FlywayEvent.AFTER_CONNECT, FlywayEvent.BEFORE_VALIDATE)
                : List.of(FlywayEvent.AFTER_CONNECT);
    }

    public static List<FlywayEvent> afterValidation(OpenDatabase database) {
        List<FlywayEvent> events = new ArrayList<>();
        if (beforeValidation(database).contains(FlywayEvent.BEFORE_VALIDATE)) {
            events.add(FlywayEvent.AFTER_VALIDATE);
        }
        if (database.configuration().sources().flyway().flag("createschemas", true)) {
            events.addAll(List.of(FlywayEvent.CREATE_SCHEMA, FlywayEvent.BEFORE_CREATE_SCHEMA));
        }
        return events;
    }

    public void beforeReading() throws SQLException {
        CallbackRunner.check(database);
        database.history().refresh();
        List<FlywayEvent> early = beforeValidation(database);
        if (early.stream().anyMatch(event -> callbacks.exist(event, null))
                && database.history().read().isEmpty()) {
            new PreflightCheck(database).guardFirstRun(database.status().read());
        }
        fire(early);
        baselines = database.externalHistory().isBaselineDue();
        if (baselines) {
            fire(afterValidation(database));
            callbacks.fire(FlywayEvent.BEFORE_BASELINE);
        }
    }

    public ValidationException afterRefusal(ValidationException refusal) {
        callbacks.fireAfter(refusal, FlywayEvent.VALIDATE_ERROR, null);
        return refusal;
    }

    /**
     * Fires the events that come before the first script. Returns whether any callback has run, and so may have changed
     * Flyway's table.
     */
    public boolean beforeScripts() throws SQLException {
        List<FlywayEvent> events =
                baselines ? new ArrayList<>(List.of(FlywayEvent.AFTER_BASELINE)) : afterValidation(database);
        events.add(FlywayEvent.BEFORE_MIGRATE);
        fire(events);
        return events.stream().anyMatch(event -> callbacks.exist(event, null));
    }

    public boolean comeBeforeRepeatables() {
        return !versionsAreDone
                && (callbacks.exist(FlywayEvent.AFTER_VERSIONED, null)
                        || callbacks.exist(FlywayEvent.BEFORE_REPEATABLES, null));
    }

    public void beforeRepeatables() throws SQLException {
        if (!versionsAreDone) {
            versionsAreDone = true;
            callbacks.fire(FlywayEvent.AFTER_VERSIONED, FlywayEvent.BEFORE_REPEATABLES);
        }
    }

    public void afterScripts(int applied) throws SQLException {
        callbacks.noteApplied(applied);
        fire(versionsAreDone ? List.of() : List.of(FlywayEvent.AFTER_VERSIONED));
        fire(applied > 0 ? List.of(FlywayEvent.AFTER_APPLIED) : List.of());
        callbacks.fire(FlywayEvent.AFTER_MIGRATE, FlywayEvent.FINISH);
    }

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
