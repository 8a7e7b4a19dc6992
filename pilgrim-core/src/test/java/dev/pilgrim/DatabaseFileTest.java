package dev.pilgrim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.CsvSource;

/** Creating and dropping a database that is a file. */
@ParameterizedClass
@CsvSource({"sqlite, ''", "h2, .mv.db"})
class DatabaseFileTest {
    private final String driver;
    private final String suffix;

    @TempDir
    Path folder;

    DatabaseFileTest(String driver, String suffix) {
        this.driver = driver;
        this.suffix = suffix;
    }

    private Pilgrim at(String name) {
        return Pilgrim.builder()
                .url("jdbc:" + driver + ":" + folder.resolve(name))
                .build();
    }

    @Test
    void whatIsNoDatabaseStays() throws IOException {
        Path notes = Files.writeString(folder.resolve("notes" + suffix), "Here are my notes.");
        Path empty = Files.createDirectory(folder.resolve("empty" + suffix));
        for (String name : new String[] {"notes", "empty"}) {
            assertThatThrownBy(at(name)::dropDatabase).hasMessageContaining("is no database");
            assertThatThrownBy(at(name)::createDatabase).hasMessageContaining("is no database");
        }
        assertThat(notes).hasContent("Here are my notes.");
        assertThat(empty).isDirectory();
    }

    @Test
    void missingFoldersAreMade() {
        assertThat(at("a/b/app").createDatabase()).isTrue();
        assertThat(folder.resolve("a/b/app" + suffix)).isRegularFile();
    }

    @Test
    @DisabledOnOs(value = OS.WINDOWS, disabledReason = "a link needs a privilege")
    void theDatabaseBehindALinkIsDropped() throws IOException {
        at("real").createDatabase();
        Files.createSymbolicLink(folder.resolve("link" + suffix), folder.resolve("real" + suffix));
        assertThat(at("link").dropDatabase()).isTrue();
        assertThat(folder.resolve("real" + suffix)).doesNotExist();
        assertThat(at("link").dropDatabase()).isFalse();
    }
}
