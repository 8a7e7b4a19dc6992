package dev.pilgrim.commands;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;
import static dev.pilgrim.internal.message.Effect.UNSTATED;

import dev.pilgrim.Pilgrim;
import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.internal.message.Phrase;
import java.io.PrintStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A command that the starter runs on the application's databases. It is not public API. */
public final class HostedCommand {
    private static final Pattern WORD = Pattern.compile("'([^']*)'|\"([^\"]*)\"|(\\S+)");

    private final Terminal terminal;
    private final CommandRunner runner;
    private final Invocation invocation;
    private final Command command;
    private final CommandAction actions;

    private HostedCommand(List<String> words, Terminal terminal) {
        this.terminal = terminal;
        this.runner = new CommandRunner(terminal);
        this.invocation = new Invocation(words.toArray(String[]::new));
        this.command = Objects.requireNonNullElse(invocation.command(), Command.STATUS);
        for (Flag flag : Flag.values()) {
            if (invocation.has(flag) && !isOfTheCall(flag)) {
                throw UNSTATED.wrongSetting(
                        Phrase.of(flag.phrase(), " is a setting, and those come from the application."),
                        flag.property() == null
                                ? "Leave it out."
                                : "Give it as a property of its own, " + flag.property() + ".");
            }
        }
        this.actions = new CommandAction(invocation, Settings.ofFlagsAlone(invocation), terminal);
        runner.follow(invocation);
    }

    /** Returns whether the flag belongs to the command itself, and is not a property of the starter. */
    static boolean isOfTheCall(Flag flag) {
        return List.of(
                                Flag.FORMAT,
                                Flag.QUIET,
                                Flag.VERBOSE,
                                Flag.STACKTRACE,
                                Flag.SCHEMA_FILE,
                                Flag.AUTO_DUMP,
                                Flag.HELP)
                        .contains(flag)
                || (flag != Flag.UP
                        && flag != Flag.DOWN
                        && Stream.of(Command.values()).anyMatch(command -> command.ownFlags.contains(flag)));
    }

    /**
     * Returns the command of {@code pilgrim.command}. Refuses a command that is harmful when repeated, since the
     * property may stay set for the next start.
     */
    public static HostedCommand ofProperty(String line, boolean validatesOnly, PrintStream out) {
        List<String> words = WORD.matcher(line.strip().replaceFirst("^'([^']*)'$", "$1"))
                .results()
                .map(word -> word.group(word.group(1) != null ? 1 : word.group(2) != null ? 2 : 3))
                .toList();
        HostedCommand hosted = new HostedCommand(
                words,
                new Terminal(
                        out,
                        System.err,
                        Map.of(),
                        false,
                        NextStepWording.ofApplication(validatesOnly),
                        Terminal.isInteractive()));
        Command command = hosted.command;
        if (command.isForDevelopment()) {
            throw NOTHING_CHANGED.wrongSetting(
                    "pilgrim.command cannot be " + command.spelling() + ".",
                    "It is for development. Use the Maven or Gradle plugin, or the command line.");
        } else if (command == Command.DOWN
                && hosted.writes()
                && hosted.invocation.script() == null
                && !hosted.invocation.has(Flag.RUN)) {
            throw NOTHING_CHANGED.wrongSetting(
                    "pilgrim.command=down names no script, so each restart would revert more.",
                    Phrase.of(
                            "Name the script that is to stay, as in 'down 2024-09-28/1_CreateTableA.sql', or a run, as in 'down ",
                            Phrase.flag("run"),
                            " ID'."));
        }
        return hosted;
    }

