package dev.pilgrim.flyway;

import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import java.sql.SQLException;
import java.util.Random;
import java.util.SplittableRandom;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Plays seeded random histories in which Pilgrim and the real Flyway take turns, and holds how often each statement has taken effect
 * against a second database that only Flyway has migrated. {@code -Dturns.seeds} says how many, and {@code -Dturns.first} where they start.
 */
class TurnsModelTest {
    private static final int MOVES = 6;

    @ParameterizedTest
    @EnumSource(names = {"POSTGRES", "MARIADB"})
    void eachStatementTakesEffectAsOftenAsUnderFlywayAlone(Server server) throws SQLException {
        TestDatabase mixed = server.newDatabase();
        TestDatabase alone = server.newDatabase();
        int first = Integer.getInteger("turns.first", 0);
        for (int seed = first; seed < first + Integer.getInteger("turns.seeds", 10); seed++) {
            // Spreads the seeds, since the first numbers of neighbouring seeds are alike.
            Turns turns = new Turns(new Random(new SplittableRandom(seed).nextLong()), mixed, alone);
            try {
                for (int move = 0; move < MOVES; move++) {
                    turns.move();
                }
                turns.finish();
            } catch (AssertionError | RuntimeException e) {
                throw new AssertionError(
                        "Seed " + seed + " on " + server + ":\n" + String.join("\n", turns.log) + "\n" + e.getMessage(),
                        e);
            }
        }
    }
}
