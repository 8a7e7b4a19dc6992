package dev.pilgrim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pilgrim.api.Check;
import dev.pilgrim.api.Repair;
import dev.pilgrim.api.ScriptState;
import dev.pilgrim.testing.Folders;
import dev.pilgrim.testing.Installation;
import dev.pilgrim.testing.Scripts;
import dev.pilgrim.testing.Server;
import java.io.File;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The options env, requires and replaces, which decide whether and where a script runs. */
class PlacementTest extends DatabaseTest {
    private static final String SQUASH = "2024-06-01/1_Start.sql";

    @Override
    Installation installation() {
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
        write(A, "");
        write(B, "");
        write(C, "requires:" + A);
        write(SQUASH, "replaces:" + A + ".." + B);
        assertThat(pilgrim().up().scripts()).containsExactly(SQUASH, C);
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
        assertThat(Warnings.during(() -> pilgrim().tools().squash(C)))
                .anyMatch(warning -> warning.contains(B + " is left out"));
        assertThat(builder().env("dev").build().up().scripts()).hasSize(2).endsWith(B);
    }

    @Test
    void redoIsRefusedWhereTheScriptsWouldNotComeBack() {
        write(A, "");
        write(B, "");
        write(C, "env:dev");
        builder().env("dev").build().up();
        assertThatThrownBy(() -> pilgrim().redo(1))
                .hasMessageContaining("would not be applied again: it is for another environment");
        write(SQUASH, "replaces:" + A + ".." + B);
        assertThatThrownBy(() -> builder().env("dev").build().redo(3))
                .hasMessageContaining("it is replaced by " + SQUASH);
        assertThat(builder().env("dev").build().redo(2).scripts()).containsExactly(B, C);
    }

    @Test
    void aSquashThatLacksAMarkerReplacesNothing() {
        write(A, "");
        write(B, "");
        scripts.write(SQUASH, "-- PILGRIM::UP replaces:" + A + ".." + B + "\nSELECT 1;");
        assertThat(inState(ScriptState.IGNORED)).containsExactly(SQUASH);
        assertThat(pilgrim().up().scripts()).containsExactly(A, B);
    }

    @Test
    void squashesThatOverlapAreRefused() {
        write(A, "");
        write(B, "");
        write(C, "");
        write(SQUASH, "replaces:" + A + ".." + B);
        write("2024-06-02/1_Other.sql", "replaces:" + B + ".." + C);
        assertThatThrownBy(pilgrim()::up).hasMessageContaining("some of the same scripts as " + SQUASH);
        assertThat(database.tables()).isEmpty();
    }

    @Test
    void whatRanInASquashThatIsGoneDoesNotRunAgain() {
        write(A, "");
        write(B, "");
        Path first = pilgrim().tools().squash(B);
        pilgrim().up();
        write(C, "requires:" + A);
        pilgrim().tools().squash(C);
        Folders.delete(first);
        assertThat(pilgrim().up().scripts()).containsExactly(C);
        pilgrim().validate();
    }

    @Test
    void aSquashCountsByWhatItReplacesAndNotByItsDate() {
        String byHand = "2024-07-01/1_Rest.sql";
        write(A, "");
        write(B, "");
        pilgrim().tools().squash(B);
        scripts.delete(A).delete(B);
        write(byHand, "replaces:" + C + "..9999-01-01/1_Z.sql");
        assertThat(pilgrim().up().scripts()).hasSize(2).endsWith(byHand);
    }

    @Test
    void squashesByHandRunInTheOrderOfTheirRangesAndMayNest() {
        String later = "2024-05-01/1_Later.sql";
        write(SQUASH, "replaces:" + A + ".." + B);
        write(later, "replaces:" + C + "..2024-01-04/1_D.sql");
        assertThat(pilgrim().up().scripts()).containsExactly(SQUASH, later);
        write("2024-07-01/1_All.sql", "replaces:" + A + "..2024-01-04/1_D.sql");
        assertThat(pilgrim().up().scripts()).isEmpty();
        database = installation().newDatabase();
        assertThat(pilgrim().up().scripts()).containsExactly("2024-07-01/1_All.sql");
    }

