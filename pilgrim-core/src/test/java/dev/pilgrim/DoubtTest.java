package dev.pilgrim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.Repair;
import dev.pilgrim.api.ScriptFailedException;
import dev.pilgrim.testing.Installation;
import dev.pilgrim.testing.Server;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What a run on MariaDB makes of a statement that a cut connection has left in doubt. */
class DoubtTest extends DatabaseTest {
    @Override
    Installation installation() {
        return Server.MARIADB;
    }

    @BeforeEach
    void createTable() {
        apply("CREATE TABLE t (id INT, old INT, INDEX by_old (old)); INSERT INTO t (id) VALUES (7);");
    }

    /** Runs up, and cuts the connection just before or just after the statement that has this text. */
    private PilgrimException cutAt(String text, boolean afterIt) throws SQLException {
        Connection connection = database.connect();
        Object cutting = Proxy.newProxyInstance(
                DoubtTest.class.getClassLoader(), new Class<?>[] {Connection.class}, (proxy, method, arguments) -> {
                    Object made = call(method, connection, arguments);
                    return !method.getName().equals("createStatement")
                            ? made
                            : Proxy.newProxyInstance(
                                    DoubtTest.class.getClassLoader(),
                                    new Class<?>[] {Statement.class},
                                    (same, sent, sql) -> {
                                        if (sent.getName().equals("execute")
                                                && sql[0].toString().contains(text)) {
                                            if (afterIt) {
                                                call(sent, made, sql);
                                            }
                                            connection.close();
                                        }
                                        return call(sent, made, sql);
                                    });
                });
        return catchThrowableOfType(PilgrimException.class, on(always((Connection) cutting))::up);
    }

    private static Object call(Method method, Object target, Object[] arguments) throws Throwable {
        try {
            return method.invoke(target, arguments);
        } catch (InvocationTargetException e) {
            throw e.getCause();
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "CREATE TABLE u (id INT) | true",
                "CREATE TABLE u (id INT) | false",
                "ALTER TABLE t ADD n INT, ADD m INT | true",
                "ALTER TABLE t DROP COLUMN old | true",
                "ALTER TABLE t DROP COLUMN old | false",
                "CREATE UNIQUE INDEX by_id ON t (id) | true",
                "ALTER TABLE t /*!99999 ADD w INT, */ ADD INDEX by_id (id) | true",
                "ALTER TABLE t /*!50100 ADD w INT, */ /*!99999 ADD x INT, */ ADD y INT | false",
                "ALTER TABLE t DROP INDEX by_old | true"
            })
    void theCatalogDecides(String statement, boolean tookEffect) throws SQLException {
        scripts.add(B, "INSERT INTO t (id) VALUES (8);\n" + statement + ";\nINSERT INTO t (id) VALUES (9);", "");
        assertThat(cutAt(statement, tookEffect)).hasMessageContaining("statement 2 is in doubt");
        assertThat(pilgrim().up().scripts()).containsExactly(B);
        assertThat(ids("t")).containsExactly("7", "8", "9");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "ALTER TABLE t MODIFY old BIGINT",
                "ALTER TABLE t DROP old, ADD old INT",
                "ALTER TABLE t /*!99999 ADD w INT, */ ADD INDEX (id)",
                "CREATE TABLE t (id INT)"
            })
    void anythingLessThanProofWaitsForARepair(String statement) throws SQLException {
        scripts.add(B, statement + ";", "");
        assertThat(cutAt(statement, false).nextStep())
                .contains("repair --retry")
                .doesNotContain("is safe");
        assertThatThrownBy(pilgrim()::up).hasMessageContaining("is in doubt");
    }

    @Test
    void aFinishedStatementIsNoLongerInDoubt() throws SQLException {
        scripts.add(B, "ALTER TABLE t MODIFY old BIGINT;\nINSERT INTO t (id) VALUES (8);", "");
        assertThat(cutAt("VALUES (8)", true))
                .hasMessageContaining("Statement 1 stays applied.")
                .hasMessageNotContaining("doubt");
        pilgrim().up();
        assertThat(ids("t")).containsExactly("7", "8");
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 300})
    void noRepairGoesPastALostVariable(int padding) throws SQLException {
        String start =
                "SELECT MAX(id)" + " + 0".repeat(padding) + " INTO @id FROM t;\nALTER TABLE t MODIFY old BIGINT;\n";
        scripts.add(B, start + "UPDATE t SET old = @id;", "");
        cutAt("MODIFY", true);
        pilgrim().repair(Repair.SKIP);
        assertThatThrownBy(pilgrim()::up).hasMessageContaining("need the variable @id");
        pilgrim().repair(Repair.RETRY);
        assertThatThrownBy(pilgrim()::up).hasMessageContaining("need the variable @id");
        scripts.add(B, start + "SET @id = (SELECT MAX(id) FROM t);\nUPDATE t SET old = @id;", "");
        pilgrim().up();
        assertThat(database.query("SELECT old FROM t")).containsExactly("7");
    }

    @Test
    void aFailedReplacementIsNotSaidToHaveDoneNothing() {
        scripts.add(B, "CREATE OR REPLACE TABLE t (id INT,;", "");
        assertThatThrownBy(pilgrim()::up).hasMessageContaining("Nothing of this script is applied");
        scripts.add(B, "CREATE OR REPLACE TABLE t (id INT PRIMARY KEY) SELECT 1 id UNION ALL SELECT 1;", "");
        assertThatThrownBy(pilgrim()::up).hasMessageContaining("statement 1 is in doubt");
    }

    @ParameterizedTest
    @CsvSource({"SET @x = 42, true", "CREATE TEMPORARY TABLE t (id INT), true", "DO 1, false"})
    void whatARoutineHasLeftIsLostToo(String body, boolean isLost) {
        database.execute("CREATE PROCEDURE prepare_it() " + body);
        scripts.add(
                B,
                "CALL prepare_it();\nALTER TABLE t ADD n INT;\nINSERT INTO later VALUES (1);\nINSERT INTO t (id) VALUES (COALESCE(@x, 8));",
                "");
        assertThatThrownBy(pilgrim()::up).isInstanceOf(ScriptFailedException.class);
        database.execute("CREATE TABLE later (id INT)");
        assertThat(catchThrowable(pilgrim()::up) != null).isEqualTo(isLost);
        assertThat(ids("t")).hasSize(isLost ? 1 : 2);
    }
}
