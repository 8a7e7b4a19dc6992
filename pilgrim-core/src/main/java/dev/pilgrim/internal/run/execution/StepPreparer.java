package dev.pilgrim.internal.run.execution;

import static dev.pilgrim.internal.message.Effect.NOTHING_RUN;
import static dev.pilgrim.internal.message.Effect.UNSTATED;
import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.Direction;
import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.internal.dialect.Capability;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.common.location.LocationSettings;
import dev.pilgrim.internal.guard.BatchKeyCheck;
import dev.pilgrim.internal.guard.JobScript;
import dev.pilgrim.internal.guard.SharedTableCheck;
import dev.pilgrim.internal.guard.TenantScriptCheck;
import dev.pilgrim.internal.history.Job;
import dev.pilgrim.internal.history.RowKind;
import dev.pilgrim.internal.message.Failure;
import dev.pilgrim.internal.message.Phrase;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.script.ScriptOutline;
import dev.pilgrim.internal.migration.script.Section;
import dev.pilgrim.internal.migration.script.SectionReader;
import dev.pilgrim.internal.migration.script.TransactionMode;
import dev.pilgrim.internal.migration.source.ScriptRole;
import dev.pilgrim.internal.migration.source.ToolScript;
import dev.pilgrim.internal.plan.Plan;
import dev.pilgrim.internal.plan.PlanStep;
import dev.pilgrim.internal.plan.status.JobProgress;
import dev.pilgrim.internal.plan.status.StatusEntry;
import dev.pilgrim.internal.run.database.OpenDatabase;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.StatementKind;
import dev.pilgrim.internal.sql.text.TextException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/**
 * Prepares the steps of a plan. Splits every script into statements, and refuses any that cannot run, before the first
 * step runs.
 */
public final class StepPreparer {
    private final OpenDatabase database;
    private final Session session;

    public StepPreparer(OpenDatabase database) {
        this.database = database;
        this.session = database.session();
    }

    public List<PreparedStep> prepare(Plan plan, Set<String> refusedTransaction) throws SQLException {
        if (!plan.steps().isEmpty()
                && !session.schemaOfBareNames()
                        .equalsIgnoreCase(session.location().schema())) {
            judgeOtherSchema();
        }
        List<PreparedStep> steps = new ArrayList<>();
        for (PlanStep step : plan.steps()) {
            try {
                PreparedStep prepared = prepare(step, refusedTransaction);
                if (prepared.direction() == Direction.UP
                        && prepared.section().options().placement().batch() != null
                        && steps.stream().allMatch(earlier -> earlier.direction() == Direction.UP)) {
                    BatchKeyCheck.require(
                            JobScript.of(prepared.script(), session),
                            steps.stream().map(PreparedStep::script).toList(),
                            session);
                }
                steps.add(prepared);
            } catch (PilgrimException e) {
                throw NOTHING_RUN.failure(Failure.of(e).problem(), Failure.of(e).nextStep(), e.getCause());
            }
        }
        Map<Section, Script> sections = new LinkedHashMap<>();
        for (PreparedStep step : steps) {
            if (!step.section().unsetPlaceholders().isEmpty()) {
                sections.put(step.section(), step.script());
            }
        }
        raiseUnsetPlaceholders(database, sections);
        if (database.configuration().location().naming() == LocationSettings.Naming.TENANT) {
            checkTenantScripts(steps);
        }
        return steps;
    }

    /**
     * Handles a schema that the connection cannot make its default. Fails for a tenant, or if the history has its own
     * schema setting. Otherwise only warns, since {@code schema} still places the history, and scripts may use
     * qualified names.
     */
    private void judgeOtherSchema() {
        LocationSettings settings = database.configuration().location();
        String problem = "On this database a connection cannot enter the schema "
                + session.location().schema() + ", so bare names in the scripts lead to "
                + (session.schemaOfBareNames().isEmpty() ? "the default schema" : session.schemaOfBareNames());
        if (settings.naming() == LocationSettings.Naming.TENANT || settings.historySchema() != null) {
            throw NOTHING_RUN.wrongSetting(
                    problem + ".",
                    "Give each tenant a connection whose default it is, or name the schema in the scripts, through a placeholder.");
        }
        database.configuration().warnings().mention(List.of(problem), "The `schema` setting places only the history.");
    }

