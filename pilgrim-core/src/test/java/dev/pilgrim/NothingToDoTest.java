package dev.pilgrim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pilgrim.api.Check;
import dev.pilgrim.testing.Installation;
import dev.pilgrim.testing.Server;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A start with all scripts applied makes no plan, and must still say all that a plan would. */
class NothingToDoTest extends DatabaseTest {
    @Override
    Installation installation() {
        return Server.SQLITE;
    }

    @BeforeEach
    void applyAll() {
        scripts.table(A, "a").table("2024-01-01/1_Twin.sql", "twin").table(B, "b");
        pilgrim().up();
        assertThat(Warnings.during(pilgrim()::up)).isEmpty();
    }

    @Test
    void anUnknownTargetIsRefused() {
        assertThatThrownBy(() -> pilgrim().upTo(C)).hasMessageContaining(C);
    }

    @Test
    void theChecksStillRun() {
        assertThatThrownBy(builder().check(Check.MIGRATION_ORDER).build()::up)
                .hasMessageContaining("same date and number");
    }

    @Test
    void aFileThatIsNeverRunIsNamed() {
        scripts.write(C + ".txt", "SELECT 1;");
        assertThat(Warnings.during(pilgrim()::up)).singleElement().asString().contains("is never run");
    }

    @Test
    void aNewerReleaseIsNamed() {
        scripts.delete(B);
        assertThat(Warnings.during(pilgrim()::up)).singleElement().asString().contains("is ahead");
    }
}
