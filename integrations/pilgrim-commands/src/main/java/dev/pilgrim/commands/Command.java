package dev.pilgrim.commands;

import java.util.List;
import java.util.Locale;
import java.util.Set;

/** Every command, with the flags that only some commands take. */
enum Command {
    STATUS(
            "[ID]",
            "Show where each script stands, or one script with its diff (the default)",
            Set.of(),
            Flag.EXIT_CODE),
    UP(
            "[ID]",
            "Apply what is pending, up to and including ID",
            Set.of(Trait.CHANGES_DATABASE, Trait.CHANGES_SCHEMA),
            Flag.UP,
            Flag.SCRIPT,
            Flag.STEPS,
            Flag.DRY_RUN),
    DOWN(
            "[ID]",
            "Revert all that was applied after ID, or else the script applied last",
            Set.of(Trait.CHANGES_DATABASE, Trait.CHANGES_SCHEMA, Trait.DESTROYS),
            Flag.DOWN,
            Flag.SCRIPT,
            Flag.STEPS,
            Flag.LAST_RUN,
            Flag.RUN,
            Flag.DRY_RUN),
    FINISH(
            "[ID]",
            "Do the work that up has left to the background; exit with 0 once none is left",
            Set.of(Trait.CHANGES_DATABASE, Trait.CHANGES_SCHEMA, Trait.SUITS_ALL_TARGETS)),
    PAUSE(
            "[ID]",
            "Make all workers stop the background work after their batch",
            Set.of(Trait.CHANGES_DATABASE, Trait.SUITS_ALL_TARGETS)),
    RESUME(
            "[ID]",
            "Let the workers go on with work that is paused or has failed",
            Set.of(Trait.CHANGES_DATABASE, Trait.SUITS_ALL_TARGETS)),
    REDO(
            "",
            "Revert the last script and apply it again",
            Set.of(Trait.CHANGES_DATABASE, Trait.CHANGES_SCHEMA, Trait.DESTROYS),
            Flag.STEPS,
            Flag.ALL),
    RESET("", "Revert every script", Set.of(Trait.CHANGES_DATABASE, Trait.CHANGES_SCHEMA, Trait.DESTROYS), Flag.YES),
    FRESH(
            "",
            "Drop every object, then apply all scripts",
            Set.of(Trait.CHANGES_DATABASE, Trait.CHANGES_SCHEMA, Trait.DESTROYS),
            Flag.YES),
    NEW(
            "NAME",
            "Write an empty script into today's folder",
            Set.of(Trait.NEEDS_SOURCES, Trait.ONE_SCHEMA),
            Flag.JAVA,
            Flag.SOURCE_DIR),
    GENERATE(
            "[NAME]",
            "Write the next migration from the JPA entities; needs the application's build",
            Set.of(Trait.NEEDS_SOURCES, Trait.ONE_SCHEMA, Trait.NEEDS_URL, Trait.REPLAYS),
            Flag.RENAME,
            Flag.NO_RENAME,
            Flag.FILL,
            Flag.DROP,
            Flag.ACCEPT,
            Flag.FIX),
    CHECK_ENTITIES(
            "",
            "Find changes to the JPA entities that no script has followed; needs the application's build",
            Set.of(Trait.NEEDS_SOURCES, Trait.ONE_SCHEMA, Trait.NEEDS_URL, Trait.REPLAYS)),
    SQUASH(
            "ID",
            "Write one script that replaces all up to ID; delete nothing",
            Set.of(Trait.NEEDS_SOURCES, Trait.ONE_SCHEMA)),
    CURRENT("", "Print the id of the script applied last", Set.of()),
    BASELINE(
            "[ID]",
            "Record the pending scripts up to ID as applied, without running them",
            Set.of(Trait.CHANGES_DATABASE)),
    ADOPT("", "Take over the history of the layout's tool", Set.of(Trait.CHANGES_DATABASE)),
    CONVERT(
            "[DIR]",
            "Rewrite the scripts in Pilgrim's layout, in place or into DIR",
            Set.of(Trait.NEEDS_SOURCES, Trait.ONE_SCHEMA),
            Flag.CHANGELOG),
    LINT(
            "",
            "Find dangerous statements in the pending scripts or, with only --driver, in all",
            Set.of(Trait.SUITS_ALL_TARGETS),
            Flag.SINCE),
    REHEARSE("", "Run every script up, down and up on a scratch database", Set.of(Trait.ONE_SCHEMA, Trait.REPLAYS)),
    DRIFT("", "Find changes to the schema that no script made", Set.of(Trait.REPLAYS)),
    DUMP("", "Write the schema and the history to the schema file", Set.of(Trait.ONE_SCHEMA, Trait.NEEDS_URL)),
    LOAD("", "Fill an empty database from the schema file", Set.of(Trait.CHANGES_DATABASE, Trait.ONE_SCHEMA)),
    CREATE("", "Create the database", Set.of(Trait.CHANGES_DATABASE, Trait.ONE_SCHEMA, Trait.NEEDS_URL)),
    DROP(
            "",
            "Drop the database",
            Set.of(Trait.CHANGES_DATABASE, Trait.DESTROYS, Trait.ONE_SCHEMA, Trait.NEEDS_URL),
            Flag.YES),
    WAIT(
            "",
            "Wait until the server takes connections, by default for up to a minute",
            Set.of(Trait.ONE_SCHEMA, Trait.NEEDS_URL, Trait.SUITS_ALL_TARGETS)),
    COMPLETION("", "Print a completion script for bash and zsh", Set.of(), Flag.SCRIPT_IDS),
    HELP("[COMMAND]", "Show all commands and flags, or one command with an example", Set.of()),
    VALIDATE(
            "", "Fail on a pending, drifted, failed or missing script; write nothing", Set.of(Trait.SUITS_ALL_TARGETS)),
    REPAIR(
            "[ID]",
            "Settle a failed, drifted, missing or renamed script",
            Set.of(Trait.CHANGES_DATABASE),
            Flag.RERUN,
            Flag.RETRY,
            Flag.SKIP,
            Flag.MARK_APPLIED,
            Flag.ACCEPT_DRIFT,
            Flag.AS_FLYWAY,
            Flag.FORGET,
            Flag.RENAMED,
            Flag.KEEP);

