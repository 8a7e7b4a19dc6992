package dev.pilgrim.test.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pilgrim.test.Launch;
import dev.pilgrim.testing.Scripts;
import dev.pilgrim.testing.Server;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A copy is what the scripts have made. */
class CopyTest {
    private static final String MYSQL = """
            CREATE TABLE z_parent (id INT AUTO_INCREMENT PRIMARY KEY, twice INT AS (id2 * 2), id2 INT, data BLOB, at TIMESTAMP DEFAULT CURRENT_TIMESTAMP);
            CREATE TABLE `a``child` (id INT, CONSTRAINT to_parent FOREIGN KEY (id) REFERENCES z_parent (id));
            CREATE TABLE log (what VARCHAR(9));
            SET sql_mode = 'NO_AUTO_VALUE_ON_ZERO,PIPES_AS_CONCAT';
            CREATE FUNCTION joined() RETURNS VARCHAR(9) DETERMINISTIC RETURN 'ü' || 'b';
            CREATE VIEW z_inner AS SELECT id, joined() AS j FROM z_parent;
            CREATE VIEW a_outer AS SELECT * FROM z_inner;
            CREATE TRIGGER z_first AFTER INSERT ON z_parent FOR EACH ROW INSERT INTO log VALUES ('first');
            CREATE TRIGGER a_second AFTER INSERT ON z_parent FOR EACH ROW UPDATE log SET what = 'second';
            CREATE EVENT later ON SCHEDULE EVERY 1 YEAR DISABLE DO DELETE FROM log;
            INSERT INTO z_parent (id, id2, data) VALUES (0, 4, x'00ff'), (7, 0, NULL);
            DELETE FROM z_parent WHERE id = 7;
            INSERT INTO `a``child` VALUES (0);
            """;

    private static List<String> onCopy(TestServer server, String sql, String change, String... queries)
            throws SQLException {
        Scripts scripts = Scripts.create().add("2024-01-01/1_A.sql", "-- " + UUID.randomUUID() + "\n" + sql, "");
        new DatabaseCopy(server, builder -> builder.directory(scripts.location())).drop();
        DatabaseCopy copy = new DatabaseCopy(server, builder -> builder.directory(scripts.location()));
        try (SqlRunner commands = new SqlRunner(copy.getConnection())) {
            commands.execute(change);
            List<String> answers = new ArrayList<>();
            for (String query : queries) {
                answers.add(commands.rows(query).toString());
            }
            return answers;
        } finally {
            copy.drop();
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"MARIADB", "MYSQL"})
    void onMysqlWithEveryKindOfObject(Server server) throws SQLException {
        assertThat(onCopy(
                        TestServer.at(Launch.urlOf(server)),
                        MYSQL,
                        "INSERT INTO z_parent (id2) VALUES (1)",
                        "SELECT id, twice, HEX(data) FROM z_parent ORDER BY id",
                        "SELECT * FROM a_outer ORDER BY id",
                        "SELECT * FROM log",
                        "SELECT referenced_table_name FROM information_schema.key_column_usage WHERE referenced_table_schema = DATABASE()",
                        "SELECT event_name FROM information_schema.events WHERE event_schema = DATABASE()",
                        "SHOW TABLES LIKE 'pilgrim%'"))
                .containsExactly(
                        "[[0, 8, 00FF], [8, 2, ]]",
                        "[[0, üb], [8, üb]]",
                        "[[second], [second], [second]]",
                        "[[z_parent]]",
                        "[[later]]",
                        "[[pilgrim_migrations]]");
    }

    @Test
    void onMariaDbWithItsOwnSequenceAndVersionedTable() throws SQLException {
        TestServer server = TestServer.at(Launch.urlOf(Server.MARIADB));
        String sql =
                "CREATE SEQUENCE s; CREATE SEQUENCE used_up MAXVALUE 2; DO NEXTVAL(used_up), NEXTVAL(used_up); CREATE TABLE a (id INT DEFAULT NEXTVAL(s)) WITH SYSTEM VERSIONING; INSERT INTO a () VALUES ();";
        assertThat(onCopy(server, sql, "INSERT INTO a () VALUES ()", "SELECT id FROM a ORDER BY id"))
                .containsExactly("[[1], [2]]");
        assertThatThrownBy(() -> onCopy(server, sql + "DELETE FROM a;", "DO 1"))
                .hasMessageContaining("old versions of rows");
    }

    @Test
    void onPostgresWithTheDatabasesSettingsAndRights() throws SQLException {
        String sql = """
                CREATE SCHEMA "A b";
                DO $$ BEGIN
                  EXECUTE format('ALTER DATABASE %I SET search_path = public, "A b"', current_database());
                  EXECUTE format('ALTER ROLE CURRENT_USER IN DATABASE %I SET app.mode = %L', current_database(), 'a=b, c');
                  EXECUTE format('REVOKE TEMPORARY ON DATABASE %I FROM PUBLIC', current_database());
                END $$;
                """;
        assertThat(
                        onCopy(
                                TestServer.at(Launch.urlOf(Server.POSTGRES)),
                                sql,
                                "SELECT 1",
                                "SHOW search_path",
                                "SHOW app.mode",
                                "SELECT has_database_privilege('public', current_database(), 'TEMPORARY'), has_database_privilege('public', current_database(), 'CONNECT')"))
                .containsExactly("[[public, \"A b\"]]", "[[a=b, c]]", "[[f, t]]");
    }

    @Test
    void aServerOfTestcontainersIsUsedWithItsLogin() throws SQLException {
        assertThat(onCopy(
                        TestServer.at("jdbc:tc:running:16:///test"),
                        "CREATE TABLE a (id INT);",
                        "INSERT INTO a VALUES (1)",
                        "SELECT * FROM a"))
                .containsExactly("[[1]]");
    }
}
