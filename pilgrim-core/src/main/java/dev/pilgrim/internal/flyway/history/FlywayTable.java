package dev.pilgrim.internal.flyway.history;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.internal.dialect.Capability;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.common.jdbc.HistoryWrite;
import dev.pilgrim.internal.flyway.dialect.FlywayAccess;
import dev.pilgrim.internal.flyway.script.FlywayHistory;
import dev.pilgrim.internal.flyway.script.FlywayName;
import dev.pilgrim.internal.flyway.settings.FlywaySettings;
import dev.pilgrim.internal.guard.FoundHistory;
import dev.pilgrim.internal.history.ExternalHistoryTable;
import dev.pilgrim.internal.history.History;
import dev.pilgrim.internal.history.HistoryRow;
import dev.pilgrim.internal.history.RowState;
import dev.pilgrim.internal.migration.layout.Layouts;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.run.database.ExternalScripts;
import dev.pilgrim.internal.run.database.InferredState;
import dev.pilgrim.internal.run.database.OpenDatabase;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Flyway's history table in one database: where it is, what it holds, and whether Pilgrim writes it. */
final class FlywayTable {
    private static final Logger LOG = LoggerFactory.getLogger(FlywayTable.class);

    private final OpenDatabase database;
    private final Session session;
    private final FlywaySettings settings;
    private final @Nullable FlywayAccess access;
    private final Set<String> failuresSeen = new HashSet<>();
    private boolean isNewBesideOthers;
    private boolean hasNewBaseline;
    private @Nullable ExternalHistoryTable found;
    private @Nullable FlywayHistory listed;
    private @Nullable Boolean isWritten;
    private @Nullable Boolean isForeign;
    private @Nullable Boolean isBaselineDue;
    private @Nullable String user;
    private @Nullable FlywayHistoryWriter writer;

    FlywayTable(OpenDatabase database, FlywaySettings settings) {
        this.database = database;
        this.session = database.session();
        this.settings = settings;
        this.access = FlywayAccess.of(database.borrowed());
    }

    FlywaySettings settings() {
        return settings;
    }

    @Nullable
    FlywayAccess access() {
        return access;
    }

    /** Whether the table exists. Looks it up on every call, since Flyway or a script may have created or dropped it. */
    boolean exists() throws SQLException {
        ExternalHistoryTable before = found;
        found = ExternalHistoryTable.find(session, settings.table());
        isWritten = Objects.equals(before, found) ? isWritten : null;
        return found != null;
    }

    /** Whether the last call of {@link #exists} found the table. */
    boolean wasFound() {
        return found != null;
    }

    FlywayHistory replay(List<Map<String, String>> rows, Map<String, Script> scripts) {
        listed = new FlywayHistory(rows, ExternalScripts.origins(scripts));
        return listed;
    }

    /** Returns the script's listing as of the last {@link #replay}, or null if there is none. */
    FlywayHistory.@Nullable Listing listing(FlywayName name) {
        return listed == null ? null : listed.find(name);
    }

    /**
     * Returns the scripts that the table has listed as failed during this command. If such a row disappears, a callback
     * has deleted it, and nobody has undone the script's work.
     */
    Set<String> failuresSeen() {
        return failuresSeen;
    }

    boolean listsAsFailed(FlywayName name) {
        FlywayHistory.Listing listing = listing(name);
        return listing != null && listing.hasFailed();
    }

    private ExternalHistoryTable location() {
        return found != null
                ? found
                : new ExternalHistoryTable(session.location().schema(), settings.table());
    }

    String qualified() {
        return session.names().qualified(location().schema(), location().name());
    }

    /**
     * Returns the rows, or an empty list if the table is absent. A table that cannot be read gives null, or an error if
     * {@code orFail} is set.
     */
    @Nullable
    List<Map<String, String>> read(boolean orFail) throws SQLException {
        List<String> columns = Layouts.named(FlywaySettings.LAYOUT).columns();
        if (!exists()) {
            return List.of();
        }
        List<Map<String, String>> rows = orFail
                ? ExternalHistoryTable.rows(
                        session, location().schema(), location().name(), columns)
                : location().rowsIfReadable(session, columns);
        isWritten = rows == null ? Boolean.FALSE : isWritten;
        return rows;
    }

    /**
     * Whether the table belongs to a second set of scripts in this schema, which uses Flyway's default table name. The
     * table then lists that set, and none of the local files.
     */
    boolean isOfAnotherSet() throws SQLException {
        if (isForeign == null) {
            isForeign = false;
            for (FoundHistory other : found == null || database.configuration().adoptTable() != null
                    ? List.<FoundHistory>of()
                    : FoundHistory.in(session.location().historySchema(), session.inventory(), FlywaySettings.LAYOUT)) {
                if (other.isPilgrims()
                        && !session.location().isOwn(other.table())
                        && session.inventory().mayRead(other.schema(), other.table())
                        && listsOnly(new MirrorMarks(session)
                                .readFrom(session.names().qualified(other.schema(), other.table())))) {
                    isForeign = true;
                    isWritten = false;
                    warn(
                            "it belongs to the scripts whose history is " + other,
                            "Give these scripts a table of their own with `adopt-table`.");
                }
            }
        }
        return isForeign;
    }

