package dev.pilgrim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.pilgrim.api.Finding;
import dev.pilgrim.testing.Installation;
import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Holds each PostgreSQL lock and rewrite rule against the server: the dangerous form does harm, and the safe one does not. */
class LintProofTest extends DatabaseTest {
    private static final String TABLES = """
            CREATE TABLE p (id int PRIMARY KEY); INSERT INTO p VALUES (1);
            CREATE TABLE t (a int, b varchar(10), checked int, k int NOT NULL, r int4range); INSERT INTO t VALUES (1, 'b', 1, 1, '[1,2)');
            ALTER TABLE t ADD CONSTRAINT has_value CHECK (checked IS NOT NULL) NOT VALID; ALTER TABLE t VALIDATE CONSTRAINT has_value;
            CREATE UNIQUE INDEX ix ON t (k);
            CREATE TABLE parts (a int) PARTITION BY LIST (a); CREATE TABLE part PARTITION OF parts FOR VALUES IN (1);
            ALTER TABLE t ADD ts timestamp(3), ADD n numeric(9), ADD l varchar(5)[], ADD CHECK (k = 1);
            CREATE UNIQUE INDEX of_a ON t (a); CREATE UNIQUE INDEX of_checked ON t (checked);
            ALTER TABLE t ADD lowered varchar(9), ADD bounded varchar(9) CHECK (bounded <> ''), ADD sorted varchar(9) UNIQUE; CREATE INDEX ON t (lower(lowered));
            CREATE TABLE by_a (LIKE t) PARTITION BY LIST (a); CREATE TABLE by_k (LIKE t) PARTITION BY LIST (k);
            CREATE FUNCTION changing() RETURNS int LANGUAGE plpgsql AS 'BEGIN RETURN 1; END';
            CREATE FUNCTION steady() RETURNS int STABLE LANGUAGE plpgsql AS 'BEGIN RETURN 1; END';
            CREATE FUNCTION chance() RETURNS float LANGUAGE sql AS 'SELECT random()'; CREATE FUNCTION inlined() RETURNS date LANGUAGE sql AS 'SELECT now()::date';
            CREATE DOMAIN chosen float DEFAULT random(); CREATE DOMAIN positive int CHECK (VALUE > 0); CREATE DOMAIN plain int;
            """;
    private static final String BLOCKS_WRITES =
            "SELECT count(*) > 0 FROM pg_locks WHERE pid = %s AND relation IN ('t'::regclass, 'parts'::regclass)"
                    + " AND mode IN ('ShareLock', 'ShareRowExclusiveLock', 'ExclusiveLock', 'AccessExclusiveLock')";

    @Override
    Installation installation() {
        return Server.POSTGRES;
    }

    private List<String> errors(String sql) {
        scripts.add(A, TABLES, "").add(B, sql, "");
        return pilgrim().tools().lintSince(A).list().stream()
                .filter(Finding::isError)
                .map(Finding::rule)
                .toList();
    }

    /** What the statement does under a lock that blocks writes: "rewrite", "scan", "brief", or "none" if it takes no such lock. */
    private String effect(String sql) throws Exception {
        TestDatabase target = installation().newDatabase();
        target.execute(TABLES);
        if (sql.contains("CONCURRENTLY") || sql.startsWith("VACUUM")) {
            return effectOutsideTransaction(target, sql);
        }
        try (Connection connection = target.connect();
                Statement statement = connection.createStatement()) {
            connection.setAutoCommit(false);
            String file = "SELECT relfilenode FROM pg_class WHERE relname = 't'";
            List<String> before = TestDatabase.query(connection, file);
            statement.execute(sql);
            boolean scanned = !TestDatabase.query(connection, "SELECT pg_stat_get_xact_numscans('t'::regclass)")
                    .equals(List.of("0"));
            boolean blocks = TestDatabase.query(connection, BLOCKS_WRITES.formatted("pg_backend_pid()"))
                    .equals(List.of("t"));
            return !blocks
                    ? "none"
                    : !TestDatabase.query(connection, file).equals(before) ? "rewrite" : scanned ? "scan" : "brief";
        }
    }

    /** An open writer holds the statement up, so that its locks can be looked at. */
    private static String effectOutsideTransaction(TestDatabase target, String sql) throws Exception {
        String file = "SELECT relfilenode FROM pg_class WHERE relname = 't'";
        String before = target.value(file);
        String waiter =
                "SELECT pid FROM pg_stat_activity WHERE wait_event_type = 'Lock' AND datname = current_database()";
        CompletableFuture<Void> run;
        boolean blocks;
        try (Connection writer = target.connect();
                Statement statement = writer.createStatement()) {
            writer.setAutoCommit(false);
            statement.execute("LOCK t, parts IN ROW EXCLUSIVE MODE");
            run = CompletableFuture.runAsync(() -> target.execute(sql));
            await().pollInterval(Duration.ofMillis(10))
                    .atMost(Duration.ofMinutes(1))
                    .until(() -> !target.query(waiter).isEmpty());
            blocks = target.value(BLOCKS_WRITES.formatted(target.value(waiter))).equals("t");
        }
        run.get();
        return !blocks ? "none" : target.value(file).equals(before) ? "brief" : "rewrite";
    }

