package dev.pilgrim.flyway;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeFalse;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.pilgrim.Pilgrim;
import dev.pilgrim.api.PilgrimEvent;
import dev.pilgrim.api.Repair;
import dev.pilgrim.api.ScriptFailedException;
import dev.pilgrim.api.ScriptState;
import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import org.flywaydb.core.Flyway;
import org.flywaydb.core.api.output.MigrateResult;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Pilgrim and the real Flyway on one database. The account holds 500 if its second script has run exactly once. */
@ParameterizedClass
@EnumSource(names = {"POSTGRES", "MARIADB", "MYSQL", "H2", "SQLITE"})
class TakingTurnsTest {
    private static final String VIEW =
            "DROP VIEW IF EXISTS v;\nCREATE VIEW v AS SELECT cents FROM acct;\nINSERT INTO runs VALUES ('${who}');";

    private final Server server;
    private final FlywayProject project =
            new FlywayProject().withAccount().set("placeholders.who=a", "postgresql.transactional.lock=false");
    private final TestDatabase database;

    TakingTurnsTest(Server server) {
        this.server = server;
        this.database = server.newDatabase();
    }

    private Pilgrim pilgrim() {
        return project.pilgrim(database);
    }

    private int flyway() {
        return project.flyway(database).migrate().migrationsExecuted;
    }

    private void withView() {
        project.write("V1_1__Runs.sql", "CREATE TABLE runs (who VARCHAR(9));").write("views/R__The_view.sql", VIEW);
    }

    private String table() {
        return quoted("flyway_schema_history");
    }

    private String quoted(String names) {
        return server == Server.H2 ? names.replaceAll("\\w+", "\"$0\"") : names;
    }

    private List<String> rowsIn(TestDatabase target) {
        return target.query("SELECT " + quoted("installed_rank, version, description, type, script, checksum, success")
                + " FROM " + table() + " ORDER BY 1");
    }

    private void assertBothAreDone() {
        assertThat(database.value("SELECT cents FROM acct")).isEqualTo("500");
        pilgrim().validate();
        project.flyway(database).validate();
        assertThat(flyway()).isZero();
        assertThat(pilgrim().up().scripts()).isEmpty();
    }

    @Test
    void anEmptyDatabaseGetsTheRowsThatFlywayWouldWrite() {
        withView();
        project.withCents().write("V3.sql", "").write("V4__" + "long ".repeat(45) + ".sql", "SELECT 1;");
        TestDatabase flyways = server.newDatabase();
        project.flyway(flyways).migrate();
        pilgrim().up();
        assertThat(rowsIn(database)).isEqualTo(rowsIn(flyways));
        assertBothAreDone();
    }

    @Test
    void eachTakesWhatTheOtherHasApplied() {
        withView();
        flyway();
        project.withCents();
        assertThat(pilgrim().up().scripts()).containsExactly("V2__Cents.sql");
        assertBothAreDone();

        project.write("V3__More.sql", "INSERT INTO runs VALUES ('3');")
                .write("U3__More.sql", "DELETE FROM runs WHERE who = '3';")
                .write("views/R__The_view.sql", VIEW + " -- changed");
        assertThat(flyway()).isEqualTo(2);
        assertBothAreDone();
        assertThat(database.query("SELECT who FROM runs")).containsExactlyInAnyOrder("a", "3", "a");

        pilgrim().down();
        assertThat(pilgrim().status().scripts(ScriptState.PENDING)).hasSize(1);
        assertThat(flyway()).isOne();
        assertBothAreDone();
    }

    @Test
    void aNewerReleaseOnFlywayStopsNoOlderOne() {
        project.withCents().write("R__v.sql", "SELECT 1;");
        pilgrim().up();
        project.write("V3__New.sql", "SELECT 1;").write("R__v.sql", "SELECT 2;");
        flyway();
        project.write("R__v.sql", "SELECT 1;").files.delete("V3__New.sql");
        assertThat(pilgrim().validate().scripts(ScriptState.AHEAD)).hasSize(2);
        assertThat(pilgrim().up().scripts()).isEmpty();
    }

