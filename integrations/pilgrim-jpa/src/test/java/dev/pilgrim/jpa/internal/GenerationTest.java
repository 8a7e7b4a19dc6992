package dev.pilgrim.jpa.internal;

import dev.pilgrim.testing.Server;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Tag;

/** Runs the contract on every database. */
class GenerationTest {
    @Nested
    @Tag("slow")
    class Postgres extends GenerationContract {
        @Override
        Server server() {
            return Server.POSTGRES;
        }
    }

    @Nested
    @Tag("slow")
    class MariaDb extends GenerationContract {
        @Override
        Server server() {
            return Server.MARIADB;
        }
    }

    @Nested
    @Tag("slow")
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
