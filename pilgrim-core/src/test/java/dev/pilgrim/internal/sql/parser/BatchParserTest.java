package dev.pilgrim.internal.sql.parser;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pilgrim.internal.dialect.Dialect;
import dev.pilgrim.internal.run.connection.Dialects;
import dev.pilgrim.internal.sql.Splitter;
import java.util.Set;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Which statements may run in batches of the table {@code t}. */
class BatchParserTest {
    private static BatchStatement parse(String vendor, String sql) {
        Dialect dialect = Dialects.named(vendor);
        return BatchParser.parse(
                Splitter.split(sql, 1, dialect).get(0), BatchParser.table("t", dialect), Set.of("filled"), dialect);
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', quoteCharacter = '~', textBlock = """
            postgres; t; UPDATE t SET s = 'é${!batch}' /* or */ WHERE ${batch}
            postgres; b; UPDATE ONLY app.t AS b SET s = u.s FROM u WHERE u.id = b.u AND (${batch} AND (x OR y)) RETURNING 1
            postgres; "t"; DELETE FROM "t" USING u WHERE x BETWEEN 1 AND 2 AND ${batch} AND CASE WHEN a OR b THEN true END
            postgres; t; DELETE FROM t WHERE ${batch} AND EXISTS (SELECT 1 FROM t o WHERE o.mail = t.mail AND o.id < t.id)
            postgres; t; UPDATE t SET root = (SELECT p.name FROM t p WHERE p.id = t.parent) WHERE ${batch} AND t.root IS NULL
            postgres; t; INSERT INTO tag (name) SELECT DISTINCT tag FROM t WHERE ${batch} ON CONFLICT DO NOTHING
            postgres; t; INSERT INTO u SELECT a IS DISTINCT FROM b FROM t LEFT JOIN v ON true WHERE ${batch}
            mysql; a; UPDATE IGNORE t a JOIN u ON u.id = a.u SET a.s = u.s WHERE ${batch}
            mysql; a; DELETE a FROM t a JOIN u ON u.id = a.u WHERE ${batch}
            mysql; `t`; INSERT INTO sums SELECT k, COUNT(*) FROM `t` WHERE ${batch} GROUP BY k ON DUPLICATE KEY UPDATE n = n + VALUES(n)
            sqlite; t; UPDATE OR IGNORE t SET s = 1 WHERE ${batch} AND a || b = 'x'
            """)
    void theRangeGoesInWithTheTablesLabel(String vendor, String label, String sql) {
        BatchStatement statement = parse(vendor, sql);
        assertThat(statement.label()).isEqualTo(label);
        assertThat(statement.over("RANGE").sql()).isEqualTo(sql.replace("${batch}", "RANGE"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', quoteCharacter = '~', textBlock = """
            postgres; no ${batch}; UPDATE t SET s = '${batch}' -- ${batch}
            postgres; not joined by AND; UPDATE t SET s = 1 WHERE ${batch} AND a OR b
            postgres; not joined by AND; UPDATE t SET s = 1 WHERE NOT ${batch}
            postgres; not joined by AND; UPDATE t SET s = 1 WHERE ${batch} IS FALSE
            postgres; not joined by AND; UPDATE t SET s = 1 WHERE a BETWEEN false AND ${batch}
            postgres; not joined by AND; UPDATE t SET s = 1 WHERE CASE WHEN a AND ${batch} AND b THEN true ELSE true END
            postgres; not joined by AND; UPDATE t SET s = 1 WHERE EXISTS (SELECT 1 FROM t WHERE ${batch})
            postgres; not joined by AND; INSERT INTO u SELECT id FROM t WHERE ${batch} AND true UNION SELECT 1
            mysql; not joined by AND; UPDATE t SET s = 1 WHERE ${batch} AND a || b
            postgres; more than once; DELETE FROM t WHERE ${batch} AND ${batch}
            postgres; first table; UPDATE u SET n = n + 1 FROM t WHERE ${batch}
            postgres; starts with WITH; WITH gone AS (DELETE FROM u) UPDATE t SET s = 1 WHERE ${batch}
            postgres; new rows; INSERT INTO t SELECT id + 9 FROM t WHERE ${batch}
            postgres; OVER; INSERT INTO u SELECT row_number() OVER () FROM t WHERE ${batch}
            postgres; for a group; INSERT INTO u SELECT count(*) FROM t WHERE ${batch}
            postgres; for a group; INSERT INTO u SELECT k, count(*) FROM t WHERE ${batch} GROUP BY k ON CONFLICT (k) DO UPDATE SET c = excluded.c
            postgres; earlier batches; UPDATE t SET x = (SELECT p.filled FROM t p WHERE p.id = t.parent) WHERE ${batch}
            postgres; earlier batches; INSERT INTO u SELECT p.filled FROM t JOIN t p ON p.id = t.parent WHERE ${batch}
            postgres; for a group; INSERT INTO u SELECT 1, coalesce(regr_count(a, a), 0) FROM t WHERE ${batch}
            postgres; for a group; INSERT INTO u SELECT k, sum(n) FROM t WHERE ${batch} GROUP BY k ON CONFLICT DO NOTHING
            postgres; earlier batches; UPDATE t SET n = (SELECT max(n) FROM t) WHERE ${batch}
            postgres; earlier batches; UPDATE t SET n = p.n FROM t p WHERE p.id = t.parent AND ${batch}
            mysql; earlier batches; UPDATE t JOIN t p ON p.id = t.parent SET t.n = p.n WHERE ${batch}
            mysql; it sets u.n; UPDATE t JOIN u ON u.id = t.u SET u.n = 1 WHERE ${batch}
            mysql; deletes from; DELETE t, u FROM t JOIN u ON u.id = t.u WHERE ${batch}
            mysql; deletes from; DELETE FROM u USING t JOIN u ON u.id = t.u WHERE ${batch}
            mysql; LIMIT; DELETE FROM t WHERE ${batch} AND true LIMIT 10
            sqlite; OR REPLACE; UPDATE OR REPLACE t SET s = 1 WHERE ${batch}
            """)
    void aStatementThatCouldGiveAnotherResultIsRefused(String vendor, String reason, String sql) {
        assertThatThrownBy(() -> parse(vendor, sql)).hasMessageContaining(reason);
    }
}
