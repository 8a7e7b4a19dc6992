package dev.pilgrim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.awaitility.Awaitility.await;

import dev.pilgrim.api.ConnectionSettings;
import dev.pilgrim.api.OnFailure;
import dev.pilgrim.api.PilgrimEvent;
import dev.pilgrim.api.Repair;
import dev.pilgrim.api.RunResult;
import dev.pilgrim.api.SchemaOutcome;
import dev.pilgrim.testing.Installation;
import dev.pilgrim.testing.Relay;
import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What is particular to PostgreSQL's text, transactions and connection state. */
class PostgresTest extends DatabaseTest {
    @Override
    Installation installation() {
        return Server.POSTGRES;
    }

    @Test
    void splitsAsPsqlDoes() {
        apply("""
                CREATE TABLE t (id text);
                DO $outer$ BEGIN EXECUTE $inner$ INSERT INTO t SELECT ';' $inner$; END $outer$;
                CREATE FUNCTION two() RETURNS int LANGUAGE sql BEGIN ATOMIC SELECT 1; SELECT CASE WHEN true THEN 2 END; END; INSERT INTO t SELECT two();
                CREATE TABLE log (a$b$ text); /* outer /* nested; */ still; */
                CREATE RULE r AS ON DELETE TO t DO ALSO (INSERT INTO log VALUES ('a'); INSERT INTO log VALUES ('b'));
                INSERT INTO t VALUES (E'it\\'s;'), ('back\\');
                SET standard_conforming_strings = off;
                INSERT INTO t VALUES ('old\\';');
                INSERT INTO t SELECT ('{"k": 1}'::jsonb ? 'k')::text""");
        assertThat(ids("t")).containsExactlyInAnyOrder(";", "2", "it's;", "back\\", "old';", "true");
    }

    @Test
    void sendsJdbcEscapesAsWritten() {
        scripts.add(A, "SELECT {ts '2030-01-02 03:04:05'};", "").add(B, "CREATE TABLE t AS SELECT {fn now()};", "");
        assertThatThrownBy(pilgrim()::up).hasMessageContaining("syntax error at or near \"{\"");
        scripts.delete(A);
        assertThatThrownBy(pilgrim()::up).hasMessageContaining("syntax error at or near \"{\"");
    }

    @Test
    void loadsADumpWithInlineData() {
        apply("""
                \\restrict abc
                SET client_encoding = 'LATIN1';
                SELECT pg_catalog.set_config('search_path', '', false);
                CREATE TABLE public.t (id text);
                COPY public.t (id) FROM stdin;
                é;'
                -- PILGRIM::DOWN
                \\.
                INSERT INTO public.t VALUES ('after');
                \\unrestrict abc""");
        assertThat(ids("t")).containsExactlyInAnyOrder("é;'", "-- PILGRIM::DOWN", "after");
    }

    @Test
    void refusesOtherPsqlCommandsBeforeAnythingRuns() {
        scripts.table(A, "a").add(B, "SELECT 1;\n\\connect other", "");
        assertThatThrownBy(pilgrim()::up).hasMessageContainingAll(B + ", line 3", "\\connect");
        assertThat(database.tables()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "CREATE INDEX CONCURRENTLY ix ON t (id);",
                "VACUUM t;",
                "REINDEX (CONCURRENTLY) TABLE t;",
                "DISCARD ALL;",
                "DO $$ BEGIN COMMIT; END $$;",
                "CREATE PROCEDURE p() LANGUAGE plpgsql AS $$ BEGIN COMMIT; END $$; CALL p();",
                "BEGIN ISOLATION LEVEL SERIALIZABLE; SELECT 1; COMMIT AND CHAIN; SELECT 2; END;"
            })
    void recognisesWhatRefusesATransaction(String statement) {
        apply("CREATE TABLE t (id int PRIMARY KEY);\nINSERT INTO t VALUES (1);\n" + statement
                + "\nINSERT INTO t VALUES (2);");
        assertThat(ids("t")).containsExactly("1", "2");
    }