    @Test
    void aTableThatWasNotKeptCatchesUp() {
        withView();
        flyway();
        project.withCents().write("views/R__The_view.sql", VIEW.replace("${who}", "b"));
        List<String> before = rowsIn(database);
        project.builder(database).flywaySync(false).build().up();
        assertThat(rowsIn(database)).isEqualTo(before);

        assertThat(pilgrim().up().scripts()).isEmpty();
        assertBothAreDone();
        database.execute("DROP TABLE " + table());
        assertThat(pilgrim().up().scripts()).isEmpty();
        assertBothAreDone();
    }

    @Test
    void whatIsRevertedWithoutSyncRunsAgain() {
        project.withCents().write("U2__Cents.sql", "UPDATE acct SET cents = cents / 100;");
        flyway();
        project.builder(database).flywaySync(false).build().down();
        assertThat(pilgrim().up().scripts()).containsExactly("V2__Cents.sql");
        assertBothAreDone();
    }

    @Test
    void aScriptMayDeleteARowToHaveAViewMadeAgain() {
        withView();
        project.withCents();
        pilgrim().up();
        project.write(
                "V3__Again.sql",
                "DELETE FROM " + table() + " WHERE " + quoted("version") + " IS NULL AND " + quoted("type")
                        + " = 'SQL';");
        assertThat(pilgrim().up().scripts()).containsExactly("V3__Again.sql", "R__The_view.sql");
        assertBothAreDone();
    }

    @Test
    void aVersionThatIsDeletedByHandDoesNotRunTwice() {
        project.withCents();
        pilgrim().up();
        database.execute("DELETE FROM " + table() + " WHERE " + quoted("version") + " = '2'");
        assertThatThrownBy(pilgrim()::up).hasMessageContaining("`pilgrim baseline V2__Cents.sql` puts the row back");
        pilgrim().baselineTo("V2__Cents.sql");
        assertBothAreDone();
    }

    @Test
    void aRepeatableScriptFollowsItsPlaceholders() {
        withView();
        project.withCents();
        pilgrim().up();
        project.set("placeholders.who=b");
        pilgrim().validate();
        assertThat(pilgrim().up().scripts()).containsExactly("R__The_view.sql");
        assertBothAreDone();

        project.write("R__Always.sql", "-- ${flyway:timestamp}\nSELECT 1;");
        pilgrim().up();
        assertThat(pilgrim().up().scripts()).containsExactly("R__Always.sql");
        pilgrim().validate();
    }

    @Test
    void anOlderDatabaseGetsItsBaseline() {
        database.execute("CREATE TABLE acct (cents INT)", "INSERT INTO acct VALUES (5)");
        project.write("V1__Account.sql", "DROP TABLE IF EXISTS acct; CREATE TABLE acct (cents INT);")
                .withCents()
                .set("baselineOnMigrate=true");
        assertThat(pilgrim().up().scripts()).containsExactly("V2__Cents.sql");
        assertThat(rowsIn(database)).anyMatch(row -> row.contains("<< Flyway Baseline >>"));
        assertBothAreDone();
        assertThat(project.pilgrim(server.newDatabase()).up().scripts()).hasSize(2);
    }

    @Test
    void flywayRefusesAScriptThatIsHalfAppliedAndItsRepairCounts() {
        String half = "UPDATE acct SET cents = cents * 100;\nCREATE TABLE b (id INT);\n";
        project.write("V2__Cents.sql", half + "DROP TABLE typo;")
                .write("V2__Cents.sql.conf", "executeInTransaction=false");
        assertThatThrownBy(pilgrim()::up).isInstanceOf(ScriptFailedException.class);
        assertThatThrownBy(this::flyway).hasMessageContaining("failed migration to version 2");

        database.execute("UPDATE acct SET cents = 5", "DROP TABLE b");
        project.flyway(database).repair();
        assertThatThrownBy(pilgrim()::up).hasMessageContaining("statement 3 of 3");
        project.write("V2__Cents.sql", half);
        pilgrim().up();
        assertBothAreDone();
    }

