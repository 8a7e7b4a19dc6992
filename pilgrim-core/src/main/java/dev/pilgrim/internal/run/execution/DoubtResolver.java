package dev.pilgrim.internal.run.execution;

import dev.pilgrim.api.ScriptState;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.history.Checkpoint;
import dev.pilgrim.internal.history.HistoryRow;
import dev.pilgrim.internal.history.HistoryWriter;
import dev.pilgrim.internal.history.ResumeMode;
import dev.pilgrim.internal.history.StopPoint;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.script.SectionReader;
import dev.pilgrim.internal.migration.source.ScriptRole;
import dev.pilgrim.internal.plan.status.MigrationStatus;
import dev.pilgrim.internal.plan.status.StatusEntry;
import dev.pilgrim.internal.run.database.OpenDatabase;
import dev.pilgrim.internal.sql.SqlStatement;
import java.sql.SQLException;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Finds out from the database catalog whether a statement that a dead run has left in doubt took effect. The caller
 * must hold the migration lock.
 */
public final class DoubtResolver {
    private DoubtResolver() {}

    /** Records each outcome that the catalog proves, and returns whether the history has changed. */
    public static boolean resolve(OpenDatabase database, MigrationStatus status, HistoryWriter historyWriter)
            throws SQLException {
        boolean changed = false;
        for (StatusEntry entry : status.entries(ScriptState.FAILED)) {
            HistoryRow row = entry.row();
            StopPoint stop = row == null ? null : row.progress().stop();
            Script script = database.catalog().find(entry.script());
            if (row == null
                    || script == null
                    || stop == null
                    || !stop.isProvable()
                    || row.progress().resume() != ResumeMode.DOUBT
                    || entry.role() != ScriptRole.VERSIONED) {
                continue;
            }
            SqlStatement statement = statementInDoubt(script, row, database.session());
            Boolean tookEffect =
                    statement == null ? null : database.session().statements().showsEffectOf(statement);
            if (tookEffect != null) {
                String outcome =
                        "the catalog shows that " + statement + (tookEffect ? " took effect" : " had no effect");
                LoggerFactory.getLogger(DoubtResolver.class).info("{} was cut off, and {}", entry.script(), outcome);
                database.session()
                        .historyAccess()
                        .write(List.of(historyWriter.replace(
                                row, row.with(row.state(), row.progress().decided(tookEffect, outcome)))));
                changed = true;
            }
        }
        return changed;
    }

    /** Returns the statement in doubt, or null if the file no longer has the text that was sent. */
    private static @Nullable SqlStatement statementInDoubt(Script script, HistoryRow row, Session session) {
        if (!script.isReadable(session)) {
            return null;
        }
        Checkpoint passed = Checkpoint.START;
        try (SectionReader reader = script.open(row.state().direction(), session)) {
            for (SqlStatement statement = reader.next(); statement != null; statement = reader.next()) {
                passed = passed.after(statement);
                if (passed.statements() > row.progress().done().statements()) {
                    return passed.checksum().equals(row.progress().stopChecksum()) ? statement : null;
                }
            }
        }
        return null;
    }
}
