package dev.pilgrim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pilgrim.api.ScriptState;
import dev.pilgrim.api.ScriptStatus;
import dev.pilgrim.api.Verdict;
import dev.pilgrim.testing.Folders;
import dev.pilgrim.testing.Installation;
import dev.pilgrim.testing.Scripts;
import dev.pilgrim.testing.Server;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.util.List;
import java.util.Objects;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Other tools' files and history tables, on SQLite. Each script logs its number. */
class LayoutTest extends DatabaseTest {
    private static final String FLYWAY_TABLE =
            "CREATE TABLE flyway_schema_history (installed_rank, version, description, type, script, checksum, success);";

    @Override
    Installation installation() {
        return Server.SQLITE;
    }

    @BeforeEach
    void createLog() {
        database.execute("CREATE TABLE log (id)");
    }

    private Pilgrim in(String layout) {
        return builder().layout(layout).build();
    }

    private List<String> log() {
        return database.query("SELECT id FROM log ORDER BY rowid");
    }

    private static String logs(Object what) {
        return "INSERT INTO log VALUES ('" + what + "');\n";
    }

    private void write(String layout, int n) {
        String up = logs(n);
        String down = logs(-n);
        String word = layout.equals("sql-migrate") ? "migrate" : layout;
        switch (layout) {
            case "flyway" -> scripts.write("V" + n + "__s.sql", up).write("U" + n + "__s.sql", down);
            case "golang-migrate" -> scripts.write(n + "_s.up.sql", up).write(n + "_s.down.sql", down);
            case "dbmate" ->
                scripts.write("%02d_s.sql".formatted(n), "-- migrate:up\n" + up + "-- migrate:down\n" + down);
            case "liquibase" ->
                scripts.write(
                        "%02d.sql".formatted(n),
                        "--liquibase formatted sql\n-- changeset me:" + n + "\n" + up + "--rollback " + down);
            default ->
                scripts.write(
                        n + "_s.sql",
                        "-- +%1$s Up\n-- +%1$s StatementBegin\n%2$s-- +%1$s StatementEnd\n-- +%1$s Down\n%3$s"
                                .formatted(word, up, down));
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            flyway         | CREATE TABLE flyway_schema_history AS SELECT 1 installed_rank, '2' version, 'BASELINE' type, NULL checksum, 1 success
            dbmate         | CREATE TABLE schema_migrations AS SELECT '02' version
            golang-migrate | CREATE TABLE schema_migrations AS SELECT 2 version, 0 dirty
            goose          | CREATE TABLE goose_db_version AS SELECT 1 id, 0 version_id, 1 is_applied UNION SELECT 2, 2, 1
            mig            | CREATE TABLE mig_migrations AS SELECT 1 id, 2 version_id, 1 is_applied UNION SELECT 2, 10, 1 UNION SELECT 3, 10, 0
            sql-migrate    | CREATE TABLE gorp_migrations AS SELECT '2_s.sql' id, '' applied_at
            liquibase      | CREATE TABLE DATABASECHANGELOG AS SELECT '2' ID, 'me' AUTHOR, 'db/02.sql' FILENAME, 1 ORDEREXECUTED, 'MARK_RAN' EXECTYPE
            """)
    void eachLayoutIsAdoptedFinishedConvertedAndReverted(String layout, String oldHistory) {
        write(layout, 2);
        write(layout, 10);
        scripts.add(A, logs("own"), "");
        database.execute(oldHistory);
        assertThatThrownBy(pilgrim()::up).hasMessageContaining("pilgrim.layout=" + layout);

        assertThat(in(layout).adopt()).hasSize(1);
        assertThat(in(layout).up().scripts()).hasSize(2);
        assertThat(in(layout).tools().convert().values()).hasSize(2).allMatch(id -> id.startsWith("2000-01-01/"));
        assertThat(pilgrim().validate().scripts(ScriptState.APPLIED)).hasSize(3);
        assertThat(pilgrim().reset().scripts()).hasSize(3);
        assertThat(log()).containsExactly("10", "own", "-10", "-2");
    }

    @Test
    void aConvertedDirectoryStillAdoptsAndNoticesAnEdit() {
        scripts.write("V1__a.sql", "SELECT 1;").write("V2__b.sql", logs(2));
        database.execute(
                FLYWAY_TABLE,
                "INSERT INTO flyway_schema_history VALUES (1, '1', 'a', 'SQL', 'V1__a.sql', 78787420, 1)");
        Scripts converted = new Scripts(Folders.temporary("converted"));
        in("flyway").tools().convertInto(converted.folder());
        Pilgrim pilgrim = builder().directory(converted.location()).build();
        assertThat(pilgrim.up().scripts()).containsExactly("2000-01-01/2_b.sql");
        converted.add("2000-01-01/1_a.sql", "", "");
        assertThat(pilgrim.status().verdict()).isEqualTo(Verdict.DRIFTED);
    }

    @Test
    void flywayHistoryIsReplayedAndItsChecksumsVerified() {
        scripts.write("V1_0__a.sql", "\uFEFFSELECT 1;\r\n\r\nSELECT 2;\r\n")
                .write("V1.10__b.sql", logs("1.10"))
                .write("V1.2__c.sql", logs("1.2"))
                .write("R__same.sql", "SELECT 'é';")
                .write("R__changed_one.sql", logs("r"));
        database.execute(FLYWAY_TABLE, """
                INSERT INTO flyway_schema_history VALUES (0, NULL, '', 'SCHEMA', '', NULL, 1), (1, '01', 'a', 'SQL', 'V1__a.sql', 5, 1),
                (2, '1.1', 'j', 'JDBC', 'db.migration.V1_1__J', NULL, 1), (3, '1.2', 'c', 'SQL', '', 0, 1), (4, '1.2', 'c', 'UNDO_SQL', '', 0, 1),
                (5, NULL, 'same', 'SQL', '', 1526126742, 1), (6, NULL, 'changed one', 'SQL', '', 7, 1),
                (7, '1.3', 'gone', 'SQL', '', 0, 1), (8, '1.3', 'gone', 'DELETE', '', 0, 1), (9, '1.10', 'b', 'SQL', '', 0, 0)""");
        assertThat(in("flyway").status().verdict()).isEqualTo(Verdict.FAILED);
        assertThatThrownBy(in("flyway")::up)
                .hasMessageContainingAll("V1_0__a.sql has changed", "V1.10__b.sql is failed");
        assertThat(database.tables()).doesNotContain("pilgrim_migrations");

        database.execute(
                "DELETE FROM flyway_schema_history WHERE NOT success",
                "UPDATE flyway_schema_history SET checksum = -1665099012 WHERE checksum = 5");
        in("flyway").up();
        assertThat(log()).containsExactly("1.2", "1.10", "r");
        assertThatThrownBy(in("flyway")::down).hasMessageContaining("irreversible");
    }

    @Test
    void flywayBaselinesSidecarsCallbacksAndPlaceholders() {
        scripts.write("V1__old.sql", logs("old"))
                .write("B2__all.sql", logs("${flyway:filename}"))
                .write("V2__old.sql", logs("old"))
                .write("V3__new.sql", logs("${x} é").getBytes(StandardCharsets.ISO_8859_1))
                .write(
                        "V3__new.sql.conf",
                        "placeholderReplacement=false\nencoding=ISO-8859-1\nexecuteInTransaction=false")
                .write("beforeMigrate.sql", logs("before"))
                .write("afterMigrate__grants.sql", logs("${x}"));
        Pilgrim pilgrim = builder().layout("flyway").placeholder("x", "after").build();
        pilgrim.up();
        pilgrim.up();
        assertThat(log()).containsExactly("before", "B2__all.sql", "${x} é", "after", "before", "after");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            flyway    | V9__Backfill.class    |                                                                           | V9__Backfill: it is a migration in Java
            flyway    | V2__s.sql.conf        | shouldExecute=false                                                       | sets shouldExecute
            goose     | 9_backfill.go         |                                                                           | 9_backfill.go: it is a migration in Go
            goose     | 002_twin.sql          | -- +goose Up                                                              | have the same version
            liquibase | 09.sql                | -- migrate:up~SELECT 1;~-- migrate:down~DROP TABLE log;                   | has markers
            liquibase | 09.sql                | --liquibase formatted sql~--changeset a:1~PRAGMA foreign_keys = OFF;      | for later changesets
            liquibase | 09.sql                | --liquibase formatted sql~--changeset a:1~SET @@foreign_key_checks = 0;   | for later changesets
            liquibase | 09.sql                | --liquibase formatted sql~--changeset a:1~/*!40014 SET @OLD=@@FOREIGN_KEY_CHECKS, FOREIGN_KEY_CHECKS=0 */; | for later changesets
            liquibase | 09.sql                | --liquibase formatted sql~--changeset a:1~SET NAMES utf8; SET @@SESSION.foreign_key_checks := OFF; | for later changesets
            dbmate    | 09_s.sql              | -- migrate:up                                                             | and then -- migrate:down
            liquibase | master.xml            |                                                                           | master.xml is a changelog that is not formatted SQL
            liquibase | 09.sql                | --liquibase formatted sql~--changeset a:1~--preconditions onFail:MARK_RAN | 09.sql::1::a: it has a precondition
            liquibase | 09.sql                | --liquibase formatted sql~--changeset a:1 context:test                    | it has the attribute context
            """)
    void whatCannotBeHonouredIsRefusedByName(String layout, String file, String text, String message) {
        write(layout, 2);
        scripts.write(file, Objects.toString(text, "").replace('~', '\n'));
        assertThatThrownBy(in(layout)::up).hasMessageContaining(message);
        assertThat(log()).isEmpty();
    }

    @Test
    void recordingARefusedScriptDoesNotSkipThoseBeforeIt() {
        write("goose", 2);
        scripts.write("9_backfill.go", "").write("drafts/5_drop.sql", "-- +goose Up\nDROP TABLE log;");
        assertThatThrownBy(() -> in("goose").baselineTo("9_backfill.go")).hasMessageContaining("pilgrim up 2_s.sql");
        in("goose").upTo("2_s.sql");
        assertThat(in("goose").baselineTo("9_backfill.go")).containsExactly("9_backfill.go");
        in("goose").validate();
        assertThat(log()).containsExactly("2");
    }

    @Test
    void convertedScriptsAreFoundAndReadRightWithOnlyTheLayoutRemoved() {
        scripts.write("db/migration/V1__a.sql", logs("é").getBytes(StandardCharsets.ISO_8859_1));
        PilgrimBuilder defaults = builder()
                .directory()
                .defaultDirectory(scripts.location() + "/migrations")
                .encoding(StandardCharsets.ISO_8859_1);
        defaults.layout("flyway").build().tools().convert();
        defaults.layout("pilgrim").build().up();
        assertThat(log()).containsExactly("é");
    }

    @Test
    void anEditBetweenConversionAndAdoptionIsNotSwallowed() throws IOException {
        scripts.write("R__v.sql", "SELECT 1;");
        database.execute(
                FLYWAY_TABLE, "INSERT INTO flyway_schema_history VALUES (1, NULL, 'v', 'SQL', '', 78787420, 1)");
        String id = in("flyway").tools().convert().get("R__v.sql");
        pilgrim().validate();
        scripts.write(id, Files.readString(scripts.folder().resolve(id)).replace("SELECT 1;", logs("new")));
        pilgrim().up();
        assertThat(log()).containsExactly("new");
    }

    @Test
    void redoIsRefusedWhereABaselineWouldTakeThePlaceOfTheScripts() {
        write("flyway", 2);
        in("flyway").up();
        scripts.write("B2__all.sql", "");
        assertThatThrownBy(() -> in("flyway").redo(1)).hasMessageContaining("a baseline script replaces it");
        assertThat(log()).containsExactly("2");
    }

    @Test
    void aChangesetOfAnotherFileIsNotTakenForAnAppliedOne() {
        write("liquibase", 2);
        database.execute(
                "CREATE TABLE DATABASECHANGELOG AS SELECT '2' ID, 'me' AUTHOR, 'other.sql' FILENAME, 1 ORDEREXECUTED, 'EXECUTED' EXECTYPE");
        assertThat(in("liquibase").status().scripts())
                .extracting(ScriptStatus::state)
                .containsExactly(ScriptState.MISSING, ScriptState.PENDING);
        scripts.write("02.sql", "--liquibase formatted sql logicalFilePath:other.sql\n--changeset me:2\n");
        in("liquibase").validate();
    }

    @Test
    void aRehearsalShowsNoSecret() {
        scripts.add(A, "CREATE VIEW v AS SELECT '${api_password}';", "");
        assertThat(builder()
                        .placeholder("api_password", "hunter22")
                        .build()
                        .tools()
                        .rehearse()
                        .toMap()
                        .toString())
                .contains("view v added")
                .doesNotContain("hunter");
    }

    @Test
    void aDirtyGolangMigrateHistoryIsRefused() {
        write("golang-migrate", 2);
        database.execute("CREATE TABLE schema_migrations AS SELECT 2 version, 1 dirty");
        assertThatThrownBy(in("golang-migrate")::up).hasMessageContaining("2_s.up.sql is failed or dirty");
    }

    @Test
    void errorsNameTheLineOfTheOriginalFile() {
        scripts.write("1_s.up.sql", "SELECT 1;\nSELECT 2;\n").write("1_s.down.sql", "\n\ntypo;");
        in("golang-migrate").up();
        assertThatThrownBy(in("golang-migrate")::down).hasMessageContaining("at line 3 ");
        Scripts changelog = Scripts.create()
                .write(
                        "c.sql",
                        "--liquibase formatted sql\n--changeset a:1\nSELECT 1;\n--changeset a:2 endDelimiter:/\n\ntypo\n/");
        assertThatThrownBy(builder()
                        .layout("liquibase")
                        .table("other")
                        .directory(changelog.location())
                        .build()::up)
                .hasMessageContaining("c.sql::2::a failed at line 6 ");
    }

    @Test
    void gooseSubstitutesTheEnvironmentWithoutStoringIt() {
        scripts.write(
                "1_s.sql",
                "-- +goose NO TRANSACTION\n-- +goose Up\n-- +goose ENVSUB ON\n" + logs("$PATH")
                        + logs("${PILGRIM_UNSET:-d}") + "-- +goose ENVSUB OFF\n" + logs("$PATH"));
        in("goose").up();
        assertThat(log()).containsExactly(System.getenv("PATH"), "d", "$PATH");
        assertThat(database.value("SELECT script_text FROM pilgrim_migrations"))
                .contains("transaction:false")
                .doesNotContain(System.getenv("PATH"));
    }

    @Test
    void whatTheOldToolAddsLaterIsNotRunAgain() {
        write("dbmate", 2);
        database.execute("CREATE TABLE schema_migrations AS SELECT '02' version");
        in("dbmate").up();
        write("dbmate", 3);
        write("dbmate", 4);
        database.execute("INSERT INTO schema_migrations VALUES ('03')");
        assertThat(in("dbmate").up().scripts()).containsExactly("04_s.sql");

        in("dbmate").down(2);
        assertThat(in("dbmate").up().scripts()).containsExactly("03_s.sql", "04_s.sql");
    }

    @Test
    void aLateScriptIsNotTakenForOneBelowTheOldVersion() {
        write("golang-migrate", 5);
        database.execute("CREATE TABLE schema_migrations AS SELECT 5 version, 0 dirty");
        in("golang-migrate").up();
        List.of(3, 6, 7).forEach(n -> write("golang-migrate", n));
        database.execute("UPDATE schema_migrations SET version = 7");
        assertThat(in("golang-migrate").up().scripts()).containsExactly("3_s.up.sql");
    }

    @Test
    void afterTheFirstReleasesAdoptionAnUnclearRowWaitsForTheUser() {
        write("dbmate", 2);
        database.execute("CREATE TABLE schema_migrations AS SELECT '02' version");
        in("dbmate").up();
        write("dbmate", 3);
        database.execute(
                "ALTER TABLE pilgrim_migrations DROP COLUMN has_had_rows",
                "INSERT INTO schema_migrations VALUES ('03')");
        assertThatThrownBy(in("dbmate")::up).hasMessageContaining("If dbmate has applied it, run `pilgrim adopt`");
        assertThat(in("dbmate").adopt()).containsExactly("03_s.sql");
        assertThat(log()).isEmpty();
    }

    @Test
    void whatTheOldToolRevertsLaterIsNotSkipped() {
        List.of(2, 3).forEach(n -> write("dbmate", n));
        database.execute("CREATE TABLE schema_migrations AS SELECT '02' version UNION SELECT '03'");
        in("dbmate").up();
        database.execute("DELETE FROM schema_migrations WHERE version = '03'");
        assertThatThrownBy(in("dbmate")::up).hasMessageContainingAll("dbmate may have reverted it", "pilgrim adopt");
        in("dbmate").adopt();
        assertThat(in("dbmate").up().scripts()).containsExactly("03_s.sql");

        database.execute("DELETE FROM schema_migrations");
        assertThat(in("dbmate").up().scripts()).isEmpty();
    }

    @Test
    void aLiquibaseFileNeedsNoHeaderAndAnUnknownAttributeIsPassedOver() {
        scripts.write("1.sql", logs(1) + logs(11))
                .write("2.sql", "--liquibase formatted sql\n--changeset me:2 ticket:42\n" + logs(2))
                .write("3.sql", "--changeset me:3\n" + logs(3));
        database.execute(
                "CREATE TABLE DATABASECHANGELOG AS SELECT 'raw' ID, 'includeAll' AUTHOR, 'db/1.sql' FILENAME, 1 ORDEREXECUTED, 'EXECUTED' EXECTYPE");
        assertThat(in("liquibase").up().scripts()).containsExactly("2.sql::2::me", "3.sql::raw::includeAll");
        assertThatThrownBy(in("liquibase")::down).hasMessageContaining("irreversible");

        scripts.write("0_helper.sql", logs(0));
        assertThatThrownBy(in("liquibase")::up)
                .hasMessageContaining("0_helper.sql::raw::includeAll may be no part of the changelog");
        assertThat(log()).containsExactly("2", "3");
    }

    @Test
    void aRowOfLiquibasesGoesToTheFileOfItsOwnPath() {
        String text = "--liquibase formatted sql\n--changeset me:1\n";
        scripts.write("a.sql", text + logs("a")).write("z/a.sql", text + logs("z"));
        database.execute(
                "CREATE TABLE DATABASECHANGELOG AS SELECT '1' ID, 'ME' AUTHOR, './a.sql' FILENAME, 1 ORDEREXECUTED, 'EXECUTED' EXECTYPE");
        in("liquibase").up();
        assertThat(log()).containsExactly("z");
    }
}
