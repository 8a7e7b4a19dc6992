package dev.pilgrim.internal.replay;

import dev.pilgrim.api.Direction;
import dev.pilgrim.api.Finding;
import dev.pilgrim.api.Findings;
import dev.pilgrim.api.ScriptState;
import dev.pilgrim.internal.catalog.Catalog;
import dev.pilgrim.internal.database.OpenDatabase;
import dev.pilgrim.internal.effects.Definition;
import dev.pilgrim.internal.findings.Found;
import dev.pilgrim.internal.findings.FoundAll;
import dev.pilgrim.internal.findings.ToolFailure;
import dev.pilgrim.internal.guard.Definitions;
import dev.pilgrim.internal.history.Row;
import dev.pilgrim.internal.history.RowKind;
import dev.pilgrim.internal.model.SchemaModel;
import dev.pilgrim.internal.plan.Goal;
import dev.pilgrim.internal.script.Script;
import dev.pilgrim.internal.settings.Configuration;
import dev.pilgrim.internal.sql.Secrets;
import dev.pilgrim.internal.status.Entry;
import dev.pilgrim.internal.status.Problems;
import dev.pilgrim.internal.status.Snapshot;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.slf4j.LoggerFactory;

/** Holds the live schema against the one that its applied scripts give on a scratch database. The live one is only read. */
public final class Drift {
    private Drift() {}

    public static Findings check(Configuration configuration) {
        List<Finding> findings = new ArrayList<>();
        try {
            SchemaModel live;
            Catalog applied;
            Configuration target;
            Set<String> unscripted = new HashSet<>();
            List<Definition> definitions;
            try (OpenDatabase database = OpenDatabase.open(configuration, null, true)) {
                LoggerFactory.getLogger(Drift.class)
                        .info("Checking {}", database.checkout().target());
                applied = applied(database, findings);
                live = new SchemaModel(database.session(), configuration.adoptTable());
                target = database.configuration();
                definitions = Definitions.of(applied.scripts(), database.session());
                unscripted.add("added schema " + database.session().place().historySchema());
            }
            try (Scratch scratch = Scratch.open(target, applied, List.of(Direction.UP))) {
                // What an administrator has put into the scratch database is not missing from the target.
                scratch.fixtures().forEach(fixture -> unscripted.add("removed " + fixture));
                definitions.forEach(definition -> unscripted.remove("removed " + definition));
                scratch.run(Goal.up(null));
                Secrets secrets = configuration.secrets();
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
            throw ToolFailure.failure(configuration, "The drift check", e);
        }
    }

    /** The scripts as they ran, and in that order: where the file has changed or is gone, from the history. */
    private static Catalog applied(OpenDatabase database, List<Finding> findings) throws SQLException {
        Snapshot status = database.status().read();
        new Problems().unfinished(status).throwIfAny();
        List<Script> scripts = new ArrayList<>(database.catalog().callbacks());
        for (Entry entry : status.entries()) {
            Row row = entry.row();
            if (row == null) {
                continue;
            }
            Script here =
                    entry.state() == ScriptState.APPLIED ? database.catalog().find(entry.script()) : null;
            Script file =
                    here != null && (row.kind() != RowKind.EXTERNAL || here.javaMigration() != null) ? here : null;
            String text = file != null || row.kind() == RowKind.EXTERNAL
                    ? null
                    : database.history().text(row.script());
            if (file != null) {
                scripts.add(file);
            } else if (text != null) {
                scripts.add(Script.stored(
                        entry.script(),
                        entry.role(),
                        text,
                        database.configuration().sources()));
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
