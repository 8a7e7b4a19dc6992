package dev.pilgrim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pilgrim.api.SchemaOutcome;
import dev.pilgrim.testing.Installation;
import dev.pilgrim.testing.Scripts;
import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import java.io.StringWriter;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** On PostgreSQL, one set of scripts has one history, whatever the search path and the user. */
class SearchPathTest extends DatabaseTest {
    @Override
    Installation installation() {
        return Server.POSTGRES;
    }

    @BeforeEach
    void aScriptThatCouldRunTwice() {
        scripts.add(B, "CREATE TABLE IF NOT EXISTS t (id int); INSERT INTO t VALUES (1);", "DROP TABLE t;");
    }

    private Pilgrim with(String arguments) {
        return builder().url(database.url() + "?" + arguments).build();
    }

    private TestDatabase userWithOwnSchema(String name) {
        String user = name + "_" + database.name();
        database.execute(
                "CREATE ROLE " + user + " LOGIN PASSWORD 'user-secret'", "CREATE SCHEMA AUTHORIZATION " + user);
        return database.as(user, "user-secret");
    }

    private List<String> histories() {
        return database.query("SELECT schemaname FROM pg_tables WHERE tablename = 'pilgrim_migrations' ORDER BY 1");
    }

    @Test
    void aScriptThatCreatesTheFirstSchemaOfThePathKeepsItsHistory() {
        scripts.add(A, "CREATE SCHEMA app;", "");
        Pilgrim pilgrim = with("search_path=app,public");
        pilgrim.up();
        scripts.add(C, "INSERT INTO t VALUES (2);", "");
        assertThat(pilgrim.up().scripts()).containsExactly(C);
        assertThat(pilgrim.validate().current()).isEqualTo(C);
        assertThat(ids("app.t")).containsExactly("1", "2");
        assertThat(histories()).containsExactly("public");
    }

    @Test
    void aPathThatGainsASchemaIsRefusedAndTheAdviceLeadsToTheFirstHistory() {
        pilgrim().up();
        database.execute("CREATE SCHEMA app");
        assertThatThrownBy(with("search_path=app,public")::up)
                .hasMessageContaining("To go on with it, set `schema` to public");
        assertThat(builder()
                        .url(database.url() + "?search_path=app,public")
                        .schema("public")
                        .build()
                        .up()
                        .scripts())
                .isEmpty();
        assertThat(histories()).containsExactly("public");
    }

    @Test
    void anotherUserIsToldOfTheServicesHistory() {
        TestDatabase service = userWithOwnSchema("service");
        builder().url(service.url()).build().up();
        assertThatThrownBy(pilgrim()::up).hasMessageContaining("`schema` to " + service.user());
        String owner = "owner_" + database.name();
        database.execute(
                "CREATE ROLE " + owner + " LOGIN PASSWORD 'user-secret'", "GRANT CREATE ON SCHEMA public TO " + owner);
        PilgrimBuilder withoutRights =
                builder().url(database.as(owner, "user-secret").url());
        assertThatThrownBy(withoutRights.build()::up).hasMessageContaining("`schema` to " + service.user());
        assertThat(histories()).containsExactly(service.user());
        assertThat(withoutRights
                        .directory(Scripts.create().table(B, "other").location())
                        .build()
                        .up()
                        .scripts())
                .containsExactly(B);
    }

    @Test
    void servicesAndTenantsThatNameTheirSchemaGetTheirOwn() {
        database.execute("CREATE SCHEMA t1", "CREATE SCHEMA t2");
        builder()
                .directory(Scripts.create().table(B, "shared").location())
                .build()
                .up();
        List<Pilgrim> tenants = List.of(
                with("search_path=t1,public"),
                with("currentSchema=t2"),
                builder()
                        .url(userWithOwnSchema("t3").url() + "?search_path=$user")
                        .build(),
                builder()
                        .url(userWithOwnSchema("t4").url() + "?search_path=$user")
                        .build());
        assertThat(Warnings.during(() -> tenants.forEach(Pilgrim::up))).isEmpty();
        assertThat(histories()).hasSize(5);
    }

    @Test
    void usersWhoEachHaveASchemaGetTheirOwn() {
        builder().url(userWithOwnSchema("one").url()).build().up();
        assertThat(builder().url(userWithOwnSchema("two").url()).build().up().scripts())
                .containsExactly(B);
    }

    @Test
    void aSchemaInTheUrlBesideTheSameScriptsInPublicIsADoubt() {
        pilgrim().up();
        database.execute("CREATE SCHEMA app");
        assertThatThrownBy(builder()
                        .url(database.url() + "?search_path=app")
                        .strictChecks(true)
                        .build()::up)
                .hasMessageContaining("lists these scripts too");
        assertThat(Warnings.during(with("search_path=app")::up)).hasSize(1);
    }

