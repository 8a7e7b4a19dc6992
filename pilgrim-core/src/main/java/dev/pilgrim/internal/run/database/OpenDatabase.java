package dev.pilgrim.internal.run.database;

import static dev.pilgrim.internal.message.Effect.UNSTATED;
import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.history.History;
import dev.pilgrim.internal.message.Phrase;
import dev.pilgrim.internal.migration.Catalog;
import dev.pilgrim.internal.migration.CatalogLoading;
import dev.pilgrim.internal.migration.files.Sources;
import dev.pilgrim.internal.plan.status.States;
import dev.pilgrim.internal.run.connection.Checkout;
import dev.pilgrim.internal.run.settings.Configuration;
import dev.pilgrim.internal.sql.Secrets;
import dev.pilgrim.internal.sql.text.Excerpt;
import java.sql.SQLException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** An open connection, the history behind it and the scripts that belong to it. */
public final class OpenDatabase implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(OpenDatabase.class);

    private final Configuration configuration;
    private final Checkout checkout;
    private final History history;
    private final @Nullable CatalogLoading loading;
    private @Nullable Catalog catalog;
    private @Nullable OldHistory oldHistory;
    private @Nullable Boolean hasOldHistory;
    private boolean knowsSyntax;

    OpenDatabase(
            Configuration configuration,
            Checkout checkout,
            @Nullable Catalog catalog,
            @Nullable CatalogLoading loading) {
        this.configuration = configuration;
        this.checkout = checkout;
        this.history = new History(checkout.session());
        this.catalog = catalog;
        this.loading = loading;
    }

    public static OpenDatabase open(Configuration configuration, @Nullable Catalog known, boolean forReading)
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

    /** As {@link #open}, but the scripts may still be being listed, so {@link #catalog} may fail. */
    public static OpenDatabase openEarly(Configuration configuration, @Nullable Catalog known, boolean forReading)
            throws SQLException {
        return HistoryLocator.open(configuration, known, forReading);
    }

    public Configuration configuration() {
        return configuration;
    }

    public Checkout checkout() {
        return checkout;
    }

    public Session session() {
        return checkout.session();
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

    public OldHistory oldHistory() {
        oldHistory = oldHistory != null ? oldHistory : new OldHistory(this);
        return oldHistory;
    }

    public Catalog catalog() {
        if (catalog == null) {
            catalog = requireNonNull(loading).catalog();
        }
        if (catalog.hasJavaMigrations() && !knowsSyntax) {
            knowsSyntax = true;
            catalog.writtenIn(session().schemaSyntax(checkout.dialect()));
        }
        return catalog;
    }

    public StatusReader status() {
        return new StatusReader(this);
    }

    public States states() {
        return ScriptFacts.statesOf(catalog(), configuration.sources(), session());
    }

    /** A failure of the database outside any script. */
    public static PilgrimException failure(Configuration configuration, SQLException cause) {
        Secrets secrets = configuration.secrets();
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
            checkout.close();
        } catch (SQLException e) {
            LOG.debug("Closing the connection failed", configuration.secrets().mask(e));
        }
    }
}
