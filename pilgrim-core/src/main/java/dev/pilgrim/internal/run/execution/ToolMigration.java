package dev.pilgrim.internal.run.execution;

import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.source.WrappedMigration;
import dev.pilgrim.internal.run.database.OpenDatabase;
import java.sql.Connection;

/** Runs a class that was written for another tool. Such a class may commit and roll back, as under that tool. */
public interface ToolMigration extends WrappedMigration {
    void migrate(OpenDatabase database, Connection connection, Script script) throws Exception;
}
