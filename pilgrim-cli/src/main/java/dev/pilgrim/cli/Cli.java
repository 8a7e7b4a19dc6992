package dev.pilgrim.cli;

import dev.pilgrim.Pilgrim;
import dev.pilgrim.PilgrimBuilder;
import dev.pilgrim.api.ConnectionSettings;
import dev.pilgrim.api.ConnectionSettings.Part;
import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.PilgrimListener;
import dev.pilgrim.api.RunResult;
import dev.pilgrim.api.SchemaOutcome;
import dev.pilgrim.api.SettingsException;
import dev.pilgrim.api.ValidationException;
import dev.pilgrim.tools.Documents;
import dev.pilgrim.tools.StatusPage;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.slf4j.event.Level;
import picocli.CommandLine;

/** One call of the command: from arguments to an exit code. */
final class Cli {
    private static final int FAILED = 1;
    private static final int WRONG_USAGE = 2;

    private final Terminal terminal;
    private final Map<String, String> environment;
    private final Path directory;
    private final PilgrimListener listener;
    private boolean showsStackTrace;
    private boolean quiet;
    private Format format = Format.TEXT;

    Cli(Terminal terminal, Map<String, String> environment, Path directory, PilgrimListener listener) {
        this.terminal = terminal;
        this.environment = environment;
        this.directory = directory;
        this.listener = listener;
    }

    int run(String... arguments) {
        int code;
        try {
            code = run(new Invocation(arguments));
        } catch (ValidationException e) {
            if (format == Format.JSON) {
                terminal.result(Documents.toJson(new TreeMap<>(Map.of("valid", false, "problems", e.problems()))));
            }
            code = fail(e.getMessage(), e, FAILED);
        } catch (PilgrimException e) {
            code = fail(e.getMessage(), e, e instanceof SettingsException ? WRONG_USAGE : FAILED);
        } catch (OutOfMemoryError e) {
            code = fail(
                    "Out of memory.\nNext: Raise -Xmx. `pilgrim status` shows where the database stands.", e, FAILED);
        } catch (RuntimeException | LinkageError e) {
            code = fail(
                    "Unexpected " + e.getClass().getName() + ".\nNext: Run with --stacktrace to see where.", e, FAILED);
        }
        return terminal.flush() ? code : Math.max(code, FAILED);
    }

    private int fail(@Nullable String message, Throwable cause, int code) {
        terminal.log("error: " + Terminal.harmless(String.valueOf(message)));
        if (showsStackTrace) {
            StringWriter trace = new StringWriter();
            cause.printStackTrace(new PrintWriter(trace));
            terminal.log(Terminal.harmless(trace.toString()));
        }
        return code;
    }

