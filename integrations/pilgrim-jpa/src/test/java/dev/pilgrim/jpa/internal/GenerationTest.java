package dev.pilgrim.jpa.internal;

import dev.pilgrim.testing.Server;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;

/** Runs the contract on every database. */
class GenerationTest {
    @Nested
    @EnabledIfEnvironmentVariable(named = "CI", matches = ".+", disabledReason = "it takes a minute")
    class Postgres extends GenerationContract {
        @Override
        Server server() {
            return Server.POSTGRES;
        }
    }

    @Nested
    @EnabledIfEnvironmentVariable(named = "CI", matches = ".+", disabledReason = "it takes a minute")
    class MariaDb extends GenerationContract {
        @Override
        Server server() {
            return Server.MARIADB;
        }
    }

    @Nested
    @EnabledIfEnvironmentVariable(named = "CI", matches = ".+", disabledReason = "it takes a minute")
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
