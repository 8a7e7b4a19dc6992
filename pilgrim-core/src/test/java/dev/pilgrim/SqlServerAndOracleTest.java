package dev.pilgrim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pilgrim.testing.Scripts;
import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import org.junit.jupiter.api.Test;

/** Errors that these two servers hide unless they are asked. Both need Docker. */
class SqlServerAndOracleTest {
    private static Pilgrim with(TestDatabase database, String up) {
        return Pilgrim.builder()
                .url(database.url())
                .directory(Scripts.create().add("2024-01-01/1_A.sql", up, "").location())
                .build();
    }

    @Test
    void aLaterStatementOfABatchFailsTheScript() {
        TestDatabase database = Server.MSSQL.newDatabase();
        database.execute("CREATE TABLE t (id int UNIQUE)");
        assertThatThrownBy(
                        with(database, "INSERT INTO t (id) VALUES (1); SELECT 1; INSERT INTO t (id) VALUES (1);")::up)
                .hasMessageContaining("UNIQUE");
        assertThat(database.query("SELECT id FROM t")).isEmpty();
    }

    @Test
    void aProcedureThatDoesNotCompileFailsTheScript() {
        assertThatThrownBy(
                        with(Server.ORACLE.newDatabase(), "CREATE OR REPLACE PROCEDURE p AS BEGIN nonsense; END;\n/")
                                ::up)
                .hasMessageContainingAll("does not compile", "PLS-00201");
    }
}
