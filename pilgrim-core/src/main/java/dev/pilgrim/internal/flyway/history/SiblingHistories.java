package dev.pilgrim.internal.flyway.history;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.Direction;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.common.location.LocationSettings;
import dev.pilgrim.internal.dialect.common.location.SchemaLocation;
import dev.pilgrim.internal.flyway.script.FlywayHistory;
import dev.pilgrim.internal.flyway.settings.FlywaySettings;
import dev.pilgrim.internal.guard.FoundHistory;
import dev.pilgrim.internal.history.ExternalHistoryTable;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.source.ScriptRole;
import dev.pilgrim.internal.plan.status.ProblemReport;
import dev.pilgrim.internal.run.database.ExternalScripts;
import dev.pilgrim.internal.run.database.OpenDatabase;
import dev.pilgrim.internal.sql.text.Checksum;
import java.sql.SQLException;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Tells this set of scripts from the others in the same schema, which each have a Flyway table of their own. The first
 * set gets Pilgrim's default table, so that earlier releases find it. Each other set gets a table named after its Flyway table.
 */
final class SiblingHistories {
    private static final int LONGEST_NAME = 58;

    private final OpenDatabase database;
    private final Session session;
    private final FlywayTable table;

    /** A row of one of Pilgrim's histories. */
    private record Row(String script, String checksum, boolean isApplied) {}

    SiblingHistories(OpenDatabase database, FlywayTable table) {
        this.database = database;
        this.session = database.session();
        this.table = table;
    }

    /** Returns the table that these scripts use in place of Pilgrim's default table, or null. */
    @Nullable
    String ownTable() throws SQLException {
        SchemaLocation location = session.location();
        if (!database.configuration().table().equals(LocationSettings.DEFAULT_TABLE)) {
            return null;
        }
        String name = derivedName();
        return ExternalHistoryTable.find(session, name) != null
                        || (database.history().exists()
                                && isOfAnotherSet(
                                        session.names().qualified(location.historySchema(), location.table())))
                ? name
                : null;
    }

    private String derivedName() {
        String name = "pilgrim_" + table.settings().table();
        return name.matches("[a-z0-9_]{1," + LONGEST_NAME + "}")
                ? name
                : "%.49s_%.8s"
                        .formatted(
                                name.toLowerCase(Locale.ROOT).replaceAll("[^a-z0-9_]", "_"),
                                Checksum.of(name.getBytes(UTF_8)));
    }

    /**
     * Whether one of Pilgrim's histories belongs to another set. In doubt it does, if there is another set: a new history
     * takes over what Flyway's table lists, whereas a shared one would mix the two sets.
     */
    boolean isOfAnotherSet(String history) throws SQLException {
        List<Row> rows = session.sql().rows("SELECT script, checksum, state FROM " + history).stream()
                .map(row -> new Row(row.get(0), row.get(1), row.get(2).equals("applied")))
                .toList();
        List<Row> own = rows.stream().filter(this::hasSameFile).toList();
        // Flyway's table cannot restore a script of Pilgrim's own layout, so such a row decides.
        if (own.size() == rows.size()
                || rows.stream()
                        .anyMatch(row ->
                                row.script().contains("/") && database.catalog().find(row.script()) != null)) {
            return false;
        }
        Map<FoundHistory, FlywayHistory> siblings = read();
        Set<String> ofSiblings = new HashSet<>();
        siblings.values().forEach(listed -> listed.listings().forEach(listing -> ofSiblings.add(listing.fileId())));
        FlywayHistory listed =
                replay(siblings.isEmpty() ? List.of() : Objects.requireNonNullElse(table.read(false), List.of()));
        boolean isOwn = siblings.isEmpty() || !own.isEmpty();
        for (Row row : rows) {
            if (!hasSameFile(row) && ofSiblings.contains(row.script()) && !explains(listed, row)) {
                return true;
            }
            // A run creates Flyway's table before its first script, which may have been corrected since. If that table
            // lists the
            // script as applied, this set has no use for the row, and another set may have.
            isOwn |= !row.isApplied()
                    && table.wasFound()
                    && database.catalog().find(row.script()) != null
                    && listed.listings().stream()
                            .noneMatch(listing -> listing.fileId().equals(row.script()) && !listing.hasFailed());
        }
        return !isOwn;
    }