    @Test
    void aFailureEndsWhenFlywayHasAppliedTheScriptAndForgottenIt() {
        project.write("V2__Cents.sql", "UPDATE acct SET cents = cents;\nDROP TABLE typo;")
                .write("V2__Cents.sql.conf", "executeInTransaction=false");
        assertThatThrownBy(pilgrim()::up).isInstanceOf(ScriptFailedException.class);
        project.flyway(database).repair();
        project.withCents().write("V3__Last.sql", "SELECT 1;");
        flyway();
        project.files.delete("V2__Cents.sql").delete("V2__Cents.sql.conf");
        project.flyway(database).repair();
        assertThat(pilgrim().up().scripts()).isEmpty();
        assertBothAreDone();
    }

    @Test
    void aRepairOfEitherToolCountsForBoth() {
        project.withCents();
        pilgrim().up();
        project.write("V2__Cents.sql", "-- a remark\nUPDATE acct SET cents = cents * 100;");
        pilgrim().repair(Repair.ACCEPT_DRIFT);
        assertBothAreDone();
        project.withCents().flyway(database).repair();
        assertBothAreDone();
        project.write("V3__Cents.sql", "UPDATE acct SET cents = cents * 100;")
                .files
                .delete("V2__Cents.sql");
        pilgrim().repair(Repair.RENAMED);
        assertBothAreDone();
    }

    @Test
    void schemasAreCreatedAsFlywayWould() {
        assumeTrue(server == Server.POSTGRES || server == Server.H2, "a schema is a database there");
        project.withCents().set("schemas=app,other", "table=versions");
        TestDatabase flyways = server.newDatabase();
        project.flyway(flyways).migrate();
        pilgrim().up();
        String rows =
                "SELECT " + quoted("installed_rank, type, script") + " FROM " + quoted("app.versions") + " ORDER BY 1";
        assertThat(database.query(rows)).isEqualTo(flyways.query(rows));
        assertThat(flyway()).isZero();
        database.execute("CREATE TABLE " + quoted("other") + ".t (id INT)");
    }

    @Test
    void twoSetsOfScriptsInOneSchemaDoNotMix() {
        project.withCents();
        pilgrim().up();
        FlywayProject other = new FlywayProject().write("V1__Other.sql", "CREATE TABLE other (id INT);");
        assertThat(other.builder(database).table("pilgrim_other").build().up().scripts())
                .hasSize(1);
        assertBothAreDone();
    }

    @Test
    void freshAndTheChecksKnowFlywaysTable() {
        assumeTrue(server == Server.H2 || server == Server.SQLITE, "these need no scratch server");
        project.withCents().set("table=versions");
        pilgrim().up();
        assertThat(pilgrim().tools().drift().toMap().toString()).doesNotContainIgnoringCase("versions");
        assertThat(pilgrim().fresh().scripts()).hasSize(2);
        assertBothAreDone();
    }

    @Test
    void bothMayStartAtOnce() {
        assumeFalse(server == Server.SQLITE, "Flyway has no lock there");
        project.withCents();
        for (int i = 3; i <= 12; i++) {
            project.write(
                    "V" + i + "__Step.sql", "CREATE TABLE t" + i + " (id INT);\nUPDATE acct SET cents = cents + 1;");
        }
        for (int round = 0; round < 4; round++) {
            TestDatabase target = server.newDatabase();
            // On H2, Flyway's lock needs its table.
            int before = server == Server.H2 || round % 2 == 0
                    ? project.pilgrim(target).up(1).scripts().size()
                    : 0;
            Flyway flyway = project.flyway(target);
            CompletableFuture<MigrateResult> flyways = CompletableFuture.supplyAsync(flyway::migrate);
            int pilgrims = project.pilgrim(target).up().scripts().size();
            assertThat(before + pilgrims + flyways.join().migrationsExecuted).isEqualTo(12);
            assertThat(target.value("SELECT cents FROM acct")).isEqualTo("510");
            flyway.validate();
        }
    }

