package dev.pilgrim;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pilgrim.testing.Scripts;
import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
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
        Scripts scripts = Scripts.create()
                .write(DatabaseTest.A, "-- PILGRIM::UP batch:t\n" + BigTableTest.COUNT + "\n-- PILGRIM::DOWN\n");
        Pilgrim.builder()
                .url(database.url())
                .directory(scripts.location())
                .build()
                .up();
        assertThat(database.query("SELECT n, count(*) FROM t GROUP BY n")).containsExactly("1\t350");
    }
}
