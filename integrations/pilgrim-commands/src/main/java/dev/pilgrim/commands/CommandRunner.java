package dev.pilgrim.commands;

import dev.pilgrim.Pilgrim;
import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.RunResult;
import dev.pilgrim.api.SchemaOutcome;
import dev.pilgrim.api.SettingsException;
import dev.pilgrim.api.ValidationException;
import dev.pilgrim.internal.message.Effect;
import dev.pilgrim.internal.message.Failure;
import dev.pilgrim.internal.message.Phrase;
import dev.pilgrim.tools.Documents;
import dev.pilgrim.tools.StatusPage;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.IntSupplier;

/** Runs a command on a configured {@code Pilgrim}, and prints its report or its failure. */
final class CommandRunner {
    private static final int FAILED = 1;
    private static final int WRONG_USAGE = 2;
    private static final Phrase SEE_STATUS = Phrase.of(Phrase.command("status"), " shows where the database stands.");

    private final Terminal terminal;
    private boolean showsStackTrace;
    private boolean quiet;
    private Format format = Format.TEXT;

    CommandRunner(Terminal terminal) {
        this.terminal = terminal;
    }

    /** Runs the work, prints any failure, and returns the exit code. */
    int reporting(IntSupplier work) {
        int code;
        try {
            code = work.getAsInt();
        } catch (ValidationException e) {
            if (format == Format.JSON) {
                terminal.result(Documents.toJson(new TreeMap<>(Map.of("valid", false, "problems", e.problems()))));
            }
            code = fail(Failure.of(e), e, FAILED);
        } catch (PilgrimException e) {
            code = fail(Failure.of(e), e, e instanceof SettingsException ? WRONG_USAGE : FAILED);
        } catch (OutOfMemoryError e) {
            code = fail(
                    new Failure(Phrase.of("Out of memory."), Effect.UNSTATED, Phrase.of("Raise -Xmx. ", SEE_STATUS)),
                    e,
                    FAILED);
        } catch (RuntimeException | LinkageError e) {
            code = fail(
                    new Failure(
                            Phrase.of("Unexpected " + e.getClass().getName() + "."),
                            Effect.UNSTATED,
                            Phrase.of("Run with --stacktrace to see where.")),
                    e,
                    FAILED);
        }
        if (terminal.flush()) {
            return code;
        }
        terminal.log(
                "error: The result could not be written in full, as happens on a full disk or a closed pipe. What the command has done stays done."
                        + "\nNext: Do not use the part that was written. " + SEE_STATUS.in(terminal.phrasing()));
        return Math.max(code, FAILED);
    }

    private int fail(Failure failure, Throwable cause, int code) {
        terminal.log("error: "
                + Terminal.harmless(Phrase.of(failure.state(), "\nNext: ", failure.nextStep())
                        .in(terminal.phrasing())));
        if (showsStackTrace) {
            StringWriter trace = new StringWriter();
            cause.printStackTrace(new PrintWriter(trace));
            terminal.log(Terminal.harmless(trace.toString()));
        }
        return code;
    }

    void follow(Invocation invocation) {
        showsStackTrace = invocation.has(Flag.STACKTRACE);
        quiet = invocation.has(Flag.QUIET);
    }

    void chooseFormat(Invocation invocation, CommandAction actions, boolean inSchemas) {
        format = Settings.choice(
                Flag.FORMAT, Objects.requireNonNullElse(invocation.value(Flag.FORMAT), "text"), Format.values());
        if ((format == Format.HTML && !actions.showsStatus())
                || (format == Format.SARIF && (invocation.command() != Command.LINT || inSchemas))
                || (format == Format.MERMAID && invocation.command() != Command.DUMP)) {
            throw new SettingsException("This report does not come in that format.", "Use --format text or json.");
        }
    }

