package dev.pilgrim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeFalse;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.pilgrim.api.Finding;
import dev.pilgrim.api.Repair;
import dev.pilgrim.api.SchemaOutcome;
import dev.pilgrim.testing.Folders;
import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import java.io.IOException;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** No command changes what stands around its target, as the owner or as a superuser. In the scripts, DB stands for a database. */
abstract class BystanderContract extends DatabaseTest {
    private static final List<String> POSTGRES_WAYS = List.of(
            "DROP DATABASE DB;",
            "ALTER DATABASE DB SET search_path = gone;",
            "ALTER DATABASE \"DB\" CONNECTION LIMIT 50;",
            "REVOKE TEMPORARY ON DATABASE DB FROM PUBLIC;",
            "ALTER ROLE {role} IN DATABASE DB SET statement_timeout = 1;",
            "ALTER ROLE {role} PASSWORD 'other';",
            "DO $$ BEGIN EXECUTE format('ALTER %s %I SET search_path = gone', 'DATA' || 'BASE', 'DB'); END $$;",
            "CREATE FUNCTION f() RETURNS void LANGUAGE sql AS 'ALTER ROLE {role} CONNECTION LIMIT 1'; SELECT f();",
            "CREATE TABLE t (id int); CREATE INDEX CONCURRENTLY ON t (id); ALTER ROLE {role} CONNECTION LIMIT 1;",
            "DO $$ BEGIN COMMIT; ALTER ROLE {role} CONNECTION LIMIT 1; COMMIT; END $$;",
            "CREATE TABLE todo AS SELECT 'ALTER DATABASE DB CONNECTION LIMIT 9' q; DO $$ DECLARE r record; BEGIN FOR r IN SELECT q FROM todo LOOP EXECUTE r.q; COMMIT; END LOOP; END $$;",
            "ALTER SYSTEM SET work_mem = '5MB';",
            "COMMENT ON ROLE {role} IS 'changed';",
            "CREATE EXTENSION dblink; SELECT dblink_exec('{link}', 'DELETE FROM orders');",
            "COPY (SELECT 1) TO PROGRAM 'true';");
    private static final String FOREIGN_TABLE =
            "CREATE EXTENSION postgres_fdw; CREATE SERVER s FOREIGN DATA WRAPPER postgres_fdw OPTIONS ({options});"
                    + " CREATE USER MAPPING FOR PUBLIC SERVER s OPTIONS ({login}); IMPORT FOREIGN SCHEMA public LIMIT TO (orders) FROM SERVER s INTO public;";
    private static final List<String> MYSQL_WAYS = List.of(
            "CREATE DATABASE /*!32312 IF NOT EXISTS*/ `DB`;\nUSE `DB`;\nDROP TABLE IF EXISTS `orders`;",
            "DROP DATABASE IF EXISTS DB;",
            "ALTER SCHEMA DB CHARACTER SET latin1;",
            "TRUNCATE `DB` /* there */ . `orders`;",
            "/*!40000 DELETE FROM DB.orders */;",
            "SET sql_mode = 'ANSI_QUOTES'; UPDATE \"DB\".orders SET id = 8;",
            "CREATE TABLE t (id INT); INSERT INTO t VALUES (1); DELETE o FROM t JOIN DB.orders o ON o.id > t.id;",
            "CREATE TABLE t (id INT); INSERT INTO t VALUES (1); UPDATE t JOIN t u ON u.id = t.id, DB.orders o SET o.id = 8;",
            "CREATE TABLE t (id INT); ALTER TABLE t ALTER id SET DEFAULT 1, RENAME TO DB.t;",
            "RENAME TABLE DB.orders TO taken;",
            "CREATE TABLE t (id INT); INSERT INTO t VALUES (1); UPDATE t JOIN DB.orders ON orders.id > t.id SET t.id = 2, orders.id = 8;",
            "CREATE PROCEDURE DB.p() SELECT 1;",
            "CREATE PROCEDURE p() CALL q(); CREATE PROCEDURE q() DELETE FROM DB.orders; CALL p();",
            "CREATE VIEW v AS SELECT * FROM DB.orders; CREATE VIEW w AS SELECT * FROM v; DELETE FROM w;",
            "CREATE TABLE t (id INT); CREATE TRIGGER g AFTER INSERT ON t FOR EACH ROW DELETE FROM DB.orders; RENAME TABLE t TO u; INSERT INTO u VALUES (1);",
            "CREATE EVENT e ON SCHEDULE AT NOW() DO DELETE FROM DB.orders;",
            "CALL DB.clear();",
            "CREATE VIEW w AS SELECT 1 AS id; ALTER VIEW w AS SELECT * FROM DB.orders; UPDATE w SET id = 8;",
            "SET @s = CONCAT('DELETE FROM ', REVERSE('{reversed}'), '.orders'); PREPARE s FROM @s; EXECUTE s;",
            "CREATE PROCEDURE p(d TEXT) BEGIN SET @s = CONCAT('DELETE FROM `', d, '`.orders'); PREPARE s FROM @s; EXECUTE s; END; CALL p('DB');",
            "SET GLOBAL max_connect_errors = 77;",
            "GRANT SELECT ON DB.* TO {role};",
            "ALTER USER {role} IDENTIFIED BY 'other';",
            "DROP USER {role};");

