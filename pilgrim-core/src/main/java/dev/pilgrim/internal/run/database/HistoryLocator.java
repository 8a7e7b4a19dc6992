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

/**
 * Connects and finds the scripts' existing history, which is not always where the settings would create a new history.
 */
final class HistoryLocator {
    private HistoryLocator() {}

    static OpenDatabase open(Configuration configuration, @Nullable MigrationSet known, boolean forReading)
            throws SQLException {
        if (configuration.location().naming() != LocationSettings.Naming.URL
                || configuration.location().historySchema() != null) {
            return openInPlace(configuration, known, forReading);
        }
        // Looks first where the history would be without the URL's schema. Pilgrim's first release ignores that schema,
        // and a database that it has migrated keeps its history in that place.
        OpenDatabase former = connect(
                configuration.at(configuration.location().inSchema(null, LocationSettings.Naming.SETTING)),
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
        String table = configuration.sources().areOwn() ? null : otherTable(database);
        if (table != null) {
            return openInPlace(
                    configuration.at(configuration.location().withTable(table)), database.catalog(), forReading);
        }
        String schema = configuration.schema();
        if (schema != null && database.session().location().schema().length() < schema.length()) {
            raiseCutName(database, schema, forReading);
        }
        return database.history().exists() && configuration.location().historySchema() == null
                ? database
                : atItsHistory(database, forReading);
    }

    /** Returns the name of the scripts' table if it is not the configured one. The database is then closed. */
    private static @Nullable String otherTable(OpenDatabase database) throws SQLException {
        String table = "";
        try {
            table = database.externalHistory().otherNameForPilgrims();
            return table;
        } finally {
            if (table != null) {
                database.close();
            }
        }
    }

    /**
     * Raises a warning that the database truncates the schema's name. Another run may name a different schema and still
     * reach this schema.
     */
    private static void raiseCutName(OpenDatabase database, String schema, boolean forReading) {
        List<String> problem = List.of("The database cuts the name " + Excerpt.line(schema, 200) + " to "
                + database.session().location().schema()
                + ", so any other name that starts that way is the same schema");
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
        // Waits for the scripts before connecting by URL, so that a wrong location does not even create a database
        // file.
        MigrationSet catalog =
                loading != null && configuration.connector().address() != null ? loading.catalog() : known;
        BorrowedConnection borrowed =
                configuration.connector().open(configuration.location(), configuration.pooler(), forReading);
        return new OpenDatabase(
                configuration,
                borrowed,
                catalog,
                known != null || loading != null
                        ? loading
                        : BackgroundScan.start(configuration.sources(), borrowed.vendor()));
    }

    /**
     * Returns the given database. If the scripts have their history in another schema, closes it and opens that history
     * instead.
     */
    private static OpenDatabase atItsHistory(OpenDatabase database, boolean forReading) throws SQLException {
        Configuration configuration = database.configuration();
        String schema;
        try {
            if (database.history().exists()) {
                new HistorySearch(
                                database.session(), database.catalog(), configuration.sources(), configuration.policy())
                        .requireOwn(configuration.location());
            }
            schema = database.history().exists() || database.catalog().scripts().isEmpty()
                    ? null
                    : new HistorySearch(
                                    database.session(),
                                    database.catalog(),
                                    configuration.sources(),
                                    configuration.policy())
                            .search(
                                    configuration.location(),
                                    database.externalHistory()::isOfAnotherSet,
                                    configuration.warnings());
        } catch (SQLException | RuntimeException | Error e) {
            database.close();
            throw e;
        }
        if (schema == null) {
            return database;
        }
        database.close();
        return openInPlace(
                configuration.at(configuration.location().withHistoryIn(schema)), database.catalog(), forReading);
    }
}
