package dev.pilgrim.testing;

/** One server that tests run on: a kind of database in one version, and with one set-up. */
public interface Installation {
    Server server();

    /** Returns a new, empty database. Skips the test if the server is not available, unless CI requires that server. */
    TestDatabase newDatabase();

    /**
     * Returns whether the databases have an owner who is not an administrator, and the settings of a managed service.
     */
    default boolean isLikeProduction() {
        return false;
    }

    /** Returns the same database, with the administrator's login. */
    default TestDatabase asAdmin(TestDatabase database) {
        return database;
    }
}
