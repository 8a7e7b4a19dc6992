package dev.pilgrim.internal.tools.replay;

import dev.pilgrim.internal.dialect.Inventory;
import dev.pilgrim.internal.dialect.ReplaySandbox;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.guard.CreatedObjects;
import dev.pilgrim.internal.migration.MigrationSet;
import dev.pilgrim.internal.run.database.OpenDatabase;
import dev.pilgrim.internal.run.settings.Configuration;
import dev.pilgrim.internal.run.supervision.Watchdog;
import dev.pilgrim.internal.sql.text.Excerpt;
import java.sql.SQLException;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import org.slf4j.LoggerFactory;

/** Cleans up a scratch database after a killed command, using its {@link ScratchMark}. */
final class ScratchRecovery {
    private ScratchRecovery() {}

    /** Removes what the killed command left. Returns whether that command had created the database. */
    static boolean remove(
            ScratchMark mark,
            Configuration scratch,
            MigrationSet catalog,
            Session own,
            Watchdog.Work<ReplaySandbox> sandboxes)
            throws SQLException {
        requireOnlyReplays(scratch, own);
        requireNoOtherRows(scratch, catalog, own);
        LoggerFactory.getLogger(ScratchRecovery.class)
                .info("Emptying the scratch database, which a killed command has left");
        boolean created = !mark.read(ScratchMark.Note.CREATED).isEmpty();
        try (OpenDatabase database =
                OpenDatabase.open(scratch.at(scratch.location().anywhere()), new MigrationSet(List.of()), false)) {
            ScratchDatabase.wipe(database, new HashSet<>(mark.read(ScratchMark.Note.FIXTURE)));
        }
        ReplaySandbox sandbox = sandboxes.run();
        sandbox.takeOver(mark.read(ScratchMark.Note.MADE));
        sandbox.tidy();
        for (String command : mark.read(ScratchMark.Note.UNDO)) {
            own.sql().execute(command);
        }
        mark.remove();
        return created;
    }

    /** Refuses a history with rows that no replay wrote, since somebody may have started to use the database. */
    private static void requireOnlyReplays(Configuration scratch, Session own) throws SQLException {
        String schema =
                Objects.requireNonNullElse(scratch.schema(), own.location().schema());
        String history = own.location().table();
        if (own.hasTable(schema, history)
                && !own.sql()
                        .value(
                                "SELECT 1 FROM " + own.names().qualified(schema, history) + " WHERE run_id NOT LIKE ?",
                                Configuration.REPLAY_RUN + "%")
                        .isEmpty()) {
            throw ScratchDatabase.notEmpty("a history");
        }
    }

    /** Refuses a database with rows in a table that no script names, since those rows are somebody's data. */
    private static void requireNoOtherRows(Configuration scratch, MigrationSet catalog, Session own)
            throws SQLException {
        CreatedObjects scripted = new CreatedObjects(catalog.scripts(), own);
        Inventory inventory = own.inventory();
        for (String schema : own.schemas().nestsSchemas()
                ? inventory.schemas()
                : List.of(own.location().schema())) {
            for (String table : inventory.tables(schema).keySet()) {
                boolean isReplays = scripted.names(table)
                        || own.location().isOwn(table)
                        || table.equalsIgnoreCase(scratch.sources().rules().writtenTable());
                if (!isReplays && inventory.mayHaveRows(schema, table)) {
                    throw ScratchDatabase.notEmpty(
                            "rows in " + Excerpt.line(table, 200) + ", a table that no script names");
                }
            }
        }
    }
}
