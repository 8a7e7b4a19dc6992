package dev.pilgrim.internal.guard;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;
import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.ScriptState;
import dev.pilgrim.internal.dialect.Inventory;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.history.ExternalHistoryTable;
import dev.pilgrim.internal.message.Phrase;
import dev.pilgrim.internal.migration.MigrationSet;
import dev.pilgrim.internal.migration.layout.Layouts;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.source.Layout;
import dev.pilgrim.internal.migration.source.ScriptRole;
import dev.pilgrim.internal.migration.source.Sources;
import dev.pilgrim.internal.plan.RunPolicy;
import dev.pilgrim.internal.plan.status.MigrationStatus;
import dev.pilgrim.internal.plan.status.ProblemReport;
import dev.pilgrim.internal.plan.status.StatusEntry;
import dev.pilgrim.internal.sql.text.Excerpt;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;

/** Checks a database with no applied script, before the first script runs. */
public final class FirstRunCheck {
    static final String ALLOW = "`allow-existing-tables` (--allow-existing-tables, pilgrim.allow-existing-tables=true)";
    private static final int TABLES_NAMED = 5;

    private final Session session;
    private final Inventory inventory;
    private final MigrationSet catalog;
    private final RunPolicy policy;
    private final boolean isTenant;
    private final Phrase baseline;
    private final List<FoundHistory> histories = new ArrayList<>();

    public FirstRunCheck(Session session, MigrationSet catalog, Sources sources, RunPolicy policy, boolean isTenant)
            throws SQLException {
        String own = session.location().schema();
        baseline = Phrase.of(
                "If the " + (isTenant ? "schema " + own : "database")
                        + " has had some of the scripts already, record those with ",
                isTenant ? Phrase.command("baseline", "ID", "--schemas", own) : Phrase.command("baseline", "ID"),
                ", where ID is the last of them."
                        + (isTenant ? " Move a script that changes a shared table out of the tenants' folder." : ""));
        this.session = session;
        this.inventory = session.inventory();
        this.catalog = catalog;
        this.policy = policy;
        this.isTenant = isTenant;
        for (String schema : new LinkedHashSet<>(
                List.of(session.location().schema(), session.location().historySchema()))) {
            histories.addAll(FoundHistory.in(schema, inventory, catalog.formerLayout(sources)));
        }
    }

    /**
     * Refuses to run if another tool's history table is present and not adopted.
     *
     * @param accountedFor selects the tables that are known to list nothing that would run again
     */
    public void refuseOtherTools(FoundHistory.Filter accountedFor) throws SQLException {
        ProblemReport problems = new ProblemReport();
        for (FoundHistory found : histories) {
            if (found.isPilgrims()
                    || accountedFor.takes(found)
                    || !inventory.mayHaveRows(found.schema(), found.table())) {
                continue;
            }
            boolean readable = inventory.mayRead(found.schema(), found.table());
            boolean ours = readable && found.lists(catalog, session);
            if (ours || (!policy.allowsExistingTables() && (!readable || listsAnyScript(found)))) {
                problems.addBeforeRun(
                        "the table " + found + " is a history of " + found.tool()
                                + ", and is not adopted, so scripts that it lists would run again",
                        Phrase.of(
                                "To adopt it, set `layout` to " + found.tool() + " and `adopt-table` to "
                                        + found.table() + ", and name that tool's files in `directory`.",
                                ours
                                        ? ""
                                        : Phrase.of(
                                                " ",
                                                baseline,
                                                " If that table belongs to another application, set " + ALLOW + ".")));
            }
        }
        problems.throwIfAny();
    }

    /** Whether the history lists a real script. Some tools write an initial row that represents no script. */
    private boolean listsAnyScript(FoundHistory found) throws SQLException {
        Layout layout = Layouts.named(found.tool());
        try {
            return !layout.entries(
                            ExternalHistoryTable.rows(session, found.schema(), found.table(), layout.columns()),
                            List.of())
                    .isEmpty();
        } catch (NumberFormatException onlyItsColumnsAreAlike) {
            return false;
        }
    }

