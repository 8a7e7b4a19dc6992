package dev.pilgrim.flyway;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.pilgrim.Pilgrim;
import dev.pilgrim.PilgrimBuilder;
import dev.pilgrim.api.Repair;
import dev.pilgrim.api.RunResult;
import dev.pilgrim.testing.PgDump;
import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Two sets of Flyway's scripts in one schema, each with its own table of Flyway's. */
@ParameterizedClass
@EnumSource(names = {"POSTGRES", "MARIADB", "H2", "SQLITE"})
class SeveralHistoriesTest {
    private final Server server;
    private final TestDatabase database;
    private final FlywayProject orders = service("orders").set("table=orders_history");
    private final FlywayProject users = service("users");

    SeveralHistoriesTest(Server server) {
        this.server = server;
        this.database = server.newDatabase();
    }

    private static FlywayProject service(String name) {
        return new FlywayProject()
                .set("baselineOnMigrate=true", "baselineVersion=0", "postgresql.transactional.lock=false")
                .write("V1__init.sql", "CREATE TABLE " + name + " (n INT); INSERT INTO " + name + " VALUES (1);")
                .write("V2__more.sql", "UPDATE " + name + " SET n = n * 10;");
    }

    private void assertDone(TestDatabase target, String value) {
        for (FlywayProject service : List.of(orders, users)) {
            assertThat(service.builder(target).strictChecks(true).build().up().scripts())
                    .isEmpty();
            service.pilgrim(target).validate();
            assertThat(service.flyway(target).migrate().migrationsExecuted).isZero();
        }
        assertThat(target.query("SELECT n FROM orders UNION ALL SELECT n FROM users"))
                .containsExactly(value, value);
    }

    @ParameterizedTest
    @CsvSource({"true, true", "true, false", "false, true", "false, false"})
    void eachGetsItsOwnHistoryDespiteEqualNames(boolean ordersFirst, boolean flywayFirst) {
        List<FlywayProject> services = ordersFirst ? List.of(orders, users) : List.of(users, orders);
        if (flywayFirst) {
            services.forEach(service -> service.flyway(database).migrate());
        }
        services.forEach(service -> service.pilgrim(database).up());
        assertDone(database, "10");
        orders.write("V3__last.sql", "UPDATE orders SET n = n + 1;");
        users.write("V3__last.sql", "UPDATE users SET n = n + 1;");
        services.forEach(
                service -> assertThat(service.pilgrim(database).up().scripts()).containsExactly("V3__last.sql"));
        assertDone(database, "11");
        assertThat(database.tables())
                .contains(
                        "pilgrim_migrations", ordersFirst ? "pilgrim_flyway_schema_history" : "pilgrim_orders_history");
    }

    @Test
    void theOnlyRowOfAKilledRunStaysWithItsSet() {
        users.flyway(database).migrate();
        orders.pilgrim(database).up(1);
        database.execute(
                "DROP TABLE orders",
                "DELETE FROM " + (server == Server.H2 ? "\"orders_history\"" : "orders_history") + " WHERE "
                        + (server == Server.H2 ? "\"version\"" : "version") + " = '1'",
                "UPDATE pilgrim_migrations SET state = 'applying', active_run = 'dead', stop_checksum = NULL WHERE script LIKE 'V1%'");
        users.pilgrim(database).up();
        assertThat(database.query("SELECT state FROM pilgrim_migrations WHERE script LIKE 'V1%'"))
                .containsExactly("applying");
        orders.pilgrim(database).up();
        assertDone(database, "10");
    }

    @Test
    void theSecondSetKeepsItsHistoryAfterAConversion(@TempDir Path folder) {
        users.pilgrim(database).up();
        orders.pilgrim(database).up();
        assertThatThrownBy(() -> orders.builder(database)
                        .flyway(Map.of("target", "1"))
                        .build()
                        .tools()
                        .convertInto(folder))
                .hasMessageContaining("target");
        orders.pilgrim(database).tools().convertInto(folder);
        PilgrimBuilder converted = Pilgrim.builder().url(database.url()).directory(folder.toString());
        assertThatThrownBy(converted.build()::up).message().containsIgnoringCase("`table` to pilgrim_orders_history");
        assertThatThrownBy(() -> converted.build().repair(Repair.ACCEPT_DRIFT))
                .hasMessageContaining("another set of scripts");
        assertThat(converted
                        .table("pilgrim_orders_history")
                        .adoptTable("orders_history")
                        .build()
                        .up()
                        .scripts())
                .isEmpty();
        assertDone(database, "10");
    }

