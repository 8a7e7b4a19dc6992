package dev.pilgrim.commands;

import static dev.pilgrim.internal.message.Effect.UNSTATED;
import static java.util.Objects.requireNonNull;

import dev.pilgrim.DryRun;
import dev.pilgrim.Pilgrim;
import dev.pilgrim.api.Check;
import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.Repair;
import dev.pilgrim.api.RunResult;
import dev.pilgrim.api.ScriptDetail;
import dev.pilgrim.api.ScriptState;
import dev.pilgrim.api.ScriptStatus;
import dev.pilgrim.internal.message.Effect;
import dev.pilgrim.internal.message.Failure;
import dev.pilgrim.internal.message.Phrase;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.StringJoiner;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Runs a command on one database. The constructor refuses wrong usage, before anything is changed. */
final class CommandAction implements Function<Pilgrim, Report> {
    private final @Nullable Command command;
    private final @Nullable String script;
    private final Set<Check> checks;
    private final Duration validateWait;
    private final List<Repair> repairs = new ArrayList<>();

    private final Invocation invocation;
    private final Terminal terminal;
    private final @Nullable Integer steps;
    private final @Nullable String runId;

    private final Path schemaFile;
    private final Path sourceFolder;
    private final boolean dumpsAfterRun;
    private Set<String> schemasWithoutRun = Set.of();

    CommandAction(Invocation invocation, Settings settings, Terminal terminal) {
        this.invocation = invocation;
        this.terminal = terminal;
        schemaFile = settings.schemaFile();
        sourceFolder = settings.sourceFolder();
        dumpsAfterRun = settings.isOn(Flag.AUTO_DUMP);
        if ((dumpsAfterRun || invocation.has(Flag.DRY_RUN))
                && !settings.list(Flag.SCHEMAS).isEmpty()) {
            throw UNSTATED.wrongSetting(
                    Phrase.of(Phrase.flag("dry-run"), " and ", Phrase.flag("auto-dump"), " work on one schema."),
                    Phrase.of("Use ", Phrase.flag("schema"), " in place of ", Phrase.flag("schemas"), "."));
        }
        String count = invocation.value(Flag.STEPS);
        steps = count == null ? null : Settings.number(Flag.STEPS, count);
        command = invocation.command();
        runId = invocation.value(Flag.RUN);
        script = invocation.script();
        checks = settings.checks();
        validateWait = settings.duration(Flag.VALIDATE_WAIT);
        for (Repair repair : Repair.values()) {
            if (invocation.has(Flag.valueOf(repair.name()))) {
                repairs.add(repair);
            }
        }
        if ((steps == null ? 0 : 1)
                        + (script == null ? 0 : 1)
                        + (invocation.has(Flag.RUN) ? 1 : 0)
                        + (invocation.has(Flag.LAST_RUN) || invocation.has(Flag.ALL) ? 1 : 0)
                > 1) {
            throw UNSTATED.wrongSetting(
                    Phrase.of(
                            "An id, ",
                            Phrase.flag("steps"),
                            ", ",
                            Phrase.flag("run"),
                            ", ",
                            Phrase.flag("last-run"),
                            " and ",
                            Phrase.flag("all"),
                            " exclude each other."),
                    "Give one of them.");
        }
        if (command == Command.NEW && invocation.parameter() == null) {
            throw UNSTATED.wrongSetting(
                    "new needs a name.", Phrase.of("Write it as in ", Phrase.command("new", "CreateTableA"), "."));
        }
        if (invocation.has(Flag.CHANGELOG) && invocation.parameter() == null) {
            throw UNSTATED.wrongSetting(
                    "A changelog is converted into a new directory.",
                    Phrase.of("Name it, as in ", Phrase.command("convert", "migrations"), "."));
        }
        if (command == Command.SQUASH && script == null) {
            throw UNSTATED.wrongSetting(
                    "squash needs the id of the last script.", Phrase.of(Phrase.command("status"), " lists the ids."));
        }
        if (invocation.has(Flag.SOURCE_DIR) && !invocation.has(Flag.JAVA)) {
            throw UNSTATED.wrongSetting(
                    Phrase.of(Phrase.flag("source-dir"), " is for ", Phrase.flag("java"), "."),
                    Phrase.of("For a script, use ", Phrase.flag("dir"), "."));
        }
        if (command == Command.REPAIR
                && (invocation.has(Flag.AS_FLYWAY) ? !repairs.isEmpty() || script != null : repairs.size() != 1)) {
            throw UNSTATED.wrongSetting(
                    Phrase.of(
                            "repair needs exactly one of ",
                            Phrase.flag("rerun"),
                            ", ",
                            Phrase.flag("retry"),
                            ", ",
                            Phrase.flag("skip"),
                            ", ",
                            Phrase.flag("mark-applied"),
                            ", ",
                            Phrase.flag("accept-drift"),
                            ", ",
                            Phrase.flag("renamed"),
                            ", ",
                            Phrase.flag("keep"),
                            " and ",
                            Phrase.flag("forget"),
                            "."),
                    Phrase.of(Phrase.command("status"), " names the ones that fit."));
        }
        if (!checks.isEmpty()
                && command != null
                && command != Command.UP
                && command != Command.DOWN
                && command != Command.VALIDATE) {
            throw UNSTATED.wrongSetting(
                    Phrase.of("The ", Phrase.flag("validate"), " flags do not go with " + command.spelling() + "."),
                    "Give them alone, or with up or down.");
        }
    }