    @Test
    void aReplacedScriptIsNoTarget() {
        write(A, "");
        write(B, "");
        write(SQUASH, "replaces:" + A + ".." + B);
        assertThatThrownBy(() -> pilgrim().upTo(A)).hasMessageContaining("it is replaced by " + SQUASH);
    }

    @Test
    void anOlderReleaseDoesNotRunWhatASquashHasDone() {
        write(A, "");
        write(B, "");
        write(SQUASH, "replaces:" + A + ".." + B);
        pilgrim().up();
        scripts.delete(SQUASH);
        assertThatThrownBy(builder().checksumValidation(false).build()::up)
                .hasMessageContaining("may have run as a part of");
        assertThatThrownBy(() -> pilgrim().repair(Repair.FORGET)).hasMessageContaining("may have run as a part of");
    }

    @Test
    void aSquashIsNotDoneWhileOneOfItsScriptsRuns() throws InterruptedException {
        write(A, "");
        write(B, "");
        PausedRun older = new PausedRun(builder(), B);
        Scripts newer =
                Scripts.create().write(SQUASH, "-- PILGRIM::UP replaces:" + A + ".." + B + "\n-- PILGRIM::DOWN");
        Pilgrim release = builder().directory(newer.location()).build();
        try (older) {
            assertThatThrownBy(release::validate).hasMessageContaining(SQUASH + " is pending");
        }
        release.validate();
    }

    @Test
    void aSquashedJavaMigrationNeedsItsClassNoMore() {
        write(A, "");
        write(C, "");
        Pilgrim withClass = builder()
                .javaMigrations(List.of(Code.building("2024-01-02/1_Shop", BuilderContract::shop)))
                .build();
        withClass.up();
        withClass.tools().squash(C);
        assertThat(pilgrim().fresh().scripts()).singleElement().asString().contains("Squash");
    }

    @Test
    void aSquashKnowsItsScriptsAfterTheyAreConverted() {
        scripts.write("V1__a.sql", "CREATE TABLE a (id INT);").write("V2__b.sql", "INSERT INTO a VALUES (1);");
        Pilgrim flyway = builder().layout("flyway").build();
        flyway.tools().squash("V2__b.sql");
        String last = flyway.tools().convert().get("V2__b.sql");
        Path squash = scripts.folder().resolve(inState(ScriptState.PENDING).get(0));
        File aside = new File(squash + ".aside");
        assertThat(squash.toFile().renameTo(aside)).isTrue();
        pilgrim().upTo(last);
        assertThat(aside.renameTo(squash.toFile())).isTrue();
        assertThat(pilgrim().up().scripts()).isEmpty();
    }

    @Test
    void aFlywayBaselineIsNotSquashed() {
        scripts.write("V1__a.sql", "SELECT 1;")
                .write("B1__all.sql", "SELECT 1;")
                .write("V2__b.sql", "SELECT 2;");
        assertThatThrownBy(() -> builder().layout("flyway").build().tools().squash("V2__b.sql"))
                .hasMessageContaining("is a baseline script");
    }

    @ParameterizedTest
    @ValueSource(strings = {"env:", "env:!", "env:a&", "env:!prod,!staging", "env:a, b", "requires:", "replaces:" + A})
    void aMalformedOptionIsAnError(String option) {
        write(A, option);
        assertThatThrownBy(pilgrim()::up).hasMessageContaining(A + ", line 1");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            !prod          | dev        | true
            !prod          | eu PROD    | false
            eu&!prod       | eu         | true
            eu&!prod       | eu prod    | false
            eu&!prod       | dev        | false
            !prod&!staging | staging    | false
            dev,!prod      | dev prod   | true
            """)
    void namesCanBeNegatedAndJoined(String condition, String active, boolean runs) {
        write(A, "");
        write(B, "env:" + condition);
        assertThat(builder().env(active.split(" ")).build().up().scripts().contains(B))
                .isEqualTo(runs);
    }

    @Test
    void anEnvironmentAndItsNegationAreNoTie() {
        write(A, "env:prod");
        write("2024-01-01/1_Twin.sql", "env:!prod");
        pilgrim().check(Set.of(Check.MIGRATION_ORDER));
        write(A, "env:dev");
        assertThatThrownBy(() -> pilgrim().check(Set.of(Check.MIGRATION_ORDER)))
                .hasMessageContaining("same date and number");
    }
}