    @Test
    void bothMayStartAtOnceOnAnEmptyDatabase() {
        for (int round = 0; round < 3; round++) {
            TestDatabase target = server.newDatabase();
            CompletableFuture<RunResult> other = CompletableFuture.supplyAsync(orders.pilgrim(target)::up);
            assertThat(users.pilgrim(target).up().scripts()).hasSize(2);
            assertThat(other.join().scripts()).hasSize(2);
            assertDone(target, "10");
        }
    }

    @Test
    void tablesThatAreNamedMayListEqualNames() {
        orders.flyway(database).migrate();
        users.flyway(database).migrate();
        orders.builder(database).table("of_orders").build().up();
        assertThat(users.builder(database).table("of_users").build().up().scripts())
                .isEmpty();
    }

    @Test
    void anEditedScriptIsStillDriftBesideAnotherSet() {
        orders.pilgrim(database).up();
        users.pilgrim(database).up();
        orders.write("V2__more.sql", "UPDATE orders SET n = n * 20;");
        assertThatThrownBy(orders.pilgrim(database)::up).hasMessageContaining("V2__more.sql");
        assertThat(database.tables()).doesNotContain("pilgrim_orders_history");
    }

    @Test
    void aScriptThatAnotherTableListsIsNeverRun() {
        FlywayProject root = new FlywayProject().withAccount();
        root.flyway(database).migrate();
        new FlywayProject()
                .withCents()
                .set("table=seed_history", "baselineOnMigrate=true")
                .flyway(database)
                .migrate();
        root.write("seed/V2__Cents.sql", "UPDATE acct SET cents = cents * 100;");
        assertThatThrownBy(root.builder(database).allowExistingTables(true).build()::up)
                .hasMessageContainingAll("V2__Cents.sql", "seed_history");
        assertThat(database.value("SELECT cents FROM acct")).isEqualTo("500");
    }

    @Test
    void aForgottenTableSettingIsNoSecondSet() {
        orders.flyway(database).migrate();
        orders.settings.keySet().removeAll(List.of("flyway.table", "flyway.baselineOnMigrate"));
        assertThatThrownBy(orders.pilgrim(database)::up).hasMessageContaining("`adopt-table` to orders_history");
    }

    @Test
    void eachOfFlywaysSchemasIsComparedDumpedAndEmptied(@TempDir Path folder) throws IOException {
        assumeTrue(server == Server.POSTGRES || server == Server.H2, "a schema is a database there");
        PgDump.required(database);
        FlywayProject project = new FlywayProject()
                .set("schemas=app,audit")
                .write("V1__a.sql", "CREATE TABLE t (id INT); CREATE TABLE \"audit\".trail (id INT);");
        Pilgrim pilgrim = project.builder(database)
                .scratchUrl(server == Server.H2 ? "" : server.newDatabase().url())
                .build();
        pilgrim.up();
        assertThat(pilgrim.tools().drift().list()).isEmpty();
        Path file = folder.resolve("schema.sql");
        pilgrim.tools().dump(file);
        assertThat(Files.readString(file)).containsIgnoringCase("trail");
        TestDatabase loaded = server.newDatabase();
        project.pilgrim(loaded).tools().load(file);
        assertThat(loaded.query("SELECT * FROM \"audit\".trail")).isEmpty();
        database.execute("CREATE TABLE \"audit\".by_hand (id INT)");
        assertThat(pilgrim.tools().drift().toMap().toString()).containsIgnoringCase("by_hand");
        assertThat(pilgrim.fresh().scripts()).hasSize(1);
        assertThat(pilgrim.tools().drift().list()).isEmpty();
        project.flyway(database).validate();
    }
}
