package dev.pilgrim.internal.dialect.sqlite;

import java.sql.Connection;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.Map;

/** Lifts the limits that the driver sets below those of SQLite's own shell. The core does not depend on the driver, so it uses reflection. */
final class SqliteLimits {
    // By SQLite's numbers: the length of a statement, the arguments of a function, and a statement's variables.
    private static final Map<Integer, Integer> OF_DRIVER = Map.of(1, 1_000_000, 6, 100, 9, 999);

    private final Connection connection;
    private final Map<Integer, Integer> lifted = new HashMap<>();

    SqliteLimits(Connection connection) {
        this.connection = connection;
    }

    /** A limit that the user has set to another value stays. */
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

    /** Returns the limit as it was. SQLite takes at most what it was built for, and keeps its limit for a negative value. */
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
