package dev.pilgrim.internal.tools.liquibase;

import static dev.pilgrim.internal.message.Effect.NOTHING_WRITTEN;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.sql.text.Excerpt;
import dev.pilgrim.internal.tools.replay.ComparisonDatabase;
import dev.pilgrim.internal.tools.replay.DatabaseContents;
import java.sql.SQLException;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/** Checks that the converted scripts give the same schema and the same rows as Liquibase's own run. */
final class ConversionProof {
    /** The most Liquibase runs that are used to find varying values. A random value may be the same in a few runs. */
    private static final int MOST_RUNS = 6;

    private final ChangelogRunner runner;
    private final ChangelogRunner.Source source;
    private final ComparisonDatabase scratch;

    /** The objects and columns that differ between Liquibase's own runs, and so were not compared. */
    final Set<String> varying = new TreeSet<>();

    ConversionProof(ChangelogRunner runner, ChangelogRunner.Source source, ComparisonDatabase scratch) {
        this.runner = runner;
        this.source = source;
        this.scratch = scratch;
    }

    /** Returns the differences under the first set of contexts that has any. */
    List<String> differences(List<Script> scripts, List<Set<String>> contexts) throws SQLException {
        varying.clear();
        for (Set<String> active : contexts) {
            List<String> differences = differencesUnder(active, scripts);
            if (!differences.isEmpty()) {
                return differences.stream()
                        .map(line -> "with the scripts"
                                + (contexts.size() > 1 ? ", " + ChangelogRenderer.under(active) : "") + ", " + line)
                        .toList();
            }
        }
        return List.of();
    }

    /**
     * Returns the differences under one set of contexts. The scripts run between two Liquibase runs, so if those two
     * read the same time from the clock, the scripts do too.
     */
    private List<String> differencesUnder(Set<String> active, List<Script> scripts) throws SQLException {
        DatabaseContents expected = ofLiquibase(active);
        try {
            scratch.run(scripts.stream()
                    .filter(script -> script.header().placement().env().include(active)
                            && !script.header().placement().needsJava())
                    .toList());
        } catch (PilgrimException e) {
            return List.of(e.problem());
        }
        DatabaseContents found = scratch.contents();
        List<String> differences = expected.differencesTo(found, varying);
        for (int runs = 1; runs < MOST_RUNS && !differences.isEmpty(); runs++) {
            varying.addAll(expected.variationsFrom(ofLiquibase(active)));
            differences = expected.differencesTo(found, varying);
        }
        return differences;
    }

    private DatabaseContents ofLiquibase(Set<String> active) throws SQLException {
        Exception failure = scratch.run(connection -> runner.update(source, active, connection));
        if (failure != null) {
            throw NOTHING_WRITTEN.failure(
                    "Liquibase's own run fails the second time: "
                            + Excerpt.block(String.valueOf(failure.getMessage()), 2000),
                    "Use a scratch database on a server of its own.",
                    failure);
        }
        return scratch.contents();
    }
}
