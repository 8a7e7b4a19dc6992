package dev.pilgrim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.pilgrim.api.SchemaOutcome;
import dev.pilgrim.api.ScriptState;
import dev.pilgrim.api.SettingsException;
import dev.pilgrim.testing.Scripts;
import dev.pilgrim.testing.Server;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Where the scripts and the history go, on the databases that have schemas. */
abstract class SchemaContract extends DatabaseTest {
    private String meta;
    private String app;

    @BeforeEach
    void twoScripts() {
        assumeTrue(
                List.of(Server.POSTGRES, Server.MARIADB, Server.MYSQL, Server.H2)
                        .contains(server()),
                "it has no such schemas");
        // On MySQL a schema is a database, and so shares its name with the whole server.
        String suffix = database.host().isEmpty() ? "" : "_" + database.name();
        meta = "meta" + suffix;
        app = "app" + suffix;
        scripts.table(A, "a").add(B, "INSERT INTO a VALUES (1);", "DELETE FROM a;");
    }

    private List<String> historyIn(String schema) {
        return database.query("SELECT script FROM " + schema + ".pilgrim_migrations ORDER BY applied_order");
    }

    @Test
    void theHistorySchemaMovesTheHistoryAlone() {
        database.execute("CREATE SCHEMA " + meta);
        Pilgrim apart = builder().historySchema(meta).build();
        assertThat(apart.up().scripts()).containsExactly(A, B);
        assertThat(apart.up().scripts()).isEmpty();
        assertThat(database.tables()).containsExactly("a");
        assertThat(apart.fresh().scripts()).containsExactly(A, B);
        assertThat(apart.down().scripts()).containsExactly(B);
        assertThat(historyIn(meta)).containsExactly(A);
        assertThatThrownBy(() -> apart.eachSchema(List.of(meta), 1, Pilgrim::up))
                .isInstanceOf(SettingsException.class);
    }

    @Test
    void missingSchemasAreCreatedOnRequestAndOnlyByAWrite() {
        PilgrimBuilder settings = builder().schema(app).historySchema(meta);
        assertThatThrownBy(settings.build()::up).hasMessageContaining("create-schema");
        Pilgrim creating = settings.createSchema(true).build();
        assertThat(creating.status().scripts(ScriptState.PENDING)).hasSize(2);
        StringWriter dryRun = new StringWriter();
        creating.dryRun(dryRun).up();
        assertThat(dryRun.toString()).contains("CREATE SCHEMA");
        assertThatThrownBy(builder().schema(app).build()::status).hasMessageContaining("does not exist");
        creating.up();
        assertThat(ids(app + ".a")).containsExactly("1");
        assertThat(historyIn(meta)).containsExactly(A, B);
        assertThat(database.tables()).isEmpty();
    }

    @Test
    void anOldHistoryIsAdoptedIntoTheHistorySchema() {
        database.execute(
                "CREATE TABLE schema_migrations (version VARCHAR(20))", "INSERT INTO schema_migrations VALUES ('1')");
        Scripts old = Scripts.create().write("1_t.sql", "-- migrate:up\nCREATE TABLE x (id INT);\n-- migrate:down\n");
        builder()
                .layout("dbmate")
                .directory(old.location())
                .historySchema(meta)
                .createSchema(true)
                .build()
                .up();
        assertThat(historyIn(meta)).containsExactly("1_t.sql");
        assertThat(database.tables()).containsExactly("schema_migrations");
    }

    @Test
    void settingOrRemovingTheHistorySchemaStartsNoSecondHistory() {
        Pilgrim apart = builder().historySchema(meta).createSchema(true).build();
        pilgrim().up();
        assertThatThrownBy(apart::up).hasMessageContaining("Remove `history-schema`");
        database.execute("DROP TABLE a", "DROP TABLE pilgrim_migrations");
        apart.up();
        assertThatThrownBy(pilgrim()::up).message().containsIgnoringCase("`history-schema` to " + meta);
        assertThatThrownBy(builder()
                        .schema(app)
                        .historySchema(meta)
                        .createSchema(true)
                        .build()::up)
                .hasMessageContaining("a history of its own");
        assertThat(builder()
                        .schema(app)
                        .historySchema(meta)
                        .table("of_app")
                        .createSchema(true)
                        .build()
                        .up()
                        .scripts())
                .containsExactly(A, B);
        assertThat(ids("a")).containsExactly("1");
    }