    /** Whether the report is the whole status. */
    boolean showsStatus() {
        return command == null ? checks.isEmpty() : command == Command.STATUS && script == null;
    }

    /** Whether the command counts scripts from the end of the history, and reverts those. */
    boolean revertsBySteps() {
        return (command == Command.DOWN && script == null) || (command == Command.REDO && !invocation.has(Flag.ALL));
    }

    void fitTo(TenantRuns runs) {
        if (runId == null) {
            runs.requireOneLastRun();
        } else {
            schemasWithoutRun = runs.without(runId);
        }
    }

    void dryRun(DryRun run) {
        if (command == Command.UP && script != null) {
            run.upTo(script);
        } else if (command == Command.UP) {
            run.up(steps != null ? steps : Integer.MAX_VALUE);
        } else if (script != null) {
            run.downTo(script);
        } else if (runId != null) {
            run.downRun(runId);
        } else if (invocation.has(Flag.LAST_RUN)) {
            run.downLastRun();
        } else {
            run.down(steps != null ? steps : 1);
        }
    }

    @Override
    public Report apply(Pilgrim pilgrim) {
        Report report = report(pilgrim);
        if (dumpsAfterRun && command != null && command.is(Command.Trait.CHANGES_SCHEMA)) {
            try {
                pilgrim.tools().dump(schemaFile);
            } catch (PilgrimException e) {
                throw Effect.UNSTATED.failure(
                        Phrase.of(
                                "The run has succeeded, but the schema file is not up to date. ",
                                Failure.of(e).problem()),
                        Failure.of(e).nextStep(),
                        e);
            }
        }
        return report;
    }

    private static Report changed(String how, List<String> scripts, String summary) {
        StringJoiner text = new StringJoiner("\n").setEmptyValue("Nothing was " + how + ".");
        scripts.forEach(script -> text.add(how + " " + script));
        return Report.Lines.of(
                summary.isEmpty() ? text.toString() : text.add(summary).toString(), how, scripts);
    }

