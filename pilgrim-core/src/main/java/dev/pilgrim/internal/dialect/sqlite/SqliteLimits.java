package dev.pilgrim.internal.dialect.sqlite;

import java.sql.Connection;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.Map;

/**
 * Raises the limits that the driver sets lower than SQLite's shell does. Uses reflection, since the core does not
 * depend on the driver.
 */
final class SqliteLimits {
    // The driver's limits by SQLite's limit id: statement length (1), function arguments (6), variables (9).
    private static final Map<Integer, Integer> OF_DRIVER = Map.of(1, 1_000_000, 6, 100, 9, 999);

    private final Connection connection;
    private final Map<Integer, Integer> lifted = new HashMap<>();

    SqliteLimits(Connection connection) {
        this.connection = connection;
    }

    /** Raises each limit that has the driver's default value. A limit that the user has changed stays. */
    void lift() {
        OF_DRIVER.forEach((id, usual) -> {
            if (swap(id, -1) == usual) {
                lifted.put(id, swap(id, Integer.MAX_VALUE));
            }
        });
    }

    void restore() {
        lifted.forEach(this::swap);
        lifted.clear();
    }

    /**
     * Sets a limit and returns its previous value, or -1 with another driver. SQLite caps the value at its compile-time
     * maximum, and a negative value changes nothing.
     */
    private int swap(int id, int value) {
        try {
            Connection own = connection.unwrap(Connection.class);
            Class<?> type = Class.forName(
                    "org.sqlite.SQLiteConnection", false, own.getClass().getClassLoader());
            Object database = type.getMethod("getDatabase").invoke(own.unwrap(type));
            return (int)
                    database.getClass().getMethod("limit", int.class, int.class).invoke(database, id, value);
        } catch (ReflectiveOperationException | SQLException anotherDriver) {
            return -1;
        }
    }
}
