package dev.pilgrim.commands;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Turns the commands that a message names into those that its reader can run.
 *
 * @param settings the arguments that the reader has to give again, or the next step would go to another database
 */
record Phrasing(Place place, String settings) {
    static final Phrasing COMMAND_LINE = new Phrasing(Place.COMMAND_LINE, "");
    static final Phrasing SERVICE = new Phrasing(Place.SERVICE, "");

    enum Place {
        COMMAND_LINE,
        MAVEN,
        GRADLE,
        SERVICE,
        /** A service whose configuration forbids writes. */
        VALIDATING_SERVICE
    }

    private static final Pattern CALL = Pattern.compile("`pilgrim ([a-z]+)([^`]*)`");
    private static final Pattern ANSWER = Pattern.compile("(?<= )--(rename|no-rename|fill|drop|accept|fix)(?![\\w-])");
    private static final Pattern FLAG = Pattern.compile("(?<![\\w'=-])--([a-z][a-z-]*)");

    String of(String message) {
        String text = place == Place.COMMAND_LINE
                ? message
                : ANSWER.matcher(message).replaceAll(isBuild() ? "-Dpilgrim.$1" : "--pilgrim.$1");
        return place == Place.COMMAND_LINE
                ? text
                : CALL.matcher(text)
                        .replaceAll(call -> Matcher.quoteReplacement(Stream.of(Command.values())
                                .filter(command -> command.spelling().equals(call.group(1)))
                                .map(command -> phrase(command, call.group(2)))
                                .findFirst()
                                .orElse(call.group())));
    }

    boolean isBuild() {
        return place == Place.MAVEN || place == Place.GRADLE;
    }

    /** For a message on wrong usage, which also names single flags. */
    String ofUsage(String text) {
        if (!isBuild()) {
            return text;
        }
        String plain = of(text.replace("pilgrim new CreateTableA", "`pilgrim new CreateTableA`")
                .replace(Invocation.SEE_HELP, "See the manual's page on the build plugins."));
        return FLAG.matcher(plain).replaceAll("-Dpilgrim.$1");
    }

    private String phrase(Command command, String arguments) {
        if (isBuild()) {
            String name = command.spelling();
            return "`"
                    + (place == Place.MAVEN
                            ? "mvn pilgrim:" + name
                            : "gradle pilgrim" + Character.toUpperCase(name.charAt(0)) + name.substring(1))
                    + properties(command, arguments) + settings + "`";
        } else if (command == Command.GENERATE) {
            return "`--pilgrim.generate=" + arguments.strip() + "`";
        } else if (command == Command.REDO) {
            return "a start with `pilgrim.redo-edited=true`";
        } else if (command.asks() || command.needsSources()) {
            return new Phrasing(Place.MAVEN, "").phrase(command, arguments);
        }
        String words =
                command.spelling() + (command == Command.DOWN && arguments.isEmpty() ? " ID_TO_KEEP" : arguments);
        boolean writes = command.changesDatabase() && !arguments.contains(Flag.DRY_RUN.spelling());
        return "`--pilgrim.command=" + (words.contains(" ") ? "'" + words + "'" : words)
                + (place == Place.VALIDATING_SERVICE && writes ? " --pilgrim.validate-only=false" : "") + "`";
    }

    private static String properties(Command command, String arguments) {
        StringBuilder text = new StringBuilder();
        for (String word :
                arguments.replace("--format ", "--format=").strip().split(" (?=--)|(?<=--[a-z-]{1,30}) ", -1)) {
            text.append(
                    word.isEmpty()
                            ? ""
                            : word.startsWith("--")
                                    ? " -Dpilgrim." + word.substring(2)
                                    : " -Dpilgrim." + command.parameterName() + "=" + word);
        }
        return text.toString();
    }
}