    private boolean listsOnly(Set<String> others) throws SQLException {
        List<Map<String, String>> rows = others.isEmpty() ? null : read(false);
        Collection<FlywayHistory.Listing> listings = replay(
                        rows == null ? List.of() : rows, ExternalScripts.byOldName(database.catalog()))
                .listings();
        return listings.stream().anyMatch(listing -> others.stream().anyMatch(listing.column("script")::endsWith))
                && listings.stream()
                        .noneMatch(listing -> listing.script() != null
                                && listing.script().mark().get().equals(listing.column("checksum")));
    }

    /** Whether Pilgrim writes the table, as of the last call of {@link #exists}. */
    boolean isWritten() throws SQLException {
        if (isWritten == null) {
            boolean isWanted = settings.syncs() && !Boolean.TRUE.equals(isForeign);
            String obstacle = isWanted ? obstacle() : null;
            isWritten = isWanted && obstacle == null;
            if (obstacle != null) {
                warn(obstacle, "");
            }
        }
        return isWritten;
    }

    private @Nullable String obstacle() throws SQLException {
        if (access == null) {
            return "Pilgrim does not write it on this kind of database";
        } else if (found == null) {
            return access.mayCreateIn(location().schema()) ? null : "this user may not create it";
        } else if (!session.inventory().mayRead(found.schema(), found.name())
                || !access.mayWrite(found.schema(), found.name())) {
            return "this user may not write it";
        }
        Set<String> columns = History.columns(session, qualified());
        return columns.containsAll(FlywayHistoryWriter.COLUMNS) && !columns.contains("version_rank")
                ? null
                : "it has other columns than Flyway gives it today";
    }

    private void warn(String why, String advice) {
        database.configuration()
                .warnings()
                .mention(
                        List.of("The table " + settings.table() + " is not kept in step, since " + why
                                + ". Flyway would repeat the scripts that Pilgrim applies"),
                        advice.isEmpty()
                                ? "Change that before Flyway runs again, or set `disable-flyway-sync`."
                                : advice);
    }

    FlywayHistoryWriter historyWriter() throws SQLException {
        if (writer == null || !writer.table().equals(qualified())) {
            writer = historyWriter(qualified());
        }
        return writer;
    }

    private FlywayHistoryWriter historyWriter(String table) throws SQLException {
        user = user != null
                ? user
                : settings.has("installedby")
                        ? settings.text("installedby", "")
                        : requireNonNull(access).user();
        return new FlywayHistoryWriter(session, requireNonNull(access), table, user);
    }

    void joinLock() throws SQLException {
        if (access != null && settings.syncs() && !settings.isOnScratch()) {
            // Flyway names its lock after the schema as the user has spelled it, also where the server ignores letter
            // case.
            String schema = session.location().schema();
            String spelled = settings.schemas().isEmpty()
                    ? access.connectionSchema()
                    : settings.schemas().get(0);
            access.joinLock(schema.equalsIgnoreCase(spelled) ? spelled : schema, settings.table());
        }
    }

    void lockRows() throws SQLException {
        if (access != null && settings.syncs() && !settings.isOnScratch() && exists() && isWritten()) {
            access.lockRows(qualified(), database.configuration().limits().lockWait());
        }
    }

    /**
     * Whether {@code baselineOnMigrate} calls for a baseline. The schemas are checked for objects only once, so that
     * what a callback creates later does not count. Returns false as soon as the table exists, since Flyway may have
     * created it meanwhile.
     */
    boolean isBaselineDue() throws SQLException {
        if ((isBaselineDue == null && !settings.flag("baselineonmigrate", false)) || exists()) {
            return false;
        }
        if (isBaselineDue == null) {
            FlywayAccess catalog = access != null ? access : new FlywayAccess(session, FlywayAccess.Types.STANDARD);
            boolean isEmpty = catalog.isEmpty(session.location().schema());
            for (String schema : settings.schemas()) {
                isEmpty = isEmpty && catalog.isEmpty(schema);
            }
            isBaselineDue = !isEmpty && isUnknownToPilgrimOrDropped();
        }
        return isBaselineDue;
    }

    /**
     * Whether Pilgrim has no history here, or the table was dropped while the scripts' own tables stay. Flyway treats both
     * alike, and a team drops the table when it replaces its scripts with one.
     */
    private boolean isUnknownToPilgrimOrDropped() throws SQLException {
        List<HistoryRow> rows = database.history().read();
        if (rows.stream().allMatch(row -> row.abandoned() == null)) {
            return !database.history().hasHadRows() || isWritten();
        }
        Set<String> mirrored = new MirrorMarks(session).readFrom(session.names().historyTable());
        List<Script> scripts = database.catalog().scripts().stream()
                .filter(script -> mirrored.contains(script.id()))
                .toList();
        return isWritten() && !mirrored.isEmpty() && InferredState.of(scripts, session) != InferredState.REVERTED;
    }

