package dev.pilgrim.testing;

/** One server that tests run on: a kind of database in one version, and with one set-up. */
public interface Installation {
    Server server();

    /** A new, empty database. Skips the test if the server cannot be had, unless CI requires that server. */
    TestDatabase newDatabase();

    /** Whether its databases come with an owner who is no administrator, and with the settings of a managed service. */
    default boolean isLikeProduction() {
        return false;
    }

    /** The same database, for a user who may do anything. */
    default TestDatabase asAdmin(TestDatabase database) {
        return database;
    }
}