    @Test
    void flywayWaitsWhilePilgrimRuns() {
        assumeFalse(server == Server.SQLITE, "Flyway has no lock there");
        pilgrim().up();
        project.withCents();
        AtomicReference<CompletableFuture<Integer>> flyways = new AtomicReference<>();
        project.builder(database)
                .listener(event -> {
                    if (event.type() == PilgrimEvent.Type.SCRIPT_STARTED) {
                        flyways.set(CompletableFuture.supplyAsync(this::flyway));
                        // Without the lock, Flyway would apply the script in this time.
                        flyways.get()
                                .copy()
                                .completeOnTimeout(0, 1, TimeUnit.SECONDS)
                                .join();
                    }
                })
                .build()
                .up();
        assertThat(flyways.get().join()).isZero();
        assertBothAreDone();
    }

    @Test
    void aFileThatComesBackAfterFlywaysRepairIsNotSkipped() {
        withView();
        project.withCents().set("outOfOrder=true").write("V3__Last.sql", "SELECT 1;");
        flyway();
        project.files.delete("V2__Cents.sql").delete("views/R__The_view.sql").delete("V1_1__Runs.sql");
        database.execute("DROP VIEW v", "UPDATE acct SET cents = 5");
        project.flyway(database).repair();
        withView();
        project.withCents();
        assertThatThrownBy(pilgrim()::up)
                .hasMessageContainingAll("V2__Cents.sql", "pilgrim adopt")
                .hasMessageNotContaining("V1_1");
        pilgrim().adopt();
        assertThat(pilgrim().up().scripts()).containsExactly("V2__Cents.sql", "R__The_view.sql");
        assertBothAreDone();
    }

    @ParameterizedTest
    @ValueSource(strings = {"afterMigrateError", "beforeValidate"})
    void aCallbackThatClearsFailuresRepeatsNoStatement(String callback) {
        String half = "UPDATE acct SET cents = cents * 100;\nCREATE TABLE b (id INT);\n";
        pilgrim().up();
        project.write("V2__Cents.sql", half + "DROP TABLE typo;")
                .write("V2__Cents.sql.conf", "executeInTransaction=false")
                .write(callback + ".sql", "DELETE FROM " + table() + " WHERE NOT " + quoted("success"));
        assertThatThrownBy(pilgrim()::up).hasMessageContaining("goes on from statement 3");
        project.write("V2__Cents.sql", half + "DROP TABLE b;");
        pilgrim().up();
        assertBothAreDone();
    }

    @Test
    void aLoadedSchemaHasFlywaysRows(@TempDir Path folder) {
        assumeTrue(server == Server.H2 || server == Server.SQLITE, "these need no program to dump");
        project.withCents();
        pilgrim().up();
        pilgrim().tools().dump(folder.resolve("schema.sql"));
        TestDatabase loaded = server.newDatabase();
        project.pilgrim(loaded).tools().load(folder.resolve("schema.sql"));
        assertThat(project.flyway(loaded).migrate().migrationsExecuted).isZero();
    }

    @Test
    void aFailedFirstRunLeavesTheBaselineOpen() {
        database.execute("CREATE TABLE acct (cents INT)", "INSERT INTO acct VALUES (5)");
        project.write("V1__Account.sql", "INSERT INTO typo VALUES (1);").withCents();
        assertThatThrownBy(pilgrim()::up).isInstanceOf(ScriptFailedException.class);
        project.set("baselineOnMigrate=true");
        assertThat(pilgrim().up().scripts()).containsExactly("V2__Cents.sql");
        assertBothAreDone();
    }

