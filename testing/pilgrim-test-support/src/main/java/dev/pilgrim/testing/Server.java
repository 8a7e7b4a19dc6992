package dev.pilgrim.testing;

import static org.junit.jupiter.api.Assumptions.abort;

/** The kinds of database of the contract suite, each with its default server, on which the tests are administrators. */
public enum Server implements Installation {
    POSTGRES,
    MARIADB,
    MYSQL,
    SQLITE,
    H2,
    MSSQL,
    ORACLE,
    SPANNER,
    CLICKHOUSE;

    @Override
    public Server server() {
        return this;
    }

    @Override
    public TestDatabase newDatabase() {
        OwnServer own = OwnServer.GIVEN;
        if (own != null) {
            return own.server() == this
                    ? own.newDatabase()
                    : abort(OwnServer.VARIABLE + " names another kind of server");
        }
        return this == SQLITE || this == H2
                ? TestDatabase.inFile(this, Folders.temporary("pilgrim-db").resolve(Databases.newName()))
                : Databases.create(admin(), Databases.newName());
    }

    TestDatabase admin() {
        return SharedServers.admin(
                this,
                System.getenv("CI") != null
                        && (this == POSTGRES
                                || this == MARIADB
                                || (this == MYSQL && InstalledMysql.DEFAULT_HOME != null)
                                || (this == CLICKHOUSE && Boolean.getBoolean("clickhouse"))));
    }

    /** Starts the server, which stops with this JVM. */
    TestDatabase start() throws Exception {
        if (this == CLICKHOUSE && !Boolean.getBoolean("clickhouse")) {
            throw new IllegalStateException("it needs the profile clickhouse");
        } else if (hasLease()) {
            return this == SPANNER ? Emulators.spanner() : Emulators.clickHouse();
        } else if (Containers.dockerAnswers()) {
            return Containers.start(this);
        }
        return switch (this) {
            case POSTGRES -> Binaries.postgres(null);
            case MARIADB -> Binaries.mariadb();
            case MYSQL -> InstalledMysql.ofDefaultHome().start();
            default -> throw new IllegalStateException("it needs Docker, and none answers");
        };
    }

    /** Returns whether Pilgrim's lock on this database is a lease, which needs a second connection and a table. */
    public boolean hasLease() {
        return this == SPANNER || this == CLICKHOUSE;
    }

    /** Returns whether the database can roll back a change to rows, and enforces keys. */
    public boolean hasTransactions() {
        return this != CLICKHOUSE;
    }

    public boolean hasTransactionalDdl() {
        return this == POSTGRES || this == SQLITE || this == MSSQL;
    }
}