    /**
     * Returns the command of {@code pilgrim.generate}. Each of its flags is read from the property of the same name.
     */
    public static HostedCommand toGenerate(
            String name, Function<String, @Nullable String> properties, PrintStream out) {
        List<String> words = new ArrayList<>(name.isBlank() ? List.of("generate") : List.of("generate", name));
        for (Flag flag : Command.GENERATE.ownFlags) {
            String value = properties.apply("pilgrim." + flag.word());
            if (value != null) {
                words.add(flag.spelling() + "=" + value);
            }
        }
        return new HostedCommand(
                words,
                new Terminal(out, System.err, Map.of(), Terminal.isInteractive(), NextStepWording.SERVICE, true));
    }

    /** Returns the command that a build plugin has started this process for. */
    public static HostedCommand ofBuild(BuildRequest request) {
        return ofBuild(request, request.openTerminal());
    }

    static HostedCommand ofBuild(BuildRequest request, Terminal terminal) {
        HostedCommand hosted = new HostedCommand(request.words(false), terminal);
        if (hosted.command.asks() && !hosted.invocation.has(Flag.YES)) {
            throw NOTHING_CHANGED.wrongSetting(
                    hosted.name() + " destroys data.",
                    Phrase.of(
                            Phrase.command("status"),
                            " names the database. If its data may be lost, add ",
                            Flag.YES.phrase(),
                            "."));
        }
        return hosted;
    }

    public String name() {
        return command.spelling();
    }

    public boolean writes() {
        return command.is(Command.Trait.CHANGES_DATABASE) && !invocation.has(Flag.DRY_RUN);
    }

    /** Returns whether the command is an {@code up} that applies all pending scripts. */
    public boolean appliesAll() {
        return command == Command.UP && invocation.script() == null && !invocation.has(Flag.STEPS);
    }

    /**
     * Returns whether the command can run unchanged on several databases, with the reports printed one after another.
     */
    public boolean suitsAllTargets() {
        return !invocation.has(Flag.FORMAT)
                && !invocation.has(Flag.DRY_RUN)
                && !invocation.has(Flag.SINCE)
                && (appliesAll() || actions.showsStatus() || command.is(Command.Trait.SUITS_ALL_TARGETS));
    }

    /** Returns whether the command needs a URL, because a DataSource is not enough. */
    public boolean needsUrl() {
        return command.is(Command.Trait.NEEDS_URL) || invocation.has(Flag.AUTO_DUMP);
    }

    public boolean needsApplication() {
        return command != Command.NEW && command != Command.HELP && !invocation.has(Flag.HELP);
    }

    public String logLevel() {
        return invocation.logLevel().name();
    }

    /**
     * Runs the command, prints its report or failure, and returns the exit code. {@code schemas} is null unless the
     * application has tenant schemas.
     */
    public int run(
            String heading, Supplier<Pilgrim> database, @Nullable Supplier<List<String>> schemas, int parallelism) {
        return runner.reporting(() -> {
            boolean inSchemas = schemas != null && !command.is(Command.Trait.ONE_SCHEMA);
            runner.chooseFormat(invocation, actions, inSchemas);
            if (invocation.has(Flag.HELP)) {
                terminal.result(Help.of(invocation));
                return 0;
            } else if (schemas != null
                    && (invocation.has(Flag.DRY_RUN)
                            || invocation.has(Flag.AUTO_DUMP)
                            || command == Command.DROP
                            || command == Command.LOAD)) {
                throw NOTHING_CHANGED.wrongSetting(
                        "This works on one schema, and the application has several.",
                        "Name one in pilgrim.schema, and leave pilgrim.schemas empty.");
            }
            if (!heading.isEmpty()) {
                terminal.result("== " + heading);
            }
            return schemas != null && inSchemas
                    ? runner.inSchemas(invocation, actions, database.get(), schemas.get(), parallelism)
                    : runner.once(invocation, actions, database.get());
        });
    }

    /** Prints a refusal, and returns the exit code. */
    public static int refuse(PilgrimException refusal) {
        return new CommandRunner(new Terminal(
                        System.err, System.err, Map.of(), false, NextStepWording.ofApplication(false), false))
                .reporting(() -> {
                    throw refusal;
                });
    }
}
