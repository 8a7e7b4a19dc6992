package dev.pilgrim.internal.command;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.internal.database.Adoption;
import dev.pilgrim.internal.database.OpenDatabase;
import dev.pilgrim.internal.execution.PreparedStep;
import dev.pilgrim.internal.history.Journal;
import dev.pilgrim.internal.history.Progress;
import dev.pilgrim.internal.history.Row;
import dev.pilgrim.internal.history.RowState;
import dev.pilgrim.internal.jdbc.Write;
import dev.pilgrim.internal.layout.Draft;
import dev.pilgrim.internal.layout.Role;
import dev.pilgrim.internal.plan.Goal;
import dev.pilgrim.internal.script.Script;
import dev.pilgrim.internal.settings.Configuration;
import dev.pilgrim.internal.status.Entry;
import dev.pilgrim.internal.status.Problems;
import dev.pilgrim.internal.supervision.LockedWork;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The commands that change the history or the database without running a script. */
public final class BaselineCommand {
    private static final Logger LOG = LoggerFactory.getLogger(BaselineCommand.class);

    private BaselineCommand() {}

    /** Records the pending scripts up to the target as applied. Repeatable ones are left to run. */
    public static List<String> baseline(Configuration configuration, @Nullable String target) {
        List<String> recorded = new ArrayList<>();
        try (OpenDatabase database = open(configuration)) {
            Journal journal = new Journal(database.session());
            LockedWork.change(database, journal, status -> {
                List<Write> writes = new ArrayList<>();
                long order = status.lastOrder();
                new Problems().failed(status).throwIfAny();
                for (Entry entry : database.plan(status, Goal.up(target)).entries()) {
                    Script script = requireNonNull(database.catalog().find(entry.script()));
                    if (script.role() == Role.VERSIONED) {
                        String user = database.session().place().user();
                        Row row = new Row(
                                ++order,
                                script.id(),
                                PreparedStep.kindOf(script),
                                script.checksum(),
                                RowState.APPLIED,
                                journal.run(),
                                Progress.NONE,
                                user,
                                "",
                                0,
                                "baseline");
                        writes.add(journal.insertApplied(row, script.text()));
                        recorded.add(script.id());
                    }
                }
                Script last = recorded.isEmpty() || target == null
                        ? null
                        : database.catalog().find(recorded.get(recorded.size() - 1));
                Draft draft = last == null ? null : last.draft();
                // Whoever records a script that Pilgrim cannot run means that one, and not those before it.
                if (draft != null && draft.refusal() != null && recorded.size() > 1) {
                    String before = recorded.get(recorded.size() - 2);
                    throw new PilgrimException(
                            "The scripts before " + target
                                    + " are pending too, and would be recorded without having run. Nothing was changed.",
                            "First run `pilgrim up " + before + "`, or `pilgrim baseline " + before
                                    + "` if they are in effect already.");
                }
                return writes;
            });
            return recorded;
        } catch (SQLException e) {
            throw OpenDatabase.failure(configuration, e);
        }
    }

    /** Returns the scripts that it took over, which are none if Pilgrim has a history already. */
    public static List<String> adopt(Configuration configuration) {
        try (OpenDatabase database = open(configuration)) {
            List<String> adopted = new ArrayList<>();
            LockedWork.hold(database, watchdog -> {
                database.history().refresh();
                List<Row> own = database.history().read();
                Adoption adoption = database.adoption(own);
                if (own.isEmpty() && (adoption == null || adoption.rows().isEmpty())) {
                    database.refuseOtherTools();
                }
                if (adoption != null) {
                    adoption.store();
                    adoption.rows().forEach(row -> adopted.add(row.script()));
                } else if (own.isEmpty() && !database.history().hasHadRows()) {
                    throw new PilgrimException(
                            "There is no history of another tool to adopt. Nothing was changed.",
                            "Check the `layout`, `schema` and `adopt-table` settings.");
                }
            });
            return adopted;
        } catch (SQLException e) {
            throw OpenDatabase.failure(configuration, e);
        }
    }

    static OpenDatabase open(Configuration configuration) throws SQLException {
        OpenDatabase database = OpenDatabase.open(configuration, null, false);
        LOG.info("Working on {}", database.checkout().target());
        return database;
    }
}
