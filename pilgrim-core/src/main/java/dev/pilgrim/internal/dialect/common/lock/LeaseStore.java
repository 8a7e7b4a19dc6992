package dev.pilgrim.internal.dialect.common.lock;

import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import java.sql.SQLException;
import org.jspecify.annotations.Nullable;

/** Where one database keeps the lease. */
public interface LeaseStore {
    /** Only reads. Null if the store has not been created. */
    @Nullable
    Lease read(Sql sql) throws SQLException;

    /** Several processes may do this at once. */
    void create(Sql sql) throws SQLException;

    /** Starts the generation after {@code seen}. Of all who try that, at most one may be told true. */
    boolean take(Sql sql, Lease seen, String holder, long expiresAt) throws SQLException;

    /** Returns false if a later generation has begun. */
    boolean expireAt(Sql sql, long generation, String holder, long expiresAt) throws SQLException;

    /** Removes the store from a scratch database. */
    void drop(Sql sql) throws SQLException;
}
