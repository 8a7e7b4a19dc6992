package dev.pilgrim.commands;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;
import static dev.pilgrim.internal.message.Effect.UNSTATED;

import dev.pilgrim.PilgrimBuilder;
import dev.pilgrim.api.ConnectionSettings;
import dev.pilgrim.api.ConnectionSettings.Part;
import dev.pilgrim.api.PilgrimListener;
import dev.pilgrim.api.SettingsException;
import dev.pilgrim.internal.message.Phrase;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Runs one call of the command line, from the arguments to the exit code. */
final class Cli {
    private final Terminal terminal;
    private final Map<String, String> environment;
    private final Path directory;
    private final PilgrimListener listener;
    private final CommandRunner runner;

    Cli(Terminal terminal, Map<String, String> environment, Path directory, PilgrimListener listener) {
        this.terminal = terminal;
        this.environment = environment;
        this.directory = directory;
        this.listener = listener;
        this.runner = new CommandRunner(terminal);
    }

    int run(String... arguments) {
        return runner.reporting(() -> run(new Invocation(arguments)));
    }

    private int run(Invocation invocation) {
        runner.follow(invocation);
        StderrLogs.show(invocation.logLevel());
        Command command = invocation.command();
        if (invocation.has(Flag.VERSION)) {
            return show("pilgrim "
                    + Objects.requireNonNullElse(Cli.class.getPackage().getImplementationVersion(), "(not packaged)"));
        }
        if (invocation.has(Flag.HELP) || command == Command.HELP) {
            return show(Help.of(invocation));
        }
        String typed = invocation.has(Flag.PASSWORD_PROMPT) ? terminal.ask("Password: ", true) : null;
        if (invocation.has(Flag.PASSWORD_PROMPT) && typed == null) {
            throw UNSTATED.wrongSetting(
                    "There is no terminal to ask for the password on.",
                    Phrase.of("Use ", Phrase.flag("password-file"), " or PILGRIM_PASSWORD."));
        }
        Settings settings = new Settings(invocation, environment, directory, typed);
        UsageCheck.refuse(invocation, settings);
        CommandAction actions = new CommandAction(invocation, settings, terminal);
        List<String> schemas = settings.list(Flag.SCHEMAS);
        runner.chooseFormat(invocation, actions, !schemas.isEmpty());
        if (invocation.has(Flag.SCRIPT_IDS)) {
            return show(Terminal.harmless(String.join("\n", Completion.scriptIds(settings))));
        }
        if (command == null && actions.showsStatus() && !settings.connection().namesDatabase()) {
            return show(Help.all());
        }
        PilgrimBuilder builder = settings.builder().listener(listener);
        if (command != null && command.asks() && !invocation.has(Flag.YES)) {
            confirm(command, settings);
        }
        if (!schemas.isEmpty() && (command == null || !command.is(Command.Trait.ONE_SCHEMA))) {
            if (settings.get(Flag.SCHEMA) != null) {
                throw new SettingsException("Both schema and schemas are set.", "Set one of them.");
            }
            int parallelism =
                    Settings.number(Flag.PARALLELISM, Objects.requireNonNullElse(settings.get(Flag.PARALLELISM), "4"));
            return runner.inSchemas(invocation, actions, builder.build(), schemas, parallelism);
        }
        if (terminal.interactive() && !invocation.has(Flag.QUIET)) {
            builder.listener(new ProgressBar(terminal, System::nanoTime));
        }
        return runner.once(invocation, actions, builder.build());
    }

    private void confirm(Command command, Settings settings) {
        ConnectionSettings connection = settings.connection();
        String jdbcUrl = connection.jdbcUrl();
        String where = jdbcUrl != null
                ? jdbcUrl.split("[?;]", 2)[0].replaceFirst(".*@", "")
                : (connection.get(Part.HOST) == null ? "" : connection.get(Part.HOST) + "/")
                        + Objects.toString(connection.get(Part.SEGMENTS), "");
        String part = Objects.toString(settings.get(Flag.SCHEMAS), settings.get(Flag.SCHEMA));
        String answer = terminal.ask(
                command.help + " in " + (part == null ? "" : "the schema " + part + " of ") + where
                        + "? This destroys data. Type yes: ",
                false);
        if (answer == null) {
            throw NOTHING_CHANGED.wrongSetting(
                    command.spelling() + " destroys data, and there is no terminal to ask on.",
                    Phrase.of(
                            "If the data in " + (part == null ? "" : "the schema " + part + " of ") + where
                                    + " may be lost, add ",
                            Phrase.flag("yes"),
                            "."));
        }
        if (!answer.strip().equalsIgnoreCase("yes")) {
            throw NOTHING_CHANGED.failure("Not confirmed.", "Type yes to go ahead.");
        }
    }

    private int show(String text) {
        terminal.result(text);
        return 0;
    }
}
