package dev.pilgrim.internal.run.command;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;

import dev.pilgrim.api.Direction;
import dev.pilgrim.api.ScriptState;
import dev.pilgrim.api.ValidationException;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.guard.JobReliance;
import dev.pilgrim.internal.guard.JobScript;
import dev.pilgrim.internal.history.Job;
import dev.pilgrim.internal.message.Phrase;
import dev.pilgrim.internal.migration.script.Placement;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.plan.Plan;
import dev.pilgrim.internal.plan.PlanStep;
import dev.pilgrim.internal.plan.status.MigrationStatus;
import dev.pilgrim.internal.plan.status.StatusEntry;
import dev.pilgrim.internal.run.batch.SmallWork;
import dev.pilgrim.internal.run.database.OpenDatabase;
import dev.pilgrim.internal.run.execution.JobScheduler;
import dev.pilgrim.internal.sql.parser.BatchParser;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Makes a plan finish the small jobs that its scripts need, and refuses it if one of them needs a big job. */
final class JobRequirements {
    private final OpenDatabase database;
    private final Session session;
    private final JobScheduler scheduler;

    // The background scripts that are unfinished at this point of the plan, in their order.
    private final Map<String, StatusEntry> open = new LinkedHashMap<>();
    private final List<PlanStep> steps = new ArrayList<>();

    JobRequirements(OpenDatabase database) {
        this.database = database;
        this.session = database.session();
        this.scheduler = new JobScheduler(database);
    }

    Plan resolve(Plan plan, MigrationStatus status) throws SQLException {
        status.jobs().stream()
                .filter(entry -> entry.state() == ScriptState.BACKGROUND)
                .forEach(entry -> open.put(entry.script(), entry));
        for (PlanStep step : plan.steps()) {
            Script script = database.catalog().find(step.script());
            if (step.direction() == Direction.DOWN || script == null) {
                open.remove(step.script());
            } else if (script.header().placement().background()) {
                refuseRenamed(script);
                open.put(step.script(), step.entry());
            } else {
                refuseRenamed(script);
                finishWhatItNeeds(script, script);
            }
            steps.add(step);
        }
        return new Plan(steps, plan.forgotten(), plan.warnings());
    }

    private void finishWhatItNeeds(Script script, Script cause) throws SQLException {
        for (String id : List.copyOf(open.keySet())) {
            if (id.equals(script.id())) {
                return;
            }
            StatusEntry entry = open.get(id);
            JobReliance.Kind need = entry == null ? JobReliance.Kind.NONE : scheduler.need(script, id);
            if (entry == null || need == JobReliance.Kind.NONE) {
                continue;
            }
            Script work = database.catalog().find(id);
            Job job = entry.job();
            if (work != null
                    && (job == null || !job.isPaused())
                    && SmallWork.is(JobScript.of(work, session), job, session)) {
                finishWhatItNeeds(work, cause);
                finish(entry);
            } else if (need == JobReliance.Kind.BREAKS || !script.equals(cause)) {
                throw refusal(cause, entry);
            } else {
                database.configuration()
                        .warnings()
                        .raise(
                                List.of(script.id() + " uses what " + id
                                        + " reads or changes, and would run before that work has ended"),
                                "If it needs that work, give it the option requires:" + Placement.encode(id) + ".");
            }
        }
    }

    private void finish(StatusEntry entry) {
        open.remove(entry.script());
        if (entry.state() == ScriptState.BACKGROUND) {
            steps.add(PlanStep.ofJob(entry));
        } else {
            steps.replaceAll(step ->
                    step.direction() == Direction.UP && step.script().equals(entry.script()) ? step.toItsEnd() : step);
        }
    }

    private ValidationException refusal(Script script, StatusEntry entry) {
        String id = entry.script();
        Job job = entry.job();
        String needs = script.id()
                + (script.header().placement().requires().isEmpty()
                        ? " drops or changes what is still needed by "
                        : " requires ")
                + id;
        if (job == null || entry.state() != ScriptState.BACKGROUND) {
            return NOTHING_CHANGED.invalid(
                    List.of(needs + ", which is not queued yet, and is too big to be done at once"),
                    Phrase.of(
                            "Deploy up to that script first, with ",
                            Phrase.command("up", id),
                            ". Once its work has ended, as it does with ",
                            Phrase.command("finish"),
                            ", run again."));
        }
        return NOTHING_CHANGED.invalid(
                List.of(needs + ", which is unfinished: " + entry.problem()),
                job.isPaused()
                        ? Phrase.of("Run ", Phrase.command("resume", id), ". Once its work has ended, run again.")
                        : Phrase.of(
                                "Run ",
                                Phrase.command("finish", id),
                                entry.file() == null ? " with the release that has it" : "",
                                ", then run again."));
    }

    /** Refuses a script that may be a job under a new name. It would pass the same rows again. */
    private void refuseRenamed(Script script) {
        String option = script.header().placement().batch();
        for (StatusEntry entry : open.values()) {
            Job job = entry.job();
            if (job != null
                    && entry.file() == null
                    && (job.checksum().equals(script.checksum())
                            || (script.header().placement().isJob()
                                    && nameOf(job.script()).equals(nameOf(script.id())))
                            || (option != null
                                    && job.hasEffect()
                                    && job.table()
                                            .toLowerCase(Locale.ROOT)
                                            .endsWith(session.names()
                                                    .quote(BatchParser.table(option, session)
                                                            .name())
                                                    .toLowerCase(Locale.ROOT))))) {
                throw NOTHING_CHANGED.invalid(
                        List.of(script.id() + " may be the unfinished " + job.script()
                                + " under a new name, and would do its work a second time"),
                        Phrase.of(
                                "If it is, run ",
                                Phrase.command("repair", script.id(), "--renamed"),
                                ". Otherwise first finish that script with the release that has it."));
            }
        }
    }

    private static String nameOf(String id) {
        return id.substring(id.indexOf('_') + 1);
    }
}
