package dev.pilgrim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pilgrim.testing.Scripts;
import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Batches pass each row once, whatever the type of the key. */
class BatchKeysTest {
    /** The values are made from {@code i}, which runs from 0 to 349. */
    @ParameterizedTest
    @CsvSource(delimiter = ';', quoteCharacter = '~', textBlock = """
            POSTGRES; a uuid; a; md5(i::text)::uuid
            POSTGRES; a text, b int; a, b; chr(65 + i % 3 * 32) || '''\\?é${batch}', -i
            POSTGRES; a timestamptz, b bytea; b, a; '2024-10-27 00:30Z'::timestamptz + i * interval '19.000001 s', decode('00ff', 'hex')
            POSTGRES; a float8; a; i / 7.0
            POSTGRES; a char(5), b bool, c numeric; a, b, c; i % 2, i % 3 = 0, i * 1e30
            MYSQL; a BINARY(16); a; UNHEX(MD5(i))
            MYSQL; a VARCHAR(40) CHARACTER SET latin1, b BIGINT UNSIGNED; a, b; ELT(1 + i % 4, '', 'Z', 'é', 'a''\\\\'), 18446744073709551615 - i
            MYSQL; a ENUM('z', 'a', 'm'), b FLOAT; a, b; 1 + i % 3, i / 7
            MYSQL; a DATETIME(6), b BIT(4), c DECIMAL(30, 9); a, b, c; '2024-01-01 00:00:00.000001', i % 5, i - 99.000000001
            MARIADB; a VARCHAR(40) CHARACTER SET utf8mb4, b INT; a, b; ELT(1 + i % 3, 'B', 'a', '😀'), i
            MYSQL; a VARCHAR(9) CHARACTER SET utf8mb3 COLLATE utf8mb3_bin, b TIMESTAMP; a, b; ELT(1 + i % 3, 'B', 'a', 'é'), FROM_UNIXTIME(1 + i * 99)
            MARIADB; a CHAR(36) CHARACTER SET ascii; a; MD5(i)
            MARIADB; a ENUM('z', 'a', 'm'), b DOUBLE; a, b; 1 + i % 3, i / 7e0
            SQLITE; a TEXT COLLATE NOCASE, b; a, b; char(65 + i % 3 * 32) || '''', CASE i % 3 WHEN 0 THEN i / 7.0 WHEN 1 THEN randomblob(9) ELSE 'x' || i END
            H2; a UUID; a; RANDOM_UUID()
            H2; a VARBINARY(9), b TIMESTAMP(9); a, b; X'00ff', DATEADD(NANOSECOND, i, TIMESTAMP '2024-01-01 00:00:00')
            """)
    void eachRowIsChangedOnce(Server server, String columns, String key, String values) {
        TestDatabase database = server.newDatabase();
        String digits = BigTableTest.DIGITS;
        database.execute(
                "CREATE TABLE t (" + columns + ", n INT, PRIMARY KEY (" + key + "))",
                "INSERT INTO t SELECT " + values + ", 0 FROM (SELECT x.d + 10 * y.d + 100 * z.d AS i FROM " + digits
                        + " x, " + digits + " y, " + digits + " z) s WHERE i < 350");
        pilgrim(database, "", BigTableTest.COUNT).up();
        assertThat(database.query("SELECT n, count(*) FROM t GROUP BY n")).containsExactly("1\t350");
    }