    /** Checks where the scripts leave the tenant's schema. A name without a schema can do so only after a setting or in called code. */
    private void checkTenantScripts(List<PreparedStep> steps) throws SQLException {
        if (!steps.isEmpty()) {
            SharedTableCheck shared = new SharedTableCheck(session);
            steps.forEach(step -> shared.check(step.script(), step.direction()));
            shared.report(database.configuration().warnings());
        }
        if (steps.stream().anyMatch(step -> step.section().hasSettingOrCall())) {
            TenantScriptCheck check =
                    new TenantScriptCheck(session, database.configuration().warnings());
            for (PreparedStep step : steps) {
                if (step.section().hasSettingOrCall() || !step.section().onlyData()) {
                    check.check(step.script(), step.direction());
                }
            }
        }
    }

    public static void raiseUnsetPlaceholders(OpenDatabase database, Map<Section, Script> sections) {
        List<String> unset = new ArrayList<>();
        for (Map.Entry<Section, Script> section : sections.entrySet()) {
            Script script = section.getValue();
            for (String name : section.getKey().unsetPlaceholders()) {
                String advice = database.configuration().sources().rules().refusalOfUnsetPlaceholder(script.id());
                if (script.replacesBeforeSplitting() && advice != null) {
                    throw NOTHING_RUN.invalid(
                            List.of(script.id() + " uses the placeholder " + name + ", which has no value"), advice);
                }
                unset.add(script.id() + " holds ${" + name + "}, which stays as it is: no such placeholder is set");
            }
        }
        database.configuration()
                .warnings()
                .raise(
                        unset,
                        "Set the placeholder. If the text is meant, give the script the option placeholders:false, or set the placeholder to its own text.");
    }

    public PreparedStep prepare(PlanStep planned, Set<String> refusedTransaction) throws SQLException {
        if (planned.direction() == Direction.DOWN && planned.entry().job() != null) {
            return cancellation(planned, planned.entry().job());
        }
        Script script = planned.usesStoredText()
                ? storedOrCorrected(planned.entry())
                : requireNonNull(database.catalog().find(planned.script()));
        Direction direction = planned.direction();
        ScriptOutline outline = script.outline(session);
        if (outline.ignoredBecause() != null) {
            throw new PilgrimException(
                    script.id() + " cannot run: " + outline.ignoredBecause() + ".", "Restore the marker.");
        }
        // Without options both placements are the same instance, so Objects.equals skips the record's equals, whose
        // first call is slow in a cold JVM.
        if (direction == Direction.UP
                && script.javaMigration() == null
                && !Objects.equals(
                        outline.section(direction).options().placement(),
                        script.header().placement())) {
            throw new PilgrimException(
                    script.id() + " cannot run: it is unclear which line is its UP marker.",
                    "Remove the marker that is commented out.");
        }
        String missing = script.missingPlaceholder(
                outline.section(Direction.UP).options().placement());
        if (missing != null) {
            throw new PilgrimException(
                    script.id() + " needs the placeholder " + missing + ", which has no value.",
                    "Set it (--placeholder " + missing + "=VALUE, pilgrim.placeholders." + missing + ").");
        }
        Section section = outline.section(direction);
        if (section.options().irreversible() || isNowIrreversible(planned)) {
            throw new PilgrimException(
                    script.id() + " is marked irreversible"
                            + (script.javaMigration() == null && script.draft() == null ? "" : " or has no way down")
                            + ", and the rollback would reach it.",
                    "Go back no further than that script, or restore a backup.");
        }
        try {
            section.end(session.capabilities().has(Capability.MANUAL_COMMIT));
            section.requireOneMeaning();
        } catch (TextException e) {
            throw e.in(script.id());
        }
        RowRecorder recording = RowRecorder.of(script, planned);
        ToolScript inTool = script.inTool();
        boolean resumes = recording.resumesFrom() != null;
        TransactionMode transactionMode =
                TransactionMode.of(script, section, session.capabilities().has(Capability.TRANSACTIONAL_DDL));
        PreparedStep step = new PreparedStep(
                script,
                direction,
                outline.bytes(),
                resumes
                                || refusedTransaction.contains(direction + script.id())
                                || (inTool != null && !inTool.hasTransaction())
                        ? transactionMode.statementByStatement()
                        : transactionMode,
                recording,
                resumes || !section.options().placement().isJob() ? JobMode.NONE : jobModeOf(script, planned));
        if (!step.transactionMode().isAtomic()
                && !section.isBracketed()
                && section.options().placement().batch() == null) {
            session.transactions()
                    .requireFitForManyTransactions(script.id(), section.setsState() || isSetUpByHook(direction));
        }
        if (step.precondition() != null) {
            PreconditionCheck.requireAnswerable(script.id(), step.precondition(), session);
        }
        if (resumes) {
            ResumeCheck.check(step, step.progress(), session);
        }
        return step;
    }