    @ParameterizedTest
    @EnumSource(OnFailure.class)
    void usesANewEnumValue(OnFailure onFailure) {
        database.execute("CREATE TYPE mood AS ENUM ('sad')", "CREATE TABLE t (id mood)");
        scripts.add(A, "ALTER TYPE mood ADD VALUE 'ok';", "")
                .add(
                        B,
                        "INSERT INTO t VALUES ('ok'); ALTER TYPE mood ADD VALUE 'glad'; INSERT INTO t VALUES ('glad');",
                        "");
        builder().onFailure(onFailure).build().up();
        assertThat(ids("t")).containsExactly("ok", "glad");
    }

    @Test
    void aScriptInItsOwnTransactionCommitsWithItsHistoryRow() {
        apply("BEGIN;\nCREATE TABLE t (id int);\nINSERT INTO t VALUES (1);\nCOMMIT;");
        assertThat(database.value("SELECT t.xmin = h.xmin FROM t, pilgrim_migrations h"))
                .isEqualTo("t");
    }

    @Test
    void anUnclosedTransactionIsRefused() {
        scripts.add(A, "BEGIN;\nCREATE TABLE t (id int);", "");
        assertThatThrownBy(pilgrim()::up).hasMessageContainingAll("line 2", "never committed");
    }

    @Test
    void namesTheFailedStatementAmongThousandsThatWereSentTogether() {
        String inserts = IntStream.rangeClosed(1, 2500)
                .mapToObj(i -> "INSERT INTO t VALUES (" + (i == 1999 ? 7 : i) + ");")
                .collect(Collectors.joining("\n"));
        scripts.add(A, "CREATE TABLE t (id int PRIMARY KEY);\n" + inserts, "");
        assertThatThrownBy(pilgrim()::up)
                .hasMessageContainingAll("line 2001 (statement 2000 of 2501)", "VALUES (7)", "duplicate key");
    }

