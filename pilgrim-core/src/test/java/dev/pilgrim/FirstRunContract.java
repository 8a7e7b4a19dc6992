package dev.pilgrim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.pilgrim.api.ScriptFailedException;
import dev.pilgrim.testing.Scripts;
import dev.pilgrim.testing.Server;
import java.io.StringWriter;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The first run looks before it acts, on every database. */
abstract class FirstRunContract extends DatabaseTest {
    private static final String FLYWAYS_COLUMNS =
            " (installed_rank INT, version VARCHAR(50), description VARCHAR(200), type VARCHAR(20), script VARCHAR(200), checksum INT, success INT)";

    private void orders() {
        database.execute("CREATE TABLE orders (id INT PRIMARY KEY, n INT)", "INSERT INTO orders (id, n) VALUES (1, 5)");
    }

    private void assertRefused(String... words) {
        List<String> before = database.tables();
        assertThatThrownBy(pilgrim()::up).hasMessageContainingAll(words);
        assertThat(database.tables()).isEqualTo(before);
        assertThat(database.query("SELECT n FROM orders")).containsExactly("5");
    }

    @Test
    void rowsThatNoHistoryAccountsForAreNotDestroyed() {
        orders();
        scripts.table(A, "a");
        for (String up : List.of(
                "DROP TABLE IF EXISTS x, orders;",
                "truncate table orders;",
                "DELETE FROM orders WHERE id > 0;",
                "ALTER TABLE orders DROP COLUMN n;",
                "ALTER TABLE orders RENAME TO old; DROP TABLE old;",
                "ALTER TABLE orders RENAME COLUMN n TO old; ALTER TABLE orders DROP COLUMN old;",
                "CREATE TABLE c (id INT); INSERT INTO c (id) SELECT id FROM orders; DROP TABLE orders;",
                "CREATE TABLE c AS SELECT * FROM orders WHERE n > 9; DROP TABLE orders;",
                "CREATE TABLE c AS SELECT * FROM orders; DROP TABLE orders; DROP TABLE c;",
                "CREATE TABLE IF NOT EXISTS orders (id INT); UPDATE orders SET n = n * 2 WHERE id > 0;")) {
            scripts.add(B, up, "");
            assertRefused(B + ", line 2", "baseline", "allow-existing-tables");
        }
        assertThatThrownBy(() -> pilgrim().up(1)).hasMessageContaining("no history accounts for");
        assertThatThrownBy(pilgrim().dryRun(new StringWriter())::up).hasMessageContaining("no history accounts for");
        scripts.add(B, "DROP TABLE orders;", "");
        assertThat(builder().allowExistingTables(true).build().up().scripts()).containsExactly(A, B);
    }

    @Test
    void itRunsBesideUnrelatedTablesAndMayDropEmptyOnes() {
        orders();
        database.execute(
                "CREATE TABLE unused (id INT)",
                "CREATE TABLE release_info (version INT)",
                "INSERT INTO release_info (version) VALUES (3)");
        scripts.add(
                A,
                "DROP TABLE unused;\nCREATE TABLE a (id INT);\nINSERT INTO a VALUES (1);\nDELETE FROM a; -- DROP TABLE orders\nSELECT 'DROP TABLE orders';",
                "");
        assertThatThrownBy(builder().strictChecks(true).build()::up).hasMessageContaining("tables and no history");
        assertThat(warningsOfUp()).singleElement().asString().containsIgnoringCase("orders");
        scripts.add(B, "DROP TABLE orders;", "");
        assertThat(builder().strictChecks(true).build().up().scripts()).containsExactly(B);
    }

    @Test
    void aRebuildThatCopiesEveryRowIsNoLoss() {
        orders();
        apply("CREATE TABLE c (id INT, n INT);\nINSERT INTO c (id, n) SELECT id, n FROM orders;\nDROP TABLE orders;");
        assertThat(ids("c")).containsExactly("1");
    }

    @Test
    void aCreateThatIsSkippedForATemporaryTableCopiesNothing() {
        assumeTrue(server() == Server.H2, "its temporary tables have names of their own");
        orders();
        scripts.add(
                A,
                "CREATE TEMPORARY TABLE c (id INT); CREATE TABLE IF NOT EXISTS c AS SELECT * FROM orders; DROP TABLE orders;",
                "");
        assertRefused("no history accounts for");
    }

    @Test
    void aCopyThatRoundsIsNoCopy() {
        assumeTrue(
                List.of(Server.POSTGRES, Server.MYSQL, Server.MARIADB, Server.H2)
                        .contains(server()),
                "its types are others");
        database.execute(
                "CREATE TABLE price (n DECIMAL(9, 2), at TIMESTAMP(3))",
                "INSERT INTO price VALUES (1.55, '2024-01-01 10:00:00.5')");
        String retype = server() == Server.POSTGRES || server() == Server.H2 ? "ALTER n SET DATA TYPE" : "MODIFY n";
        String rebuild = "CREATE TABLE c (%s); INSERT INTO c SELECT %s FROM price; DROP TABLE price;";
        for (String up : List.of(
                rebuild.formatted("n INT, at TIMESTAMP(3)", "*"),
                rebuild.formatted("n DECIMAL(9, 1), at TIMESTAMP(3)", "*"),
                rebuild.formatted("n DECIMAL(9, 2), at DATE", "*"),
                rebuild.formatted("n some_domain, at TIMESTAMP(3)", "*"),
                "CREATE TABLE c AS SELECT * FROM price; ALTER TABLE c " + retype + " INT; DROP TABLE price;",
                rebuild.formatted("n DECIMAL(9, 2), at TIMESTAMP(0)", "*"),
                rebuild.formatted("n DECIMAL(9, 2), at TIMESTAMP(3)", "n, CAST(at AS DATE)"),
                "CREATE TABLE IF NOT EXISTS price (n INT); ALTER TABLE price " + retype + " DECIMAL(9, 1);")) {
            scripts.add(A, up, "");
            assertThatThrownBy(pilgrim()::up, up).hasMessageContaining("no history accounts for");
        }
        apply(rebuild.formatted("n DECIMAL(12, 3), at TIMESTAMP(6)", "*"));
        assertThat(database.query("SELECT n FROM c")).containsExactly("1.550");
    }

