package dev.pilgrim.internal.tools.replay;

/** What pilgrim-test asks of the tools on MySQL, where a setting or a statement can name any database on the server. */
public interface TestDatabaseCheck {
    /**
     * Refuses a run that would leave this database.
     *
     * @param guardsServer whether the pending scripts are read too, and not only the settings
     */
    void requireConfinedTo(String database, boolean guardsServer);
}
