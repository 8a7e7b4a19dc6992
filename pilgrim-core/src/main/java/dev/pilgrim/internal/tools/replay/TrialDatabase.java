package dev.pilgrim.internal.tools.replay;

import dev.pilgrim.api.Direction;
import dev.pilgrim.api.Finding;
import dev.pilgrim.internal.migration.MigrationSet;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.plan.Goal;
import dev.pilgrim.internal.run.connection.BorrowedConnection;
import dev.pilgrim.internal.run.database.OpenDatabase;
import dev.pilgrim.internal.run.settings.Configuration;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A scratch database on which all scripts have run, and on which further ones are tried. */
public final class TrialDatabase implements AutoCloseable {
    private final ScratchDatabase scratch;
    private final MigrationSet catalog;
    private final List<Script> further = new ArrayList<>();
    private @Nullable OpenDatabase database;

    public TrialDatabase(Configuration target, MigrationSet catalog) throws SQLException {
        this.catalog = catalog;
        this.scratch = ScratchDatabase.open(target, catalog, List.of(Direction.UP));
    }

    /** Runs the scripts that are not further ones. */
    public void replay() throws SQLException {
        disconnect();
        scratch.goOnWith(catalog);
        if (!catalog.scripts().isEmpty()) {
            scratch.runAll();
        }
    }

    /** It stays open until scripts run. */
    public BorrowedConnection connection() throws SQLException {
        if (database == null) {
            database = scratch.connect();
            database.borrowed().prepareForScripts();
        }
        return database.borrowed();
    }

    /** All scripts, with this one as the last that runs once. */
    public MigrationSet with(Script script) {
        return catalog.with(Stream.concat(further.stream(), Stream.of(script)).toList());
    }

    /** Runs it up, down and up. If that finds anything, the database is afterwards as it was before. */
    public List<Finding> rehearse(Script script) throws SQLException {
        disconnect();
        scratch.goOnWith(with(script));
        List<Finding> findings = Rehearsal.ofOne(scratch, script);
        if (findings.isEmpty()) {
            further.add(script);
        } else {
            scratch.startOver();
            replay();
            scratch.goOnWith(catalog.with(further));
            further.forEach(earlier -> scratch.run(Goal.upOnly(List.of(earlier.id()))));
        }
        return findings;
    }

    private void disconnect() {
        if (database != null) {
            database.close();
            database = null;
        }
    }

    @Override
    public void close() throws SQLException {
        disconnect();
        scratch.close();
    }
}
