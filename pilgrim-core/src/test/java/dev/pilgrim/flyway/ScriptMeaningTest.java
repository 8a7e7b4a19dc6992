package dev.pilgrim.flyway;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.pilgrim.Pilgrim;
import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** A script leaves under Pilgrim what it leaves under the real Flyway. */
class ScriptMeaningTest {
    private static final String TABLE = "CREATE TABLE t (id INT);";
    private static final String HANDLER = """
            DELIMITER //
            CREATE PROCEDURE p() BEGIN DECLARE EXIT HANDLER FOR SQLEXCEPTION ROLLBACK; INSERT INTO t VALUES (8); INSERT INTO typo VALUES (1); END//
            DELIMITER ;
            """;

    private final FlywayProject project =
            new FlywayProject().set("postgresql.transactional.lock=false").write("V1__Table.sql", TABLE);

    static Stream<Arguments> scripts() {
        List<String> everywhere = List.of(
                "CREATE TABLE w (id INT); INSERT INTO t VALUES (1); ROLLBACK;",
                "INSERT INTO t VALUES (1); COMMIT; INSERT INTO t VALUES (2); ROLLBACK; INSERT INTO t VALUES (3);",
                "BEGIN; INSERT INTO t VALUES (1);",
                "CREATE TABLE w (id INT); INSERT INTO t VALUES (1); BEGIN; INSERT INTO t VALUES (2);",
                "INSERT INTO t VALUES (1); BEGIN; INSERT INTO t VALUES (2); ROLLBACK; CREATE TABLE w (id INT);",
                "CREATE TABLE w (id INT); INSERT INTO t VALUES (1); SAVEPOINT s; INSERT INTO t VALUES (2); ROLLBACK TO SAVEPOINT s;",
                "CREATE TABLE w (id INT); INSERT INTO t VALUES (1); INSERT INTO typo VALUES (2);",
                "INSERT INTO t VALUES (1); COMMIT; INSERT INTO t VALUES (2); INSERT INTO typo VALUES (3);");
        List<String> onMysql = List.of(
                HANDLER + "INSERT INTO t VALUES (1); CALL p(); INSERT INTO t VALUES (2);",
                "LOCK TABLES t WRITE; INSERT INTO t VALUES (1); ROLLBACK; UNLOCK TABLES; INSERT INTO t VALUES (2);",
                "SET autocommit = 1; INSERT INTO t VALUES (1); ROLLBACK; SET autocommit = 0;",
                "START TRANSACTION; INSERT INTO t VALUES (1); CREATE TABLE w (id INT); INSERT INTO t VALUES (2);");
        return Stream.of(Server.POSTGRES, Server.MARIADB, Server.MYSQL, Server.H2)
                .flatMap(server -> Stream.concat(
                                everywhere.stream(),
                                server == Server.POSTGRES || server == Server.H2 ? Stream.empty() : onMysql.stream())
                        .map(script -> Arguments.of(server, script)));
    }

    @ParameterizedTest
    @MethodSource("scripts")
    void transactionsEndAsUnderFlyway(Server server, String script) {
        project.write("V2__Work.sql", script);
        TestDatabase flyways = server.newDatabase();
        TestDatabase pilgrims = server.newDatabase();
        Throwable expected = catchThrowable(project.flyway(flyways)::migrate);
        Throwable failure = catchThrowable(project.pilgrim(pilgrims)::up);
        assertThat(failure == null).as("%s, and Flyway: %s", failure, expected).isEqualTo(expected == null);
        assertThat(pilgrims.query("SELECT id FROM t")).isEqualTo(flyways.query("SELECT id FROM t"));
        assertThat(pilgrims.tables().contains("w")).isEqualTo(flyways.tables().contains("w"));
    }

    @Test
    void aConvertedScriptKeepsItsMeaning(@TempDir Path folder) {
        project.write(
                "V2__Work.sql", "INSERT INTO t VALUES (1); ROLLBACK; START TRANSACTION; INSERT INTO t VALUES (2);");
        TestDatabase database = Server.POSTGRES.newDatabase();
        assertThatThrownBy(project.pilgrim(database).dryRun(new StringWriter())::up)
                .hasMessageContaining("V2__Work.sql relies on a transaction");
        project.pilgrim(database).tools().convertInto(folder);
        Pilgrim.builder()
                .url(database.url())
                .directory(folder.toString())
                .build()
                .up();
        assertThat(database.query("SELECT id FROM t")).containsExactly("2");
    }

    @Test
    void whatRanAtEachMigrateDoesSoAfterAConversion(@TempDir Path folder) {
        project.write("R__Stamp.sql", "-- ${flyway:timestamp}\nINSERT INTO t VALUES (1);")
                .write("R__View.sql", "INSERT INTO t VALUES (2);")
                .write("afterMigrate.sql", "INSERT INTO t VALUES (3);");
        TestDatabase database = Server.SQLITE.newDatabase();
        project.pilgrim(database).up();
        project.pilgrim(database).tools().convertInto(folder);
        Pilgrim converted = Pilgrim.builder()
                .url(database.url())
                .directory(folder.toString())
                .build();
        converted.up();
        converted.validate();
        converted.up();
        assertThat(String.join("", database.query("SELECT id FROM t"))).isEqualTo("1231313");
    }

    @Test
    void theErrorSaysWhyATemporaryTableIsGone() {
        project.write("V2__Stage.sql", "CREATE TEMPORARY TABLE stage (id INT);")
                .write("V3__Use.sql", "INSERT INTO t SELECT * FROM stage;");
        assertThatThrownBy(project.pilgrim(Server.POSTGRES.newDatabase())::up)
                .hasMessageContaining("temporary tables of V2__Stage.sql are gone");
    }
}
