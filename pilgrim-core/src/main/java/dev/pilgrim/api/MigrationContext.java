package dev.pilgrim.api;

import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a {@link JavaMigration} works with. Not meant to be implemented by users: methods may be added. */
public interface MigrationContext {
    /**
     * Reads one row of a query.
     *
     * @param <T> what the row becomes
     */
    @FunctionalInterface
    interface RowReader<T> {
        /** Reads the row that the result stands on. */
        T read(ResultSet row) throws SQLException;
    }

    /**
     * Returns the run's connection. Closing it does nothing. It refuses to commit or roll back, unless the migration
     * has the option {@code transaction:false}.
     */
    Connection connection();

    /** Returns the dialect's name, as {@code {vendor}} in a location gives it: {@code postgresql}, {@code h2}. */
    String vendor();

    /** Runs one statement with a value for each {@code ?}, and returns how many rows it changed. */
    long execute(String sql, @Nullable Object... parameters) throws SQLException;

    /** Runs one query with a value for each {@code ?}, and returns all its rows. */
    <T> List<T> query(String sql, RowReader<T> reader, @Nullable Object... parameters) throws SQLException;
}