    @ParameterizedTest(name = "{1}")
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            create-index         | CREATE INDEX i ON t (a)                           | scan    | CREATE INDEX CONCURRENTLY i ON t (a)                       | none
            drop-index           | DROP INDEX ix                                     | brief   | DROP INDEX CONCURRENTLY ix                                 | none
            reindex              | REINDEX INDEX ix                                  | scan    | REINDEX INDEX CONCURRENTLY ix                              | none
            detach-partition     | ALTER TABLE parts DETACH PARTITION part           | brief   | ALTER TABLE parts DETACH PARTITION part CONCURRENTLY       | none
            add-foreign-key      | ALTER TABLE t ADD FOREIGN KEY (a) REFERENCES p    | scan    | ALTER TABLE t ADD FOREIGN KEY (a) REFERENCES p NOT VALID   | brief
            add-foreign-key      | ALTER TABLE t ADD c int DEFAULT 1 REFERENCES p    | scan    | ALTER TABLE t ADD c int REFERENCES p                       | brief
            add-check            | ALTER TABLE t ADD CHECK (a > 0)                   | scan    | ALTER TABLE t ADD CHECK (a > 0) NOT VALID                  | brief
            set-not-null         | ALTER TABLE t ALTER a SET NOT NULL                | scan    | ALTER TABLE t ALTER checked SET NOT NULL                   | brief
            add-unique           | ALTER TABLE t ADD UNIQUE (a)                      | scan    | ALTER TABLE t ADD CONSTRAINT u UNIQUE USING INDEX ix       | brief
            add-primary-key      | ALTER TABLE t ADD PRIMARY KEY (k)                 | scan    | ALTER TABLE t ADD PRIMARY KEY USING INDEX ix               | brief
            add-exclusion        | ALTER TABLE t ADD EXCLUDE USING gist (r WITH &&)  | scan    | CREATE TABLE n (r int4range, EXCLUDE USING gist (r WITH &&)) | none
            volatile-default     | ALTER TABLE t ADD c float DEFAULT random()        | rewrite | ALTER TABLE t ADD c timestamptz DEFAULT now()              | brief
            add-generated-column | ALTER TABLE t ADD c bigserial                     | rewrite | ALTER TABLE t ADD c bigint                                 | brief
            add-generated-column | ALTER TABLE t ADD c int GENERATED ALWAYS AS (a) STORED | rewrite | ALTER TABLE t ADD c int DEFAULT 1                     | brief
            change-type          | ALTER TABLE t ALTER a TYPE bigint                 | rewrite | ALTER TABLE t ALTER b TYPE text                            | brief
            change-type          | ALTER TABLE t ALTER b TYPE varchar(5)             | rewrite | ALTER TABLE t ALTER b TYPE varchar(20)                     | brief
            change-type          | ALTER TABLE t ALTER b TYPE text USING upper(b)    | rewrite | ALTER TABLE t ALTER b TYPE text USING b::text              | brief
            change-type          | ALTER TABLE t ALTER b TYPE text USING b::varchar(5) | rewrite | ALTER TABLE t ALTER b TYPE character varying(20) USING (b) | brief
            change-type          | ALTER TABLE t ALTER ts TYPE timestamp(2)          | rewrite | ALTER TABLE t ALTER ts TYPE timestamp(6) without time zone | brief
            change-type          | ALTER TABLE t ALTER n TYPE numeric(12, 2)         | rewrite | ALTER TABLE t ALTER n TYPE decimal(12, 0)                  | brief
            change-type          | ALTER TABLE t ALTER l TYPE varchar(9)[]           | rewrite | ALTER TABLE t ALTER a TYPE integer USING CAST(a AS int4)   | brief
            volatile-default     | ALTER TABLE t ADD c int DEFAULT changing()        | rewrite | ALTER TABLE t ADD c int DEFAULT public.steady()            | brief
            volatile-default     | ALTER TABLE t ADD c float DEFAULT chance()        | rewrite | ALTER TABLE t ADD c date DEFAULT inlined()                 | brief
            volatile-default     | ALTER TABLE t ADD c text DEFAULT md5(random()::text) | rewrite | ALTER TABLE t ADD c text DEFAULT to_char(now(), 'YY')::varchar(2) | brief
            change-type          | ALTER TABLE t ALTER lowered TYPE text             | scan    | ALTER TABLE t ALTER sorted TYPE text                       | brief
            change-type          | ALTER TABLE t ALTER bounded TYPE text             | scan    | ALTER TABLE t ALTER b TYPE text COLLATE "C"                | brief
            change-type          | ALTER TABLE t ALTER sorted TYPE text COLLATE "C"  | scan    | ALTER TABLE t ALTER sorted TYPE varchar(10)                | brief
            set-not-null         | ALTER TABLE t ALTER checked SET NOT NULL, DROP CONSTRAINT has_value | scan | ALTER TABLE t DROP CONSTRAINT has_value   | brief
            add-domain-column    | ALTER TABLE t ADD c chosen                        | rewrite | ALTER TABLE t ADD c chosen DEFAULT 1                       | brief
            add-domain-column    | ALTER TABLE t ADD c positive                      | rewrite | ALTER TABLE t ADD c plain                                  | brief
            set-not-null         | ALTER TABLE t ADD PRIMARY KEY USING INDEX of_a    | scan    | ALTER TABLE t ADD PRIMARY KEY USING INDEX of_checked       | brief
            set-not-null         | ALTER TABLE t ALTER b SET NOT NULL                | scan    | ALTER TABLE t ALTER k SET NOT NULL                         | brief
            attach-partition     | ALTER TABLE by_a ATTACH PARTITION t FOR VALUES IN (1) | scan | ALTER TABLE by_k ATTACH PARTITION t FOR VALUES IN (1)     | brief
            rewrite-table        | VACUUM (FULL, ANALYZE) t                          | rewrite | ANALYZE t                                                  | none
            rewrite-table        | CLUSTER t USING ix                                | rewrite | ANALYZE t                                                  | none
            rewrite-table        | VACUUM FULL t                                     | rewrite | ALTER TABLE t SET (fillfactor = 90)                        | none
            rewrite-table        | ALTER TABLE t SET UNLOGGED                        | rewrite | ALTER TABLE t VALIDATE CONSTRAINT has_value                | none
            """)
    void theServerAgrees(String rule, String dangerous, String harm, String safe, String harmOfSafe) throws Exception {
        assertThat(errors(dangerous)).containsExactly(rule);
        assertThat(effect(dangerous)).isEqualTo(harm);
        assertThat(errors(safe)).isEmpty();
        assertThat(effect(safe)).isEqualTo(harmOfSafe);
    }

    @Test
    void aVacuumThatIsNotFullKeepsTheFile() {
        String file = "SELECT relfilenode FROM pg_class WHERE relname = 't'";
        database.execute(TABLES);
        String before = database.value(file);
        database.execute("VACUUM (FULL FALSE) t");
        assertThat(database.value(file)).isEqualTo(before);
        assertThat(errors("VACUUM (FULL FALSE) t")).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"'', 1", "CONCURRENTLY, 0"})
    void aRefreshShutsReadersOutUnlessItIsConcurrent(String option, int dangers) throws SQLException {
        String refresh = "REFRESH MATERIALIZED VIEW " + option + " m";
        database.execute("CREATE MATERIALIZED VIEW m AS SELECT 1 AS i; CREATE UNIQUE INDEX ON m (i)");
        try (Connection connection = database.connect();
                Statement statement = connection.createStatement()) {
            connection.setAutoCommit(false);
            statement.execute(refresh);
            assertThat(TestDatabase.query(
                            connection,
                            "SELECT 1 FROM pg_locks WHERE relation = 'm'::regclass AND mode = 'AccessExclusiveLock'"))
                    .hasSize(dangers);
        }
        assertThat(errors(refresh)).isEqualTo(Collections.nCopies(dangers, "refresh-view"));
    }

    @Test
    void eachVolatileFunctionOfTheServerIsReported() {
        List<String> functions =
                database.query("SELECT proname FROM pg_proc GROUP BY 1 HAVING bool_and(provolatile = 'v')");
        assertThat(errors(functions.stream()
                        .map(name -> "ALTER TABLE t ADD c_" + name + " text DEFAULT " + name + "();")
                        .collect(Collectors.joining())))
                .hasSizeGreaterThan(100)
                .hasSameSizeAs(functions);
    }

    @Test
    void theAdviceForAPartitionedTableIsWhatTheServerTakes() {
        database.execute(TABLES);
        for (String refused : List.of(
                "CREATE INDEX CONCURRENTLY i ON parts (a);",
                "CREATE TABLE e (a int) PARTITION BY LIST (a); CREATE UNIQUE INDEX i ON e (a); ALTER TABLE e ADD UNIQUE USING INDEX i;")) {
            assertThat(errors(refused)).as(refused).hasSize(1);
            assertThatThrownBy(() -> database.execute(refused)).hasMessageContaining("partitioned table");
        }
        errors("CREATE INDEX ON parts (a);");
        assertThat(pilgrim().tools().lintSince(A).list())
                .filteredOn(Finding::isError)
                .singleElement()
                .extracting(Finding::advice)
                .asString()
                .contains("ON ONLY", "ATTACH PARTITION");
        String[] advised = {
            "CREATE INDEX i ON ONLY parts (a);",
            "CREATE INDEX CONCURRENTLY j ON part (a);",
            "ALTER INDEX i ATTACH PARTITION j;",
            "ALTER TABLE ONLY parts ADD CONSTRAINT u UNIQUE (a);",
            "CREATE UNIQUE INDEX CONCURRENTLY v ON part (a);",
            "ALTER TABLE part ADD UNIQUE USING INDEX v;",
            "ALTER INDEX u ATTACH PARTITION v;"
        };
        assertThat(errors(String.join("\n", advised))).isEmpty();
        database.execute(advised);
        assertThat(database.query("SELECT indisvalid FROM pg_index WHERE indrelid = 'parts'::regclass"))
                .containsExactly("t", "t");
    }
}
