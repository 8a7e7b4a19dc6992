package dev.pilgrim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.pilgrim.api.ConnectionSettings;
import dev.pilgrim.api.ConnectionSettings.Part;
import dev.pilgrim.api.Finding;
import dev.pilgrim.api.ScriptFailedException;
import dev.pilgrim.api.ScriptState;
import dev.pilgrim.api.ValidationException;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.testing.Installation;
import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.CsvSource;

/** What is particular to MariaDB and MySQL, through both drivers. */
@ParameterizedClass
@CsvSource({"MARIADB, mariadb", "MARIADB, mysql", "MYSQL, mysql"})
class MariaDbTest extends DatabaseTest {
    private final Server server;
    private final String driver;

    MariaDbTest(Server server, String driver) {
        this.server = server;
        this.driver = driver;
    }

    @Override
    Installation installation() {
        return server;
    }

    @Override
    PilgrimBuilder builder() {
        return super.builder()
                .connection(ConnectionSettings.ofUrl(database.url()).with(Part.DRIVER, driver));
    }

    @Test
    void splitsAsTheClientDoes() {
        apply("""
                CREATE TABLE t (id VARCHAR(20), `a;b` INT); # it's a comment;
                DELIMITER //
                DROP PROCEDURE IF EXISTS p;
                CREATE PROCEDURE p() BEGIN IF 1 THEN INSERT INTO t (id) VALUES ('p;'); END IF; END//
                DELIMITER $$
                CREATE FUNCTION f() RETURNS INT DETERMINISTIC BEGIN RETURN 1--1; END$$
                DELIMITER ;
                CALL p();
                INSERT INTO t (id) VALUES (f()), ('it\\'s;'), ("d;q");
                SET @old = @@sql_mode, sql_mode = 'NO_BACKSLASH_ESCAPES';
                INSERT INTO t (id) VALUES ('back\\');
                SET sql_mode = @old;
                /*!40000 INSERT INTO t (id) VALUES ('\\';') */""");
        assertThat(ids("t")).containsExactlyInAnyOrder("p;", "2", "it's;", "d;q", "back\\", "';");
    }

    @Test
    void findsTheEndOfBodiesWithoutDelimiter() {
        apply("""
                CREATE TABLE t (id INT, begin INT, end INT);
                CREATE TRIGGER one BEFORE INSERT ON t FOR EACH ROW SET NEW.begin = IF(NEW.id > 0, 1, 0);
                CREATE TRIGGER two BEFORE INSERT ON t FOR EACH ROW IF NEW.id = 3 THEN SET NEW.end = 9; END IF;
                CREATE DEFINER = CURRENT_USER PROCEDURE IF NOT EXISTS p(n INT) outer_block: BEGIN
                  DECLARE i INT DEFAULT 0;
                  DECLARE CONTINUE HANDLER FOR SQLSTATE '23000', NOT FOUND BEGIN SET i = i; END;
                  again: LOOP
                    SET i = i + 1;
                    IF i > n THEN LEAVE again; ELSEIF i = 0 THEN BEGIN END; ELSE
                      INSERT INTO t (id, end) VALUES (CASE WHEN i > 0 THEN IF(1, i, 0) ELSE 0 END, LENGTH(REPEAT('a', 2)));
                    END IF;
                  END LOOP again;
                  WHILE i > 9 DO SET i = 0; END WHILE;
                  REPEAT SET i = i - 1; UNTIL i < 0 END REPEAT;
                  CASE i WHEN 1 THEN SELECT begin, end FROM t; ELSE DROP TABLE IF EXISTS nothing; END CASE;
                END outer_block;
                CALL p(3);
                INSERT INTO t (id) VALUES (4);""");
        assertThat(ids("t")).containsExactly("1", "2", "3", "4");
    }

