package dev.pilgrim.internal.database;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.Check;
import dev.pilgrim.api.Direction;
import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.Verdict;
import dev.pilgrim.internal.catalog.Catalog;
import dev.pilgrim.internal.catalog.CatalogLoading;
import dev.pilgrim.internal.catalog.Ties;
import dev.pilgrim.internal.connect.Checkout;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.guard.FileDoubts;
import dev.pilgrim.internal.guard.FirstRun;
import dev.pilgrim.internal.guard.HistorySearch;
import dev.pilgrim.internal.history.History;
import dev.pilgrim.internal.history.Journal;
import dev.pilgrim.internal.history.Row;
import dev.pilgrim.internal.history.RowState;
import dev.pilgrim.internal.place.PlaceSettings;
import dev.pilgrim.internal.plan.Goal;
import dev.pilgrim.internal.plan.Plan;
import dev.pilgrim.internal.plan.Planner;
import dev.pilgrim.internal.plan.Policy;
import dev.pilgrim.internal.settings.Configuration;
import dev.pilgrim.internal.sql.Secrets;
import dev.pilgrim.internal.status.Entry;
import dev.pilgrim.internal.status.Problems;
import dev.pilgrim.internal.status.Snapshot;
import dev.pilgrim.internal.text.Excerpt;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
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
    private boolean knowsSyntax;

    private OpenDatabase(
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
        if (configuration.place().naming() != PlaceSettings.Naming.URL
                || configuration.place().historySchema() != null) {
            return openInPlace(configuration, known, forReading);
        }
        // The first release dropped the URL's schema. A database that it migrated keeps the history that it has.
        OpenDatabase former = connect(
                configuration.at(configuration.place().inSchema(null, PlaceSettings.Naming.SETTING)),
                known,
                forReading);
        boolean keeps = false;
        try {
            keeps = HistorySearch.keepsFormerPlace(
                    former.session(), former.catalog(), requireNonNull(configuration.schema()), configuration.doubts());
        } finally {
            if (!keeps) {
                former.close();
            }
        }
        return keeps ? former : openInPlace(configuration, former.catalog(), forReading);
    }

    private static OpenDatabase openInPlace(Configuration configuration, @Nullable Catalog known, boolean forReading)
            throws SQLException {
        OpenDatabase database = connect(configuration, known, forReading);
        return database.history.exists() && configuration.place().historySchema() == null
                ? database
                : database.atItsHistory(forReading);
    }

    private static OpenDatabase connect(Configuration configuration, @Nullable Catalog known, boolean forReading)
            throws SQLException {
        CatalogLoading loading = known != null || configuration.sources().dependOnVendor()
                ? null
                : CatalogLoading.start(configuration.sources(), "");
        // A wrong location must not even create a database file.
        Catalog catalog = loading != null && configuration.connector().address() != null ? loading.catalog() : known;
        Checkout checkout = configuration.connector().open(configuration.place(), configuration.pooler(), forReading);
        return new OpenDatabase(
                configuration,
                checkout,
                catalog,
                known != null || loading != null
                        ? loading
                        : CatalogLoading.start(configuration.sources(), checkout.vendor()));
    }

    /** Itself, or in its place one for the history that these scripts have elsewhere. */
    private OpenDatabase atItsHistory(boolean forReading) throws SQLException {
        String schema;
        try {
            if (history.exists()) {
                new HistorySearch(session(), catalog(), configuration.sources(), configuration.policy())
                        .requireOwn(configuration.place());
            }
            schema = history.exists() || catalog().scripts().isEmpty()
                    ? null
                    : new HistorySearch(session(), catalog(), configuration.sources(), configuration.policy())
                            .search(configuration.place(), configuration.doubts());
        } catch (SQLException | RuntimeException | Error e) {
            close();
            throw e;
        }
        if (schema == null) {
            return this;
        }
        close();
        return openInPlace(configuration.at(configuration.place().withHistoryIn(schema)), catalog(), forReading);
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

    /** The status as someone without the lock sees it. Only reads. */
    public Snapshot observe() throws SQLException {
        List<Row> rows = history.read();
        Adoption adoption = adoption(rows);
        return observe(adoption != null && adoption.isDue() ? adoption.rows() : rows);
    }

    /** The old tool's history, if Pilgrim's own has never had a row. */
    @Nullable
    public Adoption adoption(List<Row> own) throws SQLException {
        return !own.isEmpty() || history.hasHadRows() ? null : Adoption.find(this);
    }

    /** Refuses a first run that would repeat another tool's scripts, or destroy rows that no history accounts for. */
    public void guardFirstRun(Snapshot status) throws SQLException {
        for (Entry entry : status.entries()) {
            Row row = entry.row();
            if (row != null && row.state() != RowState.APPLY_FAILED) {
                return;
            }
        }
        if (!history.hasHadRows()) {
            FirstRun first = firstRun();
            if (status.lastOrder() == 0) {
                first.refuseOtherTools(oldTable());
            }
            first.refuseLosses(status, configuration.doubts());
        }
    }

    /** For a history without rows. */
    public void refuseOtherTools() throws SQLException {
        if (!history.hasHadRows()) {
            firstRun().refuseOtherTools(oldTable());
        }
    }

    private FirstRun firstRun() throws SQLException {
        return new FirstRun(session(), catalog(), configuration.sources(), configuration.policy());
    }

    private @Nullable String oldTable() throws SQLException {
        Adoption adoption = Adoption.find(this);
        return adoption == null ? null : adoption.table();
    }

    /** As {@link #observe()}, but a history that cannot be read counts as empty. */
    public Snapshot observeIfPossible() throws SQLException {
        try {
            return observe();
        } catch (PilgrimException unreadable) {
            return ScriptFacts.of(catalog(), configuration.sources(), session(), List.of());
        }
    }

    /** As {@link #observe()}, with only what a plan needs of an existing history. */
    public Snapshot observeBriefly() throws SQLException {
        return observe(history.readBriefly());
    }

    private Snapshot observe(List<Row> read) throws SQLException {
        List<Row> rows = read;
        // Between the two looks the run may have finished, so only rows that stay the same count as abandoned.
        while (hasRunning(rows) && session().lock().holder() == null) {
            List<Row> again = history.read();
            if (again.equals(rows) && session().lock().holder() == null) {
                return snapshot(abandoned(rows));
            }
            rows = again;
        }
        return snapshot(rows);
    }

    /** The status for the holder of the lock. It first adopts an old history, and settles the rows of runs that have died. */
    public Snapshot takeOver(Journal journal) throws SQLException {
        history.refresh();
        List<Row> rows = history.read();
        Adoption adoption = adoption(rows);
        if (adoption != null && adoption.isDue()) {
            adoption.requireClear();
            adoption.store();
            rows = history.read();
        }
        for (Row row : rows) {
            if (row.state().isRunning()) {
                LOG.info("An earlier run ended while it had {} in hand", row.script());
                session().write(List.of(journal.takeOver(row)));
            }
        }
        return snapshot(abandoned(rows));
    }

    private static boolean hasRunning(List<Row> rows) {
        for (Row row : rows) {
            if (row.state().isRunning()) {
                return true;
            }
        }
        return false;
    }

    private static List<Row> abandoned(List<Row> rows) {
        List<Row> settled = new ArrayList<>();
        for (Row row : rows) {
            Row left = row.abandoned();
            if (left != null) {
                settled.add(left);
            }
        }
        return settled;
    }

    private Snapshot snapshot(List<Row> rows) throws SQLException {
        Snapshot status = ScriptFacts.of(catalog(), configuration.sources(), session(), rows);
        if (rows.isEmpty() || status.verdict() == Verdict.PENDING) {
            session().requireWholeHistory();
        }
        return status;
    }

    /** For work that tells of all scripts being applied. */
    public void raiseFileDoubts() {
        FileDoubts.raise(catalog(), configuration.sources(), checkout.vendor(), configuration.doubts());
    }

    public Plan plan(Snapshot status, Goal goal) {
        if (goal.direction() == Direction.UP || goal.revertsToRedo()) {
            new Problems().emptyLocation(status).throwIfAny();
            raiseFileDoubts();
        }
        Policy policy = configuration.policy();
        boolean minded = policy.strictOrdering() || policy.checks().contains(Check.MIGRATION_ORDER);
        return Planner.plan(status, goal, policy, minded ? Ties.in(catalog()) : List.of());
    }

    /** A failure of the database outside any script. */
    public static PilgrimException failure(Configuration configuration, SQLException cause) {
        Secrets secrets = configuration.secrets();
        return new PilgrimException(
                "Pilgrim cannot read or write its history table " + configuration.table()
                        + ", or take its lock. The database says: "
                        + Excerpt.block(secrets.mask(String.valueOf(cause.getMessage())), 2000),
                "Check the connection and this user's grants. `pilgrim status` shows where the database stands.",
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
