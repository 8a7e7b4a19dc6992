package dev.pilgrim.model;

import dev.pilgrim.testing.Server;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.UUID;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Plays seeded random histories of releases and commands, and holds how often each statement has run against a model.
 * {@code -Dmodel.seeds} says how many, and {@code -Dmodel.first} where they start. The even ones are played on SQLite, and the odd ones on H2.
 */
class ModelTest {
    private static final int MOVES = 50;

    @ParameterizedTest
    @EnumSource(names = {"SQLITE", "H2"})
    void eachStatementRunsAsOftenAsTheModelSays(Server server) throws SQLException {
        int first = Integer.getInteger("model.first", 0);
        for (int seed = first; seed < first + Integer.getInteger("model.seeds", 60); seed++) {
            if ((seed % 2 == 0) != (server == Server.SQLITE)) {
                continue;
            }
            List<String> log = new ArrayList<>();
            try {
                play(server, new Random(seed), log);
            } catch (AssertionError | RuntimeException e) {
                throw new AssertionError(
                        "Seed " + seed + " on " + server + ":\n" + String.join("\n", log) + "\n" + e.getMessage(), e);
            }
        }
    }

    private static void play(Server server, Random random, List<String> log) throws SQLException {
        String name = UUID.randomUUID().toString();
        boolean tenants = server == Server.H2 && random.nextBoolean();
        try (Project project = new Project(random, server.name().toLowerCase(Locale.ROOT));
                Database dev = new Database(server, name + "dev", "");
                Database one = new Database(server, name, tenants ? "ONE" : "");
                Database two = new Database(server, tenants ? name : name + "two", tenants ? "TWO" : "")) {
            List<Database> databases = List.of(dev, one, two);
            List<Model> models = List.of(new Model(true), new Model(false), new Model(false));
            if (project.first.isOfOldTool()) {
                one.recordInOldTool();
                models.get(1).applied.add(project.first);
            }
            for (int move = 0; move < MOVES; move++) {
                if (random.nextInt(4) == 0) {
                    log.add(project.release());
                } else {
                    int which = random.nextInt(databases.size());
                    Release release = project.anyRelease();
                    if (which == 1
                            && !release.sources().containsKey(project.first.id())
                            && project.first.isOfOldTool()) {
                        // As the manual asks, before the old files go.
                        one.pilgrim(project.firstRelease(), false).adopt();
                    }
                    String prefix = "database " + which + ", release " + project.numberOf(release) + ": ";
                    new Deployment(
                                    random,
                                    release,
                                    project.anyRelease(),
                                    models.get(which),
                                    databases.get(which),
                                    line -> log.add(prefix + line))
                            .play();
                }
            }
        }
    }
}
