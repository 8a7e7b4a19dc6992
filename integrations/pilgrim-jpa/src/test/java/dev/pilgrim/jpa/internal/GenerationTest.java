package dev.pilgrim.jpa.internal;

import dev.pilgrim.testing.Installation;
import dev.pilgrim.testing.OtherServer;
import dev.pilgrim.testing.Server;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Tag;

/** Runs the contract on every database. The evolution test has the default PostgreSQL and MySQL. */
class GenerationTest {
    @Nested
    @Tag("slow")
    class Postgres extends GenerationContract {
        @Override
        Installation installation() {
            return OtherServer.PRODUCTION_POSTGRES;
        }
    }

    @Nested
    @Tag("slow")
    class MariaDb extends GenerationContract {
        @Override
        Installation installation() {
            return Server.MARIADB;
        }
    }

    @Nested
    @Tag("slow")
    class MySql extends GenerationContract {
        @Override
        Installation installation() {
            return OtherServer.PRODUCTION_MYSQL;
        }
    }

    @Nested
    class H2 extends GenerationContract {
        @Override
        Installation installation() {
            return Server.H2;
        }
    }
}
