package dev.pilgrim.commands;

import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine;

/** Builds the full help text, and the short help for each command. */
final class Help {
    private Help() {}

    static String of(Invocation invocation) {
        Command command = invocation.command();
        String named = invocation.parameter();
        if (command == Command.HELP) {
            return named == null ? all() : of(Invocation.named(named));
        }
        return command == null ? all() : of(command);
    }

    static String all() {
        return CommandGrammar.commandLine(true)
                .getUsageMessage(CommandLine.Help.Ansi.OFF)
                .stripTrailing();
    }

    private static String of(Command command) {
        StringBuilder text =
                new StringBuilder(("Usage: pilgrim " + command.spelling() + " " + command.parameter).strip()
                        + " [FLAGS]\n\n" + command.help + ".\n\n");
        List<Flag> flags = Stream.concat(
                        command.ownFlags.stream()
                                .filter(flag -> !List.of(Flag.UP, Flag.DOWN, Flag.SCRIPT)
                                        .contains(flag)),
                        usualFlags(command).stream())
                .toList();
        for (Flag flag : flags) {
            text.append(String.format(
                    "  %-22s%s\n",
                    flag.spelling() + (flag.label == null ? "" : "=" + flag.label),
                    flag.help.replaceFirst("^[a-z, -]+: ", "")));
        }
        return text + (flags.isEmpty() ? "" : "\n") + "Example:\n  pilgrim " + command.spelling() + example(command)
                + "\n\n`pilgrim help` lists all flags, with their variables.";
    }

    private static List<Flag> usualFlags(Command command) {
        return switch (command) {
            case COMPLETION, HELP -> List.of();
            case GENERATE, CHECK_ENTITIES -> List.of(Flag.SCRATCH_URL, Flag.DIR);
            case NEW, SQUASH -> List.of(Flag.DIR);
            case CREATE, DROP, WAIT -> List.of(Flag.URL, Flag.WAIT_TIMEOUT);
            case ADOPT -> List.of(Flag.LAYOUT, Flag.DIR, Flag.URL);
            case CONVERT -> List.of(Flag.LAYOUT, Flag.DIR, Flag.URL, Flag.SCRATCH_URL, Flag.CLASSPATH);
            case LINT -> List.of(Flag.DRIVER, Flag.URL, Flag.DIR, Flag.FORMAT);
            case REHEARSE, DRIFT -> List.of(Flag.SCRATCH_URL, Flag.GRANTS, Flag.URL, Flag.DIR);
            case DUMP, LOAD -> List.of(Flag.SCHEMA_FILE, Flag.URL);
            case UP -> List.of(Flag.REDO_EDITED, Flag.URL, Flag.DIR);
            default -> List.of(Flag.URL, Flag.DIR, Flag.FORMAT);
        };
    }

    private static String example(Command command) {
        String url = " --url postgres://localhost/app";
        String id = " 2024-09-28/1_CreateTableA.sql";
        return switch (command) {
            case STATUS, UP, FINISH, PAUSE, RESUME, CURRENT, VALIDATE, CREATE -> url;
            case DOWN, REDO -> " --steps 2" + url;
            case RESET, FRESH, DROP -> " --yes --url postgres://localhost/app_test";
            case NEW -> " AddIsbn";
            case GENERATE -> " AddIsbn --fill book.isbn=unknown";
            case CHECK_ENTITIES -> " --scratch-url postgres://localhost/scratch";
            case SQUASH -> id + " --driver postgres --scratch-url postgres://localhost/scratch";
            case BASELINE -> id + url;
            case ADOPT -> " --layout flyway" + url;
            case CONVERT -> " migrations --layout dbmate --dir db/migrations --driver postgres";
            case LINT -> " --driver postgres --since" + id;
            case REHEARSE, DRIFT -> url + " --scratch-url postgres://localhost/scratch";
            case DUMP, LOAD -> " --schema-file db/schema.sql" + url;
            case WAIT -> " --wait-timeout 30s" + url;
            case REPAIR -> " --accept-drift" + url;
            case COMPLETION -> " > ~/.pilgrim-completion.sh";
            case HELP -> " down";
        };
    }
}
