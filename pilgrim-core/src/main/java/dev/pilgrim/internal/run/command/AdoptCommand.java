package dev.pilgrim.internal.run.command;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;

import dev.pilgrim.internal.history.HistoryRow;
import dev.pilgrim.internal.history.HistoryWriter;
import dev.pilgrim.internal.run.database.HistoryAdopter;
import dev.pilgrim.internal.run.database.OpenDatabase;
import dev.pilgrim.internal.run.database.ReconcileMode;
import dev.pilgrim.internal.run.settings.Configuration;
import dev.pilgrim.internal.run.supervision.Supervisor;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.slf4j.LoggerFactory;

/** Takes over another tool's history, and runs no script. */
public final class AdoptCommand {
    private AdoptCommand() {}

    /** Returns the adopted scripts that Pilgrim's history did not have before. */
    public static List<String> run(Configuration configuration) {
        try (OpenDatabase database = OpenDatabase.open(configuration, null, false);
                Supervisor supervisor = Supervisor.unobserved(database)) {
            LoggerFactory.getLogger(AdoptCommand.class)
                    .info("Working on {}", database.borrowed().target());
            supervisor.lock().acquire();

            List<String> adopted = new ArrayList<>();

            List<HistoryRow> own = database.status().closeDeadRuns(new HistoryWriter(database.session()));
            HistoryAdopter adoption = database.status().adoption(own);
            if (own.isEmpty() && (adoption == null || adoption.rows().isEmpty())) {
                new PreflightCheck(database).refuseOtherTools();
            }
            if (adoption != null) {
                adoption.store();

            } else if (own.isEmpty() && !database.history().hasHadRows()) {
                throw NOTHING_CHANGED.failure(
                        "There is no history of another tool to adopt.",
                        "Check the `layout`, `schema` and `adopt-table` settings.");
            }
            database.externalHistory().actFor(ReconcileMode.ADOPT);
            database.status().readUnderLock(new HistoryWriter(database.session()));
            database.history().read().forEach(row -> adopted.add(row.script()));
            own.forEach(row -> adopted.remove(row.script()));
            return adopted;
        } catch (SQLException e) {
            throw OpenDatabase.failure(configuration, e);
        }
    }
}
