package dev.pilgrim.commands;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;
import static dev.pilgrim.internal.message.Effect.UNSTATED;

import dev.pilgrim.api.SettingsException;
import dev.pilgrim.internal.message.Phrase;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.slf4j.event.Level;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.UnmatchedArgumentException;

/** A parsed command line. Its errors never quote a value, since any of them may be a password. */
final class Invocation {
    static final String LATEST = "latest";
    static final Phrase SEE_HELP = Phrase.of("See ", Phrase.command("help"), ".");

    private static final Set<Flag> MAY_HOLD_SECRET = EnumSet.of(
            Flag.URL,
            Flag.SCRATCH_URL,
            Flag.PASSWORD,
            Flag.ARGUMENTS,
            Flag.PLACEHOLDER,
            Flag.DATABASE_OPTION,
            Flag.USERNAME,
            Flag.SEGMENTS,
            Flag.HOLD_WHILE,
            Flag.FILL);

    private final Map<Flag, List<String>> flags = new EnumMap<>(Flag.class);
    private final @Nullable Command command;
    private final @Nullable String parameter;

    Invocation(String[] arguments) {
        ParseResult parsed = parse(arguments);
        for (Flag flag : Flag.values()) {
            OptionSpec option = parsed.matchedOption(flag.spelling());
            if (option != null) {
                Object value = option.getValue();
                flags.put(flag, value instanceof String[] many ? List.of(many) : List.of(String.valueOf(value)));
            }
        }
        List<String> words = parsed.hasMatchedPositional(0)
                ? List.of(parsed.matchedPositional(0).<String[]>getValue())
                : List.of();
        command = words.isEmpty()
                ? (has(Flag.UP) ? Command.UP : has(Flag.DOWN) ? Command.DOWN : null)
                : named(words.get(0));
        parameter = words.size() > 1 ? words.get(1) : null;
        if (has(Flag.UP) && has(Flag.DOWN)) {
            throw NOTHING_CHANGED.wrongSetting(
                    Phrase.of(Phrase.flag("up"), " and ", Phrase.flag("down"), " contradict each other."),
                    "Give one of them.");
        }
        if (command != null && words.size() > (command.parameter.isEmpty() ? 1 : 2)) {
            throw UNSTATED.wrongSetting("There are too many words after " + command.spelling() + ".", SEE_HELP);
        }
        refuseFlagsOfOtherCommands();
        refuseStrayUrl(parameter);
        flags.forEach((flag, values) -> {
            if (!MAY_HOLD_SECRET.contains(flag)) {
                values.forEach(Invocation::refuseStrayUrl);
            }
        });
    }

    /**
     * Refuses a URL in place of another value. An error about an unknown script or folder would print the URL with its
     * password.
     */
    private static void refuseStrayUrl(@Nullable String word) {
        if (word != null
                && !word.startsWith("file:")
                && (word.contains("://")
                        || word.startsWith("jdbc:")
                        || word.matches("(?is).*[\\s?&;]password=.*|[^/\\\\]*:[^/\\\\]*@.*"))) {
            throw NOTHING_CHANGED.wrongSetting(
                    "A database's URL stands where something else is expected.",
                    Phrase.of("Give it with ", Phrase.flag("url"), "."));
        }
    }

    private static ParseResult parse(String[] arguments) {
        try {
            return CommandGrammar.commandLine(false).parseArgs(arguments);
        } catch (UnmatchedArgumentException e) {
            String flag = e.getUnmatched().get(0).split("=", 2)[0];
            String near = NameSuggester.forFlag(flag);
            throw UNSTATED.wrongSetting(
                    Phrase.of(
                            "There is no flag ",
                            flag.startsWith("--")
                                    ? Phrase.flag(flag.substring(2))
                                    : flag.substring(0, Math.min(2, flag.length())),
                            "."),
                    near == null ? SEE_HELP : Phrase.of("Did you mean ", Phrase.flag(near.substring(2)), "?"));
        } catch (ParameterException e) {
            String problem = String.valueOf(e.getMessage()).split(" but found | should be specified without ", 2)[0];
            throw UNSTATED.wrongSetting(
                    problem + (problem.startsWith("option") && problem.endsWith("'") ? " takes no value." : "."),
                    SEE_HELP);
        }
    }

    static Command named(String word) {
        for (Command command : Command.values()) {
            if (command.spelling().equals(word)) {
                return command;
            }
        }
        String near = NameSuggester.forCommand(word);
        List<String> words = near == null ? List.of() : List.of(near.split(" ", -1));
        throw UNSTATED.wrongSetting(
                "There is no command " + (word.matches("[a-zA-Z-]{1,12}") ? word : "of that name") + ".",
                near == null
                        ? SEE_HELP
                        : Phrase.of(
                                "Did you mean ",
                                Phrase.command(
                                        words.get(0), words.stream().skip(1).toArray(String[]::new)),
                                "?"));
    }

    private void refuseFlagsOfOtherCommands() {
        for (Command other : Command.values()) {
            for (Flag flag : other.ownFlags) {
                if (has(flag) && (command == null || !command.ownFlags.contains(flag))) {
                    throw UNSTATED.wrongSetting(
                            Phrase.of(
                                    flag.phrase(),
                                    " does not go with " + (command == null ? "no action" : command.spelling()) + "."),
                            SEE_HELP);
                }
            }
        }
    }

    /** Returns the command, which {@code --up} or {@code --down} may also give, or null if there is none. */
    @Nullable
    Command command() {
        return command;
    }

    boolean has(Flag flag) {
        return flags.containsKey(flag);
    }

    List<String> values(Flag flag) {
        return flags.getOrDefault(flag, List.of());
    }

    @Nullable
    String value(Flag flag) {
        return has(flag) ? String.join(",", values(flag)) : null;
    }

    /**
     * Returns the log level. A command that runs scripts on a scratch database logs less, since the user did not ask
     * about those runs.
     */
    Level logLevel() {
        boolean replays = has(Flag.CHANGELOG) || (command != null && command.is(Command.Trait.REPLAYS));
        return has(Flag.VERBOSE)
                ? (replays ? Level.INFO : Level.DEBUG)
                : has(Flag.QUIET) || replays ? Level.WARN : Level.INFO;
    }

    /** The word after the command, or null. */
    @Nullable
    String parameter() {
        return parameter;
    }

    /** The script that the command is about, or null for the latest. */
    @Nullable
    String script() {
        Set<String> named = new HashSet<>(values(Flag.UP));
        named.addAll(values(Flag.DOWN));
        named.addAll(values(Flag.SCRIPT));
        if (parameter != null) {
            named.add(parameter);
        }
        named.remove(LATEST);
        if (named.size() > 1 || named.contains("")) {
            throw new SettingsException(
                    "The target script is empty, or named twice in different ways.", "Give one id.");
        }
        return named.isEmpty() ? null : named.iterator().next();
    }
}
