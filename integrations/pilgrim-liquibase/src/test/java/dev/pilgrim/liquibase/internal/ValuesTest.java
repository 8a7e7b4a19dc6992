package dev.pilgrim.liquibase.internal;

import static dev.pilgrim.liquibase.internal.Project.logs;
import static dev.pilgrim.liquibase.internal.Project.sql;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pilgrim.testing.Server;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What Liquibase sends as parameters arrives unchanged from a script. The proof of each conversion compares the rows. */
class ValuesTest {
    private static final String TEXT = "it's ? \\ \"a\"\r\n-- PILGRIM::DOWN\r\n€";

    @ParameterizedTest
    @EnumSource(names = {"POSTGRES", "MARIADB", "SQLITE", "H2"})
    void textBytesNumbersAndTimes(Server server) {
        Project project = new Project(server);
        project.sources
                .write("text.txt", TEXT)
                .write("bytes.bin", new byte[] {0, 13, 10, -1, 39})
                .write(
                        "rows.csv",
                        "id,word,amount,seen,flag\n2,null?,-0.50,2020-02-29T23:59:58,true\n3,,1e3,NULL,false\n");
        project.with(
                        "changes: [{createTable: {tableName: t, columns: [{column: {name: id, type: int}}, {column: {name: word, type: clob}},"
                                + " {column: {name: bytes, type: blob}}, {column: {name: amount, type: 'decimal(9,2)'}},"
                                + " {column: {name: seen, type: datetime}}, {column: {name: flag, type: boolean}}]}}]",
                        "changes: [{insert: {tableName: t, columns: [{column: {name: id, valueNumeric: 1}},"
                                + " {column: {name: word, valueClobFile: text.txt}}, {column: {name: bytes, valueBlobFile: bytes.bin}}]}}]",
                        "changes: [{loadData: {tableName: t, file: rows.csv, usePreparedStatements: true, columns: [{column: {name: word, type: string}},"
                                + " {column: {name: seen, type: datetime}}, {column: {name: flag, type: boolean}}]}}]")
                .convert();
        project.pilgrim().up();
        assertThat(project.database.query("SELECT word FROM t ORDER BY id")).containsExactly(TEXT, "null?", "");
    }

    @Test
    void whereDdlCommitsAFailedChangesetKeepsWhatStays() {
        Project project = new Project(Server.MARIADB);
        project.with(
                        "failOnError: false, "
                                + sql(
                                        "CREATE TABLE log (id INT); INSERT INTO log VALUES (1); INSERT INTO absent VALUES (1)"),
                        logs(2))
                .convert();
        project.pilgrim().up();
        assertThat(project.log()).containsExactly("2");
    }

    @Test
    void theNameOfTheScratchDatabaseIsInNoScript() {
        Project project = new Project(Server.MARIADB).with(sql("SELECT '${database.defaultSchemaName}'"));
        assertThatThrownBy(project::convert).hasMessageContaining("takes ${database.defaultSchemaName} from");
        project.with(sql("CREATE TABLE " + project.scratch.name() + ".log (id INT)"));
        assertThatThrownBy(project::convert)
                .hasMessageContaining("log.yaml::1::ann has the name of the scratch database");
    }

    @Test
    void aSettingForLaterChangesetsIsRefusedAndOneThatIsPutBackIsNot() {
        String log = "CREATE TABLE log (id INT);";
        Project project = new Project(Server.MARIADB).with(sql("SET foreign_key_checks = 0"), sql(log));
        assertThatThrownBy(project::convert).hasMessageContainingAll("log.yaml::1::ann", "lasts for later changesets");
        project.with(sql("SET foreign_key_checks = 0;" + log), sql("DELETE FROM log; SET foreign_key_checks = 1"));
        assertThatThrownBy(project::convert).hasMessageContainingAll("log.yaml::1::ann", "lasts for later changesets");
        project.with(
                        sql("SET foreign_key_checks = 0;" + log + "SET foreign_key_checks = 1"),
                        sql("SET sql_mode = ''; DELETE FROM log"),
                        logs(3))
                .convert();
        assertThat(project.noted("lasting-setting")).containsExactly("log.yaml::2::ann");
    }

    /** The second statement has the parameter, so the script gets placeholders. */
    @ParameterizedTest
    @ValueSource(strings = {"7", "${price}"})
    void aCsvCellIsNoPlaceholder(String price) {
        Project cells = new Project(Server.H2);
        cells.sources.write("cells.csv", "s\ncosts ${price}\n");
        cells.with(
                        Project.sql("CREATE TABLE t (s VARCHAR(99))"),
                        "changes: [{loadData: {tableName: t, file: cells.csv}}, {sql: \"INSERT INTO t VALUES ('" + price
                                + "')\"}]")
                .convert(builder -> price.equals("7") ? builder : builder.placeholder("price", "7"));
        cells.builder().placeholder("price", "7").strictChecks(true).build().up();
        assertThat(cells.database.query("SELECT s FROM t")).containsExactlyInAnyOrder("costs ${price}", "7");
    }
}