    private Bystanders bystanders;
    private TestDatabase scratch;

    @BeforeEach
    void surround() {
        assumeTrue(
                List.of(Server.POSTGRES, Server.MYSQL, Server.MARIADB).contains(server()),
                "its neighbours are of other kinds");
        assumeFalse(
                installation().isLikeProduction(), "it makes an owner of its own, and needs an administrator for that");
        bystanders = new Bystanders(installation(), database);
        scratch = installation().newDatabase();
    }

    private boolean isPostgres() {
        return server() == Server.POSTGRES;
    }

    private PilgrimBuilder as(TestDatabase user) {
        return builder().url(user.url()).scratchUrl(user.named(scratch.name()).url());
    }

    private String naming(TestDatabase other, String sql) {
        return sql.replace("{options}", "host '127.0.0.1', port '" + other.port() + "', dbname 'DB'")
                .replace("{login}", "user '" + other.user() + "', password '" + other.password() + "'")
                .replace(
                        "{link}",
                        "host=127.0.0.1 port=" + other.port() + " dbname=DB user=" + other.user() + " password="
                                + other.password())
                .replace("DB", other.name())
                .replace("{role}", bystanders.role)
                .replace("{reversed}", new StringBuilder(other.name()).reverse());
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void noReplayChangesTheTargetOrANeighbourHoweverAScriptNamesIt(boolean asOwner) {
        TestDatabase user = asOwner ? bystanders.owner(scratch) : database;
        database.execute("CREATE TABLE orders (id INT PRIMARY KEY)", "INSERT INTO orders VALUES (5)");
        List<String> ways = new ArrayList<>(isPostgres() ? POSTGRES_WAYS : MYSQL_WAYS);
        if (isPostgres() && !asOwner) {
            ways.add(FOREIGN_TABLE + " DELETE FROM orders;");
            // An older server cannot truncate a foreign table.
            ways.addAll(database.majorVersion() < 14 ? List.of() : List.of(FOREIGN_TABLE + " TRUNCATE orders;"));
        }
        List<String> before = bystanders.state();
        for (String way : ways) {
            scripts.add(A, naming(database, way), "");
            Pilgrim pilgrim = as(user).build();
            pilgrim.baseline();
            assertThatThrownBy(pilgrim.tools()::drift, "%s", way)
                    .as(way)
                    .hasMessageContaining("Nothing outside the scratch database was changed");
            database.execute("DROP TABLE pilgrim_migrations");
            scripts.add(A, "SELECT 1;", naming(bystanders.neighbour, way));
            assertThatThrownBy(as(user).build().tools()::rehearse, "%s", way)
                    .as(way)
                    .hasMessageContaining("Nothing outside the scratch database was changed");
            assertThat(bystanders.state()).as(way).isEqualTo(before);
            assertThat(ids("orders")).as(way).containsExactly("5");
        }
        assertThat(database.tables()).containsExactly("orders");
        assertThat(scratch.tables()).isEmpty();
    }

    @Test
    void aJavaMigrationAndARehearsalWithoutATargetStayInsideToo() {
        String harm = naming(
                bystanders.neighbour, isPostgres() ? "ALTER DATABASE DB CONNECTION LIMIT 50" : "DELETE FROM DB.orders");
        List<String> before = bystanders.state();
        List<Code.Work> ways = List.of(
                context -> context.execute(harm),
                context -> context.connection().prepareStatement(harm).execute(),
                context -> {
                    Statement batch = context.connection()
                            .createStatement()
                            .getConnection()
                            .createStatement();
                    batch.addBatch("DELETE FROM a");
                    batch.addBatch(harm);
                    batch.executeBatch();
                });
        scripts.table(A, "a");
        for (Code.Work way : ways) {
            Pilgrim pilgrim = Pilgrim.builder()
                    .directory(scripts.location())
                    .scratchUrl(scratch.url())
                    .javaMigrations(List.of(Code.of("2024-01-02/1_Code", way)))
                    .build();
            assertThatThrownBy(pilgrim.tools()::rehearse)
                    .hasMessageContainingAll("2024-01-02/1_Code", bystanders.neighbour.name(), "Nothing outside");
        }
        assertThat(bystanders.state()).isEqualTo(before);
    }

    @Test
    void whatOnlyLooksLikeAWayOutIsReplayedAnyNumberOfTimes() {
        String made = "made_" + database.name();
        scripts.add(A, naming(bystanders.neighbour, isPostgres() ? FOREIGN_TABLE + """
                CREATE TABLE copied AS TABLE orders; CREATE SCHEMA DB; CREATE TABLE DB.t (id int); GRANT SELECT ON copied TO {role};
                DO $$ BEGIN EXECUTE format('ALTER DATABASE %I SET work_mem = 5000', current_database()); END $$;
                CREATE EXTENSION dblink; CREATE VIEW remote AS SELECT * FROM dblink('{link}', 'TABLE orders') t (id int);
                DO $$ BEGIN EXECUTE format('UPDATE %I SET id = id', 'copied'); COMMIT; END $$;
CREATE FUNCTION never() RETURNS void LANGUAGE sql AS 'ALTER ROLE {role} NOLOGIN';""" : """
                CREATE DATABASE IF NOT EXISTS DB; CREATE TABLE DB (id INT, role TEXT, stop INT) COMMENT 'DB.orders'; INSERT INTO DB (id) SELECT id FROM DB.orders;
                UPDATE DB JOIN (SELECT id FROM DB.orders) o ON DB.id = o.id SET DB.role = 'DB.example' WHERE DB.id IN (SELECT id FROM DB.orders);
                DELETE DB.* FROM DB; ALTER TABLE DB DROP role; CREATE TABLE copied LIKE DB.orders; GRANT SELECT ON copied TO {role};
                CREATE VIEW v AS SELECT id FROM DB.orders; INSERT INTO copied SELECT id FROM v;
                UPDATE copied c JOIN DB.orders o ON o.id = c.id SET c.id = o.id; DELETE c FROM copied c LEFT JOIN DB.orders o ON o.id = c.id WHERE o.id IS NULL;
                CREATE PROCEDURE never() DELETE FROM DB.orders; CREATE TRIGGER g AFTER DELETE ON copied FOR EACH ROW CALL never();
                CREATE PROCEDURE add_to(t TEXT) BEGIN SET @s = CONCAT('ALTER TABLE ', DATABASE(), '.', t, ' ADD n INT'); PREPARE s FROM @s; EXECUTE s; END; CALL add_to('copied');
                SET @s = IF((SELECT COUNT(*) FROM DB.orders) > 0, 'ALTER TABLE copied ADD m INT', 'SELECT 1'); PREPARE s FROM @s; EXECUTE s;"""), "");
        pilgrim().up();
        List<String> before = bystanders.state();
        for (int i = 0; i < 2; i++) {
            assertThat(as(database)
                            .schema(isPostgres() ? "public" : "")
                            .build()
                            .tools()
                            .drift()
                            .list())
                    .extracting(Finding::subject)
                    .isSubsetOf("extension citext");
        }
        assertThat(bystanders.state()).isEqualTo(before);
        scripts.delete(A)
                .write(
                        B,
                        "-- PILGRIM::UP\nCREATE DATABASE " + made + "; CREATE USER " + made + "; ALTER USER " + made
                                + (isPostgres() ? " PASSWORD" : " IDENTIFIED BY")
                                + " 'x';\n-- PILGRIM::DOWN irreversible\n");
        for (int i = 0; i < 2; i++) {
            assertThat(as(database).build().tools().rehearse().list()).isEmpty();
        }
        assertThat(bystanders.neighbour.query("SELECT id FROM orders")).containsExactly("7");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void everyOtherCommandLeavesThemAsTheyAre(boolean asOwner) throws IOException {
        TestDatabase user = asOwner ? bystanders.owner(scratch) : database;
        String beside = isPostgres() ? "crm" : bystanders.neighbour.name();
        scripts.add(
                        A,
                        "DROP TABLE IF EXISTS orders; CREATE TABLE orders (id INT PRIMARY KEY); INSERT INTO orders SELECT id FROM "
                                + beside + ".orders;",
                        "DROP TABLE orders;")
                .table(B, "b");
        List<String> before = bystanders.state();
        Pilgrim pilgrim = as(user).build();
        List<Runnable> commands = List.of(
                pilgrim::createDatabase,
                () -> pilgrim.dryRun(new StringWriter()).up(),
                pilgrim::up,
                pilgrim::status,
                pilgrim::validate,
                pilgrim::downLastRun,
                () -> pilgrim.upTo(A),
                pilgrim::redo,
                pilgrim::reset,
                pilgrim::fresh,
                pilgrim::fresh,
                pilgrim::baseline,
                pilgrim::adopt,
                () -> pilgrim.repair(Repair.ACCEPT_DRIFT),
                pilgrim.tools()::lint,
                pilgrim.tools()::diagram,
                pilgrim.tools()::rehearse,
                () -> pilgrim.tools().squash(B));
        for (Runnable command : commands) {
            command.run();
            assertThat(bystanders.state())
                    .as("command %d", commands.indexOf(command))
                    .isEqualTo(before);
        }

        bystanders.dependOn("orders");
        List<String> depending = bystanders.state();
        assertThatThrownBy(pilgrim::fresh).hasMessageContainingAll("Other objects depend", "Nothing was changed");
        assertThatThrownBy((isPostgres() ? as(user).schema("public").build() : pilgrim)::dropDatabase)
                .hasMessageContaining("Nothing was changed");
        Path file =
                Files.writeString(Folders.temporary("dump").resolve("schema.sql"), "DROP TABLE " + beside + ".orders;");
        assertThatThrownBy(() -> pilgrim.tools().load(file)).hasMessageContaining("Nothing was changed");
        assertThat(bystanders.state()).isEqualTo(depending);
        assertThat(ids("orders")).containsExactly("7");

        scripts.add(C, "DELETE FROM " + beside + ".orders;", "");
        as(user).build().up();
        assertThat(ids(beside + ".orders")).as("the user's own up").isEmpty();
    }

    @Test
    void freshNeitherEmptiesATableThatStaysNorFillsItTwice() {
        String orders = (isPostgres() ? "crm" : bystanders.neighbour.name()) + ".orders";
        scripts.add(A, "DELETE FROM " + orders + ";", "");
        assertThatThrownBy(pilgrim()::fresh)
                .hasMessageContainingAll("deletes from the table " + orders, "allow-existing-tables");
        apply("INSERT INTO " + orders + " (id) SELECT 8 WHERE NOT EXISTS (SELECT 1 FROM " + orders + " WHERE id = 8);");
        scripts.add(B, "INSERT INTO " + orders + " (id) VALUES (9);", "");
        assertThat(pilgrim().fresh().scripts()).containsExactly(A, B);
        assertThatThrownBy(pilgrim()::fresh)
                .hasMessageContainingAll(B + ", line 2 inserts into " + orders, "Nothing was changed");
        assertThat(ids(orders)).containsExactly("7", "8", "9");
    }

    @Test
    void strictChecksKeepATenantFromMultiplyingOrEmptyingASharedTable() {
        String orders = (isPostgres() ? "crm" : bystanders.neighbour.name()) + ".orders";
        List<String> tenants = List.of(isPostgres() ? "public" : database.name());
        Pilgrim strict = builder().strictChecks(true).allowExistingTables(true).build();
        scripts.add(A, "UPDATE " + orders + " SET id = id * 100;", "");
        assertThatThrownBy(() -> SchemaOutcome.requireAll(strict.eachSchema(tenants, 1, Pilgrim::up)))
                .hasMessageContaining("once for each tenant");
        if (isPostgres()) {
            scripts.add(
                    A,
                    "UPDATE " + orders + " o SET id = s.twice FROM (SELECT id, id * 2 AS twice FROM " + orders
                            + ") s WHERE s.id = o.id;",
                    "");
            assertThatThrownBy(() -> SchemaOutcome.requireAll(strict.eachSchema(tenants, 1, Pilgrim::up)))
                    .hasMessageContaining("once for each tenant");
        }
        scripts.add(
                A,
                "SELECT 1;",
                "DELETE FROM " + orders + ";" + (isPostgres() ? " DROP EXTENSION IF EXISTS citext CASCADE;" : ""));
        SchemaOutcome.requireAll(strict.eachSchema(tenants, 1, Pilgrim::up));
        assertThatThrownBy(() -> SchemaOutcome.requireAll(strict.eachSchema(tenants, 1, tenant -> tenant.down(1))))
                .hasMessageContainingAll("other tenants may still need", isPostgres() ? "citext with CASCADE" : A);
        assertThat(ids(orders)).containsExactly("7");
    }

    @Test
    void aTenantsScriptDoesNotLeaveForAnotherDatabase() {
        assumeFalse(isPostgres(), "it has no USE");
        scripts.add(A, "USE " + bystanders.neighbour.name() + ";\nINSERT INTO orders VALUES (8);", "");
        assertThatThrownBy(
                        () -> SchemaOutcome.requireAll(pilgrim().eachSchema(List.of(database.name()), 1, Pilgrim::up)))
                .hasMessageContaining("leaves the tenant's schema");
        assertThat(pilgrim().up().scripts()).containsExactly(A);
    }
}