    @Test
    void anOldToolsHistoryInAnotherSchemaIsNamed() {
        database.execute(
                "CREATE SCHEMA app; CREATE TABLE app.t (id int); CREATE TABLE app.schema_migrations (version text); INSERT INTO app.schema_migrations VALUES ('1')");
        Scripts old = Scripts.create().write("1_t.sql", "-- migrate:up\nCREATE TABLE t (id int);\n-- migrate:down\n");
        assertThatThrownBy(builder().layout("dbmate").directory(old.location()).build()::up)
                .hasMessageContaining("`schema` to app");
    }

    @Test
    void aTypeThatTakesAColumnAlongIsALossAndAnExtensionsTableIsNoDoubt() {
        database.execute(
                "CREATE TYPE state AS ENUM ('a'); CREATE TABLE orders (s state); INSERT INTO orders VALUES ('a')");
        scripts.add(A, "DROP TYPE IF EXISTS state CASCADE;", "");
        assertThatThrownBy(pilgrim()::up).hasMessageContaining("drops a column of the table public.orders");
        scripts.delete(A);
        database.execute("CREATE EXTENSION citext; ALTER EXTENSION citext ADD TABLE orders");
        assertThat(builder().strictChecks(true).build().up().scripts()).containsExactly(B);
    }

    private static final String SHARED =
            "CREATE SCHEMA t1; CREATE EXTENSION citext; CREATE TABLE orders (id int PRIMARY KEY); INSERT INTO orders VALUES (7);"
                    + " CREATE VIEW v AS SELECT 1; CREATE FUNCTION f(citext) RETURNS int LANGUAGE sql AS 'SELECT 1'";

