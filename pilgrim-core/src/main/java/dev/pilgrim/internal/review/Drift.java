package dev.pilgrim.internal.review;

import dev.pilgrim.api.Direction;
import dev.pilgrim.api.Finding;
import dev.pilgrim.api.Findings;
import dev.pilgrim.api.ScriptState;
import dev.pilgrim.internal.catalog.Catalog;
import dev.pilgrim.internal.catalog.Script;
import dev.pilgrim.internal.guard.Definitions;
import dev.pilgrim.internal.history.Row;
import dev.pilgrim.internal.history.RowKind;
import dev.pilgrim.internal.layout.Role;
import dev.pilgrim.internal.plan.Entry;
import dev.pilgrim.internal.plan.Goal;
import dev.pilgrim.internal.plan.Problems;
import dev.pilgrim.internal.plan.Snapshot;
import dev.pilgrim.internal.run.Setup;
import dev.pilgrim.internal.run.Workspace;
import dev.pilgrim.internal.sql.Definition;
import dev.pilgrim.internal.sql.Secrets;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.slf4j.LoggerFactory;

/** Holds the live schema against the one that its applied scripts give on a scratch database. The live one is only read. */
public final class Drift {
    private Drift() {}

    public static Findings check(Setup setup) {
        List<Finding> findings = new ArrayList<>();
        try {
            SchemaModel live;
            Catalog applied;
            Setup target;
            Set<String> unscripted = new HashSet<>();
            List<Definition> definitions;
            try (Workspace workspace = Workspace.open(setup, null, true)) {
                LoggerFactory.getLogger(Drift.class)
                        .info("Checking {}", workspace.checkout().target());
                applied = applied(workspace, findings);
                live = new SchemaModel(workspace.session(), setup.adoptTable());
                target = workspace.setup();
                definitions = Definitions.of(applied.scripts(), workspace.session());
                unscripted.add("added schema " + workspace.session().place().historySchema());
            }
            try (Scratch scratch = Scratch.open(target, applied, List.of(Direction.UP))) {
                // What an administrator has put into the scratch database is not missing from the target.
                scratch.fixtures().forEach(fixture -> unscripted.add("removed " + fixture));
                definitions.forEach(definition -> unscripted.remove("removed " + definition));
                scratch.run(Goal.up(null));
                Secrets secrets = setup.secrets();
                for (SchemaModel.Difference difference : scratch.model().differencesTo(live)) {
                    if (!unscripted.contains(difference.kind() + " " + difference.object())) {
                        findings.add(Found.error(
                                difference.kind(),
                                difference.object(),
                                difference.describe(secrets),
                                "Put it into a script. If it was a mistake, save its data and undo it."));
                    }
                }
            }
            if (!live.isComplete()) {
                findings.add(SchemaModel.incomplete());
            }
            return new FoundAll(List.copyOf(findings));
        } catch (SQLException e) {
            throw Review.failure(setup, "The drift check", e);
        }
    }

    /** The scripts as they ran, and in that order: where the file has changed or is gone, from the history. */
    private static Catalog applied(Workspace workspace, List<Finding> findings) throws SQLException {
        Snapshot status = workspace.observe();
        new Problems().unsettled(status).throwIfAny();
        List<Script> scripts = new ArrayList<>(workspace.catalog().callbacks());
        for (Entry entry : status.entries()) {
            Row row = entry.row();
            if (row == null) {
                continue;
            }
            Script file = entry.state() == ScriptState.APPLIED && row.kind() != RowKind.EXTERNAL
                    ? workspace.catalog().find(entry.script())
                    : null;
            String text = file != null || row.kind() == RowKind.EXTERNAL
                    ? null
                    : workspace.history().text(row.script());
            if (file != null) {
                scripts.add(file);
            } else if (text != null) {
                scripts.add(Script.stored(
                        entry.script(),
                        entry.isRepeatable() ? Role.REPEATABLE : Role.VERSIONED,
                        text,
                        workspace.setup().sources().placeholders()));
            } else {
                findings.add(Found.warning(
                        "not-replayed",
                        entry.script(),
                        "its text or class is neither here nor in the history, so its changes show as drift",
                        "Restore it."));
            }
        }
        return new Catalog(scripts).fixed();
    }
}
