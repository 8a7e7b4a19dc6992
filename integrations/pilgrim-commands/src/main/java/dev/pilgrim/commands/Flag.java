package dev.pilgrim.commands;

import dev.pilgrim.internal.message.Phrase;
import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Every flag. A flag that is a setting also has a key, which is its name in the environment and in {@code .pilgrim}.
 */
enum Flag {
    URL("PILGRIM_URL", "URL", "driver://user:password@host:port/database?a=1, sqlite:file.db, or a jdbc: URL"),
    DRIVER("PILGRIM_DRIVER", "NAME", "The kind of database, such as postgres, mysql or sqlite"),
    USERNAME("PILGRIM_USERNAME", "NAME", "The database user"),
    PASSWORD("PILGRIM_PASSWORD", "TEXT", "Its password. Other users can see a command line: prefer the variable"),
    PASSWORD_FILE("PILGRIM_PASSWORD_FILE", "FILE", "Read the password from this file"),
    PASSWORD_PROMPT(null, null, "Ask for the password"),
    HOST("PILGRIM_HOST", "HOST", "The server, or the path of a Unix socket"),
    PORT("PILGRIM_PORT", "PORT", "Default: the driver's usual port"),
    SEGMENTS("PILGRIM_SEGMENTS", "PATH", "The URL's path: the database, or the file"),
    ARGUMENTS("PILGRIM_ARGUMENTS", "QUERY", "The URL's query, as in a=1&b=2"),
    DIR(
            "PILGRIM_DIRECTORY",
            "DIR,...",
            "Where the scripts are. Default: ./migrations, or else src/main/resources/migrations"),
    SCHEMA(
            "PILGRIM_SCHEMA",
            "NAME",
            "Where scripts start, and so make their tables. Also holds the history. Default: the connection's"),
    HISTORY_SCHEMA("PILGRIM_HISTORY_SCHEMA", "NAME", "Holds the history table alone; the scripts do not move"),
    CREATE_SCHEMA("PILGRIM_CREATE_SCHEMA", null, "Create the schema and the history's schema if they are missing"),
    SCHEMAS("PILGRIM_SCHEMAS", "NAME,...", "Work in each of these schemas"),
    PARALLELISM("PILGRIM_PARALLELISM", "N", "How many schemas at a time. Default: 4"),
    TABLE("PILGRIM_TABLE", "NAME", "The history table. Default: pilgrim_migrations"),
    ENCODING("PILGRIM_ENCODING", "NAME", "Of files without a byte order mark. Default: UTF-8"),
    LAYOUT(
            "PILGRIM_LAYOUT",
            "NAME",
            "pilgrim (default), flyway, dbmate, goose, golang-migrate, sql-migrate, mig or liquibase"),
    ADOPT_TABLE("PILGRIM_ADOPT_TABLE", "NAME", "That tool's history table, if it is not its default"),
    FLYWAY_CONF("PILGRIM_FLYWAY_CONF", "FILE,...", "Flyway's settings, under its layout. Default: ./flyway.conf"),
    DISABLE_FLYWAY_SYNC("PILGRIM_DISABLE_FLYWAY_SYNC", null, "Leave Flyway's table and lock alone"),
    ENV("PILGRIM_ENV", "NAME,...", "Also run the scripts for these environments"),
    CLASSPATH("PILGRIM_CLASSPATH", "PATH", "Jars and folders with Java migrations or further drivers"),
    DATABASE_OPTION(
            null, "NAME=VALUE", "An option of one kind of database; repeatable (PILGRIM_DATABASE_OPTIONS_NAME)"),
    ENV_FILE(null, "FILE", "Read this file in place of .env"),
    PLACEHOLDER(null, "NAME=VALUE", "Replace a placeholder; repeatable (PILGRIM_PLACEHOLDERS_NAME)"),
    UP(null, "ID", "Apply what is pending, up to and including ID"),
    DOWN(null, "ID", "Revert all that was applied after ID, or else the script applied last"),
    SCRIPT(null, "ID", "The target of up or down. Default: latest"),
    STEPS(null, "N", "up, down, redo: take this many scripts"),
    LAST_RUN(null, null, "down: revert the scripts of the last run that applied any"),
    RUN(null, "ID", "down: revert the scripts of this run, whose id up prints"),
    ALL(null, null, "redo: every script"),
    YES(null, null, "reset, fresh, drop: do not ask"),
    JAVA(null, null, "new: write a Java migration of that class name"),
    SOURCE_DIR(null, "DIR", "new --java: the root of the sources. Default: ./src/main/java"),
    EXIT_CODE(null, null, "status: exit with 1 unless up to date"),
    QUIET(null, null, "Print only warnings and errors"),
    DISABLE_CHECKSUM_VALIDATION(null, null, "Run although scripts are drifted or missing"),
    STRICT_ORDERING("PILGRIM_STRICT_ORDERING", null, "Refuse a late script, and scripts with the same date and number"),
    STRICT_CHECKS("PILGRIM_STRICT_CHECKS", null, "Refuse what may be a mistake, in place of a warning"),
    ALLOW_EXISTING_TABLES(
            "PILGRIM_ALLOW_EXISTING_TABLES", null, "Let a first run drop or empty tables that no history accounts for"),
    REDO_EDITED("PILGRIM_REDO_EDITED", null, "For development: up first reverts an edited script and those after it"),
    VALIDATE_MIGRATION_ORDER(null, null, "Fail on scripts with the same date and number"),
    VALIDATE_LATEST(null, null, "Fail unless every script is applied"),
    VALIDATE_CHECKSUMS(null, null, "Fail on drifted and missing scripts"),
    ON_FAILURE("PILGRIM_ON_FAILURE", "MODE", "stop (default) or rollback-run"),
    POOLER("PILGRIM_POOLER", "MODE", "Before PostgreSQL: auto (default), transaction or none"),
    WAIT_TIMEOUT("PILGRIM_WAIT_TIMEOUT", "TIME", "Keep trying to connect for this long, as in 30s"),
    VALIDATE_WAIT("PILGRIM_VALIDATE_WAIT", "TIME", "validate: wait this long for pending scripts to be applied"),
    LOCK_WAIT("PILGRIM_LOCK_WAIT", "TIME", "Wait this long for another run. Default: 10m"),
    LOCK_TIMEOUT("PILGRIM_LOCK_TIMEOUT", "TIME", "Limit each wait for a table lock"),
    LOCK_RETRIES("PILGRIM_LOCK_RETRIES", "N", "Retries after a lock timeout or a conflict. Default: 5"),
    STATEMENT_TIMEOUT("PILGRIM_STATEMENT_TIMEOUT", "TIME", "Limit each statement"),
    SCRIPT_TIMEOUT("PILGRIM_SCRIPT_TIMEOUT", "TIME", "Limit each script"),
    RUN_TIMEOUT("PILGRIM_RUN_TIMEOUT", "TIME", "Limit the whole run"),
    BATCH_REST("PILGRIM_BATCH_REST", "TIME", "Rest this long after each batch. Default: none"),
    HOLD_WHILE("PILGRIM_HOLD_WHILE", "QUERY", "Hold batches back while this query gives true"),
    FORMAT(null, "FORMAT", "text (default) or json; also html for status, sarif for lint, mermaid for dump"),
    DRY_RUN(null, null, "up, down: print a script for the database's client, and change nothing"),
    RENAME(null, "OLD=NEW,...", "generate: a table or a column has a new name, as in book.title=name"),
    NO_RENAME(null, "NAME,...", "generate: it is gone, and nothing new takes its values"),
    FILL(null, "COLUMN=SQL,...", "generate: the value for the rows that have none"),
    DROP(null, "NAME,...", "generate: drop what was held back, or all"),
    ACCEPT(null, "NAME,...", "generate: leave the schema different from the entities here"),
    FIX(null, "NAME,...", "generate: remove a difference that was left"),
    CHANGELOG(null, "FILE", "convert: a Liquibase changelog of any format, by its path from --dir"),
    SINCE(null, "ID", "lint: look at the scripts after this one"),
    SCRATCH_URL(
            "PILGRIM_SCRATCH_URL",
            "URL",
            "rehearse, drift, convert: an empty database, or one to create; SQLite and H2 need none"),
    GRANTS("PILGRIM_GRANTS", null, "rehearse, drift, dump: include grants"),
    SCHEMA_FILE("PILGRIM_SCHEMA_FILE", "FILE", "dump, load: the schema file. Default: ./schema.sql"),
    AUTO_DUMP("PILGRIM_AUTO_DUMP", null, "Write the schema file anew after each run"),
    RERUN(null, null, "repair: the failed script was undone by hand; start it from the top"),
    RETRY(null, null, "repair: go on with the statement that it stopped at"),
    SKIP(null, null, "repair: go on after that statement"),
    MARK_APPLIED(null, null, "repair: the failed script counts as applied"),
    ACCEPT_DRIFT(null, null, "repair: the changed file counts as what was applied"),
    FORGET(null, null, "repair: remove a script without a file from the history"),
    RENAMED(null, null, "repair: record the new id of a file that was moved or renamed"),
    AS_FLYWAY(null, null, "repair: do what Flyway's repair does; a failed script starts from the top"),
    KEEP(null, null, "repair: a script of a release that was rolled back stays, and counts as ahead"),
    SCRIPT_IDS(null, null, "completion: print the ids of the script files"),
    VERBOSE(null, null, "Log each statement with its time and row count"),
    STACKTRACE(null, null, "Show the stack trace of a failure"),
    HELP(null, null, "Show this help"),
    VERSION(null, null, "Show the version");

