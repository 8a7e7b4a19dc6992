package dev.pilgrim.internal.flyway;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;

import dev.pilgrim.api.Repair;
import dev.pilgrim.internal.flyway.history.FlywayRepair;
import dev.pilgrim.internal.run.command.FreshCommand;
import dev.pilgrim.internal.run.command.RepairCommand;
import dev.pilgrim.internal.run.database.OpenDatabase;
import dev.pilgrim.internal.run.settings.Configuration;
import dev.pilgrim.internal.run.supervision.Supervisor;
import dev.pilgrim.spi.FlywayCommands;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;

/** Runs Flyway's repair, baseline and clean, each under the migration lock. */
public record FlywayCommandRunner(Configuration configuration) implements FlywayCommands {

    /** Creates an instance. The return type is the supertype, so that the JVM can verify the caller without loading this class. */
    public static FlywayCommands of(Configuration configuration) {
        if (!(configuration.sources().rules() instanceof FlywayTool)) {
            throw NOTHING_CHANGED.wrongSetting("This is for scripts in Flyway's layout.", "Set `layout` to flyway.");
        }
        return new FlywayCommandRunner(configuration);
    }

    @Override
    public List<String> repair() {
        List<String> changes = new ArrayList<>();
        try (OpenDatabase database = OpenDatabase.open(configuration, null, false);
                Supervisor supervisor = Supervisor.unobserved(database)) {
            supervisor.lock().acquire();
            changes.addAll(new FlywayRepair(database).repair());
        } catch (SQLException e) {
            throw OpenDatabase.failure(configuration, e);
        }
        // Covers the scripts that Flyway's table does not list.
        changes.addAll(RepairCommand.run(configuration, Repair.ACCEPT_DRIFT, null));
        return changes;
    }

    @Override
    public void baseline() {
        try (OpenDatabase database = OpenDatabase.open(configuration, null, false);
                Supervisor supervisor = Supervisor.unobserved(database)) {
            supervisor.lock().acquire();
            new FlywayRepair(database).baseline();
        } catch (SQLException e) {
            throw OpenDatabase.failure(configuration, e);
        }
    }

    @Override
    public void clean() {
        FreshCommand.clean(configuration);
    }
}
