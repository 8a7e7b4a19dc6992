package dev.pilgrim.internal.run.database;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.internal.dialect.common.location.LocationSettings;
import dev.pilgrim.internal.guard.HistorySearch;
import dev.pilgrim.internal.migration.BackgroundScan;
import dev.pilgrim.internal.migration.MigrationSet;
import dev.pilgrim.internal.run.connection.BorrowedConnection;
import dev.pilgrim.internal.run.settings.Configuration;
import dev.pilgrim.internal.sql.text.Excerpt;
import java.sql.SQLException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Connects, and finds the history that the scripts have, which is not always where the settings would start one. */
final class HistoryLocator {
    private HistoryLocator() {}

    static OpenDatabase open(Configuration configuration, @Nullable MigrationSet known, boolean forReading)
            throws SQLException {
        if (configuration.place().naming() != LocationSettings.Naming.URL
                || configuration.place().historySchema() != null) {
            return openInPlace(configuration, known, forReading);
        }
        // The first release dropped the URL's schema. A database that it migrated keeps the history that it has.
        OpenDatabase former = connect(
                configuration.at(configuration.place().inSchema(null, LocationSettings.Naming.SETTING)),
                known,
                forReading);
        boolean keeps = false;
        try {
            keeps = HistorySearch.keepsFormerPlace(
                    former.session(),
                    former.catalog(),
                    requireNonNull(configuration.schema()),
                    configuration.warnings());
        } finally {
            if (!keeps) {
                former.close();
            }
        }
        return keeps ? former : openInPlace(configuration, former.catalog(), forReading);
    }

    private static OpenDatabase openInPlace(
            Configuration configuration, @Nullable MigrationSet known, boolean forReading) throws SQLException {
        OpenDatabase database = connect(configuration, known, forReading);
        String schema = configuration.schema();
        if (schema != null && database.session().place().schema().length() < schema.length()) {
            raiseCutName(database, schema, forReading);
        }
        return database.history().exists() && configuration.place().historySchema() == null
                ? database
                : atItsHistory(database, forReading);
    }

    /** Another run may name another schema, and reach this one. */
    private static void raiseCutName(OpenDatabase database, String schema, boolean forReading) {
        List<String> problem = List.of("The database cuts the name " + Excerpt.line(schema, 200) + " to "
                + database.session().place().schema() + ", so any other name that starts that way is the same schema");
        try {
            if (forReading) {
                database.configuration().warnings().mention(problem, "Use the short name.");
            } else {
                database.configuration().warnings().raise(problem, "Use the short name.");
            }
        } catch (PilgrimException refusal) {
            database.close();
            throw refusal;
        }
    }

    private static OpenDatabase connect(Configuration configuration, @Nullable MigrationSet known, boolean forReading)
            throws SQLException {
        BackgroundScan loading = known != null || configuration.sources().dependOnVendor()
                ? null
                : BackgroundScan.start(configuration.sources(), "");
        // A wrong location must not even create a database file.
        MigrationSet catalog =
                loading != null && configuration.connector().address() != null ? loading.catalog() : known;
        BorrowedConnection borrowed =
                configuration.connector().open(configuration.place(), configuration.pooler(), forReading);
        return new OpenDatabase(
                configuration,
                borrowed,
                catalog,
                known != null || loading != null
                        ? loading
                        : BackgroundScan.start(configuration.sources(), borrowed.vendor()));
    }

    /** The same, or in its place one for the history that these scripts have elsewhere. */
    private static OpenDatabase atItsHistory(OpenDatabase database, boolean forReading) throws SQLException {
        Configuration configuration = database.configuration();
        String schema;
        try {
            if (database.history().exists()) {
                new HistorySearch(
                                database.session(), database.catalog(), configuration.sources(), configuration.policy())
                        .requireOwn(configuration.place());
            }
            schema = database.history().exists() || database.catalog().scripts().isEmpty()
                    ? null
                    : new HistorySearch(
                                    database.session(),
                                    database.catalog(),
                                    configuration.sources(),
                                    configuration.policy())
                            .search(configuration.place(), configuration.warnings());
        } catch (SQLException | RuntimeException | Error e) {
            database.close();
            throw e;
        }
        if (schema == null) {
            return database;
        }
        database.close();
        return openInPlace(
                configuration.at(configuration.place().withHistoryIn(schema)), database.catalog(), forReading);
    }
}