    final @Nullable String key;
    final @Nullable String label;
    final String help;

    Flag(@Nullable String key, @Nullable String label, String help) {
        this.key = key;
        this.label = label;
        this.help = help;
    }

    /**
     * Returns the flag as it is typed, such as {@code --dry-run}. The parser also accepts underscores for the inner
     * hyphens.
     */
    String spelling() {
        return "--" + word();
    }

    String word() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    Phrase phrase() {
        return Phrase.flag(word());
    }

    static @Nullable Flag named(String word) {
        return Stream.of(values())
                .filter(flag -> flag.word().equals(word))
                .findFirst()
                .orElse(null);
    }

    /** The starter's property for the same setting, or null if an application has none. */
    @Nullable
    String property() {
        return switch (this) {
            case DIR -> "pilgrim.directory";
            case PLACEHOLDER, DATABASE_OPTION -> "pilgrim." + word() + "s.NAME";
            case PASSWORD_FILE, PASSWORD_PROMPT, CLASSPATH, ENV_FILE, FLYWAY_CONF, VERSION -> null;
            default -> "pilgrim." + word();
        };
    }

    @Nullable
    String alias() {
        return switch (this) {
            case ARGUMENTS -> "--args";
            case DIR -> "--directory";
            case VERBOSE -> "-v";
            case YES -> "-y";
            case QUIET -> "-q";
            case HELP -> "-h";
            case VERSION -> "-V";
            default -> null;
        };
    }

    boolean repeats() {
        return this == DIR || this == SCHEMAS || this == ENV || this == PLACEHOLDER || this == DATABASE_OPTION;
    }
}
