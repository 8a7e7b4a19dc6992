package dev.pilgrim.internal.dialect.common.location;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.internal.sql.text.Checksum;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;

/** Where scripts start, where the history table is or will be, and who is connected. Names are as the database stores them. */
public record SchemaLocation(String database, String schema, String historySchema, String table, String user) {
    public static final String SCRATCH_TABLE = "pilgrim_scratch";

    public SchemaLocation(String database, String schema, String table, String user) {
        this(database, schema, schema, table, user);
    }

    public boolean keepsHistoryApart() {
        return !historySchema.equals(schema);
    }

    /** Returns a hash of the history table's location. The hash is the same in every process and every release. */
    public String lockName() {
        return Checksum.of((database + '\n' + historySchema + '\n' + table).getBytes(UTF_8));
    }

    /** Returns the name of the table that holds the lock, on a database whose lock needs a table. */
    public String lockTable() {
        return table + "_lock";
    }

    /** Returns the name of the table that holds an adopted history until that history is complete. */
    public String draftTable() {
        return table + "_new";
    }

    /** Returns the name of the table of scripts that Pilgrim has reverted but another tool's table still lists. */
    public String goneTable() {
        return table + "_gone";
    }

    /** Returns the name of the table of unfinished batches and background work. */
    public String jobsTable() {
        return inLetterCase("_jobs");
    }

    /** Returns the name of the table that holds the last failed attempt. */
    public String attemptTable() {
        return inLetterCase("_fail");
    }

    private String inLetterCase(String suffix) {
        return table + (table.equals(table.toUpperCase(Locale.ROOT)) ? suffix.toUpperCase(Locale.ROOT) : suffix);
    }

    /** Returns the tables beside the history that a dump leaves out. */
    public List<String> sideTables() {
        return List.of(jobsTable(), attemptTable(), inLetterCase("_jobs_lock"));
    }

    /** Whether a table is one of Pilgrim's own: the history, its helper and lock tables, or a scratch marker. */
    public boolean isOwn(String name) {
        return name.matches("(?i)" + Pattern.quote(table) + "(_gone|_fresh|_fail|_jobs|(_jobs)?_lock(_\\d{1,18})?)?")
                || isScratchMark(name);
    }

    /** Whether a table is the marker of a scratch database in use, or the lock table of that marker. */
    public static boolean isScratchMark(String name) {
        return name.equalsIgnoreCase(SCRATCH_TABLE) || name.equalsIgnoreCase(SCRATCH_TABLE + "_lock");
    }

    /**
     * Returns the name of the marker table that exists while {@code fresh} drops objects one by one. A leftover marker
     * shows that {@code fresh} was interrupted.
     */
    public String freshMark() {
        return table + "_fresh";
    }

    public long lockNumber() {
        return Long.parseLong(lockName().substring(0, 15), 16);
    }

    public static PilgrimException missingSchema(String schema) {
        return NOTHING_CHANGED.failure(
                "The schema " + schema + " does not exist, or this user may not use it.",
                "Check its name in the settings and the URL. If it is right, create the schema, or have the `create-schema` setting do that.");
    }
}
