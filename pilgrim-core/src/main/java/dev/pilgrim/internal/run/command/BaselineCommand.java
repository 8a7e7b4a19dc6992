package dev.pilgrim.internal.run.command;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;
import static java.util.Objects.requireNonNull;

import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.common.jdbc.HistoryWrite;
import dev.pilgrim.internal.dialect.common.location.LocationSettings;
import dev.pilgrim.internal.guard.CreatedObjects;
import dev.pilgrim.internal.history.HistoryRow;
import dev.pilgrim.internal.history.HistoryWriter;
import dev.pilgrim.internal.history.Progress;
import dev.pilgrim.internal.history.RowKind;
import dev.pilgrim.internal.history.RowState;
import dev.pilgrim.internal.message.Phrase;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.script.ScriptNames;
import dev.pilgrim.internal.migration.source.ScriptRole;
import dev.pilgrim.internal.plan.Goal;
import dev.pilgrim.internal.plan.status.MigrationStatus;
import dev.pilgrim.internal.plan.status.ProblemReport;
import dev.pilgrim.internal.plan.status.StatusEntry;
import dev.pilgrim.internal.run.database.OpenDatabase;
import dev.pilgrim.internal.run.database.ReconcileMode;
import dev.pilgrim.internal.run.settings.Configuration;
import dev.pilgrim.internal.run.supervision.Supervisor;
import dev.pilgrim.internal.sql.parser.Name;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Records scripts as applied without running them. */
public final class BaselineCommand {

    private BaselineCommand() {}

    /** Records the pending scripts up to the target as applied. Repeatable scripts stay pending. */
    public static List<String> run(Configuration configuration, @Nullable String target) {
        List<String> recorded = new ArrayList<>();
        try (OpenDatabase database = OpenDatabase.open(configuration, null, false);
                Supervisor supervisor = Supervisor.unobserved(database)) {
            LoggerFactory.getLogger(BaselineCommand.class)
                    .info("Working on {}", database.borrowed().target());
            supervisor.lock().acquire();

            HistoryWriter historyWriter = new HistoryWriter(database.session());
            database.externalHistory().actFor(ReconcileMode.BASELINE);
            MigrationStatus status = database.status().readUnderLock(historyWriter);
            List<HistoryWrite> writes = new ArrayList<>();
            long order = status.lastOrder();
            new ProblemReport().failed(status).throwIfAny();
            for (StatusEntry entry : due(database, status, target)) {
                Script script = requireNonNull(database.catalog().find(entry.script()));
                if (script.role() == ScriptRole.VERSIONED) {
                    String user = database.session().location().user();
                    HistoryRow row = new HistoryRow(
                            ++order,
                            script.id(),
                            RowKind.of(script),
                            script.checksum(),
                            RowState.APPLIED,
                            historyWriter.run(),
                            Progress.NONE,
                            user,
                            "",
                            0,
                            HistoryRow.BASELINE);
                    writes.add(historyWriter.insertApplied(row, script.text()));
                    recorded.add(script.id());
                }
            }
            Script last = recorded.isEmpty() || target == null
                    ? null
                    : database.catalog().find(recorded.get(recorded.size() - 1));

            // Refuses to record the earlier scripts too. A user who names a script that Pilgrim may refuse to run means
            // only that script.
            if (last != null && last.mayBeRefused() && recorded.size() > 1) {
                String before = recorded.get(recorded.size() - 2);
                throw NOTHING_CHANGED.failure(
                        "The scripts before " + target + " are pending too, and would be recorded without having run.",
                        Phrase.of(
                                "First run ",
                                Phrase.command("up", before),
                                ", or ",
                                Phrase.command("baseline", before),
                                " if they are in effect already."));
            }
            refuseForEmptyTenant(database, recorded);
            if (!writes.isEmpty()) {
                database.externalHistory().createIfMissing();
            }
            database.history().record(writes);
            database.status().catchUp(historyWriter);
            return recorded;
        } catch (SQLException e) {
            throw OpenDatabase.failure(configuration, e);
        }
    }

    /** Refuses for a tenant that has not had the scripts. One command names all tenants, but a new tenant must run them. */
    private static void refuseForEmptyTenant(OpenDatabase database, List<String> ids) throws SQLException {
        if (database.configuration().location().naming() != LocationSettings.Naming.TENANT) {
            return;
        }
        Session session = database.session();
        CreatedObjects created = new CreatedObjects(
                ids.stream()
                        .map(id -> requireNonNull(database.catalog().find(id)))
                        .toList(),
                session);
        Predicate<Name> isTenants = table -> !table.isQualified();
        if (created.lastingTables().stream().anyMatch(isTenants)
                && created
                        .existingTables(session.inventory(), session.location().schema())
                        .stream()
                        .noneMatch(isTenants)) {
            throw NOTHING_CHANGED.failure(
                    "The schema has none of the tables that these scripts create, so it has not had them.",
                    Phrase.of("It needs no baseline. ", Phrase.command("up"), " applies the scripts there."));
        }
    }

    /**
     * Returns the pending scripts up to the target. A database without a history may have run only some of the scripts
     * that a squash replaces. The replaced files then count instead of the squash.
     */
    private static List<StatusEntry> due(OpenDatabase database, MigrationStatus status, @Nullable String target) {
        String id = target == null ? "" : ScriptNames.normalized(target);
        if (target == null || status.find(id) != null) {
            return new PreflightCheck(database).plan(status, Goal.up(target)).entries();
        }
        List<HistoryRow> rows = status.entries().stream()
                .map(StatusEntry::row)
                .filter(Objects::nonNull)
                .toList();
        MigrationStatus unsquashed = database.states()
                .withoutSquashes(rows.stream().map(HistoryRow::script).collect(Collectors.toSet()))
                .given(rows);
        for (StatusEntry entry : status.executionOrder()) {
            List<List<String>> replaced = entry.isDue()
                    ? requireNonNull(database.catalog().find(entry.script()))
                            .header()
                            .replaced()
                    : List.of();
            if (!replaced.isEmpty()
                    && replaced.get(replaced.size() - 1).get(0).equals(id)
                    && unsquashed.find(id) == null) {
                return new PreflightCheck(database)
                        .plan(status, Goal.up(entry.script()))
                        .entries();
            } else if (unsquashed.find(id) == null
                    && replaced.stream().anyMatch(part -> part.get(0).equals(id))) {
                throw NOTHING_CHANGED.failure(
                        id + " is in the middle of the squash " + entry.script() + ", and has no file here.",
                        "Use a release that still has the squashed files, and apply the rest of them with it.");
            }
        }
        return new PreflightCheck(database)
                .plan(status.leftOutBecause(id) != null && rows.isEmpty() ? unsquashed : status, Goal.up(target))
                .entries();
    }
}
