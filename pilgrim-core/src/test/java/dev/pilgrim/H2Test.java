package dev.pilgrim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pilgrim.testing.Installation;
import dev.pilgrim.testing.Server;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What is particular to H2. */
class H2Test extends DatabaseTest {
    @Override
    Installation installation() {
        return Server.H2;
    }

    @Test
    void splitsByItsOwnRules() {
        apply("CREATE TABLE t (id VARCHAR(9)); // it's;\n/* a /* b; */ c; */ INSERT INTO t VALUES ($$a;'$$)");
        assertThat(ids("t")).containsExactly("a;'");
    }

    @Test
    void ddlThatDoesNotCommitLeavesTheScriptsRollbackItsWork() {
        database.execute("CREATE TABLE t AS SELECT 1 id", "CREATE SEQUENCE s");
        scripts.add(A, "BEGIN; DELETE FROM t; ALTER SEQUENCE s RESTART WITH 5; ROLLBACK;", "");
        assertThat(builder().allowExistingTables(true).build().up().scripts()).containsExactly(A);
        assertThat(ids("t")).containsExactly("1");
    }

    @Test
    void foreignKeysAreBackOnForTheNextScript() {
        scripts.add(
                        A,
                        "CREATE TABLE p (id INT PRIMARY KEY, parent INT REFERENCES p); SET REFERENTIAL_INTEGRITY FALSE;",
                        "")
                .add(B, "INSERT INTO p VALUES (1, 9);", "");
        assertThatThrownBy(pilgrim()::up).hasMessageContainingAll(B + " failed", "Referential integrity");
    }

    @Test
    void aResumeDoesNotComputeAVariableAgain() {
        scripts.add(
                A,
                "SET @at = CURRENT_TIMESTAMP; CREATE TABLE t (id TIMESTAMP); INSERT INTO t SELECT @at FROM missing;",
                "");
        assertThatThrownBy(pilgrim()::up).hasMessageContaining(A + " failed");
        database.execute("CREATE TABLE missing (i INT)");
        assertThatThrownBy(pilgrim()::up).hasMessageContaining("variable");
    }

    @Test
    void eachScriptStartsFromTheSameState() {
        scripts.add(A, """
                        CREATE TABLE t (id VARCHAR(30)); CREATE SCHEMA other;
                        SET @v = 1; CREATE LOCAL TEMPORARY TABLE x (i INT); SET SCHEMA other; SET LOCK_TIMEOUT 7;""", "")
                .add(
                        B,
                        "CREATE LOCAL TEMPORARY TABLE x (i INT); INSERT INTO t VALUES (CONCAT(CURRENT_SCHEMA, @v, LOCK_TIMEOUT() = 7));",
                        "");
        pilgrim().up();
        assertThat(ids("t")).containsExactly("PUBLICFALSE");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                ";MODE=PostgreSQL;DATABASE_TO_LOWER=TRUE",
                ";MODE=MySQL",
                ";MODE=Oracle",
                ";MODE=MSSQLServer;DATABASE_TO_UPPER=FALSE"
            })
    void worksInMemoryInEachMode(String mode) {
        scripts.table(A, "a");
        Pilgrim pilgrim = builder()
                .url("jdbc:h2:mem:" + UUID.randomUUID() + ";DB_CLOSE_DELAY=-1" + mode)
                .build();
        assertThat(pilgrim.up().scripts()).containsExactly(A);
        assertThat(pilgrim.validate().toJson()).contains("appliedAt");
        assertThat(pilgrim.down().scripts()).containsExactly(A);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aScriptMayUseTheNamesThatH2GivesToConstraints(boolean hasEarlierHistory) {
        if (hasEarlierHistory) {
            apply("SELECT 1;");
            database.execute(
                    "ALTER TABLE pilgrim_migrations RENAME CONSTRAINT \"PILGRIM_MIGRATIONS_pk\" TO CONSTRAINT_3");
        }
        scripts.add(
                B,
                IntStream.range(0, 16)
                        .mapToObj(i -> "CREATE TABLE t%d (id INT CONSTRAINT CONSTRAINT_%1$X PRIMARY KEY);".formatted(i))
                        .collect(Collectors.joining()),
                "");
        assertThat(pilgrim().up().scripts()).containsExactly(B);
    }
}