    @Test
    void aDeferredConstraintFailsTheScriptThatBreaksIt() {
        scripts.add(
                        A,
                        "CREATE TABLE t (id int PRIMARY KEY, parent int REFERENCES t DEFERRABLE INITIALLY DEFERRED);",
                        "")
                .add(B, "INSERT INTO t VALUES (1, 2); INSERT INTO t VALUES (2, 1);", "")
                .add(C, "ALTER TABLE t ADD note text; INSERT INTO t VALUES (3, 9);", "");
        assertThatThrownBy(builder().onFailure(OnFailure.ROLLBACK_RUN).build()::up)
                .hasMessageContainingAll(C + " failed", "foreign key");
        assertThatThrownBy(pilgrim()::up).hasMessageContainingAll(C + " failed", "Nothing of this script is applied");
        assertThat(ids("t")).containsExactly("1", "2");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", " transaction:false"})
    void aRoleAndASearchPathReachNeitherTheHistoryNorTheNextScriptNorThePool(String option) throws SQLException {
        String owner = "owner_" + database.name();
        database.execute("CREATE ROLE " + owner, "CREATE SCHEMA theirs AUTHORIZATION " + owner, "CREATE SCHEMA mine");
        scripts.write(
                        A,
                        "-- PILGRIM::UP" + option + "\nSET ROLE " + owner
                                + "; SET search_path = theirs; CREATE TABLE t (i int);\n"
                                + "CREATE TEMP TABLE x (i int); PREPARE p AS SELECT 1; SET TIME ZONE 'Asia/Tokyo';\n-- PILGRIM::DOWN")
                .add(B, "CREATE TABLE t (i int); CREATE TEMP TABLE x (i int); PREPARE p AS SELECT 1;", "");
        try (Connection connection = database.connect()) {
            TestDatabase.query(connection, "SELECT set_config('work_mem', '7MB', false)");
            connection.setAutoCommit(false);
            String state =
                    "SELECT current_user, current_setting('search_path'), current_setting('TimeZone'), current_setting('work_mem')";
            List<String> before = TestDatabase.query(connection, state);
            connection.commit();
            builder()
                    .connection(ConnectionSettings.empty())
                    .dataSource(always(connection))
                    .schema("mine")
                    .build()
                    .up();
            connection.rollback();
            assertThat(TestDatabase.query(connection, state)).isEqualTo(before);
        }
        assertThat(database.query("SELECT schemaname, tableowner FROM pg_tables WHERE tablename = 't' ORDER BY 1"))
                .containsExactly("mine\tpostgres", "theirs\t" + owner);
    }

    @Test
    void aChangedDefaultSearchPathDoesNotStartASecondHistory() {
        apply("CREATE SCHEMA app; ALTER DATABASE " + database.name()
                + " SET search_path = app; CREATE TABLE t (i int);");
        assertThatThrownBy(pilgrim()::up).hasMessageContaining("The history is in the schema public");
        assertThat(builder().schema("public").build().up().scripts()).isEmpty();
    }

    @Test
    void aPoolsCustomSettingReachesEachScriptAndSurvives() throws SQLException {
        String record = "INSERT INTO t SELECT current_setting('app.tenant');";
        scripts.add(A, "CREATE TABLE t (id text);" + record + "SET app.tenant = 'script';", "")
                .add(B, record, "");
        try (Connection connection = database.connect()) {
            assertThat(TestDatabase.query(connection, "SELECT set_config('app.tenant', 'pool', false)"))
                    .hasSize(1);
            on(always(connection)).up();
            assertThat(TestDatabase.query(connection, "SHOW app.tenant")).containsExactly("pool");
        }
        assertThat(ids("t")).containsExactly("pool", "pool");
    }

    @Test
    void aRedoKnowsThatADroppedPartitionTakesItsRowsAndThatAZoneShiftsAgain() {
        scripts.add(A, "CREATE TABLE e (y int, at timestamp) PARTITION BY LIST (y);", "DROP TABLE e;")
                .add(
                        B,
                        "CREATE TABLE e1 PARTITION OF e FOR VALUES IN (1); INSERT INTO e VALUES (1);",
                        "DROP TABLE e1;");
        builder().build().up();
        assertThat(builder().strictChecks(true).build().redo(1).scripts()).contains(B);
        scripts.add(
                C,
                "ALTER TABLE e ALTER at TYPE timestamptz USING at AT TIME ZONE 'Europe/Berlin';",
                "ALTER TABLE e ALTER at TYPE timestamp;");
        builder().build().up();
        assertThatThrownBy(() -> builder().strictChecks(true).build().redo(1))
                .hasMessageContaining("may change e a second time");
    }

    @Test
    void aRedoSeesAValueThatASubqueryComputes() {
        scripts.table(A, "a")
                .add(B, "UPDATE a SET id = x.n FROM (SELECT id, id * 100 AS n FROM a) x WHERE x.id = a.id;", "");
        builder().build().up();
        assertThatThrownBy(() -> builder().strictChecks(true).build().redo(1))
                .hasMessageContaining("may change a a second time");
    }

    @Test
    void aSettingThatAnInsertMakesEndsWithItsScript() {
        scripts.add(A, "CREATE TABLE t (id text); INSERT INTO t SELECT Set_Config('work_mem', '7MB', false);", "")
                .add(B, "INSERT INTO t SELECT (current_setting('work_mem') = '7MB')::text;", "");
        builder().build().up();
        assertThat(ids("t")).containsExactlyInAnyOrder("7MB", "false");
    }

    @Test
    void anInterruptedConcurrentReindexIsInDoubtAndNotRetried() throws SQLException {
        database.execute("CREATE TABLE t (id int PRIMARY KEY)");
        scripts.add(A, "REINDEX TABLE CONCURRENTLY t;", "");
        try (Connection writer = database.connect()) {
            writer.setAutoCommit(false);
            assertThat(TestDatabase.query(writer, "INSERT INTO t VALUES (1) RETURNING id"))
                    .hasSize(1);
            assertThatThrownBy(builder().lockTimeout(Duration.ofMillis(50)).build()::up)
                    .hasMessageContaining("statement 1 is in doubt");
        }
    }

    @Test
    void aFailedConcurrentBuildLeavesNoInvalidIndex() {
        database.execute("CREATE TABLE t AS SELECT 1 AS id FROM generate_series(1, 2)");
        scripts.add(A, "CREATE UNIQUE INDEX CONCURRENTLY ON t (id);", "");
        assertThatThrownBy(pilgrim()::up).hasMessageContaining("could not create unique index");
        assertThat(database.query("SELECT 1 FROM pg_index WHERE NOT indisvalid"))
                .isEmpty();
    }

    @Test
    void aBuildWithoutANameDropsWhatAnEarlierTryHasLeft() {
        database.execute("CREATE TABLE t AS SELECT 1 AS id, 1 AS other FROM generate_series(1, 2)");
        for (String column : List.of("id", "other")) {
            assertThatThrownBy(() -> database.execute("CREATE UNIQUE INDEX CONCURRENTLY ON t (" + column + ")"))
                    .hasMessageContaining("unique");
        }
        database.execute("DELETE FROM t");
        apply("CREATE UNIQUE INDEX CONCURRENTLY ON t (id);");
        assertThat(database.query("SELECT indexrelid::regclass FROM pg_index WHERE NOT indisvalid"))
                .containsExactly("t_other_idx");
    }

    @Test
    void aSchemaNamedPublicIsNoGranteeOfDefaultPrivileges() {
        database.execute("ALTER DEFAULT PRIVILEGES IN SCHEMA public GRANT SELECT ON TABLES TO PUBLIC");
        apply("""
                CREATE TABLE t (id int);
                ALTER DEFAULT PRIVILEGES IN SCHEMA public GRANT SELECT ON TABLES TO pg_monitor;""");
        pilgrim().fresh();
        assertThat(database.query("SELECT has_table_privilege('public', 't', 'select')"))
                .containsExactly("t");
    }

    @Test
    void freshAndAReplayTakeBackOnlyTheDefaultPrivilegesOfScripts() {
        String administrators = "ALTER DEFAULT PRIVILEGES GRANT INSERT ON TABLES TO PUBLIC";
        TestDatabase scratch = Server.POSTGRES.newDatabase();
        database.execute(administrators);
        scratch.execute(administrators);
        apply("""
                CREATE TABLE secret (id serial);
                CREATE FUNCTION f() RETURNS int LANGUAGE sql AS 'SELECT 1';
                ALTER DEFAULT PRIVILEGES GRANT SELECT ON TABLES TO PUBLIC;
                ALTER DEFAULT PRIVILEGES IN SCHEMA public GRANT ALL ON SEQUENCES TO PUBLIC;
                DO $$ BEGIN ALTER DEFAULT PRIVILEGES REVOKE EXECUTE ON ROUTINES FROM PUBLIC; END $$;""");
        String rights =
                "SELECT has_table_privilege('public', 'secret', 'select'), has_table_privilege('public', 'secret', 'insert'),"
                        + " has_sequence_privilege('public', 'secret_id_seq', 'usage'), has_function_privilege('public', 'f()', 'execute')";
        pilgrim().fresh();
        assertThat(database.query(rights)).containsExactly("f\tt\tf\tt");

        List<String> before = scratch.query("SELECT defaclacl FROM pg_default_acl");
        assertThat(builder().scratchUrl(scratch.url()).build().tools().drift().list())
                .isEmpty();
        assertThat(scratch.query("SELECT defaclacl FROM pg_default_acl")).isEqualTo(before);
    }

    @Test
    void successIsNeverRecordedOverAnInvalidIndex() {
        database.execute("CREATE TABLE t AS SELECT 1 AS id FROM generate_series(1, 2)");
        assertThatThrownBy(() -> database.execute("CREATE UNIQUE INDEX CONCURRENTLY ix ON t (id)"))
                .hasMessageContaining("unique");
        database.execute("DELETE FROM t");

        scripts.add(A, "CREATE UNIQUE INDEX IF NOT EXISTS ix ON t (id);", "");
        assertThatThrownBy(pilgrim()::up).hasMessageContaining("The index ix is invalid");
        apply("CREATE UNIQUE INDEX CONCURRENTLY IF NOT EXISTS ix ON t (id);");
        assertThat(database.value("SELECT indisvalid FROM pg_index WHERE indexrelid = 'ix'::regclass"))
                .isEqualTo("t");
    }

    @Test
    void resumingRestoresSettingsButNotTemporaryTables() {
        database.execute("CREATE SCHEMA s");
        String start = "-- PILGRIM::UP transaction:false\nSET search_path = s;\nCREATE TABLE a (id int);\n";
        scripts.write(A, start + "typo;\n-- PILGRIM::DOWN");
        assertThatThrownBy(pilgrim()::up).hasMessageContaining("goes on from statement 3");
        scripts.write(A, start + "INSERT INTO a VALUES (1);\nCREATE TEMP TABLE a (id int);\ntypo;\n-- PILGRIM::DOWN");
        assertThatThrownBy(pilgrim()::up).hasMessageContaining("statement 5 of 5");
        assertThatThrownBy(pilgrim()::up)
                .hasMessageContainingAll("cannot safely go on", "line 5 made something temporary");
        assertThat(ids("s.a")).containsExactly("1");
    }

    @Test
    void aRunThatGivesItsLockAwayStops() {
        scripts.add(A, "CREATE TABLE a (id int); SELECT pg_advisory_unlock_all();", "")
                .table(B, "b");
        assertThatThrownBy(pilgrim()::up).hasMessageContaining("no longer had the lock");
        assertThat(tables()).isEmpty();
    }

    @Test
    void eachKindOfTimeoutCancelsAndRollsBack() {
        String slow = "CREATE TABLE a (id int);\nSELECT pg_sleep(60);";
        Duration brief = Duration.ofMillis(500);
        scripts.add(A, slow, "");
        assertThatThrownBy(builder().statementTimeout(brief).build()::up)
                .hasMessageContainingAll("line 3", "The statement passed its timeout");
        assertThatThrownBy(builder().runTimeout(brief).build()::up).hasMessageContaining("The run passed its timeout");
        scripts.write(A, "-- PILGRIM::UP timeout:300ms\n" + slow + "\n-- PILGRIM::DOWN");
        assertThatThrownBy(builder().scriptTimeout(Duration.ofHours(1)).build()::up)
                .hasMessageContaining("The script passed its timeout of 300ms");
        assertThat(tables()).isEmpty();
    }

    @Test
    void aLockTimeoutIsRetriedABoundedNumberOfTimes() throws SQLException {
        database.execute("CREATE TABLE t (id int)");
        scripts.write(
                A,
                "-- PILGRIM::UP lock-timeout:50ms\nINSERT INTO t VALUES (1);\nALTER TABLE t ADD x int;\n-- PILGRIM::DOWN");
        AtomicInteger tries = new AtomicInteger();
        try (Connection reader = database.connect()) {
            reader.setAutoCommit(false);
            assertThat(TestDatabase.query(reader, "SELECT * FROM t")).isEmpty();
            Pilgrim pilgrim = builder()
                    .lockRetries(1)
                    .listener(event -> {
                        if (event.type() == PilgrimEvent.Type.SCRIPT_STARTED && tries.incrementAndGet() == 4) {
                            assertThatCode(reader::rollback).doesNotThrowAnyException();
                        }
                    })
                    .build();
            assertThatThrownBy(pilgrim::up).hasMessageContaining("lock timeout");
            assertThat(tries).hasValue(2);
            pilgrim.up();
        }
        assertThat(ids("t")).containsExactly("1");
    }

    @Test
    void twoSchemasDoNotShareALock() throws Exception {
        database.execute("CREATE SCHEMA one", "CREATE SCHEMA two");
        scripts.table(A, "a");
        try (PausedRun one = new PausedRun(builder().schema("one"), A)) {
            assertThat(builder()
                            .schema("two")
                            .lockWait(Duration.ZERO)
                            .build()
                            .up()
                            .scripts())
                    .containsExactly(A);
            assertThatThrownBy(builder().schema("one").lockWait(Duration.ZERO).build()::up)
                    .hasMessageContainingAll("server process", "application Pilgrim");
            assertThat(one.result).isNotDone();
        }
    }

    @Test
    void oneFailingSchemaDoesNotHideTheOthers() {
        database.execute("CREATE SCHEMA s1", "CREATE SCHEMA s2", "CREATE SCHEMA s3", "CREATE TABLE s2.a (id int)");
        scripts.table(A, "a");
        List<SchemaOutcome<RunResult>> outcomes = pilgrim().eachSchema(List.of("s1", "s2", "absent", "s3"), 2, each -> {
            RunResult result = each.up();
            // From here on, only the copy in memory is left.
            scripts.write(A, "gone");
            return result;
        });
        assertThat(outcomes.get(3).result().scripts()).containsExactly(A);
        assertThatThrownBy(() -> SchemaOutcome.requireAll(outcomes))
                .hasMessageContainingAll("2 of 4 schemas failed", "Schema s2: " + A, "Schema absent");
    }

    @Test
    void aPasswordInAScriptDoesNotShow() {
        scripts.add(A, "CREATE ROLE ${app_password} PASSWORD 'hunter22' nonsense;", "");
        Throwable failure = catchThrowable(
                builder().placeholder("app_password", "'s3cr3t-value'").build()::up);
        StringWriter trace = new StringWriter();
        failure.printStackTrace(new PrintWriter(trace));
        assertThat(trace.toString()).contains("syntax error").doesNotContain("hunter22", "s3cr3t", database.password());
    }

    @Test
    void needsFewRoundTrips() throws Exception {
        try (Relay relay = new Relay(database);
                Connection connection = relay.database().connect()) {
            scripts.table(A, "a");
            on(always(connection)).up();
            scripts.table(B, "b");
            relay.takeRoundTrips();
            on(always(connection)).up();
            int forOne = relay.takeRoundTrips();
            for (int i = 0; i < 11; i++) {
                scripts.add(
                        "2024-02-01/" + i + "_T.sql",
                        "CREATE TABLE t" + i + " (id int); INSERT INTO t" + i + " VALUES (1);",
                        "");
            }
            on(always(connection)).up();
            assertThat(relay.takeRoundTrips() - forOne).isLessThanOrEqualTo(10 * 3);
            on(always(connection)).up();
            assertThat(relay.takeRoundTrips()).isEqualTo(2);
        }
    }

    @Test
    void twoTenantsThatTheServerCutsToOneNameAreRefused() {
        scripts.table(A, "a");
        Pilgrim pilgrim = builder().createSchema(true).build();
        String start = "é".repeat(31);
        assertThatThrownBy(() -> pilgrim.eachSchema(List.of("first", start + "x_one", start + "x_two"), 2, Pilgrim::up))
                .hasMessageContainingAll("would be one and the same", "Nothing was changed");
        assertThat(database.query("SELECT 1 FROM pg_tables WHERE tablename = 'a'"))
                .isEmpty();
        assertThat(Warnings.during(() -> SchemaOutcome.requireAll(
                        pilgrim.eachSchema(List.of(start + "x_one", start + "y", "Up", "up"), 1, Pilgrim::up))))
                .singleElement()
                .asString()
                .contains("cuts the name");
        assertThat(database.query("SELECT 1 FROM pg_tables WHERE tablename = 'a'"))
                .hasSize(4);
    }

    @ParameterizedTest
    @CsvSource({"ix, false", "ix, true", "'', true"})
    void aBuildThatIsCutOffNeverCountsAsDone(String name, boolean isSkipped) throws SQLException {
        apply("CREATE TABLE t (id int);");
        scripts.add(B, "CREATE UNIQUE INDEX CONCURRENTLY " + name + " ON t (id);\nALTER TABLE t ADD n int;", "");
        try (Connection writer = database.connect()) {
            writer.setAutoCommit(false);
            writer.createStatement().execute("INSERT INTO t VALUES (1)");
            CompletableFuture<RunResult> run =
                    CompletableFuture.supplyAsync(pilgrim()::up, task -> new Thread(task).start());
            await().atMost(Duration.ofMinutes(1))
                    .until(() -> !database.query(
                                    "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'virtualxid'")
                            .isEmpty());
            assertThatThrownBy(run::join).hasMessageContaining("in doubt");
        }
        if (isSkipped) {
            pilgrim().repair(Repair.SKIP);
        }
        for (int i = 0; i < 2 && name.isEmpty(); i++) {
            assertThatThrownBy(pilgrim()::up).hasMessageContaining("is invalid");
        }
        if (!name.isEmpty()) {
            assertThat(pilgrim().up().scripts()).containsExactly(B);
            assertThat(database.query("SELECT indisvalid FROM pg_index WHERE indrelid = 't'::regclass"))
                    .containsExactly("t");
        }
    }
}
