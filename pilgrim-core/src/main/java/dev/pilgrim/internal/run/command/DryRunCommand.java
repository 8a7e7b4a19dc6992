package dev.pilgrim.internal.run.command;

import dev.pilgrim.api.Direction;
import dev.pilgrim.api.OnFailure;
import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.internal.dialect.Client;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.common.jdbc.Write;
import dev.pilgrim.internal.flyway.FlywayEvent;
import dev.pilgrim.internal.history.Checkpoint;
import dev.pilgrim.internal.history.Journal;
import dev.pilgrim.internal.history.Progress;
import dev.pilgrim.internal.history.Resume;
import dev.pilgrim.internal.history.Stop;
import dev.pilgrim.internal.message.Phrase;
import dev.pilgrim.internal.migration.layout.Role;
import dev.pilgrim.internal.migration.script.Delivery;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.script.SectionReader;
import dev.pilgrim.internal.plan.Goal;
import dev.pilgrim.internal.plan.Plan;
import dev.pilgrim.internal.plan.status.Problems;
import dev.pilgrim.internal.plan.status.Snapshot;
import dev.pilgrim.internal.plan.status.Wording;
import dev.pilgrim.internal.run.database.OpenDatabase;
import dev.pilgrim.internal.run.database.Removals;
import dev.pilgrim.internal.run.execution.Callbacks;
import dev.pilgrim.internal.run.execution.PlanRunner;
import dev.pilgrim.internal.run.execution.PreparedStep;
import dev.pilgrim.internal.run.execution.StepPreparer;
import dev.pilgrim.internal.run.settings.Configuration;
import dev.pilgrim.internal.sql.SqlStatement;
import java.io.IOException;
import java.io.Writer;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** A dry run: writes the steps of a plan as a script for the database's own client. */
public final class DryRunCommand {
    private final OpenDatabase database;
    private final Session session;
    private final Client client;
    private final Journal journal;
    private final Writer out;
    private @Nullable String leavesSetting;

    private DryRunCommand(OpenDatabase database, Writer out) throws SQLException {
        this.database = database;
        this.session = database.session();
        this.client = session.client();
        this.journal = new Journal(session);
        this.out = out;
    }

    public static List<String> run(Configuration configuration, Goal goal, Writer out) {
        try (OpenDatabase database = OpenDatabase.open(configuration, null, true)) {
            LoggerFactory.getLogger(DryRunCommand.class)
                    .info("Dry run for {}", database.checkout().target());
            return new DryRunCommand(database, out).write(goal);
        } catch (SQLException e) {
            throw OpenDatabase.failure(configuration, e);
        } catch (IOException e) {
            throw new PilgrimException(
                    "Cannot write the dry run's script: " + e, "Do not run the part that was written.", e);
        }
    }

    private List<String> write(Goal goal) throws SQLException, IOException {
        Snapshot status = database.status().read();
        Problems problems = new Problems().unfinished(status);
        if (status.lastOrder() > 0 && database.history().read().isEmpty()) {
            problems.add(
                    "the old tool's history is not adopted yet", Phrase.of("Run ", Phrase.command("adopt"), " first."));
        }
        problems.throwIfAny();
        Plan plan = new Preflight(database).plan(status, goal);
        Preflight.warn(plan);
        if (goal.direction() == Direction.UP) {
            new Preflight(database).guardFirstRun(status);
            new Preflight(database).guardChangesets(status, plan, goal);
        }
        List<PreparedStep> steps = new StepPreparer(database).prepare(plan, Set.of());
        steps.stream()
                .filter(step -> step.script().isCode())
                .forEach(step -> problems.add(
                        step.id() + " is a Java migration, and has no SQL to write",
                        "Make the dry run stop before it."));
        if (goal.direction() == Direction.UP) {
            refuseCallbacks(problems);
        }
        problems.throwIfAny();
        if (steps.size() > 1 && database.configuration().policy().onFailure() == OnFailure.ROLLBACK_RUN) {
            database.configuration()
                    .doubts()
                    .raise(
                            List.of(
                                    "The script of a dry run commits each script by itself, whatever `on-failure` says"),
                            "Leave that setting out of a dry run.");
        }
        List<String> catchUp =
                steps.isEmpty() ? List.of() : database.oldHistory().commandsToCatchUp(journal);
        Removals removals = PlanRunner.removalsOf(database, steps, List.of());
        out.write("-- " + Wording.count(steps.size(), "script") + " for "
                + database.checkout().target() + ".\n"
                + "-- This takes no migration lock: let no other run start meanwhile.\n" + client.preamble());
        if (!database.history().exists() && !steps.isEmpty()) {
            for (String schema : session.missingSchemas()) {
                out.write(client.command(session.names().commandToCreate(schema)));
            }
            out.write(
                    client.command(database.history().definition(session.names().historyTable())));
        }
        for (String command :
                Stream.concat(catchUp.stream(), removals.commands().stream()).toList()) {
            out.write(client.command(command));
        }
        callbacks(goal, RunCallbacks.beforeValidation(database));
        callbacks(goal, RunCallbacks.afterValidation(database));
        callbacks(goal, List.of(FlywayEvent.BEFORE_MIGRATE));
        boolean versionsAreDone = false;
        for (PreparedStep step : steps) {
            if (!versionsAreDone && step.script().role() == Role.REPEATABLE) {
                versionsAreDone = true;
                callbacks(goal, List.of(FlywayEvent.AFTER_VERSIONED, FlywayEvent.BEFORE_REPEATABLES));
            }
            callbacks(goal, List.of(FlywayEvent.BEFORE_EACH));
            write(new StepPreparer(database).asOfNow(step), removals);
            callbacks(goal, List.of(FlywayEvent.AFTER_EACH));
        }
        callbacks(goal, versionsAreDone ? List.of() : List.of(FlywayEvent.AFTER_VERSIONED));
        callbacks(goal, steps.isEmpty() ? List.of() : List.of(FlywayEvent.AFTER_APPLIED));
        callbacks(goal, List.of(FlywayEvent.AFTER_MIGRATE, FlywayEvent.FINISH));
        out.flush();
        return steps.stream().map(PreparedStep::id).toList();
    }

