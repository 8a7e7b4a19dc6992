package dev.pilgrim.liquibase.internal;

import static dev.pilgrim.liquibase.internal.Project.logs;
import static dev.pilgrim.liquibase.internal.Project.sql;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pilgrim.api.Finding;
import dev.pilgrim.api.JavaMigration;
import dev.pilgrim.api.MigrationContext;
import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.ScriptState;
import dev.pilgrim.internal.tools.liquibase.ChangelogRunner;
import dev.pilgrim.testing.Scripts;
import dev.pilgrim.testing.Server;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import liquibase.analytics.configuration.AnalyticsArgs;
import org.junit.jupiter.api.Test;

/** What becomes of each kind of changeset. */
class ChangesetTest {
    private static final String LOG = sql("CREATE TABLE log (id INT)");

    private final Project project = new Project(Server.POSTGRES);

    private void refuses(String... words) {
        assertThatThrownBy(project::convert)
                .isInstanceOf(PilgrimException.class)
                .hasMessageContainingAll(words);
        assertThat(project.scripts.getParent()).isEmptyDirectory();
        assertThat(project.scratch.tables()).isEmpty();
    }

    @Test
    void contextsBecomeEnvironmentsAndMayRuleEachOtherOut() {
        project.with(
                LOG,
                "context: Test, " + sql("CREATE TABLE t (a INT)"),
                "context: '!test', " + sql("CREATE TABLE t (b INT)"),
                "context: 'eu and (dev or test)', " + logs(4),
                "context: '!dev and !test', " + logs(5),
                "context: '!dev, !test', " + logs(6),
                "context: '@eu', " + logs(7));
        project.convert();
        assertThat(Stream.of(2, 3, 4, 5, 6, 7)
                        .map(id -> org.assertj.core.util.Files.contentOf(
                                        project.file(id).toFile(), UTF_8)
                                .replaceAll("(?s).*UP env:(\\S+).*", "$1")))
                .containsExactly("test", "!test", "dev&eu,eu&test", "!dev&!test", "!test,!dev&test", "eu");
        assertThatThrownBy(project.pilgrim("TEST")::up).hasMessageContaining("Set `env` to test");
        assertThatThrownBy(project.builder().strictChecks(true).build()::up)
                .hasMessageContaining("No environment is named");
        project.pilgrim("eu", "test").up();
        assertThat(project.log()).containsExactly("4", "6", "7");
    }

    @Test
    void aPropertyThatDependsOnTheContextHasToBecomeAPlaceholder() {
        project.sources.write("log.yaml", """
                databaseChangeLog:
                  - property: {name: first_row, value: 1, context: dev}
                  - property: {name: first_row, value: 2}
                  - changeSet: {id: 1, author: ann, changes: [{sql: "CREATE TABLE log AS SELECT ${first_row} AS id"}]}
                """);
        refuses("log.yaml::1::ann gives other SQL under the context dev");
        project.convert(builder -> builder.placeholder("first_row", "1"));
        assertThatThrownBy(project.pilgrim()::up).hasMessageContaining("needs the placeholder first_row");
        project.builder().placeholder("first_row", "7").build().up();
        assertThat(project.log()).containsExactly("7");
    }

    @Test
    void aParameterStaysAPlaceholderAndItsValueIsInNoFile() {
        project.with(
                "comment: 'for ${db_password}', changes: [{createTable: {tableName: log, columns: [{column: {name: id, type: text, defaultValue: '${db_password}'}}]}}]",
                sql("INSERT INTO log VALUES ('${db_password}'), ('hunter2')")
                        + ", rollback: \"DELETE FROM log WHERE id = '${db_password}'\"");
        project.convert(builder -> builder.placeholder("db_password", "hunter2"));
        assertThat(project.file(1)).content().doesNotContain("hunter2");
        assertThat(project.file(2)).content().containsOnlyOnce("hunter2");
        project.builder().placeholder("db_password", "other").build().up();
        assertThat(project.log()).containsExactly("hunter2", "other");
    }

    @Test
    void aFailureShowsNoSecret() {
        project.with(sql("TYPO '${db_password}'"));
        assertThatThrownBy(() -> project.convert(builder -> builder.placeholder("db_password", "hunter2")))
                .hasMessageContainingAll("log.yaml::1::ann", "TYPO")
                .satisfies(failure ->
                        assertThat(failure).hasMessageNotContaining("hunter2").hasNoCause());
    }

    @Test
    void aValueFromThisMachineIsNotWrittenDown() {
        project.with(sql("SELECT '${PATH}'"));
        refuses("takes ${PATH} from this machine");
    }