    private boolean hasSameFile(Row row) {
        Script script = database.catalog().find(row.script());
        return script != null && script.checksum().equals(row.checksum());
    }

    /** Whether Flyway's table shows that the row is of this set, and that its file has been edited or removed since. */
    private boolean explains(FlywayHistory listed, Row row) {
        return listed.listings().stream()
                .anyMatch(listing ->
                        listing.fileId().equals(row.script()) && (listing.hasFailed() || !isSameScript(listing)));
    }

    private boolean isSameScript(FlywayHistory.Listing listing) {
        Script script = listing.script() == null
                ? null
                : database.catalog().find(listing.script().id());
        return script != null
                && listing.fileId().equals(script.id())
                && (script.isCode()
                        ? listing.column("script")
                                .equals(requireNonNull(FlywayView.of(script)).path())
                        : FlywayView.hasChecksum(script, listing.column("checksum"), session));
    }

    /** Reads the other tables of Flyway's in the schema. */
    private Map<FoundHistory, FlywayHistory> read() throws SQLException {
        Map<FoundHistory, FlywayHistory> siblings = new LinkedHashMap<>();
        for (FoundHistory found :
                FoundHistory.in(session.location().schema(), session.inventory(), FlywaySettings.LAYOUT)) {
            if (isSibling(found)) {
                siblings.put(
                        found,
                        replay(Objects.requireNonNullElse(
                                new ExternalHistoryTable(found.schema(), found.table())
                                        .rowsIfReadable(session, List.of()),
                                List.of())));
            }
        }
        return siblings;
    }

    private boolean isSibling(FoundHistory found) {
        return found.tool().equals(FlywaySettings.LAYOUT)
                && !found.table().equalsIgnoreCase(table.settings().table())
                && !found.table().equalsIgnoreCase(session.location().draftTable());
    }

    private FlywayHistory replay(List<Map<String, String>> rows) {
        return new FlywayHistory(rows, ExternalScripts.origins(ExternalScripts.byOldName(database.catalog())));
    }

    /** Whether another table of Flyway's is known to be that of another set, and not this set's table under a name that was forgotten. */
    boolean accountsFor(FoundHistory found) throws SQLException {
        FlywaySettings settings = table.settings();
        if (!isSibling(found)) {
            return false;
        } else if (table.exists() || settings.flag("baselineonmigrate", false)) {
            return true;
        } else if (!settings.table().equals(FlywaySettings.DEFAULT_TABLE)) {
            // A table that lists only these scripts may be this set's, with a misspelt name, unless Pilgrim has a
            // history for it.
            return FoundHistory.in(session.location().historySchema(), session.inventory(), FlywaySettings.LAYOUT)
                            .stream()
                            .anyMatch(FoundHistory::isPilgrims)
                    || requireNonNull(read().get(found)).listings().stream()
                            .anyMatch(listing -> listing.script() == null);
        }
        return !database.configuration().table().equals(LocationSettings.DEFAULT_TABLE);
    }

    /** Refuses the versions that another table of Flyway's lists with the same name and text. */
    void refuseListed(List<Script> pending) throws SQLException {
        ProblemReport problems = new ProblemReport();
        Set<String> ids = pending.stream()
                .filter(script -> script.role() == ScriptRole.VERSIONED && script.inTool() != null)
                .filter(script -> script.isCode()
                        || script.outline(session).section(Direction.UP).statements() > 0)
                .map(Script::id)
                .collect(Collectors.toSet());
        for (Map.Entry<FoundHistory, FlywayHistory> sibling :
                (ids.isEmpty() ? Map.<FoundHistory, FlywayHistory>of() : read()).entrySet()) {
            for (FlywayHistory.Listing listing : sibling.getValue().listings()) {
                if (ids.contains(listing.id()) && isSameScript(listing)) {
                    problems.addBeforeRun(
                            listing.id() + " is pending, and the table " + sibling.getKey()
                                    + " lists it, so it would run a second time",
                            "Give each table of Flyway's its own `directory`, and name the table in `adopt-table`. If two sets of scripts only happen to have the same file, add a comment to the pending one.");
                }
            }
        }
        problems.throwIfAny();
    }
}
