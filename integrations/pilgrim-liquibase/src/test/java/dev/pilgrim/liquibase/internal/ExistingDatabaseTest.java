package dev.pilgrim.liquibase.internal;

import static dev.pilgrim.liquibase.internal.Project.logs;
import static dev.pilgrim.liquibase.internal.Project.sql;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pilgrim.Pilgrim;
import dev.pilgrim.api.ScriptState;
import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import liquibase.change.custom.CustomTaskChange;
import liquibase.database.Database;
import liquibase.database.jvm.JdbcConnection;
import liquibase.exception.CustomChangeException;
import liquibase.exception.DatabaseException;
import liquibase.exception.ValidationErrors;
import liquibase.resource.ResourceAccessor;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Converted scripts meet a database that the real Liquibase has migrated. */
class ExistingDatabaseTest {
    private static final String LOG = sql("CREATE TABLE log (id INT)");
    private static final String IF_EMPTY =
            "preConditions: [{onFail: MARK_RAN}, {sqlCheck: {expectedResult: 0, sql: SELECT COUNT(*) FROM log}}], ";

    private final Project project = new Project(Server.H2);

    /** It writes 0 into the log. */
    public static final class Custom implements CustomTaskChange {
        @Override
        public void execute(Database database) throws CustomChangeException {
            try (Statement statement = ((JdbcConnection) database.getConnection()).createStatement()) {
                statement.execute("INSERT INTO log VALUES (0)");
            } catch (SQLException | DatabaseException e) {
                throw new CustomChangeException(e);
            }
        }

        @Override
        public String getConfirmationMessage() {
            return "done";
        }

        @Override
        public void setUp() {}

        @Override
        public void setFileOpener(ResourceAccessor files) {}

        @Override
        public ValidationErrors validate(Database database) {
            return new ValidationErrors();
        }
    }

    @Test
    void aPendingPreconditionIsRefusedByNameUntilItsUserDecides() throws Exception {
        project.with(
                        LOG,
                        logs(2),
                        "preConditions: [{sqlCheck: {expectedResult: 1, sql: SELECT 1}}], " + logs(3),
                        IF_EMPTY + logs(4),
                        logs(5))
                .convert();
        project.liquibase(1, "");
        assertThatThrownBy(project.pilgrim()::up)
                .hasMessageContainingAll("log.yaml::3::ann", "log.yaml::4::ann", "let Liquibase");
        assertThatThrownBy(() -> project.pilgrim().dryRun(new StringWriter()).up(9))
                .hasMessageContaining("log.yaml::3::ann");
        assertThatThrownBy(() -> project.pilgrim().upTo(project.script(4))).hasMessageContaining("log.yaml::3::ann");
        assertThatThrownBy(() -> project.pilgrim().baselineTo(project.script(4)))
                .hasMessageContaining("without having run");
        assertThat(project.log()).isEmpty();

        project.pilgrim().upTo(project.script(3));
        assertThatThrownBy(project.pilgrim()::up)
                .hasMessageContaining("log.yaml::4::ann")
                .hasMessageNotContaining("let Liquibase");
        project.pilgrim().baselineTo(project.script(4));
        project.pilgrim().up();
        assertThat(project.log()).containsExactly("2", "3", "5");
    }