    final String parameter;
    final String help;

    @SuppressWarnings("ImmutableEnumChecker") // List.of is immutable
    final List<Flag> ownFlags;

    @SuppressWarnings("ImmutableEnumChecker") // Set.of is immutable
    private final Set<Trait> traits;

    /** A property of a command that the command line, the starter and the build plugins need to know. */
    enum Trait {
        CHANGES_DATABASE,
        /** The command runs scripts, so the schema file may be out of date afterwards. */
        CHANGES_SCHEMA,
        DESTROYS,
        /** The command reads or writes the project's source files. */
        NEEDS_SOURCES,
        /** The command needs a URL. A DataSource is not enough. */
        NEEDS_URL,
        /** The command cannot be repeated for each of several schemas. */
        ONE_SCHEMA,
        /** The command runs scripts on a scratch database. */
        REPLAYS,
        /** The command can run unchanged on each of several databases. */
        SUITS_ALL_TARGETS
    }

    Command(String parameter, String help, Set<Trait> traits, Flag... ownFlags) {
        this.parameter = parameter;
        this.help = help;
        this.traits = traits;
        this.ownFlags = List.of(ownFlags);
    }

    boolean is(Trait trait) {
        return traits.contains(trait);
    }

    /**
     * Returns whether the command is harmful or useless in a service, where a forgotten property repeats it at each
     * start.
     */
    boolean isForDevelopment() {
        return asks() || is(Trait.NEEDS_SOURCES) || this == REDO;
    }

    /** Returns whether the command asks for confirmation, because it destroys data that no script can restore. */
    boolean asks() {
        return ownFlags.contains(Flag.YES);
    }

    /** Returns the name of the build property that holds the command's parameter. */
    String parameterName() {
        return this == NEW || this == GENERATE ? "name" : this == CONVERT ? "into" : "script";
    }

    String spelling() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
