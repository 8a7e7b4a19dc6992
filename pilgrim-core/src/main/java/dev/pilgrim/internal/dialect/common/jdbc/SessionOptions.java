package dev.pilgrim.internal.dialect.common.jdbc;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;

import dev.pilgrim.api.Pooler;
import dev.pilgrim.internal.dialect.common.location.LocationSettings;
import dev.pilgrim.internal.sql.text.Excerpt;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * The settings of a session.
 *
 * @param arguments the known arguments of the URL, in lower case; used to recognize a setting that the user has
 *     chosen
 * @param keepsDriverSettings whether the scripts were written for another JDBC tool, and so rely on what the driver
 *     sets at login
 * @param connections opens an extra connection, for a lock that needs one
 */
public record SessionOptions(
        LocationSettings location,
        Pooler pooler,
        Map<String, String> databaseOptions,
        String arguments,
        boolean keepsDriverSettings,
        Connections connections) {
    public @Nullable String schema() {
        return location.schema();
    }

    /** Whether the URL, the pool or the initial SQL mentions this server variable. Pass the name in lower case. */
    public boolean userNames(String variable) {
        return arguments.contains(variable)
                || connections.setUp().toLowerCase(Locale.ROOT).contains(variable);
    }

    @Override
    public String toString() {
        return "SessionOptions for " + location;
    }

    public String table() {
        return location.table();
    }

    public void requireOptionsAmong(Set<String> known, String vendor) {
        for (String name : databaseOptions.keySet()) {
            if (!known.contains(name)) {
                throw NOTHING_CHANGED.wrongSetting(
                        Excerpt.line(name, 40) + " is no option for " + vendor + ".",
                        known.isEmpty() ? "Remove it." : "The options are " + new TreeSet<>(known) + ".");
            }
        }
    }

    /** Opens connections to the same database. */
    public interface Connections {
        Connection open() throws SQLException;

        /**
         * Returns the SQL and the driver properties that each connection starts with, as far as the settings and the
         * pool show them.
         */
        default String setUp() {
            return "";
        }
    }
}