    private JobMode jobModeOf(Script script, PlanStep planned) {
        if (session.batches() == null) {
            throw new PilgrimException(
                    script.id() + " has the option batch or background, which Pilgrim does not offer on "
                            + database.borrowed().dialect().vendor() + " or this kind of server.",
                    "Remove the option. PostgreSQL, MySQL, MariaDB, SQLite and H2 have both.");
        }
        JobScript.of(script, session);
        return planned.mustFinish()
                        || !script.header().placement().background()
                        || database.configuration().policy().jobs().runsAtOnce()
                ? JobMode.FINISH
                : JobMode.BY_SIZE;
    }

    /** Prepares the step that takes an unfinished job back. A DOWN is written for all rows, so it cannot undo a part. */
    private PreparedStep cancellation(PlanStep planned, Job job) {
        Script file = database.catalog().find(job.script());
        Script script = file != null
                ? file
                : Script.ofText(
                        job.script(),
                        ScriptRole.VERSIONED,
                        "-- PILGRIM::UP\n-- PILGRIM::DOWN irreversible\n",
                        Map.of());
        PreparedStep step = new PreparedStep(
                script,
                Direction.DOWN,
                0,
                new TransactionMode(script.outline(session).section(Direction.DOWN), false),
                RowRecorder.of(script, planned),
                JobMode.CANCEL);
        if (job.hasEffect() && (hasWork(step) || !job.isBatch())) {
            throw UNSTATED.failure(
                    job.script() + " is partly done (" + new JobProgress(job, true).extent() + "), and "
                            + (file == null
                                    ? "has no file here."
                                    : step.section().options().irreversible()
                                            ? "is irreversible."
                                            : "its DOWN is written for all of it."),
                    file == null || step.section().options().irreversible()
                            ? Phrase.of(
                                    "If what is done may stay as it is, run ",
                                    Phrase.command("repair", job.script(), "--forget"),
                                    ", and run again.")
                            : Phrase.of(
                                    "Run ",
                                    Phrase.command(job.isBackground() ? "finish" : "up", job.script()),
                                    ", and run again."));
        }
        return step;
    }

    /** Whether the section does anything, or refuses to. */
    static boolean hasWork(PreparedStep step) {
        return step.script().isCode()
                || step.section().statements() > 0
                || step.section().options().irreversible();
    }

    private boolean isSetUpByHook(Direction direction) {
        RunHooks.Provider hooks = RunHooks.provider(database);
        return direction == Direction.UP && hooks != null && hooks.setsUpEachScript(database);
    }

    /** Returns the text that was applied, or the file if its UP is the same. Its DOWN has then been corrected. */
    private Script storedOrCorrected(StatusEntry entry) throws SQLException {
        Script stored = stored(entry);
        Script file = database.catalog().find(entry.script());
        return file != null && new EditComparison(session).hasSameUp(stored, file) ? file : stored;
    }

    private Script stored(StatusEntry entry) throws SQLException {
        String text = database.history().text(requireNonNull(entry.row()).script());
        if (text == null && requireNonNull(entry.row()).kind() == RowKind.JAVA) {
            throw new PilgrimException(
                    entry.script() + " is a Java migration, and the class that was applied is not here.",
                    "Roll back with the release that has it. The command line takes classes from --classpath.");
        } else if (text == null) {
            throw new PilgrimException(
                    entry.script()
                            + " has no matching file here, and no text in the history: it was too large for the history or did not fit its encoding, or another tool applied it.",
                    "Roll back with the release that has the file.");
        }
        return Script.stored(
                entry.script(),
                ScriptRole.VERSIONED,
                text,
                database.configuration().sources());
    }

    /**
     * Returns the step, changed to run statement by statement if it writes to a table that cannot roll back. An earlier
     * script of the run may have created such a table.
     */
    public PreparedStep asOfNow(PreparedStep step) throws SQLException {
        if (!step.atomic() || !session.transactions().hasTablesWithoutRollback()) {
            return step;
        }
        try (SectionReader reader = step.script().open(step.direction(), session)) {
            for (SqlStatement statement = reader.next(); statement != null; statement = reader.next()) {
                if (statement.kind() == StatementKind.DATA
                        && !session.transactions().rollsBack(statement)) {
                    return step.statementByStatement();
                }
            }
        }
        return step;
    }

    /** Whether the file has been marked as irreversible since its stored text was applied. */
    private boolean isNowIrreversible(PlanStep planned) {
        Script file = planned.usesStoredText() ? database.catalog().find(planned.script()) : null;
        return file != null
                && file.draft() == null
                && !file.isCode()
                && file.isReadable(session)
                && file.outline(session).ignoredBecause() == null
                && file.outline(session).section(Direction.DOWN).options().irreversible();
    }
}
