package dev.pilgrim.internal.flyway.callback;

import static dev.pilgrim.internal.message.Effect.NOTHING_RUN;
import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.Direction;
import dev.pilgrim.internal.dialect.Capability;
import dev.pilgrim.internal.flyway.history.FlywayHistorySync;
import dev.pilgrim.internal.flyway.script.FlywayEvent;
import dev.pilgrim.internal.flyway.script.FlywayNaming;
import dev.pilgrim.internal.flyway.settings.FlywaySettings;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.script.TransactionMode;
import dev.pilgrim.internal.migration.source.ScriptRole;
import dev.pilgrim.internal.plan.status.ProblemReport;
import dev.pilgrim.internal.run.database.OpenDatabase;
import dev.pilgrim.internal.run.execution.PreparedStep;
import dev.pilgrim.internal.run.execution.StepPreparer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;

/** The callbacks that are SQL files: when each runs, and whether Pilgrim can run or write it. */
public record SqlCallbacks(OpenDatabase database, FlywaySettings settings) {

    static final String SET_UP_ADVICE =
            "If the scripts need those settings, give them in init-sqls, in a beforeEachMigrate callback, or in the URL.";

    FlywayHistorySync history() {
        return (FlywayHistorySync) database.externalHistory();
    }

    /** Returns the callbacks for an event, in the order in which they run. */
    List<Script> at(FlywayEvent event) {
        FlywayNaming naming = new FlywayNaming(settings);
        return database.catalog().callbacks().stream()
                .filter(script -> naming.eventOf(requireNonNull(naming.stem(script.id()))) == event)
                .sorted(Comparator.comparing(this::nameOf))
                .toList();
    }

    String nameOf(Script callback) {
        FlywayNaming naming = new FlywayNaming(settings);
        return naming.description(requireNonNull(naming.stem(callback.id())));
    }

    TransactionMode modeOf(Script callback) {
        return TransactionMode.of(
                callback,
                callback.outline(database.session()).section(Direction.UP),
                database.session().capabilities().has(Capability.TRANSACTIONAL_DDL));
    }

    public boolean setUpEachScript() {
        return at(FlywayEvent.BEFORE_EACH).stream()
                .anyMatch(callback -> modeOf(callback).section().setsState());
    }

    /** Returns the events that fire before the history is read. Their callbacks may correct Flyway's table. */
    List<FlywayEvent> beforeValidation() {
        boolean validates = settings.flag("validateonmigrate", true)
                && !database.borrowed()
                        .createdSchemas()
                        .contains(database.session().location().schema());
        return validates
                ? List.of(FlywayEvent.AFTER_CONNECT, FlywayEvent.BEFORE_VALIDATE)
                : List.of(FlywayEvent.AFTER_CONNECT);
    }

    List<FlywayEvent> afterValidation() {
        List<FlywayEvent> events = new ArrayList<>();
        if (beforeValidation().contains(FlywayEvent.BEFORE_VALIDATE)) {
            events.add(FlywayEvent.AFTER_VALIDATE);
        }
        if (settings.flag("createschemas", true)) {
            events.addAll(List.of(FlywayEvent.CREATE_SCHEMA, FlywayEvent.BEFORE_CREATE_SCHEMA));
        }
        return events;
    }

    /** Refuses, before anything runs, the SQL callbacks that Pilgrim cannot run correctly. */
    void check() {
        for (FlywayEvent event : FlywayEvent.values()) {
            for (Script script : at(event)) {
                TransactionMode transactionMode = modeOf(script);
                StepPreparer.raiseUnsetPlaceholders(database, Map.of(transactionMode.section(), script));
                if (event.precedesScripts()
                        && !event.surroundsScript()
                        && transactionMode.section().setsState()) {
                    refuseSetUp(script);
                } else if ((event == FlywayEvent.BEFORE_STATEMENT || event == FlywayEvent.AFTER_STATEMENT)
                        && !transactionMode.startsInTransaction()) {
                    throw NOTHING_RUN.failure(
                            script.id() + " would commit in the middle of each script.",
                            "Make it a beforeEachMigrate or afterEachMigrate callback.");
                }
            }
        }
    }

    private void refuseSetUp(Script script) {
        String problem = script.id() + " sets up the connection, but each script starts from the same state";
        if (areSettingsPassedOn()) {
            throw NOTHING_RUN.failure(problem + ".", SET_UP_ADVICE);
        }
        database.configuration()
                .warnings()
                .raise(List.of(problem + ", as under Flyway 9.2 and later on this database"), SET_UP_ADVICE);
    }

    /** Whether Flyway may pass the settings of an early callback on to the scripts. Flyway 8 does so on more databases than its successors. */
    boolean areSettingsPassedOn() {
        ClassLoader loader = database.configuration().sources().loader();
        return history().sharesConnection()
                || (loader.getResource("org/flywaydb/core/Flyway.class") != null
                        && loader.getResource("org/flywaydb/core/api/CoreMigrationType.class") == null);
    }

    /** Returns the callbacks that a dry run writes before each step, and after the last. */
    public List<List<Script>> inDryRun(List<PreparedStep> steps, ProblemReport problems) {
        reportUnwritable(problems);
        List<List<Script>> all = new ArrayList<>();
        List<FlywayEvent> events = new ArrayList<>(beforeValidation());
        events.addAll(afterValidation());
        events.add(FlywayEvent.BEFORE_MIGRATE);
        boolean versionsAreDone = false;
        for (PreparedStep step : steps) {
            if (!versionsAreDone && step.script().role() == ScriptRole.REPEATABLE) {
                versionsAreDone = true;
                events.addAll(List.of(FlywayEvent.AFTER_VERSIONED, FlywayEvent.BEFORE_REPEATABLES));
            }
            events.add(FlywayEvent.BEFORE_EACH);
            all.add(events.stream().flatMap(event -> at(event).stream()).toList());
            events = new ArrayList<>(List.of(FlywayEvent.AFTER_EACH));
        }
        events.addAll(versionsAreDone ? List.of() : List.of(FlywayEvent.AFTER_VERSIONED));
        events.addAll(steps.isEmpty() ? List.of() : List.of(FlywayEvent.AFTER_APPLIED));
        events.addAll(List.of(FlywayEvent.AFTER_MIGRATE, FlywayEvent.FINISH));
        all.add(events.stream().flatMap(event -> at(event).stream()).toList());
        return all;
    }

    /** Only a real run knows which events a Java callback handles, and keeps a callback's settings for the script after it. */
    private void reportUnwritable(ProblemReport problems) {
        check();
        String advice = "Leave it out of the dry run, and see to its work by hand.";
        if (!database.catalog().javaCallbacks().isEmpty()) {
            problems.add("a callback is a Java class, and has no SQL to write", advice);
        }
        for (FlywayEvent event : FlywayEvent.values()) {
            for (Script callback : event.surroundsScript() ? at(event) : List.<Script>of()) {
                if (event != FlywayEvent.AFTER_EACH
                        && (event != FlywayEvent.BEFORE_EACH
                                || modeOf(callback).section().setsState())) {
                    problems.add(callback.id() + " works inside each script, which a dry run cannot write", advice);
                }
            }
        }
    }
}
