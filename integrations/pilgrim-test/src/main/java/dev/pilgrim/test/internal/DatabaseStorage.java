package dev.pilgrim.test.internal;

import java.io.IOException;
import java.sql.SQLException;
import java.util.List;

/** Creates, copies and drops test databases of one kind. Names come from {@link DatabaseNames}, and need no quoting. */
interface DatabaseStorage {
    Login login(String name);

    /** Returns a text with the server's version and settings that can change the result of the same scripts. */
    String identity() throws SQLException, IOException;

    List<String> databases() throws SQLException, IOException;

    void create(String name) throws SQLException, IOException;

    /** Creates or replaces {@code to} as a copy of {@code from}. Connections to either database may be ended. */
    void copy(String from, String to) throws SQLException, IOException;

    /**
     * Copies a database to a template. If the process dies half way, {@link #hasTemplate} does not accept what is left.
     */
    void publish(String from, String spareName, String template) throws SQLException, IOException;

    default boolean hasTemplate(String template) throws SQLException, IOException {
        return databases().contains(template);
    }

    void drop(String name) throws SQLException, IOException;

    /** Tries to take a lock, which is released at the latest when this process ends. */
    boolean tryLock(String lock) throws SQLException, IOException;

    void unlock(String lock) throws SQLException, IOException;

    default boolean isLockedByAnother(String lock) throws SQLException, IOException {
        if (!tryLock(lock)) {
            return true;
        }
        unlock(lock);
        return false;
    }
}