    private void callbacks(Goal goal, List<FlywayEvent> events) throws IOException {
        for (FlywayEvent event : goal.direction() == Direction.UP ? events : List.<FlywayEvent>of()) {
            for (Script callback : Callbacks.scriptsFor(event, database)) {
                out.write("\n-- " + callback.id() + "\n" + client.beforeScript());
                Delivery delivery = Callbacks.deliveryOf(callback, session);
                statements(callback, Direction.UP, delivery, List.of());
                out.write(delivery.isAtomic() ? client.commit() : "");
            }
        }
    }

    /** Only a run knows which events a class wants, and keeps what a callback sets for the script after it. */
    private void refuseCallbacks(Problems problems) {
        Callbacks.check(database);
        String advice = "Leave it out of the dry run, and see to its work by hand.";
        if (!database.catalog().javaCallbacks().isEmpty()) {
            problems.add("a callback is a Java class, and has no SQL to write", advice);
        }
        for (FlywayEvent event : FlywayEvent.values()) {
            for (Script callback :
                    event.surroundsScript() ? Callbacks.scriptsFor(event, database) : List.<Script>of()) {
                if (event != FlywayEvent.AFTER_EACH
                        && (event != FlywayEvent.BEFORE_EACH
                                || Callbacks.deliveryOf(callback, session)
                                        .section()
                                        .setsState())) {
                    problems.add(callback.id() + " works inside each script, which a dry run cannot write", advice);
                }
            }
        }
    }

    private void write(PreparedStep step, Removals removals) throws IOException, SQLException {
        out.write("\n-- " + step.id() + (step.direction() == Direction.DOWN ? " (DOWN)\n" : "\n")
                + client.beforeScript());
        List<Write> claim = new ArrayList<>(step.recording().claim(journal));

        if (step.atomic()) {
            statements(step.script(), step.direction(), step.delivery(), claim);
        } else {
            // If the client stops half way, the script shows as failed.
            claim.add(journal.progress(
                    step.recording().rowId(),
                    new Progress(
                            Checkpoint.START,
                            Resume.BLOCKED,
                            null,
                            Stop.at("it was run from a dry run's script, which stopped"))));
            out.write(client.begin());
            history(claim);
            out.write(client.commit());
            statements(step.script(), step.direction(), step.delivery(), List.of());
            out.write(client.begin());
        }
        out.write(client.beforeHistory());
        String text = step.script().text();
        history(step.recording().finish(journal, text != null && client.takes(text) ? text : null, Duration.ZERO));
        history(
                step.direction() == Direction.DOWN
                        ? removals.of(step.id())
                        : database.oldHistory().applied(step.script(), journal, false, Duration.ZERO, false));
        out.write(client.commit());
    }

    private void history(List<Write> writes) throws IOException {
        for (Write write : writes) {
            out.write(client.command(write, session.names().historyTable()));
        }
    }

    private void statements(Script script, Direction direction, Delivery delivery, List<Write> first)
            throws IOException {
        if (leavesSetting != null) {
            throw new PilgrimException(
                    leavesSetting + " changes a setting that the client would keep for " + script.id() + ".",
                    "Make the dry run end with the first of these. Do not run the part that was written.");
        }
        try (SectionReader reader = script.open(direction, session).toRun()) {
            delivery.deliver(reader, new Delivery.Receiver<IOException>() {
                @Override
                public void alone(SqlStatement statement) throws IOException {
                    out.write(client.statement(statement)
                            .repeat(statement.nature().repeats()));
                    leavesSetting = client.outlastsScript(statement) ? script.id() : leavesSetting;
                    statement.writeData(out);
                    out.write(statement.isReset() ? client.beforeScript() : "");
                }

                @Override
                public void begin() throws IOException {
                    out.write(client.begin());
                    history(first);
                }

                @Override
                public void inTransaction(SqlStatement statement) throws IOException {
                    alone(statement);
                    out.write(client.checkTransaction());
                }
            });
        }
    }
}
