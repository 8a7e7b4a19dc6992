package dev.pilgrim.internal.dialect;

import java.sql.SQLException;
import java.time.Duration;

/**
 * Makes each script start with the same connection state. The default does nothing, which suits a connection that has
 * no settings.
 */
public class ConnectionState {
    /** Saves the connection's state, then applies the state that each script starts with. */
    public void prepare() throws SQLException {}

    /**
     * Notes that the user's code, such as a Java migration, is about to use the connection and may change any setting.
     */
    public void beforeJava() throws SQLException {}

    /** Undoes what a script has set. No transaction is open during the call. */
    public void reset() throws SQLException {}

    /** Puts the connection back as {@link #prepare} found it. */
    public void restore() throws SQLException {}

    /**
     * Makes the server end any statement that runs longer than the limit, until the next reset. This is needed only
     * where a cancel request may not reach the server.
     */
    public void limitStatements(Duration limit) throws SQLException {}

    /** Limits each wait for a table lock, until the next reset. Some databases have no such waits. */
    public void limitLockWaits(Duration limit) throws SQLException {}
}
