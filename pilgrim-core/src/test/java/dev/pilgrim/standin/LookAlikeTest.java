package dev.pilgrim.standin;

import static dev.pilgrim.Code.building;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pilgrim.Pilgrim;
import dev.pilgrim.PilgrimBuilder;
import dev.pilgrim.api.Pooler;
import dev.pilgrim.internal.dialect.Dialect;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.bigquery.BigQueryDialect;
import dev.pilgrim.internal.dialect.clickhouse.ClickHouseDialect;
import dev.pilgrim.internal.dialect.common.jdbc.SessionOptions;
import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import dev.pilgrim.internal.dialect.common.location.LocationSettings;
import dev.pilgrim.internal.sql.Splitter;
import dev.pilgrim.testing.Scripts;
import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import java.io.StringWriter;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import javax.sql.DataSource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Servers that do not run here, played by a real PostgreSQL or MariaDB that gives their names, or by a few fixed answers. */
class LookAlikeTest {
    private static final String A = "2024-01-01/1_A.sql";
    private static final String COCKROACH = "CockroachDB CCL v25.2";

    private final Scripts scripts = Scripts.create();

    private PilgrimBuilder on(TestDatabase database) {
        return Pilgrim.builder().url(database.url()).directory(scripts.location());
    }

    private static TestDatabase postgresNamed(String version) {
        TestDatabase database = Server.POSTGRES.newDatabase();
        database.execute("CREATE OR REPLACE FUNCTION pg_catalog.version() RETURNS text LANGUAGE sql AS $$SELECT '"
                + version + "'$$");
        return database;
    }

    /** One fact of its metadata is replaced, and each prepared statement goes through {@code rewrite}. */
    private Pilgrim disguised(TestDatabase database, String fact, String value, UnaryOperator<String> rewrite) {
        DataSource source = Jdbc.dataSource(() -> {
            Connection real = database.connect();
            return passing(Connection.class, real, (method, arguments) -> switch (method) {
                case "prepareStatement" -> real.prepareStatement(rewrite.apply((String) arguments[0]));
                case "getMetaData" ->
                    passing(
                            DatabaseMetaData.class,
                            real.getMetaData(),
                            (asked, unused) -> asked.equals(fact) ? value : null);
                default -> null;
            });
        });
        return Pilgrim.builder()
                .dataSource(source)
                .directory(scripts.location())
                .build();
    }

    private static <T> T passing(Class<T> type, T real, Jdbc.Calls instead) {
        return type.cast(Proxy.newProxyInstance(
                type.getClassLoader(), new Class<?>[] {type}, (proxy, method, arguments) -> {
                    Object answer = instead.answer(method.getName(), arguments);
                    try {
                        return answer != null ? answer : method.invoke(real, arguments);
                    } catch (InvocationTargetException e) {
                        throw e.getCause();
                    }
                }));
    }