    @ParameterizedTest
    @EnumSource(names = {"POSTGRES", "MARIADB", "H2"})
    void whetherAnObjectExistsIsDecidedOnEachDatabase(Server server) throws Exception {
        List<String> questions = List.of(
                "{tableExists: {tableName: OLD}}",
                "{not: [{tableExists: {tableName: old}}]}",
                "{columnExists: {tableName: old, columnName: n}}, {not: [{columnExists: {tableName: old, columnName: x}}, {tableExists: {tableName: x}}]}",
                "{or: [{indexExists: {indexName: ix}}, {dbms: {type: oracle}}]}",
                "{not: [{and: [{indexExists: {tableName: old, indexName: ix}}, {tableExists: {tableName: log}}]}]}",
                "{uniqueConstraintExists: {tableName: old, constraintName: uq}}",
                "{foreignKeyConstraintExists: {foreignKeyTableName: old, foreignKeyName: fk}}",
                "{primaryKeyExists: {tableName: old}}",
                "{viewExists: {viewName: seen}}",
                server == Server.MARIADB
                        ? "{tableExists: {tableName: seen}}"
                        : "{sequenceExists: {sequenceName: counter}}");
        List<String> changesets = new ArrayList<>(List.of(LOG));
        for (String question : server == Server.MARIADB ? questions.subList(1, questions.size()) : questions) {
            changesets.add("preConditions: [{onFail: MARK_RAN}, " + question + "], " + logs(changesets.size() + 1));
        }
        Project product = new Project(server).with(changesets.toArray(String[]::new));
        product.convert();
        TestDatabase liquibases = server.newDatabase();
        for (TestDatabase older : List.of(liquibases, product.database)) {
            product.liquibase(older, 1, "");
            older.execute(
                    "CREATE TABLE old (id INT PRIMARY KEY, n INT, m INT, CONSTRAINT uq UNIQUE (n), CONSTRAINT fk FOREIGN KEY (m) REFERENCES old (id))",
                    "CREATE INDEX ix ON old (m, n)",
                    "CREATE VIEW seen AS SELECT id FROM old",
                    "CREATE SEQUENCE counter");
        }
        product.liquibase(liquibases, changesets.size(), "");
        product.pilgrim().up();
        if (server == Server.MARIADB) {
            // Liquibase misses the unique constraint there.
            liquibases.execute("INSERT INTO log (id) VALUES (6)");
        }
        assertThat(product.log()).hasSizeGreaterThan(5).isEqualTo(liquibases.query("SELECT id FROM log ORDER BY id"));
    }

    @Test
    void aPreconditionThatHaltsFailsItsScript() throws Exception {
        project.with(LOG, "preConditions: [{not: [{tableExists: {tableName: old}}]}], " + logs(2))
                .convert();
        project.liquibase(1, "");
        project.database.execute("CREATE TABLE old (id INT)");
        assertThatThrownBy(project.pilgrim()::up)
                .hasMessageContainingAll("fail-unless:!table(old) does not hold", "Nothing of this script is applied");
        project.database.execute("DROP TABLE old");
        project.pilgrim().up();
        assertThat(project.log()).containsExactly("2");
    }

    @Test
    void afterARefusalLiquibaseMayFinishAndMarkRanCounts() throws Exception {
        project.with(
                        LOG,
                        IF_EMPTY + logs(2),
                        sql("CREATE TABLE later (id INT)") + ", rollback: DROP TABLE later",
                        logs(4))
                .convert();
        project.liquibase(1, "");
        project.database.execute("INSERT INTO log VALUES (1)");
        assertThatThrownBy(project.pilgrim()::up).hasMessageContaining("log.yaml::2::ann");
        project.liquibase(2, "");
        assertThat(project.pilgrim().up().scripts()).containsExactly(project.script(4));
        assertThat(project.log()).containsExactly("1", "4");
    }

    @Test
    void aDatabaseThatPilgrimBuildsInStepsIsNewAndOneWithTablesIsNot() {
        project.with(LOG, IF_EMPTY + logs(2), "preConditions: [{onFail: MARK_RAN}, {dbms: {type: oracle}}], " + logs(3))
                .convert();
        project.database.execute("CREATE TABLE older (id INT)");
        assertThatThrownBy(project.pilgrim()::up)
                .hasMessageContaining("log.yaml::2::ann")
                .hasMessageNotContaining("log.yaml::3::ann");
        project.database.execute("DROP TABLE older");
        project.pilgrim().up(1);
        project.pilgrim().up();
        assertThat(project.log()).containsExactly("2");
    }

    @Test
    void whatLiquibaseHasPassedOverForItsContextDoesNotRunUnasked() throws Exception {
        project.with(LOG, "context: '!prod', " + logs(2), logs(3), "context: prod, " + logs(4))
                .convert();
        project.liquibase(2, "prod");
        assertThatThrownBy(project.pilgrim()::up)
                .hasMessageContaining("log.yaml::2::ann) has a context, and Liquibase has passed over it");
        project.pilgrim("prod").up();
        assertThat(project.log()).containsExactly("3", "4");
    }

