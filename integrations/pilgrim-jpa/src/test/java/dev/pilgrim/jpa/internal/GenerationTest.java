package dev.pilgrim.jpa.internal;

import dev.pilgrim.testing.Server;
import org.junit.jupiter.api.Nested;

/** Runs the contract on every database. */
class GenerationTest {
    @Nested
    class Postgres extends GenerationContract {
        @Override
        Server server() {
            return Server.POSTGRES;
        }
    }

    @Nested
    class MariaDb extends GenerationContract {
        @Override
        Server server() {
            return Server.MARIADB;
        }
    }

    @Nested
    class MySql extends GenerationContract {
        @Override
        Server server() {
            return Server.MYSQL;
        }
    }

    @Nested
    class H2 extends GenerationContract {
        @Override
        Server server() {
            return Server.H2;
        }
    }
}
