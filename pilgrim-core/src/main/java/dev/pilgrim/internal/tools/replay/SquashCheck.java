package dev.pilgrim.internal.tools.replay;

import static dev.pilgrim.internal.message.Effect.NOTHING_WRITTEN;

import dev.pilgrim.api.Direction;
import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.ScriptFailedException;
import dev.pilgrim.internal.dialect.Dialect;
import dev.pilgrim.internal.migration.MigrationSet;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.run.settings.Configuration;
import dev.pilgrim.internal.schema.Difference;
import dev.pilgrim.internal.schema.SchemaModel;
import dev.pilgrim.internal.sql.text.TextException;
import dev.pilgrim.internal.tools.findings.ToolFailure;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import org.slf4j.LoggerFactory;

/** Checks a squash against its scripts before it is written: first its text, then its result on a scratch database. */
public final class SquashCheck {
    private record Result(SchemaModel schema, Map<String, String> rowCounts) {}

    private SquashCheck() {}

    public static void require(Configuration configuration, Dialect dialect, List<Script> scripts, Script squash) {
        try {
            squash.outline(dialect).section(Direction.UP).requireOneMeaning();
        } catch (TextException e) {
            throw refusal("would have another meaning than its scripts: " + e.problem());
        }
        boolean hasScratch = configuration.scratchUrl() != null || dialect.scratchUrl(Path.of("")) != null;
        if (!hasScratch) {
            warnUnchecked("set `scratch-url` to have its result compared with that of its scripts");
            return;
        }
        Result expected;
        try {
            expected = resultOf(configuration, scripts);
        } catch (ScriptFailedException | LeavesScratchException e) {
            warnUnchecked("its scripts do not run on an empty database. " + e.problem());
            return;
        }
        Result found;
        try {
            found = resultOf(configuration, List.of(squash));
        } catch (ScriptFailedException e) {
            throw refusal("fails where its scripts do not: " + e.problem());
        }
        List<Difference> differences = DifferenceReporter.betweenRuns(expected.schema(), found.schema(), List.of());
        if (!differences.isEmpty()) {
            throw refusal("gives another schema than its scripts: "
                    + differences.get(0).object() + " is "
                    + DifferenceReporter.describe(differences.get(0), configuration.secrets()));
        } else if (!expected.rowCounts().equals(found.rowCounts())) {
            throw refusal("leaves another number of rows than its scripts");
        }
    }

    private static void warnUnchecked(String reason) {
        LoggerFactory.getLogger(SquashCheck.class)
                .warn("The squash was not run, and only its text was checked: {}", reason);
    }

    private static Result resultOf(Configuration configuration, List<Script> scripts) {
        try (ScratchDatabase scratch = ScratchDatabase.open(
                configuration,
                new MigrationSet(scripts).fixed(),
                List.of(Direction.UP),
                ScratchServer.defaultsOf(configuration))) {
            scratch.runAll();
            return new Result(scratch.model(), scratch.rowCounts());
        } catch (SQLException e) {
            throw ToolFailure.failure(configuration, "The check of the squash", e);
        }
    }

    private static PilgrimException refusal(String problem) {
        return NOTHING_WRITTEN.failure("The squash " + problem, "Squash up to an earlier script.");
    }
}