    @Test
    void findsTheEndOfBlocksOutsideARoutine() {
        assumeTrue(server == Server.MARIADB, "MySQL has no such blocks");
        apply("""
        CREATE TABLE t (id INT);
        BEGIN NOT ATOMIC INSERT INTO t (id) VALUES (4); END;
        IF 1 THEN INSERT INTO t (id) VALUES (5); END IF;
        INSERT INTO t (id) VALUES (6);""");
        assertThat(ids("t")).containsExactly("4", "5", "6");
    }

    @Test
    void loadsADump() {
        apply("""
                /*M!999999\\- enable the sandbox mode */
                /*!40101 SET @OLD_CHARACTER_SET_CLIENT=@@CHARACTER_SET_CLIENT */;
                /*!40101 SET NAMES latin1 */;
                CREATE TABLE t (id VARCHAR(9));
                SET @OLD_AUTOCOMMIT=@@AUTOCOMMIT, @@AUTOCOMMIT=0;
                LOCK TABLES `t` WRITE;
                /*!40000 ALTER TABLE `t` DISABLE KEYS */;
                INSERT INTO `t` VALUES ('é');
                UNLOCK TABLES;
                COMMIT;
                SET AUTOCOMMIT=@OLD_AUTOCOMMIT;
                DELIMITER ;;
                /*!50003 CREATE*/ /*!50003 TRIGGER g BEFORE INSERT ON t FOR EACH ROW BEGIN SET NEW.id = 'g'; END */;;
                DELIMITER ;
                INSERT INTO t VALUES ('x');
                /*!40101 SET CHARACTER_SET_CLIENT=@OLD_CHARACTER_SET_CLIENT */;""");
        assertThat(ids("t")).containsExactlyInAnyOrder("é", "g");
    }

    @Test
    void goesOnAfterAFailureUnderLockTables() {
        String start = "CREATE TABLE t (id INT PRIMARY KEY);\nLOCK TABLES t WRITE;\nINSERT INTO t VALUES (1);\n";
        scripts.add(A, start + "INSERT INTO t VALUES (1);\nUNLOCK TABLES;", "");
        assertThatThrownBy(pilgrim()::up).hasMessageContaining("Statements 1 to 3 stay applied.");
        apply(start + "INSERT INTO t VALUES (2);\nUNLOCK TABLES;");
        assertThat(ids("t")).containsExactly("1", "2");
    }

    @Test
    void aTableThatCannotRollBackLeavesItsStatementInDoubt() {
        scripts.add(A, "CREATE TABLE t (id INT PRIMARY KEY) ENGINE=MyISAM;", "")
                .add(B, "INSERT INTO t VALUES (1);\nINSERT INTO t VALUES (2), (1);", "");
        assertThatThrownBy(pilgrim()::up)
                .hasMessageContaining("Statement 1 stays applied, and statement 2 is in doubt");
        assertThatThrownBy(pilgrim()::up).hasMessageContainingAll("in doubt", "repair --skip");
        assertThat(ids("t")).containsExactly("1", "2");
    }

    @Test
    void aRollbackThatLeavesRowsInAnotherDatabaseIsNotCalledComplete() {
        TestDatabase archive = installation().newDatabase();
        archive.execute("CREATE TABLE log (id INT) ENGINE=MyISAM");
        scripts.add(A, "INSERT INTO " + archive.name() + ".log VALUES (1); INSERT INTO nowhere VALUES (1);", "");
        assertThatThrownBy(pilgrim()::up).hasMessageContaining("An unknown part of it is in effect");
        assertThatThrownBy(pilgrim()::up).isInstanceOf(ValidationException.class);
        assertThat(archive.query("SELECT * FROM log")).hasSize(1);
    }

    @Test
    void doesNotGoOnWithoutAVariableThatIsGone() {
        String start = "CREATE TABLE t (id INT);\nSET @n = (SELECT COUNT(*) FROM t);\nINSERT INTO t VALUES (7);\n";
        scripts.add(A, start + "typo;", "");
        assertThatThrownBy(pilgrim()::up).isInstanceOf(ScriptFailedException.class);
        scripts.add(A, start + "INSERT INTO t VALUES (@n);", "");
        assertThatThrownBy(pilgrim()::up).hasMessageContaining("may need the variable @n");
    }

