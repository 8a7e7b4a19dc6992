package dev.pilgrim.commands;

import dev.pilgrim.internal.message.Phrase;
import java.util.List;
import java.util.Locale;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Writes the commands and flags in a message the way the reader types them: for the command line, a build or a service.
 *
 * @param settings the arguments that the reader must repeat, so that the next step uses the same database
 */
public record NextStepWording(Reader reader, String settings) implements Phrase.Wording, UnaryOperator<String> {
    static final NextStepWording COMMAND_LINE = new NextStepWording(Reader.COMMAND_LINE, "");
    static final NextStepWording SERVICE = new NextStepWording(Reader.SERVICE, "");

    /** Where a message is read. */
    public enum Reader {
        COMMAND_LINE,
        MAVEN,
        GRADLE,
        SERVICE,
        /** A service whose configuration forbids writes. */
        VALIDATING_SERVICE
    }

    /**
     * Returns the phrasing for an application. If a build plugin started the application, that is the build's phrasing.
     */
    public static NextStepWording ofApplication(boolean validatesOnly) {
        BuildRequest build = BuildRequest.ofThisProcess();
        return build != null
                ? build.phrasing()
                : validatesOnly ? new NextStepWording(Reader.VALIDATING_SERVICE, "") : SERVICE;
    }

    /**
     * Returns the text unchanged. The status page takes a {@code UnaryOperator}, and calls the methods of {@link
     * Phrase.Wording} instead if the operator implements that interface.
     */
    @Override
    public String apply(String text) {
        return text;
    }

    boolean isBuild() {
        return reader == Reader.MAVEN || reader == Reader.GRADLE;
    }

    @Override
    public String flag(String name) {
        boolean isAnswer =
                Command.GENERATE.ownFlags.stream().anyMatch(flag -> flag.word().equals(name));
        return (isBuild() ? "-Dpilgrim." : reader != Reader.COMMAND_LINE && isAnswer ? "--pilgrim." : "--") + name;
    }

    @Override
    public String command(String name, List<String> arguments) {
        Command command = Invocation.named(name);
        if (reader == Reader.COMMAND_LINE) {
            return Phrase.Wording.super.command(name, arguments);
        } else if (isBuild()) {
            String task = reader == Reader.MAVEN
                    ? "mvn pilgrim:" + name
                    : "gradle pilgrim"
                            + Pattern.compile("(?:^|-)(.)")
                                    .matcher(name)
                                    .replaceAll(start -> start.group(1).toUpperCase(Locale.ROOT));
            return command == Command.HELP
                    ? "the manual's page on the build plugins"
                    : "`" + task + properties(command, arguments) + settings + "`";
        } else if (command == Command.GENERATE) {
            return "`--pilgrim.generate=" + String.join(" ", arguments) + "`";
        } else if (arguments.contains(Flag.REDO_EDITED.spelling())) {
            return "a start with `pilgrim.redo-edited=true`";
        } else if (command.isForDevelopment()) {
            return new NextStepWording(Reader.MAVEN, "").command(name, arguments);
        }
        String words = String.join(
                " ",
                Stream.concat(
                                Stream.of(name),
                                command == Command.DOWN && arguments.isEmpty()
                                        ? Stream.of("ID_TO_KEEP")
                                        : arguments.stream())
                        .toList());
        boolean writes = command.is(Command.Trait.CHANGES_DATABASE) && !arguments.contains(Flag.DRY_RUN.spelling());
        return "`--pilgrim.command=" + (words.contains(" ") ? "'" + words + "'" : words)
                + (reader == Reader.VALIDATING_SERVICE && writes ? " --pilgrim.validate-only=false" : "") + "`";
    }

    /**
     * Turns the arguments into {@code -Dpilgrim.*} properties. A word is the value of the flag before it, if that flag
     * takes a value, and otherwise the command's parameter.
     */
    private static String properties(Command command, List<String> arguments) {
        StringBuilder text = new StringBuilder();
        Flag before = null;
        for (String word : arguments) {
            Flag flag = word.startsWith("--") ? Flag.named(word.substring(2)) : null;
            text.append(
                    flag != null
                            ? " -Dpilgrim." + flag.word()
                            : before != null && before.label != null
                                    ? "=" + word
                                    : " -Dpilgrim." + command.parameterName() + "=" + word);
            before = flag;
        }
        return text.toString();
    }
}
