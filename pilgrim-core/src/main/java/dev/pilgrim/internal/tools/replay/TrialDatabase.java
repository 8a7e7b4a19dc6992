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

/** A scratch database on which the existing scripts run first, and new scripts are then tried. */
public final class TrialDatabase implements AutoCloseable {
    private final ScratchDatabase scratch;
    private final MigrationSet catalog;
    private final List<Script> further = new ArrayList<>();
    private @Nullable OpenDatabase database;

    public TrialDatabase(Configuration target, MigrationSet catalog) throws SQLException {
        this.catalog = catalog;
        this.scratch = ScratchDatabase.open(target, catalog, List.of(Direction.UP));
    }

    /** Runs the catalog's scripts, without the new ones. */
    public void replay() throws SQLException {
        disconnect();
        scratch.goOnWith(catalog);
        if (!catalog.scripts().isEmpty()) {
            scratch.runAll();
        }
    }

    /** Returns a connection to the scratch database. It stays open until scripts run again. */
    public BorrowedConnection connection() throws SQLException {
        if (database == null) {
            database = scratch.connect();
            database.borrowed().prepareForScripts();
        }
        return database.borrowed();
    }

    /** Returns the catalog plus the new scripts, with {@code script} as the last versioned script. */
    public MigrationSet with(Script script) {
        return catalog.with(Stream.concat(further.stream(), Stream.of(script)).toList());
    }

    /**
     * Runs the script up, down and up again. If there is a finding, restores the database to its state before the
     * script.
     */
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