    int inSchemas(Invocation invocation, CommandAction actions, Pilgrim all, List<String> schemas, int parallelism) {
        if (invocation.command() == Command.DOWN && (invocation.has(Flag.RUN) || invocation.has(Flag.LAST_RUN))) {
            actions.fitTo(new TenantRuns(all.eachSchema(schemas, parallelism, Pilgrim::status)));
        } else if (schemas.size() > 1 && actions.revertsBySteps()) {
            new TenantRuns(all.eachSchema(schemas, parallelism, Pilgrim::status)).requireOneLastScript();
        }
        // The schemas take turns on the one scratch database.
        int atOnce = invocation.command() == Command.DRIFT ? 1 : parallelism;
        return printAll(all.eachSchema(schemas, atOnce, actions), actions.showsStatus());
    }

    int once(Invocation invocation, CommandAction actions, Pilgrim pilgrim) {
        if (invocation.has(Flag.DRY_RUN)) {
            StringWriter held = new StringWriter();
            actions.dryRun(pilgrim.dryRun(format == Format.JSON ? held : terminal.results()));
            return format == Format.JSON ? print(Report.Lines.of("", "sql", held.toString())) : 0;
        }
        if (format == Format.MERMAID) {
            terminal.result(pilgrim.tools().diagram().stripTrailing());
            return 0;
        }
        return print(actions.apply(pilgrim));
    }

    private int print(Report report) {
        if (quiet
                && !(report instanceof FindingsReport check
                        && !check.findings().list().isEmpty())) {
            return report.exitCode();
        }
        if (format == Format.HTML && report instanceof StatusReport status) {
            StatusPage page = new StatusPage("", terminal.phrasing());
            status.addTo(page, "");
            terminal.result(page::writeHtml);
        } else if (format == Format.JSON && report instanceof StatusReport status) {
            terminal.result(out -> Documents.writeJson(status.status(), out));
        } else if (format == Format.SARIF && report instanceof FindingsReport lint) {
            terminal.result(lint.findings().toSarif());
        } else if (format == Format.JSON) {
            terminal.result(out -> Documents.writeJson(report.document(), out));
        } else if (report instanceof FindingsReport findings) {
            terminal.result(out -> findings.writeText(terminal, out));
        } else {
            terminal.result(report.text(terminal));
        }
        return report.exitCode();
    }

    private int printAll(List<SchemaOutcome<Report>> outcomes, boolean areStatuses) {
        Map<String, Map<String, Object>> documents = new LinkedHashMap<>();
        StatusPage page = new StatusPage("", terminal.phrasing());
        int code = 0;
        for (SchemaOutcome<Report> outcome : outcomes) {
            PilgrimException failure = outcome.failure();
            if (failure != null) {
                documents.put(
                        outcome.schema(),
                        areStatuses ? Documents.unavailable(failure) : Map.of("error", failure.problem()));
                page.addUnavailable(outcome.schema(), failure);
                continue;
            }
            Report report = outcome.result();
            code = Math.max(code, report.exitCode());
            if (format == Format.TEXT && !quiet) {
                terminal.result("== " + Terminal.harmless(outcome.schema()) + "\n" + report.text(terminal));
            } else if (format == Format.HTML && report instanceof StatusReport status) {
                status.addTo(page, outcome.schema());
            } else {
                documents.put(outcome.schema(), report.document());
            }
        }
        if (format != Format.TEXT) {
            terminal.result(
                    format == Format.HTML
                            ? page.toHtml()
                            : Documents.toJson(
                                    areStatuses ? Documents.combine(null, "schemas", documents) : withRun(documents)));
        }
        // The failures go to stderr, since stdout already holds a whole report.
        format = Format.TEXT;
        SchemaOutcome.requireAll(outcomes);
        return code;
    }

    /**
     * Builds the document for all schemas, with the run's id at the top. All schemas that applied scripts share that
     * id.
     */
    private static Map<String, Object> withRun(Map<String, Map<String, Object>> schemas) {
        Map<String, Object> document = new LinkedHashMap<>(Map.of("schemas", schemas));
        for (Map<String, Object> schema : schemas.values()) {
            Object run = schema.get("run");
            if (run != null && RunResult.NO_RUN.equals(document.getOrDefault("run", RunResult.NO_RUN))) {
                document.put("run", run);
            }
        }
        return document;
    }
}