    @Test
    void codeIsNotRunAndAJavaMigrationTakesItsPlace() {
        Path trace = project.sources.folder().resolve("trace");
        project.with(
                "changes: [{sql: CREATE TABLE log (id INT)}, {customChange: {class: com.example.Absent}}, {sql: INSERT INTO log VALUES (1)}]",
                "changes: [{executeCommand: {executable: touch, args: [{arg: {value: '" + trace + "'}}]}}]");
        assertThat(project.convert()).hasSize(4);
        assertThat(trace).doesNotExist();
        assertThat(project.notes)
                .extracting(Finding::reason)
                .anyMatch(reason -> reason.contains("customChange com.example.Absent"))
                .anyMatch(reason -> reason.contains("executeCommand touch"));
        assertThatThrownBy(project.pilgrim()::up).hasMessageContaining("JavaMigration with the id 2000-01-01/2_log_1,");
        assertThat(project.database.tables()).doesNotContain("log");

        project.builder()
                .javaMigrations(List.of(new Logs("2000-01-01/2_log_1", 20), new Logs("2000-01-01/4_log_2", 40)))
                .build()
                .up();
        assertThat(project.log()).containsExactly("1", "20", "40");
        assertThat(project.pilgrim().validate().scripts(ScriptState.APPLIED)).hasSize(4);
    }

    record Logs(String id, int number) implements JavaMigration {
        @Override
        public void up(MigrationContext context) throws SQLException {
            context.execute("INSERT INTO log VALUES (?)", number);
        }
    }

    @Test
    void whatHasNoSqlOrRunsAlwaysIsNamed() {
        project.with(
                LOG,
                "changes: [{tagDatabase: {tag: v1}}]",
                "changes: [{sql: {dbms: oracle, sql: typo}}]",
                sql("UPDATE databasechangelog SET comments = 'x'"),
                "runAlways: true, " + logs(5),
                "ignore: true, " + logs(6),
                "labels: seed, " + logs(7),
                "failOnError: false, " + sql("INSERT INTO log VALUES (8); typo"),
                "preConditions: [{onFail: CONTINUE}, {tableExists: {tableName: absent}}], " + logs(9));
        project.convert();
        assertThat(project.notes)
                .extracting(note -> note.subject().replaceAll("\\D", "") + " " + note.rule())
                .containsExactlyInAnyOrder(
                        "2 no-sql",
                        "3 no-sql",
                        "4 no-sql",
                        "5 run-always",
                        "5 keeps-its-place",
                        "6 left-out",
                        "7 labels",
                        "8 fail-on-error",
                        "9 precondition");
        project.pilgrim().up();
        assertThat(project.log()).containsExactly("5", "7");
    }

    @Test
    void aRepeatableChangesetKeepsItsPlaceOnlyIfLaterOnesNeedIt() {
        project.with(
                LOG,
                "runOnChange: true, " + sql("CREATE OR REPLACE VIEW needed AS SELECT 3 AS id"),
                sql("INSERT INTO log SELECT id FROM needed"),
                "runOnChange: true, " + sql("CREATE OR REPLACE VIEW free AS SELECT 1 AS id"),
                logs(5));
        project.convert();
        assertThat(project.noted("keeps-its-place")).containsExactly("log.yaml::2::ann");
        assertThat(project.script(4)).startsWith("repeatable/");
    }

    @Test
    void whatMayActOnAnExistingDatabasesRowsKeepsItsPlace() {
        String function =
                "changes: [{sql: {splitStatements: false, sql: 'CREATE OR REPLACE FUNCTION %s() RETURNS INT RETURN %s'}}]";
        project.with(
                sql(
                        "CREATE FUNCTION inner_one() RETURNS INT RETURN 1; CREATE FUNCTION outer_one() RETURNS INT RETURN 1"),
                "runOnChange: true, " + function.formatted("outer_one", "inner_one()"),
                sql("CREATE TABLE log (id INT DEFAULT outer_one())"),
                "runOnChange: true, " + function.formatted("inner_one", "2"),
                "runOnChange: true, " + function.formatted("unused", "2"),
                "runOnChange: true, " + sql("UPDATE log SET id = 0 WHERE id IS NULL"),
                sql("DELETE FROM log WHERE id IS NULL"),
                "runOnChange: true, " + logs(8));
        project.convert();
        assertThat(project.noted("keeps-its-place"))
                .containsExactly("log.yaml::2::ann", "log.yaml::4::ann", "log.yaml::6::ann");
    }

    @Test
    void aViewThatCannotRunLastKeepsItsPlaceAfterAll() {
        project.with(
                        LOG,
                        "runOnChange: true, " + sql("CREATE VIEW v AS SELECT id FROM log"),
                        sql("ALTER TABLE log RENAME id TO n"))
                .convert();
        assertThat(project.noted("keeps-its-place")).containsExactly("log.yaml::2::ann");
    }

