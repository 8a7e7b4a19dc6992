package dev.pilgrim.commands;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.pilgrim.PilgrimBuilder;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The command line within this JVM, for tests in other packages. */
public record InProcessCli(Path home, Map<String, String> environment) {
    /** What one call came to. */
    public record Result(int code, String out, String err) {}

    public Result run(String... arguments) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        ByteArrayOutputStream err = new ByteArrayOutputStream();
        Terminal terminal =
                new Terminal(new PrintStream(out, true, UTF_8), new PrintStream(err, true, UTF_8), environment, false);
        int code = new Cli(terminal, environment, home, event -> {}).run(arguments);
        return new Result(code, out.toString(UTF_8), err.toString(UTF_8));
    }

    /** Checks the usage, and touches nothing. */
    public PilgrimBuilder builder(String... arguments) {
        Invocation invocation = new Invocation(arguments);
        Settings settings = new Settings(invocation, environment, home, null);
        CommandAction unused =
                new CommandAction(invocation, settings, new Terminal(System.out, System.err, environment, false));
        return settings.builder();
    }

    /** Each command, flag, alias, variable and format. */
    public static List<String> grammar() {
        List<String> lines = new ArrayList<>();
        for (Command command : Command.values()) {
            lines.add(("command " + command.spelling() + " " + command.parameter).strip());
            command.ownFlags.forEach(flag -> lines.add("command " + command.spelling() + " takes " + flag.spelling()));
        }
        for (Flag flag : Flag.values()) {
            lines.add("flag " + flag.spelling() + (flag.label == null ? "" : " VALUE"));
            if (flag.alias() != null) {
                lines.add("flag " + flag.spelling() + " is also " + flag.alias());
            }
        }
        variables().forEach((flag, key) -> lines.add("flag " + flag + " is also " + key));
        Stream.of(Settings.PLACEHOLDER_KEY, Settings.DATABASE_OPTION_KEY)
                .forEach(prefix -> lines.add("variables " + prefix + "*"));
        Arrays.stream(Format.values())
                .forEach(format -> lines.add("format " + format.name().toLowerCase(Locale.ROOT)));
        return lines;
    }

    public static List<String> commandsOfBuilds() {
        return Stream.of(Command.values())
                .filter(command -> command != Command.HELP && command != Command.COMPLETION)
                .map(Command::spelling)
                .toList();
    }

    /** The variable of each flag that has one. */
    public static Map<String, String> variables() {
        return Arrays.stream(Flag.values())
                .filter(flag -> flag.key != null)
                .collect(Collectors.toMap(Flag::spelling, flag -> flag.key));
    }
}
