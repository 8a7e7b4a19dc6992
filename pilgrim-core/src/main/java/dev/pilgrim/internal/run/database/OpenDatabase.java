package dev.pilgrim.internal.run.database;

import static dev.pilgrim.internal.message.Effect.UNSTATED;
import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.history.History;
import dev.pilgrim.internal.message.Phrase;
import dev.pilgrim.internal.migration.BackgroundScan;
import dev.pilgrim.internal.migration.MigrationSet;
import dev.pilgrim.internal.migration.source.Sources;
import dev.pilgrim.internal.plan.status.StatusCalculator;
import dev.pilgrim.internal.run.connection.BorrowedConnection;
import dev.pilgrim.internal.run.settings.Configuration;
import dev.pilgrim.internal.sql.SecretMasker;
import dev.pilgrim.internal.sql.text.Excerpt;
import java.sql.SQLException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** An open connection, with the history in that database and the scripts that belong to it. */
public final class OpenDatabase implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(OpenDatabase.class);

    private final Configuration configuration;
    private final BorrowedConnection borrowed;
    private final History history;
    private final @Nullable BackgroundScan loading;
    private @Nullable MigrationSet catalog;
    private @Nullable ExternalHistory externalHistory;
    private @Nullable Boolean hasOldHistory;
    private boolean knowsSyntax;
    private boolean hasOwnHistory;

    OpenDatabase(
            Configuration configuration,
            BorrowedConnection borrowed,
            @Nullable MigrationSet catalog,
            @Nullable BackgroundScan loading) {
        this.configuration = configuration;
        this.borrowed = borrowed;
        this.history = new History(borrowed.session());
        this.catalog = catalog;
        this.loading = loading;
    }

    public static OpenDatabase open(Configuration configuration, @Nullable MigrationSet known, boolean forReading)
            throws SQLException {
        OpenDatabase database = openEarly(configuration, known, forReading);
        try {
            database.catalog();
            return database;
        } catch (RuntimeException | Error e) {
            database.close();
            throw e;
        }
    }

    /**
     * Like {@link #open}, but does not wait until the scripts are listed, so a later call of {@link #catalog} may fail.
     */
    public static OpenDatabase openEarly(Configuration configuration, @Nullable MigrationSet known, boolean forReading)
            throws SQLException {
        return HistoryLocator.open(configuration, known, forReading);
    }

    /**
     * Opens a connection whose lock is that of the long statements in the background, and not the migration lock. It has no history.
     * This database may be closed already.
     */
    public OpenDatabase forJobLock() throws SQLException {
        Configuration other = configuration.at(
                configuration.location().withTable(session().location().jobsTable()));
        return new OpenDatabase(
                other, other.connector().open(other.location(), other.pooler(), false), catalog(), null);
    }

    public Configuration configuration() {
        return configuration;
    }

    public BorrowedConnection borrowed() {
        return borrowed;
    }

    public Session session() {
        return borrowed.session();
    }

    public History history() {
        return history;
    }

    /** Whether the scripts come from another tool. */
    public boolean hasOldHistory() {
        hasOldHistory = hasOldHistory != null
                ? hasOldHistory
                : !catalog().formerLayout(configuration.sources()).equals(Sources.OWN_LAYOUT);
        return hasOldHistory;
    }

    public ExternalHistory externalHistory() {
        if (externalHistory == null) {
            externalHistory = configuration.sources().rules() instanceof ExternalHistory.Provider tool
                    ? tool.history(this)
                    : hasOldHistory() ? ReadOnlyHistory.of(this) : ExternalHistory.NONE;
        }
        return externalHistory;
    }

    /** Checks once, under the lock, that no other set of scripts has taken the history table since it was chosen. */
    void requireOwnHistory() throws SQLException {
        if (!hasOwnHistory && externalHistory().otherNameForPilgrims() != null) {
            throw new HistoryTakenException();
        }
        hasOwnHistory = true;
    }

    public MigrationSet catalog() {
        if (catalog == null) {
            catalog = requireNonNull(loading).catalog();
        }
        if (catalog.hasJavaMigrations() && !knowsSyntax) {
            knowsSyntax = true;
            catalog.writtenIn(session().schemaSyntax(borrowed.dialect()));
        }
        return catalog;
    }

    public StatusReader status() {
        return new StatusReader(this);
    }

    public StatusCalculator states() {
        return ScriptFileReader.statesOf(catalog(), configuration.sources(), session());
    }

    /** Builds the exception for a database error that happens outside any script. */
    public static PilgrimException failure(Configuration configuration, SQLException cause) {
        SecretMasker secrets = configuration.secrets();
        return UNSTATED.failure(
                "Pilgrim cannot read or write its history table " + configuration.table()
                        + ", or take its lock. The database says: "
                        + Excerpt.block(secrets.mask(String.valueOf(cause.getMessage())), 2000),
                Phrase.of(
                        "Check the connection and this user's grants. ",
                        Phrase.command("status"),
                        " shows where the database stands."),
                secrets.mask(cause));
    }

    @Override
    public void close() {
        if (loading != null) {
            loading.stopHashing();
        }
        try {
            borrowed.close();
        } catch (SQLException e) {
            LOG.debug("Closing the connection failed", configuration.secrets().mask(e));
        }
    }
}