    private int run(Invocation invocation) {
        showsStackTrace = invocation.has(Flag.STACKTRACE);
        StderrLogs.show(
                invocation.has(Flag.VERBOSE) ? Level.DEBUG : invocation.has(Flag.QUIET) ? Level.WARN : Level.INFO);
        quiet = invocation.has(Flag.QUIET);
        if (invocation.has(Flag.VERSION)) {
            terminal.result("pilgrim "
                    + Objects.requireNonNullElse(Cli.class.getPackage().getImplementationVersion(), "(not packaged)"));
            return 0;
        }
        if (invocation.has(Flag.HELP)) {
            return help();
        }
        String typed = invocation.has(Flag.PASSWORD_PROMPT) ? terminal.ask("Password: ", true) : null;
        if (invocation.has(Flag.PASSWORD_PROMPT) && typed == null) {
            throw new SettingsException(
                    "There is no terminal to ask for the password on.", "Use --password-file or PILGRIM_PASSWORD.");
        }
        Settings settings = new Settings(invocation, environment, directory, typed);
        Misuse.refuse(invocation, settings);
        Actions actions = new Actions(invocation, settings);
        format = Settings.choice(
                Flag.FORMAT, Objects.requireNonNullElse(invocation.value(Flag.FORMAT), "text"), Format.values());
        if ((format == Format.HTML && !actions.showsStatus())
                || (format == Format.SARIF
                        && (invocation.command() != Command.LINT || settings.get(Flag.SCHEMAS) != null))
                || (format == Format.MERMAID && invocation.command() != Command.DUMP)) {
            throw new SettingsException("This report does not come in that format.", "Use --format text or json.");
        }
        if (invocation.command() == Command.REHEARSE || invocation.command() == Command.DRIFT) {
            // The runs on the scratch database are not what the user is asking about.
            StderrLogs.show(invocation.has(Flag.VERBOSE) ? Level.INFO : Level.WARN);
        }
        if (invocation.command() == null
                && actions.showsStatus()
                && !settings.connection().namesDatabase()) {
            return help();
        }
        PilgrimBuilder builder = settings.builder().listener(listener);
        Command command = invocation.command();
        if (command != null && command.asks() && !invocation.has(Flag.YES)) {
            confirm(command, settings);
        }
        List<String> schemas = settings.list(Flag.SCHEMAS);
        if (!schemas.isEmpty() && (command == null || command.worksInSchemas())) {
            if (settings.get(Flag.SCHEMA) != null) {
                throw new SettingsException("Both schema and schemas are set.", "Set one of them.");
            }
            int parallelism =
                    Settings.number(Flag.PARALLELISM, Objects.requireNonNullElse(settings.get(Flag.PARALLELISM), "4"));
            Pilgrim all = builder.build();
            if (command == Command.DOWN && (invocation.has(Flag.RUN) || invocation.has(Flag.LAST_RUN))) {
                actions.fitTo(new TenantRuns(all.eachSchema(schemas, parallelism, Pilgrim::status)));
            }
            return printAll(all.eachSchema(schemas, parallelism, actions), actions.showsStatus());
        }
        if (invocation.has(Flag.DRY_RUN)) {
            StringWriter held = new StringWriter();
            actions.dryRun(builder.build().dryRun(format == Format.JSON ? held : terminal.results()));
            return format == Format.JSON ? print(Report.Lines.of("", "sql", held.toString())) : 0;
        }
        if (format == Format.MERMAID) {
            terminal.result(builder.build().tools().diagram().stripTrailing());
            return 0;
        }
        if (terminal.interactive() && !quiet) {
            builder.listener(new ProgressBar(terminal, System::nanoTime));
        }
        return print(actions.apply(builder.build()));
    }

    private void confirm(Command command, Settings settings) {
        ConnectionSettings connection = settings.connection();
        String jdbcUrl = connection.jdbcUrl();
        String where = jdbcUrl != null
                ? jdbcUrl.split("[?;]", 2)[0].replaceFirst(".*@", "")
                : Objects.toString(connection.get(Part.HOST), "") + "/"
                        + Objects.toString(connection.get(Part.SEGMENTS), "");
        String part = Objects.toString(settings.get(Flag.SCHEMAS), settings.get(Flag.SCHEMA));
        String answer = terminal.ask(
                command.help + " in " + (part == null ? "" : "the schema " + part + " of ") + where
                        + "? This destroys data. Type yes: ",
                false);
        if (answer == null) {
            throw new SettingsException(
                    command.spelling() + " destroys data, and there is no terminal to ask on. Nothing was changed.",
                    "If the data in " + (part == null ? "" : "the schema " + part + " of ") + where
                            + " may be lost, add --yes.");
        }
        if (!answer.strip().equalsIgnoreCase("yes")) {
            throw new PilgrimException("Not confirmed. Nothing was changed.", "Type yes to go ahead.");
        }
    }

    private int help() {
        terminal.result(Grammar.commandLine(true)
                .getUsageMessage(CommandLine.Help.Ansi.OFF)
                .stripTrailing());
        return 0;
    }

    private int print(Report report) {
        if (quiet
                && !(report instanceof FindingsReport check
                        && !check.findings().list().isEmpty())) {
            return report.exitCode();
        }
        if (format == Format.HTML && report instanceof StatusReport status) {
            StatusPage page = new StatusPage();
            status.addTo(page, "");
            terminal.result(page.toHtml());
        } else if (format == Format.SARIF && report instanceof FindingsReport lint) {
            terminal.result(lint.findings().toSarif());
        } else {
            terminal.result(format == Format.JSON ? Documents.toJson(report.document()) : report.text(terminal));
        }
        return report.exitCode();
    }

    private int printAll(List<SchemaOutcome<Report>> outcomes, boolean areStatuses) {
        Map<String, Map<String, Object>> documents = new LinkedHashMap<>();
        StatusPage page = new StatusPage();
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

    /** The schemas that had something to apply share one run. */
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