    @Test
    void aCopyOfAParentLacksTheColumnsOfItsChildren() {
        assumeTrue(server() == Server.POSTGRES, "it has no inheritance");
        orders();
        database.execute("CREATE TABLE kid (extra text) INHERITS (orders)", "INSERT INTO kid VALUES (2, 6, 'x')");
        String rebuild = "CREATE TABLE c AS SELECT * FROM orders; DROP TABLE orders CASCADE;";
        scripts.add(A, rebuild, "");
        assertThatThrownBy(pilgrim()::up).hasMessageContaining("kid, whose rows no history accounts for");
        apply("CREATE TABLE d AS SELECT * FROM kid; " + rebuild);
        assertThat(database.query("SELECT extra FROM d")).containsExactly("x");
    }

    @Test
    void aFirstScriptThatIsEditedAfterItsFailureIsLookedAtAgain() {
        orders();
        String start =
                "CREATE TABLE a (id INT);\nINSERT INTO a VALUES (1);\nDELETE FROM a;\nINSERT INTO a VALUES (2);\n";
        scripts.add(A, start + "CREATE TABLE orders (id INT);", "");
        assertThatThrownBy(pilgrim()::up).isInstanceOf(ScriptFailedException.class);
        scripts.add(A, start + "DROP TABLE orders;", "");
        assertRefused("no history accounts for");
        scripts.add(A, start + "DELETE FROM a;", "");
        assertThat(pilgrim().up().scripts()).containsExactly(A);
    }

    private Scripts migratedByFlyway() {
        orders();
        database.execute(
                "CREATE TABLE schema_version" + FLYWAYS_COLUMNS,
                "INSERT INTO schema_version (installed_rank, version, description, type, script, checksum, success) VALUES (1, '1', 'a', 'SQL', 'V1__a.sql', 0, 1)");
        return Scripts.on(server()).write("V1__a.sql", "CREATE TABLE orders (id INT PRIMARY KEY, n INT);");
    }

    @Test
    void anotherToolsHistoryIsKnownUnderAnyName() {
        Scripts old = migratedByFlyway();
        PilgrimBuilder switched =
                builder().layout("flyway").directory(old.location()).allowExistingTables(true);
        assertThatThrownBy(switched.build()::up).message().containsIgnoringCase("`adopt-table` to schema_version");
        assertThatThrownBy(switched.adoptTable("schema_versoin").build()::adopt)
                .hasMessageContaining("is a history of flyway");
        assertThatThrownBy(pilgrim()::validate).hasMessageContaining("`layout` to flyway");
        scripts.table(A, "a");
        assertRefused("`layout` to flyway");
        database.execute("DELETE FROM schema_version");
        assertThat(pilgrim().up().scripts()).containsExactly(A);
    }

    @Test
    void anotherApplicationsHistoryIsPassedOnRequest() {
        migratedByFlyway();
        scripts.table(A, "a");
        assertThat(builder()
                        .allowExistingTables(true)
                        .strictChecks(true)
                        .build()
                        .up()
                        .scripts())
                .containsExactly(A);
    }

    private Pilgrim afterAFailedFirstRun(Scripts old) {
        scripts.add(A, "CREATE TABLE orders (id INT);", "");
        assertThatThrownBy(builder().allowExistingTables(true).build()::up).isInstanceOf(ScriptFailedException.class);
        assertThat(database.query("SELECT script FROM pilgrim_migrations")).isEmpty();
        return builder()
                .layout("flyway")
                .directory(old.location())
                .adoptTable("schema_version")
                .checksumValidation(false)
                .build();
    }

    @Test
    void aHistoryThatNeverHadARowIsNoHistory() {
        Pilgrim switched = afterAFailedFirstRun(migratedByFlyway().write("U1__a.sql", "SELECT 1;"));
        assertThat(switched.status().current()).isEqualTo("V1__a.sql");
        assertThat(switched.up().scripts()).isEmpty();
        // Now it has had one, so what is reverted stays reverted although its table is there.
        switched.reset();
        assertThat(switched.status().current()).isNull();
        assertThat(switched.adopt()).isEmpty();
    }

    @Test
    void besideAnEmptyHistoryTheTablesTellWhetherOldScriptsAreInEffect() {
        Scripts old = migratedByFlyway().write("V1__a.sql", "CREATE TABLE reverted (id INT);");
        Pilgrim switched = afterAFailedFirstRun(old);
        assertThat(switched.status().current()).isNull();
        old.write("V1__a.sql", "CREATE TABLE reverted (id INT);\nCREATE TABLE orders (id INT);");
        assertThatThrownBy(switched::up).hasMessageContainingAll("unclear", "pilgrim adopt");
        assertThat(switched.adopt()).containsExactly("V1__a.sql");
    }

    @Test
    void anotherTableNameStartsNoSecondHistoryButServesOtherScripts() {
        scripts.table(A, "a");
        pilgrim().up();
        assertThatThrownBy(builder().table("other").build()::up)
                .message()
                .containsIgnoringCase("`table` to pilgrim_migrations");
        Scripts second = Scripts.on(server()).table(A, "b");
        assertThat(builder()
                        .table("other")
                        .directory(second.location())
                        .strictChecks(true)
                        .build()
                        .up()
                        .scripts())
                .containsExactly(A);
    }
}
