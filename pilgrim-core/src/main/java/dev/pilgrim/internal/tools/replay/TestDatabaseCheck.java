package dev.pilgrim.internal.tools.replay;

/**
 * Keeps a test's migration inside the test's database. pilgrim-test uses this on MySQL, where a setting or a statement
 * can name any database on the server.
 */
public interface TestDatabaseCheck {
    /**
     * Refuses a run that would change anything outside this database.
     *
     * @param guardsServer whether to check the pending scripts too, and not only the settings
     */
    void requireConfinedTo(String database, boolean guardsServer);
}
