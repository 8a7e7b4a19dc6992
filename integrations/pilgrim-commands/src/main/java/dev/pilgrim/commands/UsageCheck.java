package dev.pilgrim.commands;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;

import dev.pilgrim.internal.message.Phrase;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Refuses settings that a command would ignore, although they seem to limit where it works or how far it goes. */
final class UsageCheck {
    private static final List<Flag> FLAG_ONLY = List.of(Flag.DRY_RUN, Flag.STEPS, Flag.SCRIPT, Flag.RUN, Flag.LAST_RUN);

    private UsageCheck() {}

    static void refuse(Invocation invocation, Settings settings) {
        refuseMisspeltVariables(settings);
        Command command = invocation.command();
        if (command == null || !command.is(Command.Trait.CHANGES_DATABASE)) {
            return;
        }
        for (Flag flag : FLAG_ONLY) {
            String value = settings.variables().getOrDefault("PILGRIM_" + flag.name(), "");
            boolean applies =
                    flag == Flag.DRY_RUN || (command.ownFlags.contains(flag) && invocation.parameter() == null);
            if (applies
                    && !invocation.has(flag)
                    && !List.of("", "false", "0", Invocation.LATEST).contains(value)) {
                throw NOTHING_CHANGED.wrongSetting(
                        "PILGRIM_" + flag.name() + " is set, but the command line takes that only as a flag.",
                        Phrase.of("Give ", flag.phrase(), " in its place."));
            }
        }
        for (Flag flag : passedOver(command)) {
            boolean isSchema = flag == Flag.SCHEMA || flag == Flag.SCHEMAS;
            if (invocation.has(flag) || (isSchema && command != Command.CREATE && settings.get(flag) != null)) {
                throw NOTHING_CHANGED.wrongSetting(
                        Phrase.of(
                                command.spelling() + " cannot keep to ",
                                flag.phrase(),
                                (invocation.has(flag) ? "" : " (" + flag.key + ")") + "."),
                        advice(command, flag));
            }
        }
        for (Flag flag : List.of(Flag.SCHEMA, Flag.SCHEMAS)) {
            if ("".equals(settings.variables().get(flag.key))
                    && settings.get(Flag.SCHEMA) == null
                    && settings.get(Flag.SCHEMAS) == null
                    && command.is(Command.Trait.DESTROYS)) {
                throw NOTHING_CHANGED.wrongSetting(
                        flag.key + " is set and empty.",
                        "Give it a value. To work on the connection's own schema, unset it.");
            }
        }
        for (Flag flag : List.of(Flag.SCHEMA, Flag.HISTORY_SCHEMA, Flag.TABLE, Flag.SEGMENTS, Flag.HOST)) {
            // An empty value is probably an unset shell variable. Ignoring the flag could destroy more than the user
            // means.
            if ("".equals(invocation.value(flag)) && command.is(Command.Trait.DESTROYS)) {
                throw NOTHING_CHANGED.wrongSetting(Phrase.of(flag.phrase(), " is empty."), "Give it a value.");
            }
        }
    }

    private static List<Flag> passedOver(Command command) {
        return switch (command) {
            case DROP ->
                List.of(Flag.SCHEMA, Flag.SCHEMAS, Flag.HISTORY_SCHEMA, Flag.TABLE, Flag.SCRATCH_URL, Flag.SINCE);
            case CREATE, LOAD -> List.of(Flag.SCHEMAS, Flag.SCRATCH_URL, Flag.SINCE);
            default ->
                List.of(Flag.SCRATCH_URL, Flag.SINCE).stream()
                        .filter(flag -> flag == Flag.SINCE || command.asks())
                        .toList();
        };
    }

    private static CharSequence advice(Command command, Flag flag) {
        if (flag == Flag.SCRATCH_URL) {
            return Phrase.of("It works on the database that ", Flag.URL.phrase(), " names. Check that URL.");
        }
        if (flag == Flag.SINCE) {
            return Phrase.of(Flag.SINCE.phrase(), " is for lint. ", Invocation.SEE_HELP);
        }
        return switch (command) {
            case DROP -> "drop removes the URL's whole database. To remove only a part, use the database's own client.";
            case CREATE -> Phrase.of("To have the schemas made, give ", Flag.CREATE_SCHEMA.phrase(), " to up.");
            default -> Phrase.of("Load one schema at a time, with ", Flag.SCHEMA.phrase(), ".");
        };
    }

    private static void refuseMisspeltVariables(Settings settings) {
        List<String> known = new ArrayList<>(List.of(Settings.PLACEHOLDER_KEY, Settings.DATABASE_OPTION_KEY));
        for (Flag flag : Flag.values()) {
            if (flag.key != null || FLAG_ONLY.contains(flag)) {
                known.add(flag.key != null ? flag.key : "PILGRIM_" + flag.name());
            }
        }
        for (Map.Entry<String, String> variable : settings.variables().entrySet()) {
            String name = variable.getKey();
            boolean isKnown = known.contains(name)
                    || name.startsWith(Settings.PLACEHOLDER_KEY)
                    || name.startsWith(Settings.DATABASE_OPTION_KEY);
            // Skips a name that ends in a number: that is a list item for Spring, or the user's own variable.
            String meant = isKnown || variable.getValue().isEmpty() || !name.matches("(?i)p.*[a-z]")
                    ? null
                    : MisspeltSettingFinder.nearest(name, known);
            if (meant != null) {
                throw NOTHING_CHANGED.wrongSetting(
                        "The variable " + name + " is no setting, and looks like " + meant + ".",
                        "Correct its name, or unset it.");
            }
        }
    }
}
