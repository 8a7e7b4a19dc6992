package dev.pilgrim.internal.run;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.Check;
import dev.pilgrim.api.Direction;
import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.Verdict;
import dev.pilgrim.internal.catalog.Catalog;
import dev.pilgrim.internal.catalog.CatalogLoading;
import dev.pilgrim.internal.catalog.Ties;
import dev.pilgrim.internal.connect.Checkout;
import dev.pilgrim.internal.dialect.PlaceSettings;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.guard.FileDoubts;
import dev.pilgrim.internal.guard.FirstRun;
import dev.pilgrim.internal.guard.HistorySearch;
import dev.pilgrim.internal.history.History;
import dev.pilgrim.internal.history.Journal;
import dev.pilgrim.internal.history.Row;
import dev.pilgrim.internal.history.RowState;
import dev.pilgrim.internal.plan.Entry;
import dev.pilgrim.internal.plan.Goal;
import dev.pilgrim.internal.plan.Plan;
import dev.pilgrim.internal.plan.Planner;
import dev.pilgrim.internal.plan.Policy;
import dev.pilgrim.internal.plan.Problems;
import dev.pilgrim.internal.plan.Snapshot;
import dev.pilgrim.internal.sql.Excerpt;
import dev.pilgrim.internal.sql.Secrets;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** An open connection, the history behind it and the scripts that belong to it. */
public final class Workspace implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Workspace.class);

    private final Setup setup;
    private final Checkout checkout;
    private final History history;
    private final @Nullable CatalogLoading loading;
    private @Nullable Catalog catalog;
    private boolean knowsSyntax;

    private Workspace(Setup setup, Checkout checkout, @Nullable Catalog catalog, @Nullable CatalogLoading loading) {
        this.setup = setup;
        this.checkout = checkout;
        this.history = new History(checkout.session());
        this.catalog = catalog;
        this.loading = loading;
    }

    public static Workspace open(Setup setup, @Nullable Catalog known, boolean forReading) throws SQLException {
        Workspace workspace = openEarly(setup, known, forReading);
        try {
            workspace.catalog();
            return workspace;
        } catch (RuntimeException | Error e) {
            workspace.close();
            throw e;
        }
    }

    /** As {@link #open}, but the scripts may still be being listed, so {@link #catalog} may fail. */
    static Workspace openEarly(Setup setup, @Nullable Catalog known, boolean forReading) throws SQLException {
        if (setup.place().naming() != PlaceSettings.Naming.URL || setup.place().historySchema() != null) {
            return openInPlace(setup, known, forReading);
        }
        // The first release dropped the URL's schema. A database that it migrated keeps the history that it has.
        Workspace former =
                connect(setup.at(setup.place().inSchema(null, PlaceSettings.Naming.SETTING)), known, forReading);
        boolean keeps = false;
        try {
            keeps = HistorySearch.keepsFormerPlace(
                    former.session(), former.catalog(), requireNonNull(setup.schema()), setup.doubts());
        } finally {
            if (!keeps) {
                former.close();
            }
        }
        return keeps ? former : openInPlace(setup, former.catalog(), forReading);
    }

    private static Workspace openInPlace(Setup setup, @Nullable Catalog known, boolean forReading) throws SQLException {
        Workspace workspace = connect(setup, known, forReading);
        return workspace.history.exists() && setup.place().historySchema() == null
                ? workspace
                : workspace.atItsHistory(forReading);
    }

    private static Workspace connect(Setup setup, @Nullable Catalog known, boolean forReading) throws SQLException {
        CatalogLoading loading =
                known != null || setup.sources().dependOnVendor() ? null : CatalogLoading.start(setup.sources(), "");
        // A wrong location must not even create a database file.
        Catalog catalog = loading != null && setup.connector().address() != null ? loading.catalog() : known;
        Checkout checkout = setup.connector().open(setup.place(), setup.pooler(), forReading);
        return new Workspace(
                setup,
                checkout,
                catalog,
                known != null || loading != null ? loading : CatalogLoading.start(setup.sources(), checkout.vendor()));
    }

    /** Itself, or in its place one for the history that these scripts have elsewhere. */
    private Workspace atItsHistory(boolean forReading) throws SQLException {
        String schema;
        try {
            if (history.exists()) {
                new HistorySearch(session(), catalog(), setup.sources(), setup.policy()).requireOwn(setup.place());
            }
            schema = history.exists() || catalog().scripts().isEmpty()
                    ? null
                    : new HistorySearch(session(), catalog(), setup.sources(), setup.policy())
                            .search(setup.place(), setup.doubts());
        } catch (SQLException | RuntimeException | Error e) {
            close();
            throw e;
        }
        if (schema == null) {
            return this;
        }
        close();
        return openInPlace(setup.at(setup.place().withHistoryIn(schema)), catalog(), forReading);
    }

    public Setup setup() {
        return setup;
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
        if (catalog.hasPrograms() && !knowsSyntax) {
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
    Adoption adoption(List<Row> own) throws SQLException {
        return !own.isEmpty() || history.hasHadRows() ? null : Adoption.find(this);
    }

    /** Refuses a first run that would repeat another tool's scripts, or destroy rows that no history accounts for. */
    void guardFirstRun(Snapshot status) throws SQLException {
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
            first.refuseLosses(status, setup.doubts());
        }
    }

    /** For a history without rows. */
    void refuseOtherTools() throws SQLException {
        if (!history.hasHadRows()) {
            firstRun().refuseOtherTools(oldTable());
        }
    }

    private FirstRun firstRun() throws SQLException {
        return new FirstRun(session(), catalog(), setup.sources(), setup.policy());
    }

    private @Nullable String oldTable() throws SQLException {
        Adoption adoption = Adoption.find(this);
        return adoption == null ? null : adoption.table();
    }

    /** As {@link #observe()}, but a history that cannot be read counts as empty. */
    Snapshot observeIfPossible() throws SQLException {
        try {
            return observe();
        } catch (PilgrimException unreadable) {
            return Survey.of(catalog(), setup.sources(), session(), List.of());
        }
    }

    /** As {@link #observe()}, with only what a plan needs of an existing history. */
    Snapshot observeBriefly() throws SQLException {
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
        Snapshot status = Survey.of(catalog(), setup.sources(), session(), rows);
        if (rows.isEmpty() || status.verdict() == Verdict.PENDING) {
            session().requireWholeHistory();
        }
        return status;
    }

    /** For work that tells of all scripts being applied. */
    void raiseFileDoubts() {
        FileDoubts.raise(catalog(), setup.sources(), checkout.vendor(), setup.doubts());
    }

    public Plan plan(Snapshot status, Goal goal) {
        if (goal.direction() == Direction.UP || goal.revertsToRedo()) {
            new Problems().emptyLocation(status).throwIfAny();
            raiseFileDoubts();
        }
        Policy policy = setup.policy();
        boolean minded = policy.strictOrdering() || policy.checks().contains(Check.MIGRATION_ORDER);
        return Planner.plan(status, goal, policy, minded ? Ties.in(catalog()) : List.of());
    }

    /** A failure of the database outside any script. */
    public static PilgrimException failure(Setup setup, SQLException cause) {
        Secrets secrets = setup.secrets();
        return new PilgrimException(
                "Pilgrim cannot read or write its history table " + setup.table()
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
            LOG.debug("Closing the connection failed", setup.secrets().mask(e));
        }
    }
}
