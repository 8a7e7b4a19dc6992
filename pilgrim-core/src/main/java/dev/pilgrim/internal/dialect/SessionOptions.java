package dev.pilgrim.internal.dialect;

import dev.pilgrim.api.Pooler;
import dev.pilgrim.api.SettingsException;
import dev.pilgrim.internal.sql.Excerpt;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Map;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * The settings that a {@link Session} works under.
 *
 * @param arguments what is known of the URL's arguments, in lower case, to tell a setting that the user has chosen
 * @param connections opens a further connection, for a lock that needs one
 */
public record SessionOptions(
        PlaceSettings place,
        Pooler pooler,
        Map<String, String> databaseOptions,
        String arguments,
        Connections connections) {
    public @Nullable String schema() {
        return place.schema();
    }

    @Override
    public String toString() {
        return "SessionOptions for " + place;
    }

    public String table() {
        return place.table();
    }

    public void requireKnownTo(Dialect dialect) {
        for (String name : databaseOptions.keySet()) {
            if (!dialect.optionNames().contains(name)) {
                throw new SettingsException(
                        Excerpt.line(name, 40) + " is no option for " + dialect.vendor() + ". Nothing was changed.",
                        dialect.optionNames().isEmpty()
                                ? "Remove it."
                                : "The options are " + new TreeSet<>(dialect.optionNames()) + ".");
            }
        }
    }

    /** Opens connections to the same database. */
    public interface Connections {
        Connection open() throws SQLException;
    }
}