    /** Decides, in place of {@code baselineOnMigrate}, whether a new table gets a baseline. */
    void decideBaseline(boolean isDue) {
        isBaselineDue = isDue;
    }

    /** Whether this command has given the table its baseline, or would. The table then lacks a script only because it is new. */
    boolean startsAtBaseline() throws SQLException {
        return hasNewBaseline || isBaselineDue();
    }

    /** Returns the rows, or the baseline row if the table is about to get it. */
    @Nullable
    List<Map<String, String>> readAsDue(boolean orFail) throws SQLException {
        return isBaselineDue()
                ? List.of(Map.of("type", "BASELINE", "version", settings.baselineVersion(), "success", "true"))
                : read(orFail);
    }

    /** Returns the schemas in Flyway's settings, apart from the first, that still have to be created. */
    List<String> missingSchemas() throws SQLException {
        List<String> missing = new ArrayList<>(settings.schemas());
        if (missing.size() < 2
                || !settings.flag("createschemas", true)
                || (settings.isOnScratch() && !session.schemas().nestsSchemas())) {
            return List.of();
        }
        missing.remove(0);
        missing.removeAll(session.inventory().schemas());
        return missing;
    }

    /**
     * Returns the SQL that creates the table, or nothing if the table exists or is not written. A dry run prints this
     * SQL.
     */
    List<String> definition() throws SQLException {
        return !exists() && isWritten()
                ? List.of(
                        requireNonNull(access).definition(qualified(), settings.table()),
                        access.index(location().schema(), settings.table()))
                : List.of();
    }

    /**
     * Creates the table if it is missing, and returns whether the table is new. The table and its baseline row appear
     * together, since every script would be pending in a table without that row.
     */
    boolean createIfMissing() throws SQLException {
        session.missingSchemas().addAll(missingSchemas());
        database.borrowed().createMissingSchemas();
        boolean exists = exists();
        if (isWritten()) {
            // Reads and caches the database user, before a script can set a role.
            historyWriter();
        }
        if (exists || !isWritten()) {
            return false;
        }
        boolean baselines = isBaselineDue();
        isNewBesideOthers = !requireNonNull(access).isEmpty(session.location().schema());
        try {
            if (session.capabilities().has(Capability.TRANSACTIONAL_DDL)) {
                session.transactions().runAsOne(definition(), firstRows(qualified(), baselines));
            } else {
                createInSteps(requireNonNull(access), baselines);
            }
        } catch (SQLException e) {
            if (exists()) {
                // Flyway has created the table first. That can happen on a database where Flyway's lock needs the
                // table.
                LOG.debug("Another run has created {}", settings.table(), e);
            } else if (ExternalHistoryTable.isDenial(e)) {
                isWritten = false;
                warn("this user may not create it", "");
                return false;
            } else {
                throw e;
            }
        }
        lockRows();
        return true;
    }

    /**
     * Drops the table if this run has created it in a non-empty schema and has recorded nothing in it. The empty table
     * would turn off both Flyway's refusal of a non-empty schema and {@code baselineOnMigrate}.
     */
    void dropIfUnused() throws SQLException {
        List<Map<String, String>> rows = isNewBesideOthers && exists() ? read(false) : null;
        if (rows != null && rows.stream().allMatch(row -> "TABLE".equals(row.get("type")))) {
            requireNonNull(access).unlockRows();
            session.sql().execute("DROP TABLE " + qualified());
            exists();
        }
    }

    private void createInSteps(FlywayAccess flyway, boolean baselines) throws SQLException {
        String draft = session.location().draftTable();
        boolean viaDraft = baselines && !session.location().keepsHistoryApart();
        String table = viaDraft ? session.names().besideHistory(draft) : qualified();
        if (viaDraft) {
            database.history().dropDraft();
        }
        session.sql().execute(flyway.definition(table, settings.table()));
        session.transactions().runAsOne(List.of(), firstRows(table, baselines));
        if (viaDraft) {
            session.sql().execute(session.names().rename(draft, settings.table()));
        }
        session.sql().execute(flyway.index(session.location().schema(), settings.table()));
    }

    private List<HistoryWrite> firstRows(String table, boolean baselines) throws SQLException {
        List<HistoryWrite> rows = new ArrayList<>();
        List<String> created = database.borrowed().createdSchemas().stream()
                .filter(schema -> schema.equals(session.location().schema())
                        || settings.schemas().contains(schema))
                .toList();
        if (!created.isEmpty()) {
            rows.add(historyWriter(table).schemasCreated(created));
        }
        if (baselines) {
            rows.add(historyWriter(table).baseline(settings));
            hasNewBaseline = true;
            for (HistoryRow row : database.history().read()) {
                if (row.state() == RowState.APPLIED && database.catalog().find(row.script()) != null) {
                    rows.add(new MirrorMarks(session).clear(row.script()));
                }
            }
        }
        return rows;
    }
}
