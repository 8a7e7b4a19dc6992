package dev.pilgrim;

import dev.pilgrim.testing.Server;
import org.junit.jupiter.api.Nested;

/** Runs the contract on every database. */
class ContractTest {
    abstract static class OnServer {
        abstract Server tested();

        @Nested
        class Runs extends Contract {
            @Override
            Server server() {
                return tested();
            }
        }

        @Nested
        class Commands extends CommandContract {
            @Override
            Server server() {
                return tested();
            }
        }

        @Nested
        class Schemas extends SchemaContract {
            @Override
            Server server() {
                return tested();
            }
        }

        @Nested
        class FirstRuns extends FirstRunContract {
            @Override
            Server server() {
                return tested();
            }
        }

        @Nested
        class Reviews extends ReviewContract {
            @Override
            Server server() {
                return tested();
            }
        }

        @Nested
        class Bystanders extends BystanderContract {
            @Override
            Server server() {
                return tested();
            }
        }

        @Nested
        class TwoReleases extends TwoReleasesContract {
            @Override
            Server server() {
                return tested();
            }
        }

        @Nested
        class JavaMigrations extends JavaContract {
            @Override
            Server server() {
                return tested();
            }
        }

        @Nested
        class Builder extends BuilderContract {
            @Override
            Server server() {
                return tested();
            }
        }

        @Nested
        class Squashes extends SquashContract {
            @Override
            Server server() {
                return tested();
            }
        }

        @Nested
        class StoredHistories extends StoredHistoryContract {
            @Override
            Server server() {
                return tested();
            }
        }

        @Nested
        class Edits extends EditLoopContract {
            @Override
            Server server() {
                return tested();
            }
        }

        @Nested
        class Resumes extends ResumeContract {
            @Override
            Server server() {
                return tested();
            }
        }
    }

    @Nested
    class Postgres extends OnServer {
        @Override
        Server tested() {
            return Server.POSTGRES;
        }
    }

    @Nested
    class MariaDb extends OnServer {
        @Override
        Server tested() {
            return Server.MARIADB;
        }
    }

    @Nested
    class MySql extends OnServer {
        @Override
        Server tested() {
            return Server.MYSQL;
        }
    }

    @Nested
    class Sqlite extends OnServer {
        @Override
        Server tested() {
            return Server.SQLITE;
        }
    }

    @Nested
    class H2 extends OnServer {
        @Override
        Server tested() {
            return Server.H2;
        }
    }

    @Nested
    class Spanner extends OnServer {
        @Override
        Server tested() {
            return Server.SPANNER;
        }
    }

    @Nested
    class ClickHouse extends OnServer {
        @Override
        Server tested() {
            return Server.CLICKHOUSE;
        }
    }

    @Nested
    class SqlServer extends OnServer {
        @Override
        Server tested() {
            return Server.MSSQL;
        }
    }

    @Nested
    class Oracle extends OnServer {
        @Override
        Server tested() {
            return Server.ORACLE;
        }
    }
}