    private Report report(Pilgrim pilgrim) {
        if (showsStatus()) {
            return new StatusReport(pilgrim, pilgrim.status(), invocation.has(Flag.EXIT_CODE));
        }
        if (command == null) {
            pilgrim.check(checks);
            return Report.Lines.of("Valid.", "valid", true);
        }
        return switch (command) {
            case STATUS ->
                detail(pilgrim.details(List.of(requireNonNull(script))).get(0));
            case UP ->
                new RunReport(script != null ? pilgrim.upTo(script) : steps != null ? pilgrim.up(steps) : pilgrim.up());
            case FINISH -> {
                List<String> ids = (script == null ? pilgrim.finish() : pilgrim.finish(script)).scripts();
                yield changed("finished", ids, script == null ? "No background work is left." : "It is applied.");
            }
            case PAUSE -> changed("paused", script == null ? pilgrim.pause() : pilgrim.pause(script), "");
            case RESUME -> changed("resumed", script == null ? pilgrim.resume() : pilgrim.resume(script), "");
            case DOWN -> new RunReport(down(pilgrim));
            case REDO ->
                new RunReport(pilgrim.redo(steps != null ? steps : invocation.has(Flag.ALL) ? Integer.MAX_VALUE : 1));
            case RESET -> new RunReport(pilgrim.reset());
            case FRESH -> new RunReport(pilgrim.fresh());
            case NEW -> {
                String name = requireNonNull(invocation.parameter());
                yield written(
                        invocation.has(Flag.JAVA)
                                ? pilgrim.tools().newJavaMigration(name, sourceFolder)
                                : pilgrim.tools().newScript(name));
            }
            case GENERATE -> GeneratedReport.generate(pilgrim, invocation, terminal);
            case CHECK_ENTITIES -> new FindingsReport(pilgrim.tools().checkEntities());
            case SQUASH -> written(pilgrim.tools().squash(requireNonNull(script)));
            case CURRENT -> {
                String current = pilgrim.status().current();
                yield current == null
                        ? new Report.Lines(List.of(), Map.of())
                        : Report.Lines.of(current, "current", current);
            }
            case BASELINE -> recorded("recorded", script == null ? pilgrim.baseline() : pilgrim.baselineTo(script));
            case ADOPT -> recorded("adopted", pilgrim.adopt());
            case CONVERT -> ConvertAction.run(pilgrim, invocation, terminal);
            case LINT -> {
                String since = invocation.value(Flag.SINCE);
                yield new FindingsReport(
                        since == null ? pilgrim.tools().lint() : pilgrim.tools().lintSince(since));
            }
            case REHEARSE -> new FindingsReport(pilgrim.tools().rehearse());
            case DRIFT -> new FindingsReport(pilgrim.tools().drift());
            case DUMP -> {
                pilgrim.tools().dump(schemaFile);
                yield Report.Lines.of("Wrote " + schemaFile + ".", "file", schemaFile.toString());
            }
            case LOAD -> {
                pilgrim.tools().load(schemaFile);
                yield Report.Lines.of("Loaded " + schemaFile + ".", "file", schemaFile.toString());
            }
            case CREATE -> {
                boolean created = pilgrim.createDatabase();
                yield Report.Lines.of(
                        created ? "Created the database." : "The database is there already.", "created", created);
            }
            case DROP -> {
                boolean dropped = pilgrim.dropDatabase();
                yield Report.Lines.of(
                        dropped ? "Dropped the database." : "There is no such database.", "dropped", dropped);
            }
            case WAIT -> {
                pilgrim.awaitServer();
                yield Report.Lines.of("The server answers.", "ready", true);
            }
            case COMPLETION -> Report.Lines.of(Completion.script(), "script", Completion.script());
            case HELP -> Report.Lines.of(Help.of(invocation), "help", Help.of(invocation));
            case VALIDATE -> {
                int ignored = pilgrim.validate(validateWait)
                        .scripts(ScriptState.IGNORED)
                        .size();
                yield Report.Lines.of(
                        ignored == 0
                                ? "Valid: every script is applied."
                                : "Valid, but files that lack a marker will never run: " + ignored + ".",
                        "valid",
                        true);
            }
            case REPAIR -> {
                List<String> changes = repairs.isEmpty()
                        ? pilgrim.asFlyway().repair()
                        : script == null ? pilgrim.repair(repairs.get(0)) : pilgrim.repair(repairs.get(0), script);
                yield new Report.Lines(
                        changes.isEmpty() ? List.of("Nothing to repair.") : changes, Map.of("changes", changes));
            }
        };
    }

    private RunResult down(Pilgrim pilgrim) {
        if (script != null) {
            return pilgrim.downTo(script);
        } else if (runId != null) {
            return pilgrim.downRun(
                    schemasWithoutRun.contains(String.valueOf(pilgrim.schema())) ? RunResult.NO_RUN : runId);
        }
        return invocation.has(Flag.LAST_RUN) ? pilgrim.downLastRun() : pilgrim.down(steps != null ? steps : 1);
    }

    private static Report written(Path file) {
        return Report.Lines.of(file.toString(), "file", file.toString());
    }

    private static Report recorded(String verb, List<String> scripts) {
        List<String> lines = scripts.stream().map(script -> verb + " " + script).toList();
        return new Report.Lines(lines.isEmpty() ? List.of("Nothing was " + verb + ".") : lines, Map.of(verb, scripts));
    }

    private static Report detail(ScriptDetail detail) {
        ScriptStatus status = detail.status();
        List<String> lines =
                new ArrayList<>(List.of(status.script() + " is " + StatusReport.name(status.state()) + "."));
        Stream.of(
                        detail.error() == null ? status.problem() : detail.error(),
                        detail.diff() == null ? detail.sql() : detail.diff())
                .filter(Objects::nonNull)
                .forEach(text -> lines.add(text.stripTrailing()));
        return new Report.Lines(lines, detail.toMap(true));
    }
}