    @Test
    void textThatIsNotSplitStaysWholeAndACommentIsNoMarker() {
        project.with(
                "comment: 'PILGRIM::DOWN', changes: [{sql: {splitStatements: false, sql: 'CREATE TABLE log (id INT); INSERT INTO log VALUES (1);'}}]",
                "changes: [{sql: {stripComments: false, sql: 'INSERT INTO log VALUES (2) -- the end'}}, {sql: {stripComments: false, sql: '/* only this */'}}]",
                logs(3) + ", modifySql: [{dbms: postgresql}, {replace: {replace: '3', with: '33'}}]");
        project.convert();
        project.pilgrim().up();
        assertThat(project.log()).containsExactly("1", "2", "33");
    }

    @Test
    void aKeyWithoutANameIsDroppedInTheSchemaOfTheRun() {
        project.with(sql("CREATE TABLE log (id INT PRIMARY KEY)"), "changes: [{dropPrimaryKey: {tableName: log}}]")
                .convert();
        project.database.execute("CREATE TABLE log (id INT PRIMARY KEY)");
        project.builder().schema("tenant").createSchema(true).build().up();
        assertThat(
                        project.database.query(
                                "SELECT table_schema FROM information_schema.table_constraints WHERE table_name = 'log' AND constraint_type = 'PRIMARY KEY'"))
                .containsExactly("public");
    }

    @Test
    void aDifferenceInTheSchemaFailsTheProof() {
        project.with(
                sql("SELECT set_config('datestyle', 'ISO, DMY', false); SELECT 1"),
                sql("CREATE TABLE t (day DATE DEFAULT '01/02/2020')"));
        refuses("column public.t.day is changed", "2020-02-01", "2020-01-02");
    }

    @Test
    void aDifferenceInTheRowsFailsTheProofBesideValuesFromChance() {
        project.with(
                sql("CREATE TABLE t (day DATE, luck FLOAT DEFAULT random()); SET datestyle = 'ISO, DMY'"),
                sql("INSERT INTO t VALUES ('01/02/2020')"));
        refuses("table public.t has the row (day='2020-01-02') in place of (day='2020-02-01')");
    }

    @Test
    void liquibaseStaysInsideTheScratchDatabase() {
        project.with(sql("ALTER DATABASE " + project.database.name() + " SET work_mem = '77MB'"));
        assertThatThrownBy(() -> project.convert(builder -> builder.url(project.database.url())))
                .hasMessageContaining("inside its scratch database");
        assertThat(project.database.value("SHOW work_mem")).isNotEqualTo("77MB");
    }

    @Test
    void aChangelogThatIsNotThereOrCannotBeReadIsNamed() {
        refuses("There is no changelog log.yaml");
        project.with("changes: [{createTabel: {tableName: t}}]");
        refuses("createTabel");
    }

    @Test
    void foldersAreFoundAsInSpringBootAndAnEmptyOneIsNamed() {
        project.on("v/1.yaml").with(LOG).on("log.yaml").sources.write("log.yaml", """
                databaseChangeLog:
                  - includeAll: {path: "classpath*:/v/", errorIfMissingOrEmpty: false}
                  - includeAll: {path: "classpath:module/", errorIfMissingOrEmpty: false}
                """);
        assertThat(project.convert()).containsOnlyKeys("v/1.yaml::1::ann");
        assertThat(project.noted("empty-folder")).containsExactly("classpath:module/");
    }

    @Test
    void aFolderWithFilesIsLeftAlone() {
        new Scripts(project.scripts).write("notes.txt", "mine");
        assertThatThrownBy(project.with(LOG)::convert).hasMessageContaining("holds files that are in the way");
    }

    @Test
    void analyticsAreOffWhateverTheProcessSays() throws Exception {
        String key = AnalyticsArgs.ENABLED.getKey();
        ChangelogRunner.Source source =
                new ChangelogRunner.Source("", List.of(), getClass().getClassLoader(), Map.of());
        System.setProperty(key, "true");
        // Nothing in here runs a command, so nothing could be sent.
        try (Connection connection = project.scratch.connect()) {
            assertThat(AnalyticsArgs.ENABLED.getCurrentValue()).isTrue();
            assertThat(LiquibaseScope.<Boolean>of(
                            source,
                            new ChangelogFiles(source),
                            connection,
                            database -> AnalyticsArgs.ENABLED.getCurrentValue()))
                    .isFalse();
        } finally {
            System.clearProperty(key);
        }
    }

    @Test
    void changelogsThatIncludeEachOtherAreRefused() {
        Project circle = new Project(Server.H2);
        circle.sources
                .write("log.yaml", "databaseChangeLog: [{include: {file: other.yaml}}]")
                .write("other.yaml", "databaseChangeLog: [{include: {file: log.yaml}}]");
        assertThatThrownBy(circle::convert)
                .isInstanceOf(PilgrimException.class)
                .hasMessageContaining("includes itself");
    }
}
