package dev.pilgrim.internal.run.command;

import dev.pilgrim.api.ScriptDetail;
import dev.pilgrim.api.ScriptState;
import dev.pilgrim.internal.history.Row;
import dev.pilgrim.internal.migration.Catalog;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.plan.status.Detail;
import dev.pilgrim.internal.plan.status.Entry;
import dev.pilgrim.internal.plan.status.Snapshot;
import dev.pilgrim.internal.plan.status.UnifiedDiff;
import dev.pilgrim.internal.run.database.OpenDatabase;
import dev.pilgrim.internal.run.settings.Configuration;
import dev.pilgrim.internal.sql.Secrets;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads the texts of single scripts, from their files and from the history. */
public final class DetailsCommand {
    private DetailsCommand() {}

    public static List<ScriptDetail> run(Configuration configuration, @Nullable Catalog catalog, List<String> scripts) {
        try (OpenDatabase database = OpenDatabase.open(configuration, catalog, true)) {
            Snapshot status = database.status().read();
            List<ScriptDetail> details = new ArrayList<>();
            for (String script : scripts) {
                details.add(of(database, status.named(script)));
            }
            return details;
        } catch (SQLException e) {
            throw OpenDatabase.failure(configuration, e);
        }
    }

    private static Detail of(OpenDatabase database, Entry entry) throws SQLException {
        Secrets secrets = database.configuration().secrets();
        Script file = database.catalog().find(entry.script());
        String here = file == null || entry.checksum() == null ? null : file.text();
        boolean drifted = entry.state() == ScriptState.DRIFTED;
        Row row = entry.row();
        String applied =
                row != null && (drifted || file == null) ? database.history().text(row.script()) : null;
        String shown = file == null ? applied : here;
        return new Detail(
                entry,
                shown == null ? null : secrets.mask(shown),
                drifted && here != null && applied != null
                        ? UnifiedDiff.of(
                                "applied/" + entry.script(),
                                secrets.mask(applied),
                                "file/" + entry.script(),
                                secrets.mask(here))
                        : null,
                entry.hasFailed() ? entry.problem(true) : null);
    }
}
