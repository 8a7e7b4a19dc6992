package dev.pilgrim.commands;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;

/** Builds picocli's model of the command line. It uses no annotations, since reading them would slow each start. */
final class CommandGrammar {
    private CommandGrammar() {}

    static CommandLine commandLine(boolean withHelp) {
        CommandSpec spec = CommandSpec.create().name("pilgrim");
        // Turns off picocli's expansions, since a password may start with @ or contain ${...}.
        spec.interpolateVariables(false).parser().expandAtFiles(false).posixClusteredShortOptionsAllowed(false);
        for (Flag flag : Flag.values()) {
            spec.addOption(option(flag, withHelp));
        }
        spec.addPositional(PositionalParamSpec.builder()
                .arity("0..*")
                .type(String[].class)
                .hidden(true)
                .build());
        if (withHelp) {
            describe(spec);
        }
        return new CommandLine(spec);
    }

    private static OptionSpec option(Flag flag, boolean withHelp) {
        String alias = flag.alias();
        OptionSpec.Builder option =
                alias == null ? OptionSpec.builder(flag.spelling()) : OptionSpec.builder(flag.spelling(), alias);
        if (withHelp) {
            option.description(flag.help + (flag.key == null ? "" : " (" + flag.key + ")"));
        } else if (flag.name().indexOf('_') >= 0) {
            option.names(flag.spelling(), "--" + flag.name().toLowerCase(Locale.ROOT));
        }
        if (flag.label == null) {
            return option.type(boolean.class).arity("0").build();
        }
        option.paramLabel(flag.label).type(flag.repeats() ? String[].class : String.class);
        return (flag == Flag.UP || flag == Flag.DOWN
                        ? option.arity("0..1").fallbackValue(Invocation.LATEST)
                        : option.arity("1"))
                .build();
    }

    private static void describe(CommandSpec spec) {
        List<String> lines = new ArrayList<>(List.of("", "SQL migrations.", "", "Commands:"));
        for (Command command : Command.values()) {
            lines.add(String.format("  %-16s%s", command.spelling() + " " + command.parameter, command.help));
        }
        spec.usageMessage()
                .customSynopsis("pilgrim [COMMAND] [FLAGS]")
                .description(lines.toArray(String[]::new))
                .optionListHeading("%nFlags (each also with _ for -):%n")
                .sortOptions(false)
                .width(118)
                .longOptionsMaxWidth(34)
                .footer(
                        "",
                        "`pilgrim help COMMAND` shows one command, with an example.",
                        "A flag beats --url, then come PILGRIM_* variables, PILGRIM_URL, the file .pilgrim, and .env.",
                        "Exit codes: 0 done or valid, 1 failed or invalid, 2 wrong usage.");
    }
}
