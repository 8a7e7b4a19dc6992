package dev.pilgrim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pilgrim.api.ScriptState;
import dev.pilgrim.testing.Installation;
import dev.pilgrim.testing.Server;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each doubt is a warning, and under strict-checks a refusal. What is right gets neither. */
class StrictChecksTest extends DatabaseTest {
    @Override
    Installation installation() {
        return Server.SQLITE;
    }

    private Pilgrim strict() {
        return builder().strictChecks(true).build();
    }

    private void assertDoubt(String words) {
        List<String> before = database.tables();
        assertThatThrownBy(strict()::up).hasMessageContainingAll(words, "strict-checks");
        assertThat(database.tables()).isEqualTo(before);
        assertThat(Warnings.during(pilgrim()::up)).singleElement().asString().contains(words);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "2024-01-02/1_x.sql.txt",
                "2024-01-02/1_x.SQL~",
                "2024-01-02/1_x",
                "2024-01-02/1_x.slq",
                "2024-01-02/1_x_sql",
                "2024-01-02/x.rtf",
                "repeatable/v.sql.bak",
                "1_x.sql.txt"
            })
    void aFileThatNearlyIsAScript(String name) {
        scripts.table(A, "a").write(name, name.endsWith("rtf") ? "-- pilgrim::up" : "SELECT 1;");
        assertDoubt(name.substring(name.indexOf('/') + 1) + " is never run");
        assertThat(Warnings.during(pilgrim()::status)).hasSize(1);
        assertThatThrownBy(strict()::validate).hasMessageContaining("never run");
        assertThatThrownBy(strict()::up).hasMessageContaining("never run");
    }

    @Test
    void anIgnoredFile() {
        scripts.table(A, "a").write(B, "SELECT 1;");
        assertDoubt(B + " is ignored");
        assertThatThrownBy(strict()::validate).hasMessageContaining("is ignored");
    }

    @Test
    void noScripts() {
        assertDoubt("No scripts");
        assertThat(Warnings.during(pilgrim()::validate)).hasSize(1);
        assertThatThrownBy(strict()::validate).hasMessageContaining("No scripts");
    }

    @Test
    void aPlaceholderWithoutAValue() {
        scripts.table(A, "a").add(B, "SELECT '${owner}';", "");
        assertDoubt("${owner}");
    }

    @Test
    void notesDataQuotedTextAndANewerReleaseAreNoDoubt() {
        scripts.add(A, "-- ${comment}\nSELECT '${set}', '${!set}';", "")
                .write(B, "-- PILGRIM::UP placeholders:false\nSELECT '${text}';\n-- PILGRIM::DOWN")
                .table(C, "c")
                .write("README.md", "-- PILGRIM::UP")
                .write("2024-01-01/1_notes.md", "-- PILGRIM::UP")
                .write("2024-01-01/1_rows.csv", "1");
        assertThat(Warnings.during(
                        builder().strictChecks(true).placeholder("set", "x").build()::up))
                .isEmpty();
        scripts.delete(C);
        assertThat(strict().validate().scripts(ScriptState.AHEAD)).hasSize(1);
        assertThat(strict().up().scripts()).isEmpty();
    }
}