    @Test
    void aDatabaseThatIsEmptiedByHandIsNotUpToDate() {
        project.withCents();
        pilgrim().up();
        database.execute("DROP TABLE acct", "DROP TABLE " + table());
        assertThatThrownBy(pilgrim()::up).hasMessageContainingAll("their tables are gone", "pilgrim adopt");
        pilgrim().adopt();
        assertThat(pilgrim().up().scripts()).hasSize(2);
        assertBothAreDone();
    }

    @Test
    void aRevertThatLeavesFlywaysRowIsNotTakenForAHotfix() {
        project.withCents().write("U2__Cents.sql", "UPDATE acct SET cents = cents / 100;");
        pilgrim().up();
        // As the first release reverts.
        database.execute("UPDATE acct SET cents = 5", "DELETE FROM pilgrim_migrations WHERE script = 'V2__Cents.sql'");
        assertThat(pilgrim().up().scripts()).containsExactly("V2__Cents.sql");
        assertBothAreDone();
    }

    @Test
    void aFailureUnderFlywayIsResolvedWithFlyway() {
        pilgrim().up();
        project.write("V2__Cents.sql", "DROP TABLE typo;").write("V2__Cents.sql.conf", "executeInTransaction=false");
        assertThatThrownBy(this::flyway).hasMessageContaining("V2__Cents.sql");
        assertThatThrownBy(() -> pilgrim().repair(Repair.RERUN)).hasMessageContaining("clear its failure with flyway");
        project.withCents().flyway(database).repair();
        pilgrim().up();
        assertBothAreDone();
    }

