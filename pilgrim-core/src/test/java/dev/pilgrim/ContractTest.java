package dev.pilgrim;

import dev.pilgrim.testing.Installation;
import dev.pilgrim.testing.OtherServer;
import dev.pilgrim.testing.Server;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Tag;

/** Runs the contract on every database. */
class ContractTest {
    abstract static class OnServer {
        abstract Installation tested();

        @Nested
        class Runs extends Contract {
            @Override
            Installation installation() {
                return tested();
            }
        }

        @Nested
        class Commands extends CommandContract {
            @Override
            Installation installation() {
                return tested();
            }
        }

        @Nested
        class Schemas extends SchemaContract {
            @Override
            Installation installation() {
                return tested();
            }
        }

        @Nested
        class FirstRuns extends FirstRunContract {
            @Override
            Installation installation() {
                return tested();
            }
        }

        @Nested
        class Reviews extends ReviewContract {
            @Override
            Installation installation() {
                return tested();
            }
        }

        @Nested
        class Bystanders extends BystanderContract {
            @Override
            Installation installation() {
                return tested();
            }
        }

        @Nested
        class TwoReleases extends TwoReleasesContract {
            @Override
            Installation installation() {
                return tested();
            }
        }

        @Nested
        class JavaMigrations extends JavaContract {
            @Override
            Installation installation() {
                return tested();
            }
        }

        @Nested
        class Builder extends BuilderContract {
            @Override
            Installation installation() {
                return tested();
            }
        }

        @Nested
        class Batches extends BatchContract {
            @Override
            Installation installation() {
                return tested();
            }
        }

        @Nested
        class Squashes extends SquashContract {
            @Override
            Installation installation() {
                return tested();
            }
        }

        @Nested
        class StoredHistories extends StoredHistoryContract {
            @Override
            Installation installation() {
                return tested();
            }
        }

        @Nested
        class Edits extends EditLoopContract {
            @Override
            Installation installation() {
                return tested();
            }
        }

        @Nested
        class Resumes extends ResumeContract {
            @Override
            Installation installation() {
                return tested();
            }
        }
    }

    @Nested
    class Postgres extends OnServer {
        @Override
        Installation tested() {
            return Server.POSTGRES;
        }
    }

    @Nested
    class MariaDb extends OnServer {
        @Override
        Installation tested() {
            return Server.MARIADB;
        }
    }

    @Nested
    class MySql extends OnServer {
        @Override
        Installation tested() {
            return Server.MYSQL;
        }
    }

    @Nested
    class Sqlite extends OnServer {
        @Override
        Installation tested() {
            return Server.SQLITE;
        }
    }

    @Nested
    class H2 extends OnServer {
        @Override
        Installation tested() {
            return Server.H2;
        }
    }

    @Nested
    @Tag("slow")
    class Spanner extends OnServer {
        @Override
        Installation tested() {
            return Server.SPANNER;
        }
    }

    @Nested
    class ClickHouse extends OnServer {
        @Override
        Installation tested() {
            return Server.CLICKHOUSE;
        }
    }

    @Nested
    class SqlServer extends OnServer {
        @Override
        Installation tested() {
            return Server.MSSQL;
        }
    }

    @Nested
    class Oracle extends OnServer {
        @Override
        Installation tested() {
            return Server.ORACLE;
        }
    }

    @Nested
    @Tag("slow")
    class ProductionPostgres extends OnServer {
        @Override
        Installation tested() {
            return OtherServer.PRODUCTION_POSTGRES;
        }
    }

    @Nested
    @Tag("slow")
    class ProductionMySql extends OnServer {
        @Override
        Installation tested() {
            return OtherServer.PRODUCTION_MYSQL;
        }
    }
}
