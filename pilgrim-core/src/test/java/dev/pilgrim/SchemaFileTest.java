package dev.pilgrim;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pilgrim.testing.Installation;
import dev.pilgrim.testing.Server;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A schema file that was edited or saved anew, and is loaded into an empty database. */
class SchemaFileTest extends DatabaseTest {
    private Path file;
    private String text;

    @Override
    Installation installation() {
        return Server.SQLITE;
    }

    @BeforeEach
    void dump(@TempDir Path folder) throws IOException {
        file = folder.resolve("schema.sql");
        apply("CREATE TABLE a (id TEXT DEFAULT 'é');");
        pilgrim().tools().dump(file);
        text = Files.readString(file);
        createDatabase();
    }

    @Test
    void loadsInAnotherEncodingAndWithOtherLineEnds() throws IOException {
        Files.writeString(file, text.strip().replace("\n", "\r\n"), UTF_16);
        pilgrim().tools().load(file);
        pilgrim().validate();
        database.execute("INSERT INTO a DEFAULT VALUES");
        assertThat(ids("a")).containsExactly("é");
    }

    @Test
    void aLargeOneIsLoadedWholeOrNotAtAll() throws IOException {
        String large = text + ("-- " + "x".repeat(1000) + "\n").repeat(5000);
        Files.writeString(file, large + "INSERT INTO absent VALUES (1);");
        assertThatThrownBy(() -> pilgrim().tools().load(file))
                .hasMessageContaining("line " + (large.lines().count() + 1));
        assertThat(database.tables()).isEmpty();

        Files.writeString(file, large + "INSERT INTO a VALUES ('last');");
        pilgrim().tools().load(file);
        assertThat(ids("a")).containsExactly("last");
    }

    @Test
    void oneThatDoesNotDecodeOrIsNoDumpIsRefused() throws IOException {
        Files.writeString(file, text, ISO_8859_1);
        assertThatThrownBy(() -> pilgrim().tools().load(file)).hasMessageContaining("Cannot read");
        Files.writeString(file, "");
        assertThatThrownBy(() -> pilgrim().tools().load(file)).hasMessageContaining("was not written by");
        assertThat(database.tables()).isEmpty();
    }

    @Test
    void oneThatIsCutOffAnywhereIsRefused() throws IOException {
        for (int end = text.indexOf('\n'); end < text.lastIndexOf("COMMIT"); end = text.indexOf('\n', end + 1)) {
            Files.writeString(file, text.substring(0, end + 1));
            assertThatThrownBy(() -> pilgrim().tools().load(file)).hasMessageContaining("is cut off");
        }
        assertThat(database.tables()).isEmpty();
    }

    @Test
    void aRepeatableScriptThatWritesRowsRunsAfterALoad() {
        scripts.write("repeatable/seed.sql", "-- PILGRIM::UP\nREPLACE INTO a VALUES ('admin');")
                .write("repeatable/view.sql", "-- PILGRIM::UP\nCREATE VIEW v AS SELECT 1;");
        pilgrim().up();
        pilgrim().tools().dump(file);
        createDatabase();
        pilgrim().tools().load(file);
        assertThat(pilgrim().up().scripts()).containsExactly("repeatable/seed.sql");
        assertThat(ids("a")).containsExactly("admin");
    }

    @Test
    void aRepeatableScriptThatFillsANewTableRunsAfterALoad() {
        scripts.write(
                "repeatable/copy.sql",
                "-- PILGRIM::UP\nDROP TABLE IF EXISTS roles; CREATE TABLE roles AS SELECT 'admin' AS id;");
        pilgrim().up();
        pilgrim().tools().dump(file);
        createDatabase();
        pilgrim().tools().load(file);
        assertThat(pilgrim().up().scripts()).containsExactly("repeatable/copy.sql");
        assertThat(ids("roles")).containsExactly("admin");
    }
}
