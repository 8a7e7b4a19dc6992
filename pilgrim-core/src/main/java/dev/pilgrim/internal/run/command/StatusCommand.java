package dev.pilgrim.internal.run.command;

import dev.pilgrim.internal.guard.ScriptFileWarnings;
import dev.pilgrim.internal.history.AttemptTable;
import dev.pilgrim.internal.migration.MigrationSet;
import dev.pilgrim.internal.plan.status.MigrationStatus;
import dev.pilgrim.internal.run.database.OpenDatabase;
import dev.pilgrim.internal.run.settings.Configuration;
import java.sql.SQLException;
import java.time.Instant;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads the state of each script. Takes no lock and writes nothing. */
public final class StatusCommand {
    private static final Logger LOG = LoggerFactory.getLogger(StatusCommand.class);

    private StatusCommand() {}

    public static MigrationStatus run(Configuration configuration, @Nullable MigrationSet catalog) {
        try (OpenDatabase database = OpenDatabase.open(configuration, catalog, true)) {
            if (LOG.isDebugEnabled()) {
                LOG.debug("Reading {}", database.borrowed().target());
            }
            MigrationStatus status = database.status()
                    .read()
                    .after(database.history().exists() ? new AttemptTable(database.session()).read() : null);
            ScriptFileWarnings.mention(database.catalog(), configuration.warnings());
            return status.readFrom(database.borrowed().target(), Instant.now());
        } catch (SQLException e) {
            throw OpenDatabase.failure(configuration, e);
        }
    }
}
