package dev.pilgrim.flyway;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pilgrim.Pilgrim;
import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.ValidationException;
import dev.pilgrim.model.DyingConnection;
import dev.pilgrim.testing.TestDatabase;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import org.flywaydb.core.api.FlywayException;

/** One random history. Each move happens under either tool on one database, and under Flyway on the other. */
final class Turns {
    final List<String> log = new ArrayList<>();
    private final Random random;
    private final TestDatabase mixed;
    private final TestDatabase alone;
    private final List<RandomScripts> sets = new ArrayList<>();

    Turns(Random random, TestDatabase mixed, TestDatabase alone) {
        this.random = random;
        this.mixed = mixed;
        this.alone = alone;
        for (TestDatabase database : List.of(mixed, alone)) {
            database.tables().forEach(table -> database.execute("DROP TABLE " + table));
        }
        sets.add(new RandomScripts("a", random.nextBoolean() ? "flyway_schema_history" : "history_a", random));
        if (random.nextBoolean()) {
            sets.add(new RandomScripts("b", "history_b", random));
        }
        if (sets.size() > 1 || random.nextBoolean()) {
            sets.forEach(set -> set.project.set("baselineOnMigrate=true", "baselineVersion=0"));
        }
    }

    void move() throws SQLException {
        RandomScripts set = sets.get(random.nextInt(sets.size()));
        for (int i = random.nextInt(3); i > 0; i--) {
            log.add(set.name + " gets " + set.add(false));
        }
        if (random.nextInt(6) == 0) {
            log.add(set.name + " changes its repeatable script");
            set.changeRepeatable();
        }
        switch (random.nextInt(10)) {
            case 0, 1, 2 -> kill(set);
            case 3, 4 -> fail(set);
            case 5 -> {
                log.add(set.name + " " + set.editOrDelete());
                repair(set);
                migrate(set, random.nextBoolean());
            }
            case 6 -> startAnew(set);
            default -> migrate(set, random.nextBoolean());
        }
    }

    /** Ends with both tools content, and with nothing left to do. */
    void finish() {
        for (RandomScripts set : sets) {
            migrate(set, true);
            set.project.pilgrim(mixed).validate();
            assertThat(set.project.flyway(mixed).migrate().migrationsExecuted).isZero();
        }
    }

    private void migrate(RandomScripts set, boolean byPilgrim) {
        log.add(set.name + " migrates by " + (byPilgrim ? "Pilgrim" : "Flyway"));
        Runnable run = byPilgrim ? set.project.pilgrim(mixed)::up : set.project.flyway(mixed)::migrate;
        if (set.hasFailure()) {
            assertThatThrownBy(run::run).isInstanceOfAny(PilgrimException.class, FlywayException.class);
            assertThatThrownBy(set.project.flyway(alone)::migrate).isInstanceOf(FlywayException.class);
        } else {
            run.run();
            set.project.flyway(alone).migrate();
        }
        assertThat(effects(mixed, set)).isEqualTo(effects(alone, set));
    }

    private void repair(RandomScripts set) {
        boolean byPilgrim = random.nextBoolean();
        log.add(set.name + " is repaired by " + (byPilgrim ? "Pilgrim" : "Flyway"));
        (byPilgrim
                        ? (Runnable) set.project.pilgrim(mixed).asFlyway()::repair
                        : (Runnable) set.project.flyway(mixed)::repair)
                .run();
        set.project.flyway(alone).repair();
    }

    private void fail(RandomScripts set) {
        log.add(set.name + " gets " + set.add(true));
        migrate(set, random.nextInt(3) > 0);
        set.correct();
        repair(set);
        if (random.nextBoolean()) {
            migrate(set, random.nextBoolean());
        }
    }

    /** Kills Pilgrim, and lets either tool finish. */
    private void kill(RandomScripts set) throws SQLException {
        List<String> before = effects(mixed, set);
        List<String> wasListed = versions(set);
        killed(set, Pilgrim::up);
        if (random.nextInt(3) == 0) {
            // Another set may start before this one has recovered.
            sets.stream().filter(other -> !other.equals(set)).forEach(other -> migrate(other, true));
        }
        if (random.nextBoolean()) {
            try {
                migrate(set, true);
                return;
            } catch (ValidationException inDoubt) {
                assertThat(inDoubt).hasMessageContaining("repair");
                log.add("a statement is in doubt");
                repair(set);
            }
        }
        // Flyway starts a script that was cut off from the top. So the other database gets what a crash of Flyway's
        // would have left.
        List<String> left = effects(mixed, set);
        before.forEach(left::remove);
        List<String> finished = new ArrayList<>(versions(set));
        finished.removeAll(wasListed);
        left.removeIf(effect -> effect.endsWith("R")
                || finished.stream().anyMatch(version -> effect.startsWith(set.name + version + ".")));
        log.add("the part that has run: " + left);
        set.project.flyway(alone).migrate();
        left.forEach(effect -> alone.execute("INSERT INTO effects_" + set.name + " VALUES ('" + effect + "')"));
        migrate(set, false);
    }

    /** Empties the database with fresh, or with Flyway's clean by Pilgrim, which may be killed first. */
    private void startAnew(RandomScripts set) throws SQLException {
        boolean isFresh = sets.size() == 1 && random.nextBoolean();
        Consumer<Pilgrim> empty =
                isFresh ? Pilgrim::fresh : pilgrim -> pilgrim.asFlyway().clean();
        log.add(set.name + (isFresh ? " runs fresh" : " runs clean"));
        if (random.nextBoolean()) {
            set.project.flyway(alone).migrate();
            List<String> kept = effects(alone, set);
            killed(set, empty);
            try {
                set.project.pilgrim(mixed).up();
                set.project.flyway(alone).clean();
                set.project.flyway(alone).migrate();
                assertThat(effects(mixed, set)).isIn(kept, effects(alone, set));
            } catch (ValidationException refusal) {
                assertThat(refusal.nextStep()).containsAnyOf("fresh", "repair");
            }
        }
        empty.accept(set.project.pilgrim(mixed));
        set.project.flyway(alone).clean();
        migrate(set, random.nextBoolean());
    }

    private void killed(RandomScripts set, Consumer<Pilgrim> command) throws SQLException {
        int at = 1 + random.nextInt(random.nextBoolean() ? 70 : 140);
        try (Connection connection = mixed.connect()) {
            command.accept(Pilgrim.builder()
                    .dataSource(DyingConnection.source(connection, at, random.nextBoolean()))
                    .flyway(set.project.settings)
                    .build());
            log.add(set.name + " ends before the kill");
        } catch (PilgrimException e) {
            log.add(set.name + " is killed at call " + at + ": "
                    + e.problem().lines().findFirst().orElse(""));
        }
    }

    private List<String> versions(RandomScripts set) {
        return mixed.tables().contains(set.table)
                ? mixed.query(
                        "SELECT version FROM " + set.table + " WHERE success AND type = 'SQL' AND version IS NOT NULL")
                : List.of();
    }

    private static List<String> effects(TestDatabase database, RandomScripts set) {
        return new ArrayList<>(
                database.tables().contains("effects_" + set.name)
                        ? database.query("SELECT what FROM effects_" + set.name + " ORDER BY 1")
                        : List.of());
    }
}