    private void upInTenant() {
        SchemaOutcome.requireAll(pilgrim().eachSchema(List.of("t1"), 1, Pilgrim::up));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "SET search_path TO public; UPDATE orders SET id = id * 100;",
                "SELECT set_config('search_path', 'public', true); INSERT INTO orders VALUES (8);",
                "CREATE TABLE orders (id int); SET search_path = public, t1; ALTER TABLE orders ADD IF NOT EXISTS x int;",
                "CREATE PROCEDURE bump() LANGUAGE plpgsql AS 'BEGIN UPDATE orders SET id = id * 100; END'; CALL bump();",
                "DO $$ BEGIN EXECUTE 'UPDATE orders SET id = id * 2'; END $$;",
                "CREATE TABLE orders (id int); CREATE FUNCTION seed() RETURNS void LANGUAGE sql SET search_path = public AS 'INSERT INTO orders VALUES (8)'; SELECT seed();",
                "DO $$ BEGIN EXECUTE format('DELETE FROM %I', 'orders'); END $$;",
                "CREATE FUNCTION wipe() RETURNS void LANGUAGE sql AS 'DELETE FROM orders'; SELECT wipe();"
            })
    void aBareNameDoesNotLeadATenantToASharedTable(String up) {
        database.execute(SHARED);
        scripts.add(C, up, "");
        assertThatThrownBy(this::upInTenant)
                .hasMessageContainingAll(C + ", line 2 would change public.", "Nothing was run");
        assertThat(database.query("SELECT * FROM orders")).containsExactly("7");
    }

    @Test
    void aTenantsTableThatIsCreatedOnAnotherPathIsADoubt() {
        database.execute(SHARED);
        scripts.add(C, "SET search_path = public; CREATE TABLE IF NOT EXISTS other (id int);", "");
        assertThatThrownBy(() -> SchemaOutcome.requireAll(
                        builder().strictChecks(true).build().eachSchema(List.of("t1"), 1, Pilgrim::up)))
                .hasMessageContaining("would change public.other");
        upInTenant();
        assertThat(ids("public.other")).isEmpty();
    }

    @Test
    void aTenantMayChangeItsPathAndCallRoutinesThatNameWhatIsShared() {
        database.execute(
                SHARED, "CREATE FUNCTION register() RETURNS void LANGUAGE sql AS 'UPDATE orders SET id = id + 1'");
        scripts.add(C, """
        SELECT register();
        CREATE PROCEDURE bump() LANGUAGE sql AS 'UPDATE t SET id = 2; UPDATE public.orders SET id = id + 1'; CALL bump();
        SET search_path = public; CREATE EXTENSION IF NOT EXISTS citext; INSERT INTO orders VALUES (9) ON CONFLICT (id) DO UPDATE SET id = 9;
        UPDATE t1.t SET id = id + 1; RESET search_path; UPDATE t SET id = id + 1;""", "");
        upInTenant();
        assertThat(database.query("SELECT o.id, t.id FROM orders o, t1.t")).containsExactly("9\t4");
    }

    @Test
    void aTenantDropsOnlyItsOwnAndStillSeesWhatIsShared() {
        database.execute(SHARED);
        scripts.add(C, """
   CREATE TABLE c (name citext, id int REFERENCES orders); INSERT INTO c SELECT 'é', id FROM orders;
   /* é */ DROP TABLE IF EXISTS absent, "orders" CASCADE; DROP VIEW IF EXISTS v; DROP FUNCTION IF EXISTS g(int, int), f(citext);
   ALTER TABLE IF EXISTS orders DROP id; DO $$ BEGIN IF true THEN DROP TABLE IF EXISTS orders CASCADE; END IF; END $$;
   CREATE TEMP TABLE v (i int); DROP TABLE v; CREATE TABLE orders (i int); TRUNCATE orders; DROP TABLE orders;""", "");
        StringWriter dryRun = new StringWriter();
        builder().schema("t1").build().dryRun(dryRun).up();
        assertThat(dryRun.toString()).contains("DROP VIEW IF EXISTS \"t1\".v;");
        upInTenant();
        assertThat(database.query("SELECT id, f('x') FROM orders, v")).containsExactly("7\t1");
        assertThat(ids("t1.c")).containsExactly("7");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "DROP TABLE orders;",
                "TRUNCATE orders;",
                "DELETE FROM orders WHERE id > 0;",
                "UPDATE orders SET id = 0;",
                "ALTER TABLE orders RENAME TO x;",
                "SELECT current_setting('search_path'); DROP TABLE orders;",
                "SELECT set_config('timezone', 'UTC', false) /* search_path */; DROP TABLE orders;",
                "DO $$ BEGIN EXECUTE 'DROP TABLE IF EXISTS ' || 'orders'; END $$;",
                "CREATE FUNCTION wipe() RETURNS void LANGUAGE sql AS 'TRUNCATE orders'; SELECT wipe();"
            })
    void aTenantCannotDestroyASharedTableUnlessItNamesItsSchema(String up) {
        database.execute(SHARED);
        upInTenant();
        scripts.add(C, up, "");
        assertThatThrownBy(this::upInTenant).hasMessageContaining("Nothing of this script is applied");
        assertThat(ids("orders")).containsExactly("7");
        scripts.add(
                C, "DO $$ BEGIN EXECUTE 'TRUNCATE public.orders'; END $$; SET search_path = public; DROP VIEW v;", "");
        upInTenant();
        assertThat(ids("orders")).isEmpty();
    }

    @Test
    void oneTableOfTheSameNameDoesNotMakeATenant() {
        scripts.table(A, "a").table(B, "b");
        pilgrim().up();
        database.execute("CREATE SCHEMA app; CREATE TABLE app.b (id int); ALTER DATABASE " + database.name()
                + " SET search_path = app");
        assertThatThrownBy(() -> pilgrim().up(1))
                .hasMessageContainingAll("The history is in the schema public", "set `schema` to public");
    }

    @Test
    void aHistoryBesideItsTablesIsNoOtherSchemas() {
        scripts.delete(B).table(A, "a");
        pilgrim().up();
        database.execute("CREATE SCHEMA t1; CREATE TABLE t1.a AS SELECT 1 id");
        assertThatThrownBy(builder().schema("t1").historySchema("public").build()::down)
                .hasMessageContaining("is that of the schema public");
        database.execute("CREATE SCHEMA meta; ALTER TABLE pilgrim_migrations SET SCHEMA meta");
        assertThat(builder()
                        .schema("public")
                        .historySchema("meta")
                        .build()
                        .down()
                        .scripts())
                .containsExactly(A);
    }

    @Test
    void aHistoryThatThisUserCannotReadIsADoubt() {
        String user = "second_" + database.name();
        database.execute("CREATE SCHEMA first; CREATE ROLE " + user + " LOGIN PASSWORD 'x'; CREATE SCHEMA " + user
                + " AUTHORIZATION " + user);
        scripts.delete(B).add(A, "SELECT 1;", "");
        builder().schema("first").build().up();
        PilgrimBuilder second = builder().url(database.as(user, "x").url()).strictChecks(true);
        assertThatThrownBy(second.build()::up).hasMessageContaining("cannot read whether first.pilgrim_migrations");
        assertThat(second.schema(user).build().up().scripts()).containsExactly(A);
    }
}
