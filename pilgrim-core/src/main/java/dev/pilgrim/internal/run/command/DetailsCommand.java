package dev.pilgrim.internal.run.command;

import dev.pilgrim.api.ScriptDetail;
import dev.pilgrim.api.ScriptState;
import dev.pilgrim.internal.history.Attempt;
import dev.pilgrim.internal.history.AttemptTable;
import dev.pilgrim.internal.history.HistoryRow;
import dev.pilgrim.internal.history.Job;
import dev.pilgrim.internal.history.JobTable;
import dev.pilgrim.internal.migration.MigrationSet;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.plan.status.EntryDetail;
import dev.pilgrim.internal.plan.status.MigrationStatus;
import dev.pilgrim.internal.plan.status.StatusEntry;
import dev.pilgrim.internal.plan.status.UnifiedDiff;
import dev.pilgrim.internal.run.database.OpenDatabase;
import dev.pilgrim.internal.run.settings.Configuration;
import dev.pilgrim.internal.sql.SecretMasker;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads the texts of single scripts, from their files and from the history. */
public final class DetailsCommand {
    private DetailsCommand() {}

    public static List<ScriptDetail> run(
            Configuration configuration, @Nullable MigrationSet catalog, List<String> scripts) {
        try (OpenDatabase database = OpenDatabase.open(configuration, catalog, true)) {
            MigrationStatus status = database.status()
                    .read()
                    .after(database.history().exists() ? new AttemptTable(database.session()).read() : null);
            List<ScriptDetail> details = new ArrayList<>();
            for (String script : scripts) {
                details.add(of(database, status.named(script), status.lastFailure()));
            }
            return details;
        } catch (SQLException e) {
            throw OpenDatabase.failure(configuration, e);
        }
    }

    private static EntryDetail of(OpenDatabase database, StatusEntry entry, @Nullable Attempt attempt)
            throws SQLException {
        SecretMasker secrets = database.configuration().secrets();
        Script file = database.catalog().find(entry.script());
        String here = file == null || entry.checksum() == null ? null : file.text();
        boolean drifted = entry.state() == ScriptState.DRIFTED;
        HistoryRow row = entry.row();
        String applied =
                row != null && (drifted || file == null) ? database.history().text(row.script()) : null;
        String shown = file == null ? applied : here;
        return new EntryDetail(
                entry,
                shown == null ? null : secrets.mask(shown),
                drifted && here != null && applied != null
                        ? UnifiedDiff.of(
                                "applied/" + entry.script(),
                                secrets.mask(applied),
                                "file/" + entry.script(),
                                secrets.mask(here))
                        : null,
                errorOf(database, entry, attempt));
    }

    private static @Nullable String errorOf(OpenDatabase database, StatusEntry entry, @Nullable Attempt attempt)
            throws SQLException {
        Job job = entry.job();
        if (entry.hasFailed()) {
            return entry.problem(true);
        } else if (job != null && !job.problem().isEmpty()) {
            return new JobTable(database.session()).error(entry.script());
        }
        return attempt != null && attempt.script().equals(entry.script()) ? attempt.wholeError() : null;
    }
}
