package dev.pilgrim.internal.run.command;

import dev.pilgrim.internal.guard.FileDoubts;
import dev.pilgrim.internal.migration.Catalog;
import dev.pilgrim.internal.plan.status.Snapshot;
import dev.pilgrim.internal.run.database.OpenDatabase;
import dev.pilgrim.internal.run.settings.Configuration;
import java.sql.SQLException;
import java.time.Instant;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads where each script stands. It takes no lock and writes nothing. */
public final class StatusCommand {
    private static final Logger LOG = LoggerFactory.getLogger(StatusCommand.class);

    private StatusCommand() {}

    public static Snapshot run(Configuration configuration, @Nullable Catalog catalog) {
        try (OpenDatabase database = OpenDatabase.open(configuration, catalog, true)) {
            if (LOG.isDebugEnabled()) {
                LOG.debug("Reading {}", database.checkout().target());
            }
            Snapshot status = database.status().read();
            FileDoubts.mention(database.catalog(), configuration.doubts());
            return status.readFrom(database.checkout().target(), Instant.now());
        } catch (SQLException e) {
            throw OpenDatabase.failure(configuration, e);
        }
    }
}