    /**
     * Refuses to run if the scripts would destroy existing data. Checks all pending scripts, not only this run's,
     * because the check is skipped once any script is applied.
     */
    public void refuseLosses(MigrationStatus status, WarningPolicy warnings) throws SQLException {
        refuseUnfinishedFresh(session);
        if (policy.allowsExistingTables()) {
            return;
        }
        AttachedFileCheck.warn(catalog.scripts(), session, warnings);
        List<String> tables = new ArrayList<>();
        for (String table : inventory.tables(session.location().schema()).keySet()) {
            if (!isToolsOwn(table)) {
                tables.add(table);
            }
        }
        boolean mayHaveTables = !tables.isEmpty() || inventory.schemas().size() > 1;
        if (mayHaveTables) {
            List<String> losses = losses(status);
            if (!losses.isEmpty()) {
                throw NOTHING_CHANGED.invalid(
                        losses, Phrase.of(baseline, " If you have a backup and the rows may go, set " + ALLOW + "."));
            }
        }
        if (tables.isEmpty() && status.lastOrder() == 0 && !isTenant && mayHaveTables) {
            // A table of another schema counts if the scripts create it.
            new CreatedObjects(catalog.scripts(), session)
                    .existingTables(inventory, session.location().schema()).stream()
                            .filter(table -> !isToolsOwn(table.name()))
                            .forEach(table -> tables.add(table.toString()));
        }
        if (!tables.isEmpty() && status.lastOrder() == 0 && !hasOtherHistory()) {
            warnings.raise(
                    List.of("The database has tables and no history: "
                            + Excerpt.line(
                                    String.join(", ", tables.subList(0, Math.min(tables.size(), TABLES_NAMED))), 300)
                            + (tables.size() > TABLES_NAMED ? " and " + (tables.size() - TABLES_NAMED) + " more" : "")
                            + (catalog.scripts().stream().anyMatch(Script::isCode)
                                    ? ". Pilgrim cannot see what the Java migrations do to them"
                                    : "")),
                    Phrase.of(baseline, " If the tables have nothing to do with the scripts, set " + ALLOW + "."));
        }
    }

    /**
     * Whether the schema has tables that no Pilgrim history explains and {@code allow-existing-tables} does not allow.
     */
    public boolean findsForeignTables() throws SQLException {
        return !policy.allowsExistingTables()
                && !inventory.tables(session.location().schema()).keySet().stream()
                        .allMatch(this::isToolsOwn)
                && !hasOtherHistory();
    }

    /** Whether the schema has a Pilgrim history with rows. Another set of scripts may then own the tables. */
    private boolean hasOtherHistory() throws SQLException {
        for (FoundHistory found : histories) {
            if (found.isPilgrims()
                    && found.schema().equals(session.location().schema())
                    && inventory.mayHaveRows(found.schema(), found.table())) {
                return true;
            }
        }
        return false;
    }

    private List<String> losses(MigrationStatus status) throws SQLException {
        Map<String, Integer> finished = new HashMap<>();
        for (StatusEntry entry : status.entries(ScriptState.FAILED)) {
            finished.put(
                    entry.script(),
                    requireNonNull(entry.row()).progress().done().statements());
        }
        List<Script> scripts = new ArrayList<>(catalog.callbacks().stream()
                .filter(script -> script.role() == ScriptRole.BEFORE_RUN)
                .toList());
        status.files().forEach(file -> scripts.add(requireNonNull(catalog.find(file.script()))));
        scripts.addAll(catalog.callbacks().stream()
                .filter(script -> script.role() == ScriptRole.AFTER_RUN)
                .toList());
        return new DataLossCheck(session, inventory, schema -> false, this::isToolsOwn).find(scripts, finished);
    }

    private boolean isToolsOwn(String table) {
        return session.location().isOwn(table)
                || table.equalsIgnoreCase(session.location().draftTable())
                || table.equalsIgnoreCase("databasechangeloglock")
                || histories.stream()
                        .anyMatch(found -> found.table().equalsIgnoreCase(table)
                                && (found.isPilgrims()
                                        || Layouts.named(found.tool())
                                                .historyTable()
                                                .equalsIgnoreCase(table)));
    }

    /** Refuses if a {@code fresh} has dropped only some of the objects. */
    public static void refuseUnfinishedFresh(Session session) throws SQLException {
        String mark = session.location().freshMark();
        if (ExternalHistoryTable.find(session, mark) != null) {
            throw NOTHING_CHANGED.invalid(
                    List.of(
                            "an earlier fresh was stopped while it dropped the objects, so the history is gone and other objects may be left"),
                    Phrase.of(
                            "To finish it, run ",
                            Phrase.command("fresh"),
                            " again. If you have restored the database since, drop the table " + mark + "."));
        }
    }
}