    @Test
    void yugabyteGetsALeaseAndNoPromiseThatDdlRollsBack() {
        TestDatabase database = postgresNamed("PostgreSQL 15.12-YB-2025.2.6.0-b0");
        scripts.add(
                A,
                "CREATE TABLE a (id INT);\nBEGIN;\nCREATE TABLE b (id INT);\nINSERT INTO b VALUES ('x');\nCOMMIT;",
                "");
        assertThatThrownBy(on(database).build()::up).hasMessageContainingAll("Statement 1 stays applied", "repair");
        assertThatThrownBy(on(database).build()::up)
                .as("b may have stayed")
                .hasMessageContaining("statement 2 is in doubt");
        assertThat(database.tables()).contains("a", "pilgrim_migrations_lock");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "CREATE TABLE before (id INT);"})
    void cockroachIsAskedAgainAfterAConflict(String before) {
        TestDatabase database = postgresNamed(COCKROACH);
        database.execute(
                "CREATE SEQUENCE tries; CREATE TABLE a (id INT)",
                "CREATE FUNCTION clash() RETURNS INT LANGUAGE plpgsql AS $$BEGIN IF nextval('tries') < 3 THEN RAISE serialization_failure; END IF; RETURN 2; END$$");
        scripts.add(A, before + "INSERT INTO a VALUES (1); INSERT INTO a VALUES (clash());", "");
        on(database).build().up();
        assertThat(database.query("SELECT id FROM a ORDER BY id")).containsExactly("1", "2");
    }

    @Test
    void cockroachsDryRunEntersTheSchemaAndKeepsAClusterSettingOutOfTransactions() {
        TestDatabase database = postgresNamed(COCKROACH);
        database.execute("CREATE SCHEMA shop");
        scripts.add(A, "SET CLUSTER SETTING sql.stats.flush.enabled = true;", "");
        StringWriter script = new StringWriter();
        on(database)
                .schema("shop")
                .javaMigrations(List.of(building(
                        "2024-01-02/1_Keys",
                        schema -> schema.alterTable("a", table -> {
                            table.dropUniqueKey("old_key");
                            table.uniqueKey("new_key", "id");
                        }))))
                .build()
                .dryRun(script)
                .up(2);
        assertThat(script.toString())
                .contains(
                        "set_config('search_path', '\"shop\", ",
                        "COMMIT;\nSET CLUSTER SETTING",
                        "DROP INDEX \"a\"@\"old_key\"",
                        "CREATE UNIQUE INDEX \"new_key\"");
    }

    @Test
    void vitessKeepsItsLockAndMayNotRunDdlInTheBackground() {
        TestDatabase database = Server.MARIADB.newDatabase();
        scripts.add(A, "CREATE TABLE a (id INT); SELECT IS_FREE_LOCK('other');", "");
        Function<String, Pilgrim> under = strategy -> disguised(
                database,
                "getDatabaseProductVersion",
                "8.0.40-Vitess",
                sql -> sql.replace("@@ddl_strategy", "'" + strategy + "'").replace("CONNECTION_ID()", "-1"));
        assertThatThrownBy(under.apply("online")::up).hasMessageContaining("Set ddl_strategy to direct");
        assertThat(under.apply("direct").up().scripts()).containsExactly(A);
    }

    @Test
    void neonsDirectEndpointIsNoPoolerAlthoughItMakesUpProcessIds() {
        scripts.write(A, "-- PILGRIM::UP transaction:false\nSET work_mem = '8MB';\nSELECT 1;\n-- PILGRIM::DOWN");
        TestDatabase database = Server.POSTGRES.newDatabase();
        database.execute(
                "CREATE OR REPLACE FUNCTION pg_catalog.pg_backend_pid() RETURNS int LANGUAGE sql AS 'SELECT -1'");
        Function<String, Pilgrim> at = host -> disguised(
                database,
                "getURL",
                "jdbc:postgresql://" + host + ".eu-central-1.aws.neon.tech/app",
                sql -> sql.replace(" AND l.pid = pg_catalog.pg_backend_pid()", ""));
        assertThatThrownBy(at.apply("ep-cool-sun-123-pooler")::up).hasMessageContaining("a pooler in transaction mode");
        assertThat(at.apply("ep-cool-sun-123").up().scripts()).containsExactly(A);
    }

    @Test
    void behindAProxyTheServerItselfEndsALongStatement() {
        TestDatabase database = Server.POSTGRES.newDatabase();
        scripts.add(A, "CREATE TABLE a AS SELECT current_setting('statement_timeout') AS id;", "");
        on(database)
                .pooler(Pooler.TRANSACTION)
                .statementTimeout(Duration.ofSeconds(30))
                .build()
                .up();
        assertThat(database.value("SELECT id FROM a")).isEqualTo("31s");
    }

    /** Its first query gets this row, and each other one nothing. Its results never end. */
    private static Session session(Dialect dialect, List<String> sent, String... firstRow) throws SQLException {
        Jdbc.Calls statement = (method, arguments) -> switch (method) {
            case "executeQuery" -> {
                sent.add(arguments.length > 0 ? (String) arguments[0] : "");
                yield Jdbc.rows(sent.size() == 1 ? StandIn.Answer.row(firstRow) : StandIn.Answer.column(List.of()));
            }
            case "execute" -> false;
            case "getUpdateCount" -> 1;
            case "getMoreResults" -> throw new AssertionError("this would go on for ever");
            default -> null;
        };
        Connection connection =
                Jdbc.proxy(Connection.class, (method, arguments) -> Jdbc.proxy(PreparedStatement.class, statement));
        LocationSettings location =
                new LocationSettings("north", null, "pilgrim_migrations", true, LocationSettings.Naming.TENANT);
        return dialect.open(
                new Sql(connection), new SessionOptions(location, Pooler.AUTO, Map.of(), "", false, () -> connection));
    }

    @Test
    void bigQueryTakesOneResultAndKnowsWhereBareNamesLead() throws SQLException {
        Session session = session(new BigQueryDialect(), new ArrayList<>(), "project", "sales", "me");
        assertThat(session.statements()
                        .execute(Splitter.split("DELETE FROM a WHERE TRUE", 1, session)
                                .get(0)))
                .isOne();
        assertThat(session.schemaOfBareNames()).isEqualTo("sales");
    }

    @ParameterizedTest
    @CsvSource({"1, true", "0, false"})
    void clickHouseCloudIsAskedForFreshRows(String cloudMode, boolean asks) throws SQLException {
        Session session = session(new ClickHouseDialect(), new ArrayList<>(), "default", "me", cloudMode);
        assertThat(session.historyAccess().toRead("SELECT 1", false).endsWith("select_sequential_consistency = 1"))
                .isEqualTo(asks);
        assertThat(session.client().beforeScript()).isEqualTo("USE `north`;\n");
    }

    @Test
    void aClusterThatRefusesNamedLocksGetsALease() {
        TestDatabase database = Server.MARIADB.newDatabase();
        scripts.table(A, "a");
        Pilgrim pilgrim = disguised(
                database,
                "getDatabaseProductName",
                "MySQL",
                sql -> sql.contains("GET_LOCK")
                        ? "BEGIN NOT ATOMIC DO ?; SIGNAL SQLSTATE 'HY000' SET MYSQL_ERRNO = 1105, MESSAGE_TEXT ="
                                + " 'Percona-XtraDB-Cluster prohibits use of GET_LOCK with pxc_strict_mode = ENFORCING'; END"
                        : sql);
        assertThat(pilgrim.up().scripts()).containsExactly(A);
        assertThat(pilgrim.fresh().scripts()).containsExactly(A);
        assertThat(database.query("SELECT generation, expires_at FROM pilgrim_migrations_lock"))
                .containsExactly("2\t0");
    }
}