    /** A server's own zone may repeat an hour. The zone here does so at 01:00 UTC on 2025-10-26, as Berlin does. */
    @ParameterizedTest
    @CsvSource({"MYSQL,a", "MYSQL,'a, b'", "MARIADB,a", "MARIADB,'a, b'"})
    void aTimestampKeyPassesTheHourThatOccursTwice(Server server, String key) {
        TestDatabase database = server.newDatabase();
        String digits = BigTableTest.DIGITS;
        database.execute(
                "INSERT IGNORE INTO mysql.time_zone (Time_zone_id, Use_leap_seconds) VALUES (99999, 'N')",
                "INSERT IGNORE INTO mysql.time_zone_name VALUES ('Test/Autumn', 99999)",
                "INSERT IGNORE INTO mysql.time_zone_transition_type VALUES (99999, 0, 3600, 0, 'W'), (99999, 1, 7200, 1, 'S')",
                "INSERT IGNORE INTO mysql.time_zone_transition VALUES (99999, 1743296400, 1), (99999, 1761440400, 0)",
                "CREATE TABLE t (a TIMESTAMP(1) NOT NULL DEFAULT '2000-01-01 00:00:00', b INT, n INT, PRIMARY KEY ("
                        + key + "))",
                "SET time_zone = '+00:00'",
                "INSERT INTO t SELECT FROM_UNIXTIME(1761440400 - 150 * 20 + i * 20.5), i, 0 FROM (SELECT x.d + 10 * y.d + 100 * z.d AS i FROM "
                        + digits + " x, " + digits + " y, " + digits + " z) s");
        pilgrim(
                        database,
                        "?sessionVariables=time_zone='Test/Autumn'&forceConnectionTimeZoneToSession=false",
                        BigTableTest.COUNT)
                .up();
        assertThat(database.query("SELECT n, count(*) FROM t GROUP BY n")).containsExactly("1\t1000");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            CREATE TABLE o (id INT) ENGINE=MyISAM | INSERT INTO o SELECT id FROM t WHERE ${batch}; | cannot roll a batch back
            CREATE TRIGGER up BEFORE UPDATE ON t FOR EACH ROW SET NEW.id = NEW.id + 9 | UPDATE t SET n = 1 WHERE ${batch}; | changes keys
            """)
    void whatCouldPassARowTwiceIsRefused(String setup, String work, String message) {
        TestDatabase database = Server.MARIADB.newDatabase();
        database.execute("CREATE TABLE t (id INT PRIMARY KEY, n INT)", "INSERT INTO t VALUES (1, 0), (2, 0)", setup);
        assertThatThrownBy(pilgrim(database, "", work)::up).hasMessageContaining(message);
        assertThat(database.query("SELECT id, n FROM t")).containsExactly("1\t0", "2\t0");
    }

    @Test
    void aNewValueOfAnEnumKeyStopsTheBatches() {
        TestDatabase database = Server.MARIADB.newDatabase();
        String digits = BigTableTest.DIGITS;
        database.execute(
                "CREATE TABLE t (k ENUM('a', 'b'), id INT, n INT CHECK (n = 0 OR id < 199), PRIMARY KEY (k, id))",
                "INSERT INTO t SELECT 1 + z.d, x.d + 10 * y.d + 100 * z.d, 0 FROM " + digits + " x, " + digits + " y, "
                        + digits + " z WHERE z.d < 2");
        Pilgrim pilgrim = pilgrim(database, "", BigTableTest.COUNT);
        assertThatThrownBy(pilgrim::up).hasMessageContaining("The batches before it stay applied");
        database.execute("DELETE FROM t WHERE id = 199", "ALTER TABLE t MODIFY k ENUM('new', 'a', 'b') NOT NULL");
        assertThatThrownBy(pilgrim::up).hasMessageContaining("has changed since the first batch");
        assertThat(database.query("SELECT max(n) FROM t")).containsExactly("1");
    }

    private static Pilgrim pilgrim(TestDatabase database, String options, String work) {
        Scripts scripts =
                Scripts.create().write(DatabaseTest.A, "-- PILGRIM::UP batch:t\n" + work + "\n-- PILGRIM::DOWN\n");
        return Pilgrim.builder()
                .url(database.url() + (database.url().contains("?") ? options.replace('?', '&') : options))
                .directory(scripts.location())
                .allowExistingTables(true)
                .build();
    }
}