    @Test
    void aRepeatableChangesetRunsOnlyIfTheDatabaseHasAnotherText() throws Exception {
        project.with(LOG, "runOnChange: true, " + logs(2), "runOnChange: true, " + logs(3))
                .liquibase(3, "");
        project.with(LOG, "runOnChange: true, " + logs(2), "runOnChange: true, " + logs(33))
                .convert();
        assertThat(project.pilgrim().up().scripts()).containsExactly(project.script(3));
        assertThat(project.pilgrim().up().scripts()).isEmpty();
        assertThat(project.log()).containsExactly("2", "3", "33");
    }

    @Test
    void codeThatHasRunIsAdoptedWithAndWithoutItsJavaMigration() throws Exception {
        project.with(
                        LOG,
                        "changes: [{sql: INSERT INTO log VALUES (2)}, {customChange: {class: '" + Custom.class.getName()
                                + "'}}]",
                        logs(3))
                .convert();
        project.liquibase(2, "");
        Pilgrim withJava = project.builder()
                .javaMigrations(List.of(new ChangesetTest.Logs("2000-01-01/3_log_2", 9)))
                .build();
        assertThat(withJava.status().scripts(ScriptState.PENDING)).hasSize(1);

        Path file = project.scripts.resolve("2000-01-01/3_log_2.sql");
        String text = Files.readString(file);
        Files.delete(file);
        assertThatThrownBy(withJava::up).hasMessageContaining("whose converted file is gone");
        Files.writeString(file, text);

        project.pilgrim().up();
        assertThat(withJava.up().scripts()).isEmpty();
        assertThat(project.log()).containsExactly("0", "2", "3");
    }

    @Test
    void aChangesetThatHasLeftTheChangelogNeedsNoFile() throws Exception {
        project.with(LOG, logs(2)).liquibase(1, "");
        project.database.execute(
                "INSERT INTO DATABASECHANGELOG (ID, AUTHOR, FILENAME, DATEEXECUTED, ORDEREXECUTED, EXECTYPE) VALUES ('1', 'ann', 'old/log.yaml', NOW(), 0, 'EXECUTED')",
                "UPDATE DATABASECHANGELOG SET FILENAME = 'classpath:/LOG.yaml' WHERE ORDEREXECUTED = 1");
        project.convert();
        assertThat(project.pilgrim().up().scripts()).containsExactly(project.script(2));
        project.pilgrim().validate();
    }

    @Test
    void aChangesetThatMayHaveMovedIsNeitherRepeatedNorSkipped() throws Exception {
        project.with(LOG, logs(2)).liquibase(2, "");
        project.database.execute("UPDATE DATABASECHANGELOG SET FILENAME = 'old/log.yaml' WHERE ID = '2'");
        project.convert();
        assertThatThrownBy(project.pilgrim()::up).hasMessageContaining("old/log.yaml::2::ann");
        assertThat(project.log()).containsExactly("2");
    }

    @Test
    void nothingRunsWhileLiquibaseHoldsItsLock() throws Exception {
        project.with(LOG, logs(2)).convert();
        project.liquibase(1, "");
        project.database.execute("UPDATE DATABASECHANGELOGLOCK SET LOCKED = TRUE");
        assertThatThrownBy(project.pilgrim()::up).hasMessageContaining("Liquibase holds its lock");
        project.database.execute("UPDATE DATABASECHANGELOGLOCK SET LOCKED = FALSE");
        assertThat(project.pilgrim().up().scripts()).hasSize(1);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", " splitStatements:false", " endDelimiter:// stripComments:false"})
    void aRunOnChangeThatIsReadInPlaceRunsOnlyIfItHasChanged(String attributes) throws Exception {
        Project inPlace = new Project(Server.H2).on("log.sql");
        String text = """
                --liquibase formatted sql
                --property name:table value:log
                --changeset ann:1
                CREATE TABLE log (id INT);
                --changeset ann:2 runOnChange:true%s
                --comment: the same
                -- Ünïcode  remark
                INSERT INTO ${table}
                \tVALUES (1)
                --rollback DELETE FROM log
                --changeset ann:3 runOnChange:true
                INSERT INTO log VALUES (%d);
                """;
        inPlace.sources.write("log.sql", text.formatted(attributes, 2));
        inPlace.liquibase(3, "");
        inPlace.sources.write("log.sql", text.formatted(attributes, 3));
        Pilgrim.builder()
                .url(inPlace.database.url())
                .layout("liquibase")
                .directory(inPlace.sources.location())
                .build()
                .up();
        assertThat(inPlace.log()).containsExactly("1", "2", "3");
    }
}
