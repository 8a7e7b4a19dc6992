package dev.pilgrim.test.internal;

import java.io.IOException;
import java.sql.SQLException;
import java.util.List;

/** Where one kind of database keeps its databases. Names come from {@link DatabaseNames}, and need no quoting. */
interface Storage {
    Login login(String name);

    /** All on the server's side that can change what the same scripts make. */
    String identity() throws SQLException, IOException;

    List<String> databases() throws SQLException, IOException;

    void create(String name) throws SQLException, IOException;

    /** Makes or replaces a database. Connections to either one may be ended. */
    void copy(String from, String to) throws SQLException, IOException;

    /** As {@link #copy}, but a process that dies half way leaves nothing that {@link #hasTemplate} takes. */
    void publish(String from, String spareName, String template) throws SQLException, IOException;

    default boolean hasTemplate(String template) throws SQLException, IOException {
        return databases().contains(template);
    }

    void drop(String name) throws SQLException, IOException;

    /** Takes a lock that ends with this process at the latest. */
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
