package dev.pilgrim.internal.dialect.common.lock;

import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import java.sql.SQLException;
import org.jspecify.annotations.Nullable;

/** Stores the lease in one kind of database. */
public interface LeaseStore {
    /** Reads the lease, and writes nothing. Returns null if the store has not been created. */
    @Nullable
    Lease read(Sql sql) throws SQLException;

    /** Creates the store. Several processes may call this at the same time. */
    void create(Sql sql) throws SQLException;

    /**
     * Takes the lease by starting the generation after {@code seen}. Of all callers that try this, at most one may get
     * true.
     */
    boolean take(Sql sql, Lease seen, String holder, long expiresAt) throws SQLException;

    /** Sets the expiry time of this generation. Returns false if a later generation has begun. */
    boolean expireAt(Sql sql, long generation, String holder, long expiresAt) throws SQLException;

    /** Removes the store from a scratch database. */
    void drop(Sql sql) throws SQLException;
}
