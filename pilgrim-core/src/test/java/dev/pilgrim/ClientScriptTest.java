package dev.pilgrim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.pilgrim.api.ScriptState;
import dev.pilgrim.testing.Child;
import dev.pilgrim.testing.Installation;
import dev.pilgrim.testing.PgDump;
import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import java.io.IOException;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** Dry runs through the database's own client, and dumps. */
@ParameterizedClass
@EnumSource(names = {"POSTGRES", "MARIADB", "SQLITE", "H2"})
class ClientScriptTest extends DatabaseTest {
    private final Server server;

    ClientScriptTest(Server server) {
        this.server = server;
    }

    @Override
    Installation installation() {
        return server;
    }

    @BeforeEach
    void writeScripts() {
        String body = switch (server) {
            case POSTGRES -> "CREATE INDEX CONCURRENTLY ix ON a (id);\nCOPY a FROM stdin;\n2\tx\n\\.\n";
            case MARIADB ->
                "CREATE PROCEDURE p() BEGIN INSERT INTO a VALUES (2, '$$'); END;\nCALL p();\nSET sql_mode = 'NO_BACKSLASH_ESCAPES';";
            case SQLITE ->
                "CREATE TRIGGER g AFTER DELETE ON a BEGIN SELECT 1; END;\nVACUUM;\nINSERT INTO a VALUES (2, 'x');";
            default -> "CREATE SEQUENCE s; INSERT INTO a VALUES (NEXT VALUE FOR s + 1, 'x');";
        };
        scripts.add(
                        A,
                        "CREATE TABLE a (id INT PRIMARY KEY, note VARCHAR(20)); -- it's é \\ ?\nINSERT INTO a VALUES (1, 'é;');",
                        "DROP TABLE a;")
                .add(B, body, "DELETE FROM a WHERE id = 2;")
                .add(C, "BEGIN; CREATE VIEW v AS SELECT id FROM a; COMMIT;", "DROP VIEW v;");
    }

    private boolean runsInClient(Consumer<DryRun> run) throws IOException {
        StringWriter script = new StringWriter();
        List<String> before = database.tables();
        run.accept(pilgrim().dryRun(script));
        assertThat(database.tables()).isEqualTo(before);
        return runsInClient(Files.writeString(scripts.folder().resolve("dry-run.txt"), script.toString()));
    }

    private boolean runsInClient(Path file) {
        if (server == Server.H2) {
            return catchThrowable(() -> database.execute("RUNSCRIPT FROM '" + file + "' CHARSET 'UTF-8'")) == null;
        }
        String client = switch (server) {
            case POSTGRES -> Child.program("psql") + " -X " + database.url();
            case MARIADB ->
                Child.program("mariadb") + " --no-defaults -h" + database.host() + " -P" + database.port() + " -u"
                        + database.user() + " " + database.name();
            default -> Child.program("sqlite3") + " " + database.name();
        };
        try (Child child = new Child(
                scripts.folder(),
                Map.of("MYSQL_PWD", database.password()),
                List.of("sh", "-c", client + " < " + file))) {
            return child.exitCode() == 0;
        }
    }

    @Test
    void theClientRunsADryRunUpAndDown() throws IOException {
        assertThat(runsInClient(DryRun::up)).isTrue();
        pilgrim().validate();
        assertThat(database.query("SELECT note FROM a ORDER BY id")).hasSize(2).startsWith("é;");
        assertThat(database.value("SELECT script_text FROM pilgrim_migrations WHERE applied_order = 1"))
                .isEqualTo(Files.readString(scripts.folder().resolve(A)).strip());
        assertThat(runsInClient(scripts.folder().resolve("dry-run.txt")))
                .as("a second time")
                .isFalse();

        assertThat(runsInClient(run -> run.downTo(A))).isTrue();
        assertThat(inState(ScriptState.PENDING)).containsExactly(B, C);
        assertThat(ids("a")).containsExactly("1");
    }

    @Test
    void aClientThatStopsHalfWayLeavesAFailedScript() throws IOException {
        scripts.write(B, "-- PILGRIM::UP transaction:false\nCREATE TABLE b (id INT);\ntypo;\n-- PILGRIM::DOWN");
        assertThat(runsInClient(DryRun::up)).isFalse();
        assertThat(inState(ScriptState.FAILED)).containsExactly(B);
    }

    @Test
    void aDumpLoadsAndIsTheSameForTheSameSchema() throws IOException {
        TestDatabase other = PgDump.required(server.newDatabase());
        Pilgrim loaded = builder().url(other.url()).build();
        Path first = scripts.folder().resolve("first.txt");
        Path second = scripts.folder().resolve("second.txt");
        pilgrim().up();
        pilgrim().tools().dump(first);

        loaded.tools().load(first);
        loaded.validate();
        loaded.tools().dump(second);
        assertThat(other.tables()).isEqualTo(database.tables());
        assertThat(second).hasSameBinaryContentAs(first).content().containsIgnoringCase("VIEW");
        assertThatThrownBy(() -> loaded.tools().load(first)).hasMessageContaining("is not empty");
        assertThatThrownBy(() -> loaded.tools().dump(scripts.folder().resolve(A)))
                .hasMessageContaining("was not written by Pilgrim");
    }
}