    @Test
    void aDeadRunsRowIsNoHistory() {
        project.withCents();
        pilgrim().up(1);
        // As a kill during the first script leaves it.
        database.execute(
                "DROP TABLE acct",
                "DELETE FROM " + table() + " WHERE " + quoted("version") + " = '1'",
                "UPDATE pilgrim_migrations SET state = 'applying', active_run = 'dead', stop_checksum = NULL");
        assertThat(flyway()).isEqualTo(2);
        assertThat(pilgrim().status().scripts(ScriptState.PENDING)).isEmpty();
        assertThat(pilgrim().up().scripts()).isEmpty();
        assertBothAreDone();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aRepeatableScriptThatFlywayHasFinishedDoesNotRunAgain(boolean hasRunBefore) {
        project.withCents();
        if (hasRunBefore) {
            project.write("R__Count.sql", "SELECT 1;");
            pilgrim().up();
        }
        project.write("R__Count.sql", "CREATE TABLE IF NOT EXISTS counted (n INT); INSERT INTO later VALUES (1);");
        assertThatThrownBy(pilgrim()::up).hasMessageContaining("R__Count.sql");
        database.execute("CREATE TABLE later (n INT)");
        assertThat(flyway()).isEqualTo(1);
        assertThat(pilgrim().up().scripts()).isEmpty();
        assertBothAreDone();
    }

    @Test
    void aRepairDoesNotHideThatARowWasDeleted() {
        project.withCents();
        pilgrim().up();
        database.execute("DELETE FROM " + table() + " WHERE " + quoted("version") + " = '2'");
        project.write("V2__Cents.sql", "CREATE TABLE again (id INT);");
        assertThatThrownBy(pilgrim().asFlyway()::repair).hasMessageContaining("its row has been deleted");
        project.set("validateOnMigrate=false");
        assertThatThrownBy(pilgrim()::up).hasMessageContaining("its row has been deleted");
        pilgrim().adopt();
        assertThat(pilgrim().up().scripts()).containsExactly("V2__Cents.sql");
    }

    @Test
    void aScriptThatAnOlderReleaseHasTakenOverIsNoDrift() {
        project.withCents().write("V3__Later.sql", "CREATE TABLE later (id INT);");
        flyway();
        project.files.delete("V3__Later.sql");
        pilgrim().up();
        project.write("V3__Later.sql", "CREATE TABLE later (id BIGINT);");
        assertThatThrownBy(pilgrim()::up).hasMessageContaining("V3__Later.sql");
        project.write("V3__Later.sql", "CREATE TABLE later (id INT);");
        pilgrim().validate();
        assertThat(pilgrim().up().scripts()).isEmpty();
        assertBothAreDone();
    }

    @Test
    void aStoppedFreshLeavesNoTableToAdopt() {
        project.withCents();
        pilgrim().up();
        database.execute(
                "CREATE TABLE pilgrim_migrations_fresh (id INT)", "DROP TABLE pilgrim_migrations", "DROP TABLE acct");
        assertThatThrownBy(pilgrim()::up).hasMessageContaining("an earlier fresh was stopped");
        assertThatThrownBy(pilgrim()::validate).hasMessageContaining("an earlier fresh was stopped");
        pilgrim().fresh();
        assertBothAreDone();
    }

    @ParameterizedTest
    @ValueSource(strings = {"V1__All.sql", "V1__Account.sql"})
    void scriptsThatAreReplacedByOneGetTheBaseline(String one) {
        project.withCents();
        pilgrim().up();
        database.execute("DROP TABLE " + table());
        project.files.delete("V1__Account.sql").delete("V2__Cents.sql");
        project.write(one, "CREATE TABLE IF NOT EXISTS acct (cents INT); INSERT INTO acct VALUES (500);")
                .set("baselineOnMigrate=true");
        pilgrim().validate();
        pilgrim().repair(Repair.FORGET);
        assertThat(pilgrim().up().scripts()).isEmpty();
        assertThat(database.query("SELECT cents FROM acct")).hasSize(1);
        assertBothAreDone();
    }

    @Test
    void aDroppedTableIsFilledAgainAboveItsBaseline() {
        project.withCents().set("baselineOnMigrate=true");
        pilgrim().up();
        database.execute("DROP TABLE " + table());
        assertThat(pilgrim().up().scripts()).isEmpty();
        assertBothAreDone();
    }

    @Test
    void flywayRefusesAScriptThatIsHalfReverted() {
        String undo = "UPDATE acct SET cents = cents / 100;\nCREATE TABLE undone (id INT);\n";
        project.withCents()
                .write("U2__Cents.sql", undo + "DROP TABLE typo;")
                .write("U2__Cents.sql.conf", "executeInTransaction=false");
        pilgrim().up();
        assertThatThrownBy(pilgrim()::down).isInstanceOf(ScriptFailedException.class);
        assertThatThrownBy(this::flyway).hasMessageContaining("failed migration to version 2");
        project.flyway(database).repair();
        assertThat(pilgrim().up().scripts()).containsExactly("V2__Cents.sql");
        assertBothAreDone();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void flywaysRepairByPilgrimWritesWhatFlywayWould(boolean hasSwitched) {
        TestDatabase flyways = server.newDatabase();
        project.withCents().write("V1_1__Gone.sql", "SELECT 1;").write("R__Gone.sql", "SELECT 1;");
        project.flyway(flyways).migrate();
        assertThat(hasSwitched ? pilgrim().up().scripts().size() : flyway()).isEqualTo(4);
        project.write("V3__Bad.sql", "DROP TABLE typo;").write("V3__Bad.sql.conf", "executeInTransaction=false");
        assertThatThrownBy(project.flyway(flyways)::migrate).hasMessageContaining("V3__Bad.sql");
        assertThatThrownBy(this::flyway).hasMessageContaining("V3__Bad.sql");
        project.write("V3__Bad.sql", "SELECT 1;")
                .write("V2__Cents.sql", "-- edited\nUPDATE acct SET cents = cents * 100;");
        project.files.delete("V1_1__Gone.sql").delete("R__Gone.sql");
        project.flyway(flyways).repair();
        project.flyway(flyways).migrate();
        pilgrim().asFlyway().repair();
        assertThat(pilgrim().up().scripts()).containsExactly("V3__Bad.sql");
        assertThat(rowsIn(database))
                .map(row -> row.replaceFirst("\\d+", ""))
                .containsExactlyInAnyOrderElementsOf(rowsIn(flyways).stream()
                        .map(row -> row.replaceFirst("\\d+", ""))
                        .toList());
        assertBothAreDone();
    }

    @Test
    void flywaysBaselineAndCleanByPilgrim() {
        database.execute("CREATE TABLE acct (cents INT)", "INSERT INTO acct VALUES (5)");
        project.withCents();
        pilgrim().asFlyway().repair();
        pilgrim().asFlyway().baseline();
        pilgrim().asFlyway().baseline();
        assertThat(pilgrim().up().scripts()).containsExactly("V2__Cents.sql");
        assertBothAreDone();
        project.set("cleanDisabled=true");
        assertThatThrownBy(pilgrim().asFlyway()::clean).hasMessageContaining("cleanDisabled");
        assertThatThrownBy(pilgrim()::fresh).hasMessageContaining("cleanDisabled");
        project.set("cleanDisabled=false");
        pilgrim().asFlyway().clean();
        assertThat(flyway()).isEqualTo(2);
        assertThatThrownBy(pilgrim().asFlyway()::baseline).hasMessageContaining("has no baseline");
        assertBothAreDone();
    }

    @Test
    void aUserWhoMayNotCreateStartsWhileNothingIsPending() {
        assumeTrue(server == Server.POSTGRES || server == Server.MARIADB, "it has such users");
        project.withCents();
        flyway();
        String user = "u_" + database.name();
        if (server == Server.POSTGRES) {
            database.execute(
                    "CREATE USER " + user + " PASSWORD 'secret'",
                    "REVOKE CREATE ON SCHEMA public FROM PUBLIC",
                    "GRANT ALL ON ALL TABLES IN SCHEMA public TO " + user);
        } else {
            database.execute(
                    "CREATE USER " + user + " IDENTIFIED BY 'secret'",
                    "GRANT SELECT, INSERT, UPDATE, DELETE ON " + database.name() + ".* TO " + user);
        }
        TestDatabase limited = database.as(user, "secret");
        assertThat(project.pilgrim(limited).up().scripts()).isEmpty();
        project.write("V3__More.sql", "UPDATE acct SET cents = 1;");
        assertThatThrownBy(project.pilgrim(limited)::up).hasMessageContaining("history table");
        assertThat(database.value("SELECT cents FROM acct")).isEqualTo("500");
    }

    @Test
    void oddNamesAndEncodingsGiveFlywaysRows() throws IOException {
        project.write("old.sql/V2__Cents.sql", "UPDATE acct SET cents = cents * 100;")
                .set("detectEncoding=true");
        Files.write(
                Path.of(project.files.location(), "V3__Latin.sql"),
                "SELECT '\u00e9';".getBytes(StandardCharsets.ISO_8859_1));
        if ("UTF-8".equals(System.getProperty("sun.jnu.encoding"))) {
            project.write("V4__Cafe\u0301.sql", "SELECT 1;");
        }
        TestDatabase flyways = server.newDatabase();
        project.flyway(flyways).migrate();
        List<String> expected = rowsIn(flyways);
        project.pilgrim(flyways).up();
        pilgrim().up();
        assertThat(rowsIn(database)).isEqualTo(rowsIn(flyways)).isEqualTo(expected);
        assertBothAreDone();
    }

    @Test
    void aDraftThatAKilledRunHasLeftIsNoObstacle() {
        database.execute(
                "CREATE TABLE acct (cents INT)",
                "INSERT INTO acct VALUES (5)",
                "CREATE TABLE pilgrim_migrations_new (resume_mode INT)");
        project.withCents().set("baselineOnMigrate=true");
        assertThat(pilgrim().up().scripts()).containsExactly("V2__Cents.sql");
    }
}
