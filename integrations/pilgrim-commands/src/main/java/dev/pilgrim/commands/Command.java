package dev.pilgrim.commands;

import java.util.List;
import java.util.Locale;

/** Every command, with the flags that only some commands take. */
enum Command {
    STATUS("[ID]", "Show where each script stands, or one script with its diff (the default)", Flag.EXIT_CODE),
    UP("[ID]", "Apply what is pending, up to and including ID", Flag.UP, Flag.SCRIPT, Flag.STEPS, Flag.DRY_RUN),
    DOWN(
            "[ID]",
            "Revert all that was applied after ID, or else the script applied last",
            Flag.DOWN,
            Flag.SCRIPT,
            Flag.STEPS,
            Flag.LAST_RUN,
            Flag.RUN,
            Flag.DRY_RUN),
    REDO("", "Revert the last script and apply it again", Flag.STEPS, Flag.ALL),
    RESET("", "Revert every script", Flag.YES),
    FRESH("", "Drop every object, then apply all scripts", Flag.YES),
    NEW("NAME", "Write an empty script into today's folder", Flag.JAVA, Flag.SOURCE_DIR),
    GENERATE(
            "[NAME]",
            "Write the next migration from the JPA entities; needs the application's build",
            Flag.RENAME,
            Flag.NO_RENAME,
            Flag.FILL,
            Flag.DROP,
            Flag.ACCEPT,
            Flag.FIX),
    CHECK_ENTITIES("", "Find changes to the JPA entities that no script has followed; needs the application's build"),
    SQUASH("ID", "Write one script that replaces all up to ID; delete nothing"),
    CURRENT("", "Print the id of the script applied last"),
    BASELINE("[ID]", "Record the pending scripts up to ID as applied, without running them"),
    ADOPT("", "Take over the history of the layout's tool"),
    CONVERT("[DIR]", "Rewrite the scripts in Pilgrim's layout, in place or into DIR", Flag.CHANGELOG),
    LINT("", "Find dangerous statements in the pending scripts or, with only --driver, in all", Flag.SINCE),
    REHEARSE("", "Run every script up, down and up on a scratch database"),
    DRIFT("", "Find changes to the schema that no script made"),
    DUMP("", "Write the schema and the history to the schema file"),
    LOAD("", "Fill an empty database from the schema file"),
    CREATE("", "Create the database"),
    DROP("", "Drop the database", Flag.YES),
    WAIT("", "Wait until the server takes connections, by default for up to a minute"),
    COMPLETION("", "Print a completion script for bash and zsh", Flag.SCRIPT_IDS),
    HELP("[COMMAND]", "Show all commands and flags, or one command with an example"),
    VALIDATE("", "Fail on a pending, drifted, failed or missing script; write nothing"),
    REPAIR(
            "[ID]",
            "Settle a failed, drifted, missing or renamed script",
            Flag.RERUN,
            Flag.RETRY,
            Flag.SKIP,
            Flag.MARK_APPLIED,
            Flag.ACCEPT_DRIFT,
            Flag.FORGET,
            Flag.RENAMED,
            Flag.KEEP);

    final String parameter;
    final String help;

    @SuppressWarnings("ImmutableEnumChecker") // List.of is immutable
    final List<Flag> ownFlags;

    Command(String parameter, String help, Flag... ownFlags) {
        this.parameter = parameter;
        this.help = help;
        this.ownFlags = List.of(ownFlags);
    }

    /** Whether it destroys data that no script can bring back. */
    boolean asks() {
        return ownFlags.contains(Flag.YES);
    }

    boolean destroys() {
        return asks() || this == DOWN || this == REDO;
    }

    boolean changesDatabase() {
        return destroys() || List.of(UP, BASELINE, ADOPT, LOAD, CREATE, REPAIR).contains(this);
    }

    boolean needsSources() {
        return List.of(NEW, GENERATE, CHECK_ENTITIES, SQUASH, CONVERT).contains(this);
    }

    /** What a build's property for its parameter is called. */
    String parameterName() {
        return this == NEW || this == GENERATE ? "name" : this == CONVERT ? "into" : "script";
    }

    /** Whether it can be done in each of many schemas. */
    boolean worksInSchemas() {
        return !List.of(NEW, GENERATE, CHECK_ENTITIES, SQUASH, CONVERT, REHEARSE, DRIFT, DUMP, LOAD, CREATE, DROP, WAIT)
                .contains(this);
    }

    String spelling() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
