package dev.pilgrim.internal.command;

import dev.pilgrim.api.Direction;
import dev.pilgrim.api.OnFailure;
import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.internal.database.OpenDatabase;
import dev.pilgrim.internal.dialect.Client;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.execution.Callbacks;
import dev.pilgrim.internal.execution.PreparedStep;
import dev.pilgrim.internal.execution.StepPreparer;
import dev.pilgrim.internal.history.Checkpoint;
import dev.pilgrim.internal.history.Journal;
import dev.pilgrim.internal.history.Progress;
import dev.pilgrim.internal.history.Resume;
import dev.pilgrim.internal.history.Stop;
import dev.pilgrim.internal.jdbc.Write;
import dev.pilgrim.internal.layout.Role;
import dev.pilgrim.internal.plan.Goal;
import dev.pilgrim.internal.plan.Plan;
import dev.pilgrim.internal.script.Delivery;
import dev.pilgrim.internal.script.Script;
import dev.pilgrim.internal.script.SectionReader;
import dev.pilgrim.internal.settings.Configuration;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.status.Problems;
import dev.pilgrim.internal.status.Snapshot;
import dev.pilgrim.internal.status.Wording;
import java.io.IOException;
import java.io.Writer;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.slf4j.LoggerFactory;

/** A dry run: writes the steps of a plan as a script for the database's own client. */
public final class DryRunCommand {
    private final OpenDatabase database;
    private final Session session;
    private final Client client;
    private final Journal journal;
    private final Writer out;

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
            problems.add("the old tool's history is not adopted yet", "Run `pilgrim adopt` first.");
        }
        problems.throwIfAny();
        Plan plan = new Preflight(database).plan(status, goal);
        Preflight.warn(plan);
        if (goal.direction() == Direction.UP) {
            new Preflight(database).guardFirstRun(status);
        }
        List<PreparedStep> steps = new StepPreparer(database).prepare(plan, Set.of());
        steps.stream()
                .filter(step -> step.script().isCode())
                .forEach(step -> problems.add(
                        step.id() + " is a Java migration, and has no SQL to write",
                        "Make the dry run stop before it."));
        problems.throwIfAny();
        if (steps.size() > 1 && database.configuration().policy().onFailure() == OnFailure.ROLLBACK_RUN) {
            database.configuration()
                    .doubts()
                    .raise(
                            List.of(
                                    "The script of a dry run commits each script by itself, whatever `on-failure` says"),
                            "Leave that setting out of a dry run.");
        }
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
        callbacks(goal, Role.BEFORE_RUN);
        for (PreparedStep step : steps) {
            write(new StepPreparer(database).asOfNow(step));
        }
        callbacks(goal, Role.AFTER_RUN);
        out.flush();
        return steps.stream().map(PreparedStep::id).toList();
    }

    private void callbacks(Goal goal, Role role) throws IOException {
        for (Script callback : database.catalog().callbacks()) {
            if (callback.role() == role && goal.direction() == Direction.UP) {
                out.write("\n-- " + callback.id() + "\n" + client.beforeScript());
                Delivery delivery = Callbacks.deliveryOf(callback, session);
                statements(callback, Direction.UP, delivery, List.of());
                out.write(delivery.isAtomic() ? client.commit() : "");
            }
        }
    }

    private void write(PreparedStep step) throws IOException {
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
        out.write(client.commit());
    }

    private void history(List<Write> writes) throws IOException {
        for (Write write : writes) {
            out.write(client.command(write, session.names().historyTable()));
        }
    }

    private void statements(Script script, Direction direction, Delivery delivery, List<Write> first)
            throws IOException {
        try (SectionReader reader = script.open(direction, session)) {
            delivery.deliver(reader, new Delivery.Receiver<IOException>() {
                @Override
                public void alone(SqlStatement statement) throws IOException {
                    out.write(client.command(statement.sql())
                            .repeat(statement.nature().repeats()));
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
                }
            });
        }
    }
}
