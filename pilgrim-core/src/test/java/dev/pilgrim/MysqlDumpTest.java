package dev.pilgrim;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pilgrim.testing.Folders;
import dev.pilgrim.testing.Installation;
import dev.pilgrim.testing.OtherServer;
import dev.pilgrim.testing.TestDatabase;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** What only a dump of MySQL or MariaDB has to get right. In the scripts, DB stands for the database's name. */
@ParameterizedClass
@EnumSource(names = {"PRODUCTION_MARIADB", "PRODUCTION_MYSQL"})
class MysqlDumpTest extends DatabaseTest {
    private final OtherServer installation;
    private final Path file = Folders.temporary("dump").resolve("schema.sql");

    MysqlDumpTest(OtherServer installation) {
        this.installation = installation;
    }

    @Override
    Installation installation() {
        return installation;
    }

    private TestDatabase loaded() {
        TestDatabase other = installation.newDatabase();
        builder().url(other.url()).build().tools().load(file);
        return other;
    }

    @Test
    void onlyTheDatabasesNameIsTakenOut() {
        apply("""
                CREATE TABLE DB (id INT, orders INT, born DATE);
                CREATE TABLE orders (id INT, customer_id INT);
                CREATE FUNCTION twice(n INT) RETURNS INT DETERMINISTIC RETURN 2 * n;
                CREATE FUNCTION `abs`(n INT) RETURNS INT DETERMINISTIC RETURN 0;
                CREATE PROCEDURE builtin() SELECT DB.abs(-1);
                CREATE PROCEDURE p() BEGIN
                  DELETE FROM `DB`.`DB` WHERE NOT EXISTS (SELECT 1 FROM DB.orders WHERE `orders`.`customer_id` = `DB`.`id`);
                  UPDATE DB.orders, DB.DB SET DB.orders = DB.twice(EXTRACT(YEAR FROM DB.born)) WHERE DB.DB.id = orders.customer_id;
                  INSERT INTO DB.orders SELECT DB.orders, LENGTH('`DB`.') FROM DB;
                END;""".replace("DB", database.name()));
        pilgrim().tools().dump(file);
        assertThat(file).content().contains(database.name() + ".abs(-1)");
        TestDatabase other = loaded();
        other.execute(
                "INSERT INTO " + database.name() + " VALUES (1, 0, '2001-01-01'), (2, 0, NULL)",
                "INSERT INTO orders VALUES (5, 1)",
                "CALL p()");
        assertThat(other.query("SELECT id, orders FROM " + database.name())).containsExactly("1\t4002");
        assertThat(other.query("SELECT * FROM orders ORDER BY id"))
                .containsExactly("5\t1", "4002\t" + (database.name().length() + 3));
    }

    @Test
    void aCommentKeepsItsBackslashInAModeWithoutEscapes() {
        apply("CREATE TABLE a (id INT);");
        database.execute(
                "SET sql_mode = 'NO_BACKSLASH_ESCAPES'",
                "CREATE PROCEDURE p() COMMENT 'a\\b\nit''s' SELECT 1",
                "CREATE EVENT e ON SCHEDULE EVERY 1 DAY DISABLE COMMENT 'c\\' DO DO 1");
        pilgrim().tools().dump(file);
        assertThat(
                        loaded().query(
                                        "SELECT routine_comment FROM information_schema.routines WHERE routine_schema = DATABASE()"
                                                + " UNION ALL SELECT event_comment FROM information_schema.events WHERE event_schema = DATABASE()"))
                .containsExactly("a\\b\nit's", "c\\");
    }

    @Test
    void aRoutineKeepsItsCharacterSetAndItsCarriageReturns() throws IOException {
        apply("CREATE TABLE a (id INT);");
        database.execute(
                "CREATE FUNCTION f(s VARCHAR(9)) RETURNS VARCHAR(99) DETERMINISTIC RETURN HEX(CONCAT(s, 'a\rb\r\n'))");
        pilgrim().tools().dump(file);
        // As an editor saves it on Windows.
        Files.writeString(file, Files.readString(file).replace("\n", "\r\n"));
        TestDatabase other = installation.newDatabase();
        other.execute("ALTER DATABASE CHARACTER SET latin1");
        builder().url(other.url()).build().tools().load(file);
        assertThat(other.value("SELECT f('😀')")).isEqualTo("F09F9880610D620D0A");
    }

    @Test
    void aFileFromMysqldumpLeavesTheServersLogAlone() throws IOException {
        apply("CREATE TABLE a (id INT);");
        pilgrim().tools().dump(file);
        Files.writeString(
                file,
                Files.readString(file).replaceFirst("\n\n", """

                SET @MYSQLDUMP_TEMP_LOG_BIN = @@SESSION.SQL_LOG_BIN;
                SET @@SESSION.SQL_LOG_BIN= 0;
                SET @@GLOBAL.GTID_PURGED=/*!80000 '+'*/ '3e11fa47-71ca-11e1-9e33-c80aa9429562:1-5';
                """)
                        + "SET @@SESSION.SQL_LOG_BIN = @MYSQLDUMP_TEMP_LOG_BIN;\n");
        assertThat(loaded().tables()).containsExactly("a", "pilgrim_migrations");
    }
}
