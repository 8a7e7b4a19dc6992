package dev.pilgrim.internal.run.command;

import dev.pilgrim.api.Direction;
import dev.pilgrim.api.OnFailure;
import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.internal.dialect.Capability;
import dev.pilgrim.internal.dialect.ClientScriptSyntax;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.common.jdbc.HistoryWrite;
import dev.pilgrim.internal.history.Checkpoint;
import dev.pilgrim.internal.history.HistoryWriter;
import dev.pilgrim.internal.history.Progress;
import dev.pilgrim.internal.history.ResumeMode;
import dev.pilgrim.internal.history.StopPoint;
import dev.pilgrim.internal.message.Phrase;
import dev.pilgrim.internal.migration.script.Precondition;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.script.SectionReader;
import dev.pilgrim.internal.migration.script.TransactionMode;
import dev.pilgrim.internal.plan.Goal;
import dev.pilgrim.internal.plan.Plan;
import dev.pilgrim.internal.plan.status.MigrationStatus;
import dev.pilgrim.internal.plan.status.ProblemReport;
import dev.pilgrim.internal.plan.status.ProgressText;
import dev.pilgrim.internal.run.database.ExternalRowRemover;
import dev.pilgrim.internal.run.database.OpenDatabase;
import dev.pilgrim.internal.run.execution.PlanRunner;
import dev.pilgrim.internal.run.execution.PreparedStep;
import dev.pilgrim.internal.run.execution.RunHooks;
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
    private final ClientScriptSyntax client;
    private final HistoryWriter historyWriter;
    private final Writer out;
    private @Nullable String leavesSetting;

    private DryRunCommand(OpenDatabase database, Writer out) throws SQLException {
        this.database = database;
        this.session = database.session();
        this.client = session.client();
        this.historyWriter = new HistoryWriter(session);
        this.out = out;
    }

    public static List<String> run(Configuration configuration, Goal goal, Writer out) {
        try (OpenDatabase database = OpenDatabase.open(configuration, null, true)) {
            LoggerFactory.getLogger(DryRunCommand.class)
                    .info("Dry run for {}", database.borrowed().target());
            return new DryRunCommand(database, out).write(goal);
        } catch (SQLException e) {
            throw OpenDatabase.failure(configuration, e);
        } catch (IOException e) {
            throw new PilgrimException(
                    "Cannot write the dry run's script: " + e, "Do not run the part that was written.", e);
        }
    }

    private List<String> write(Goal goal) throws SQLException, IOException {
        MigrationStatus status = database.status().read();
        ProblemReport problems = new ProblemReport().unfinished(status);
        if (status.lastOrder() > 0
                && status.jobs().isEmpty()
                && database.history().read().isEmpty()) {
            problems.add(
                    "the old tool's history is not adopted yet", Phrase.of("Run ", Phrase.command("adopt"), " first."));
        }
        problems.throwIfAny();
        Plan plan = new PreflightCheck(database).planToRun(status, goal);
        PreflightCheck.warn(plan);
        if (goal.direction() == Direction.UP) {
            new PreflightCheck(database).guardFirstRun(status);
            new PreflightCheck(database).guardOldTool(status, plan, goal);
        }
        List<PreparedStep> steps = new StepPreparer(database).prepare(plan, Set.of());
        steps.stream()
                .filter(step -> step.script().isCode())
                .forEach(step -> problems.add(
                        step.id() + " is a Java migration, and has no SQL to write",
                        "Make the dry run stop before it."));
        steps.stream()
                .filter(step -> step.section().differsInClient())
                .forEach(step -> problems.add(
                        step.id()
                                + " relies on a transaction that its tool opens and commits, and the database's client does neither",
                        "Make the dry run stop before it."));
        for (PreparedStep step : steps) {
            if (step.job() != null && !step.recording().wasPending()) {
                problems.add(
                        step.id() + " is unfinished, and the dry run's script cannot end it",
                        Phrase.of("Run ", Phrase.command("finish", step.id()), " first."));
            } else if (step.job() != null
                    || step.section().options().placement().isJob()) {
                problems.add(
                        step.id() + " runs in batches or in the background, which a database's client cannot do",
                        "Make the dry run stop before it.");
            }
        }
        reportConditions(steps, problems);
        RunHooks.Provider provider = goal.direction() == Direction.UP ? RunHooks.provider(database) : null;
        List<List<Script>> hooks = provider == null ? List.of() : provider.hooksInDryRun(database, steps, problems);
        problems.throwIfAny();
        if (steps.size() > 1 && database.configuration().policy().onFailure() == OnFailure.ROLLBACK_RUN) {
            database.configuration()
                    .warnings()
                    .raise(
                            List.of(
                                    "The script of a dry run commits each script by itself, whatever `on-failure` says"),
                            "Leave that setting out of a dry run.");
        }
        List<String> catchUp =
                steps.isEmpty() ? List.of() : database.externalHistory().commandsToCatchUp(historyWriter);
        ExternalRowRemover removals = PlanRunner.removalsOf(database, steps, List.of());
        out.write("-- " + ProgressText.count(steps.size(), "script") + " for "
                + database.borrowed().target() + ".\n"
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
        for (int i = 0; i < steps.size(); i++) {
            writeHooks(hooks, i);
            write(new StepPreparer(database).asOfNow(steps.get(i)), removals);
        }
        writeHooks(hooks, steps.size());
        out.flush();
        return steps.stream().map(PreparedStep::id).toList();
    }

    /** A client cannot decide a condition. One that only guards the script may be left out, with a warning. */
    private void reportConditions(List<PreparedStep> steps, ProblemReport problems) {
        List<String> unchecked = new ArrayList<>();
        for (PreparedStep step : steps) {
            Precondition precondition = step.precondition();
            if ((precondition != null && precondition.skips())
                    || step.recording().wasSkipped()) {
                problems.add(
                        step.id() + " runs only under a condition, which a dry run's script cannot decide",
                        "Make the dry run stop before it.");
            } else if (precondition != null) {
                unchecked.add(step.id() + " has " + precondition + ", which the dry run's script does not check");
            }
        }
        database.configuration().warnings().raise(unchecked, "Check that by hand.");
    }

    private void writeHooks(List<List<Script>> hooks, int beforeStep) throws IOException {
        for (Script hook : hooks.isEmpty() ? List.<Script>of() : hooks.get(beforeStep)) {
            out.write("\n-- " + hook.id() + "\n" + client.beforeScript());
            TransactionMode transactionMode = TransactionMode.of(
                    hook,
                    hook.outline(session).section(Direction.UP),
                    session.capabilities().has(Capability.TRANSACTIONAL_DDL));
            statements(hook, Direction.UP, transactionMode, List.of());
            out.write(transactionMode.isAtomic() ? client.commit() : "");
        }
    }

    private void write(PreparedStep step, ExternalRowRemover removals) throws IOException, SQLException {
        out.write("\n-- " + step.id() + (step.direction() == Direction.DOWN ? " (DOWN)\n" : "\n")
                + client.beforeScript());
        List<HistoryWrite> claim = new ArrayList<>(step.recording().claim(historyWriter));

        if (step.atomic()) {
            statements(step.script(), step.direction(), step.transactionMode(), claim);
        } else {
            // Records the row as blocked first, so that the script shows as failed if the client stops halfway.
            claim.add(historyWriter.progress(
                    step.recording().rowId(),
                    new Progress(
                            Checkpoint.START,
                            ResumeMode.BLOCKED,
                            null,
                            StopPoint.at("it was run from a dry run's script, which stopped"))));
            out.write(client.begin());
            history(claim);
            out.write(client.commit());
            statements(step.script(), step.direction(), step.transactionMode(), List.of());
            out.write(client.begin());
        }
        out.write(client.beforeHistory());
        String text = step.script().text();
        history(step.recording()
                .finish(historyWriter, text != null && client.takes(text) ? text : null, Duration.ZERO));
        history(
                step.direction() == Direction.DOWN
                        ? removals.of(step.id())
                        : database.externalHistory().applied(step.script(), false, Duration.ZERO, false));
        out.write(client.commit());
    }

    private void history(List<HistoryWrite> writes) throws IOException {
        for (HistoryWrite write : writes) {
            out.write(client.command(write, session.names().historyTable()));
        }
    }

    private void statements(
            Script script, Direction direction, TransactionMode transactionMode, List<HistoryWrite> first)
            throws IOException {
        if (leavesSetting != null) {
            throw new PilgrimException(
                    leavesSetting + " changes a setting that the client would keep for " + script.id() + ".",
                    "Make the dry run end with the first of these. Do not run the part that was written.");
        }
        try (SectionReader reader = script.open(direction, session).toRun()) {
            transactionMode.deliver(reader, new TransactionMode.Receiver<IOException>() {
                @Override
                public void alone(SqlStatement statement) throws IOException {
                    out.write(client.statement(statement)
                            .repeat(statement.profile().repeats()));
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