    @Test
    void freshKeepsASchemaWhoseHistoryIsKeptApart() {
        pilgrim().up();
        builder().schema(app).historySchema(meta).createSchema(true).build().up();
        database.execute("INSERT INTO " + app + ".a VALUES (7)");
        pilgrim().fresh();
        assertThat(ids(app + ".a")).contains("7");
    }

    @Test
    void aTenantWithoutTheScriptsTablesGetsNoBaseline() {
        database.execute("CREATE SCHEMA " + app, "CREATE TABLE " + app + ".a (id INT)", "CREATE SCHEMA " + meta);
        assertThatThrownBy(() -> SchemaOutcome.requireAll(
                        builder().strictChecks(true).build().eachSchema(List.of(app), 1, Pilgrim::up)))
                .hasMessageContaining("baseline ID --schemas ");
        List<SchemaOutcome<List<String>>> outcomes =
                pilgrim().eachSchema(List.of(app, meta), 1, tenant -> tenant.baselineTo(A));
        assertThatThrownBy(() -> SchemaOutcome.requireAll(outcomes))
                .hasMessageContainingAll("1 of 2", "has none of the tables");
        assertThat(builder().schema(meta).build().up().scripts()).containsExactly(A, B);
    }

    @Test
    void schemasThatAreNamedEachGetTheirOwnHistory() {
        pilgrim().up();
        assertThat(builder()
                        .schema(app)
                        .createSchema(true)
                        .strictChecks(true)
                        .build()
                        .up()
                        .scripts())
                .containsExactly(A, B);
        database.execute("CREATE SCHEMA " + meta, "CREATE TABLE " + meta + ".a (id INT)");
        assertThat(builder().schema(meta).build().baseline()).containsExactly(A, B);
    }

    @Test
    void aFirstRunSparesRowsInAnotherSchemaAndInsideBlocks() {
        database.execute(
                "CREATE SCHEMA " + app,
                "CREATE TABLE " + app + ".orders (id INT)",
                "INSERT INTO " + app + ".orders VALUES (1)");
        List<String> ways = new ArrayList<>(List.of("DROP TABLE APP.orders;", "DROP SCHEMA APP CASCADE;"));
        ways.addAll(
                switch (server()) {
                    case POSTGRES ->
                        List.of(
                                "SET search_path = APP; TRUNCATE orders;",
                                "DO $$ BEGIN EXECUTE 'DROP TABLE \"APP\".orders'; END $$;",
                                "SET search_path = APP; DO $$ BEGIN EXECUTE format('DROP TABLE %I', 'ord' || 'ers'); END $$;",
                                "CREATE FUNCTION f() RETURNS void LANGUAGE sql AS 'DELETE FROM APP.orders'; SELECT f();",
                                "WITH d AS (DELETE FROM APP.orders RETURNING id) SELECT 1;");
                    case H2 ->
                        List.of("SET SCHEMA APP; DROP TABLE orders;", "EXECUTE IMMEDIATE 'DROP TABLE APP.orders';");
                    default ->
                        List.of(
                                "USE `APP`;\n/*!40000 DROP TABLE IF EXISTS `orders` */;",
                                "SET @s = 'DROP TABLE APP.orders'; PREPARE s FROM @s; EXECUTE s;",
                                "CREATE PROCEDURE p() BEGIN DELETE o FROM APP.orders o; END; CALL p();",
                                "CREATE OR REPLACE TABLE APP.orders (id INT);");
                });
        for (String way : ways) {
            scripts.add(C, way.replace("APP", app), "");
            assertThatThrownBy(pilgrim()::up, way).hasMessageContaining("no history accounts for");
        }
        scripts.add(
                C,
                server() == Server.POSTGRES
                        ? "CREATE FUNCTION f() RETURNS void LANGUAGE sql AS 'DELETE FROM " + app + ".orders';"
                        : server() == Server.H2 ? "SELECT 1;" : "CREATE PROCEDURE p() DELETE FROM " + app + ".orders;",
                "");
        assertThat(pilgrim().up().scripts()).hasSize(3);
        assertThat(ids(app + ".orders")).containsExactly("1");
    }

    @Test
    void freshRefusesToBreakAnotherSchemasKey() {
        Pilgrim own = builder().schema(app).createSchema(true).build();
        own.up();
        database.execute("CREATE TABLE child (id INT, FOREIGN KEY (id) REFERENCES " + app + ".a (id))");
        assertThatThrownBy(own::fresh).hasMessageContaining("Other objects depend");
        assertThatThrownBy(own::dropDatabase).isInstanceOf(SettingsException.class);
        database.execute("DROP TABLE child");
        assertThat(own.fresh().scripts()).containsExactly(A, B);
    }
}