    @Test
    void eachScriptAndThePoolGetTheConnectionAsItWas() throws SQLException {
        scripts.add(A, """
                        CREATE TABLE t (id VARCHAR(200));
                        SET foreign_key_checks = 0, sql_mode = 'ANSI', time_zone = '+09:00', timestamp = 1000, @v = 1;
                        SET NAMES utf8mb3;
                        CREATE TEMPORARY TABLE t (id INT); -- 😀
                        USE mysql""", "")
                .add(B, "INSERT INTO t VALUES (CONCAT_WS(',', @@foreign_key_checks + 0, @v, \"text\"));", "");
        String url = database.jdbcUrl().replace("mariadb", driver);
        try (Connection connection = DriverManager.getConnection(url, database.user(), database.password())) {
            String state =
                    "SELECT DATABASE(), @@sql_mode, @@time_zone, @@collation_connection, @@character_set_results, @v";
            List<String> before = TestDatabase.query(connection, state);
            on(always(connection)).up();
            assertThat(TestDatabase.query(connection, state)).isEqualTo(before);
        }
        assertThat(ids("t")).containsExactly("1,text");
        assertThat(pilgrim().status().scripts().get(0).appliedAt())
                .isAfter(Instant.now().minusSeconds(600));
    }

    @Test
    void aTimeoutStopsAStatementThatSwallowsTheCancel() {
        scripts.add(A, "SELECT SLEEP(60);", "");
        assertThatThrownBy(builder().statementTimeout(Duration.ofMillis(300)).build()::up)
                .hasMessageContaining("passed its timeout");
        assertThat(inState(ScriptState.PENDING)).containsExactly(A);
    }

    @Test
    void aLockTimeoutLeavesTheScriptReadyToGoOn() throws SQLException {
        database.execute("CREATE TABLE t (id INT)");
        scripts.add(A, "CREATE TABLE a (id INT);\nALTER TABLE t ADD x INT;", "");
        try (Connection reader = database.connect()) {
            reader.setAutoCommit(false);
            assertThat(TestDatabase.query(reader, "SELECT * FROM t")).isEmpty();
            assertThatThrownBy(builder()
                            .lockTimeout(Duration.ofSeconds(1))
                            .lockRetries(0)
                            .build()::up)
                    .hasMessageContainingAll("Lock wait timeout", "goes on from statement 2");
        }
        assertThat(pilgrim().up().scripts()).containsExactly(A);
    }

    @Test
    void aRehearsalComparesTheTimeOfAnEventThatAScriptSpellsOut() {
        String schedule = " EVENT e ON SCHEDULE EVERY 1 DAY STARTS '2030-01-01 ";
        scripts.add(
                        A,
                        "CREATE" + schedule + "03:00' DO DO 1; CREATE EVENT f ON SCHEDULE EVERY 1 DAY DO DO 1;",
                        "DROP EVENT e; DROP EVENT f;")
                .add(B, "ALTER" + schedule + "15:00';", "DO 1;");
        assertThat(builder()
                        .scratchUrl(installation().newDatabase().url())
                        .build()
                        .tools()
                        .rehearse()
                        .list())
                .filteredOn(Finding::isError)
                .extracting(Finding::subject)
                .containsExactly(B);
    }

    @Test
    void aModeOfOneSquashedScriptDoesNotChangeHowTheNextIsSplit() {
        apply("CREATE TABLE t (v TEXT); SET sql_mode = 'NO_BACKSLASH_ESCAPES'; " + SqlStatement.RESET
                + "; INSERT INTO t VALUES ('b\\'c');");
        assertThat(database.query("SELECT v FROM t")).containsExactly("b'c");
    }
}
