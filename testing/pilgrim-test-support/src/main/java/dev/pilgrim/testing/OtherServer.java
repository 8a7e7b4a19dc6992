package dev.pilgrim.testing;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Path;

/**
 * The servers other than the default one of each kind: servers that are set up as in production, and other versions.
 */
public enum OtherServer implements Installation {
    /**
     * The default server, with an owner who is not an administrator, and with the objects and settings that a hosting
     * platform adds.
     */
    PRODUCTION_POSTGRES(Server.POSTGRES, ""),
    /** As on RDS: no strict mode, a binary log with GTIDs, and an owner without SUPER. */
    PRODUCTION_MYSQL(Server.MYSQL, ""),
    PRODUCTION_MARIADB(Server.MARIADB, ""),
    SECOND_POSTGRES(Server.POSTGRES, ""),
    POSTGRES_12(Server.POSTGRES, "postgres-12"),
    POSTGRES_15(Server.POSTGRES, "postgres-15"),
    POSTGRES_19(Server.POSTGRES, "postgres-19"),
    MYSQL_5_7(Server.MYSQL, "mysql-5.7"),
    MYSQL_9_6(Server.MYSQL, "mysql-9.6"),
    MARIADB_10_11(Server.MARIADB, "mariadb-10.11"),
    MARIADB_11_8(Server.MARIADB, "mariadb-11.8"),
    GALERA(Server.MARIADB, "mariadb-10.11");

    private static final String OWNERS_PASSWORD = "owner-secret";
    private static final String AS_ON_RDS =
            "--sql-mode=NO_ENGINE_SUBSTITUTION --server-id=1 --log-bin=binlog --sync-binlog=0 --log-bin-trust-function-creators=ON";

    private final Server server;
    // The server's folder in SERVERS_HOME, or "" if it has none.
    private final String folder;

    OtherServer(Server server, String folder) {
        this.server = server;
        this.folder = folder;
    }

    @Override
    public Server server() {
        return server;
    }

    @Override
    public boolean isLikeProduction() {
        return name().startsWith("PRODUCTION_");
    }

    @Override
    public TestDatabase newDatabase() {
        assumeTrue(OwnServer.GIVEN == null, OwnServer.VARIABLE + " names the only server");
        TestDatabase database = Databases.create(admin(), Databases.newName());
        if (!isLikeProduction()) {
            return database;
        }
        String commands = server == Server.POSTGRES ? """
                CREATE ROLE {owner} LOGIN PASSWORD '{password}'; ALTER DATABASE {name} OWNER TO {owner}
                CREATE SCHEMA extensions; CREATE EXTENSION citext SCHEMA extensions; GRANT USAGE ON SCHEMA extensions TO PUBLIC
                ALTER DATABASE {name} SET search_path = "$user", public, extensions
                REVOKE ALL ON DATABASE {name} FROM PUBLIC""" : """
                CREATE USER {owner} IDENTIFIED BY '{password}'
                GRANT ALL ON {name}.* TO {owner}
                GRANT ALL ON `%\\_{name}`.* TO {owner}
                GRANT ALL ON `{name}\\_%`.* TO {owner}""";
        String owner = database.name() + "_owner";
        database.execute(commands.replace("{owner}", owner)
                .replace("{name}", database.name())
                .replace("{password}", OWNERS_PASSWORD)
                .split("\n"));
        return database.as(owner, OWNERS_PASSWORD);
    }

    @Override
    public TestDatabase asAdmin(TestDatabase database) {
        return database.as(admin().user(), admin().password());
    }

    private TestDatabase admin() {
        return this == PRODUCTION_POSTGRES
                ? Server.POSTGRES.admin()
                : SharedServers.admin(this, System.getenv("CI") != null || !folder.isEmpty());
    }

    /** Starts the server, which stops with this JVM. */
    TestDatabase start() throws Exception {
        return switch (this) {
            case PRODUCTION_MYSQL ->
                InstalledMysql.ofDefaultHome()
                        .start((AS_ON_RDS + " --gtid-mode=ON --enforce-gtid-consistency=ON").split(" "));
            case PRODUCTION_MARIADB -> Binaries.mariadb(AS_ON_RDS.split(" "));
            case SECOND_POSTGRES -> Binaries.postgres(null);
            case GALERA -> Galera.start(home());
            default ->
                server == Server.POSTGRES ? Binaries.postgres(home()) : new InstalledMysql(server, home()).start();
        };
    }

    private Path home() {
        return Folders.inServersHome(folder);
    }
}
