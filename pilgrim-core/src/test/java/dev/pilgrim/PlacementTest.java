package dev.pilgrim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pilgrim.api.Check;
import dev.pilgrim.api.ScriptState;
import dev.pilgrim.testing.Server;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The options env, requires and replaces, which decide whether and where a script runs. */
class PlacementTest extends DatabaseTest {
    @Override
    Server server() {
        return Server.SQLITE;
    }

    private void write(String id, String options) {
        scripts.write(id, "-- PILGRIM::UP " + options + "\nSELECT 1;\n-- PILGRIM::DOWN\n");
    }

    @Test
    void aScriptForAnotherEnvironmentIsNotPending() {
        write(A, "");
        write(B, "env:dev,test");
        assertThat(builder().env("prod").build().up().scripts()).containsExactly(A);
        pilgrim().validate();
        assertThatThrownBy(() -> pilgrim().upTo(B)).hasMessageContaining("is for another environment");
        assertThat(builder().env("eu", "test").build().up().scripts()).containsExactly(B);
        assertThat(pilgrim().validate().scripts(ScriptState.APPLIED)).hasSize(2);
    }

    @Test
    void requiresBeatsTheDatesAndIsRevertedFirst() {
        write(A, "requires:" + C);
        write(B, "");
        write(C, "");
        assertThat(builder().strictOrdering(true).build().up().scripts()).containsExactly(B, C, A);
        assertThat(pilgrim().reset().scripts()).containsExactly(A, C, B);
    }

    @Test
    void aCycleOrAnUnknownIdShowsTheChain() {
        write(A, "requires:" + B);
        write(B, "requires:" + C);
        assertThatThrownBy(pilgrim()::up)
                .hasMessageContaining("it requires " + B + ", which requires " + C + ", which is no script here");
        write(C, "requires:" + A);
        assertThatThrownBy(pilgrim()::up).hasMessageContaining("which requires " + A + ", which closes a cycle");
        write(C, "env:dev");
        assertThatThrownBy(pilgrim()::up).hasMessageContaining("which is for another environment");
        assertThat(database.tables()).isEmpty();
    }

    @Test
    void aTieThatRequiresSettlesIsCertain() {
        String twin = "2024-01-01/1_Twin.sql";
        write(A, "");
        write(twin, "");
        assertThatThrownBy(() -> pilgrim().check(Set.of(Check.MIGRATION_ORDER)))
                .hasMessageContaining("same date and number");
        write(A, "requires:" + twin);
        assertThat(builder().check(Check.MIGRATION_ORDER).build().up().scripts())
                .containsExactly(twin, A);
    }

    @Test
    void aSquashMayBeWrittenByHand() {
        String squash = "2024-06-01/1_Start.sql";
        write(A, "");
        write(B, "");
        write(C, "requires:" + A);
        write(squash, "replaces:" + A + ".." + B);
        assertThat(pilgrim().up().scripts()).containsExactly(squash, C);
        assertThat(pilgrim().up().scripts()).isEmpty();
    }

    @Test
    void aSquashLeavesOutAScriptForSomeEnvironmentsAndRefusesJava() {
        write(A, "");
        write(B, "env:dev");
        write(C, "");
        Pilgrim withJava = builder()
                .javaMigrations(List.of(Code.of("2024-01-02/2_Fill", context -> {})))
                .build();
        assertThatThrownBy(() -> withJava.tools().squash(C)).hasMessageContaining("is a Java migration");
        pilgrim().tools().squash(C);
        assertThat(builder().env("dev").build().up().scripts()).hasSize(2).endsWith(B);
    }

    @ParameterizedTest
    @ValueSource(strings = {"env:", "env:!prod", "env:a, b", "requires:", "replaces:" + A})
    void aMalformedOptionIsAnError(String option) {
        write(A, option);
        assertThatThrownBy(pilgrim()::up).hasMessageContaining(A + ", line 1");
    }
}
