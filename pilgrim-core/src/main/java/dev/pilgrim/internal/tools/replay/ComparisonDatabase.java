package dev.pilgrim.internal.tools.replay;

import static dev.pilgrim.internal.message.Effect.NOTHING_WRITTEN;
import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.Direction;
import dev.pilgrim.api.JavaMigration;
import dev.pilgrim.api.MigrationContext;
import dev.pilgrim.internal.message.Phrase;
import dev.pilgrim.internal.migration.MigrationSet;
import dev.pilgrim.internal.migration.script.JavaMigrationText;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.script.ScriptId;
import dev.pilgrim.internal.run.connection.BorrowedConnection;
import dev.pilgrim.internal.run.database.OpenDatabase;
import dev.pilgrim.internal.run.settings.Configuration;
import dev.pilgrim.internal.schema.SchemaModel;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A scratch database on which another tool and Pilgrim's scripts run in turn, so that their results can be compared.
 * Each run starts on an empty database.
 */
public final class ComparisonDatabase implements AutoCloseable {
    private final ScratchDatabase scratch;
    private boolean isEmpty = true;

    /** The work that another tool does on a connection. */
    public interface Work {
        void run(Connection connection) throws Exception;
    }

    public ComparisonDatabase(Configuration target) throws SQLException {
        scratch = ScratchDatabase.open(target, new MigrationSet(List.of()).fixed(), List.of(Direction.UP));
        if (!scratch.connection().session().schemas().canDropAll()) {
            scratch.close();
            throw NOTHING_WRITTEN.failure(
                    "Pilgrim cannot list the objects of this kind of database, so it can neither empty the scratch database nor compare two runs.",
                    Phrase.of(
                            "Write the schema as a first script, and record it on each existing database with ",
                            Phrase.command("baseline"),
                            "."));
        }
    }

    /**
     * Runs the work as a Java migration, so that the replay sandbox restricts it too. Returns the work's exception, or
     * null.
     */
    public @Nullable Exception run(Work work) throws SQLException {
        Tool tool = new Tool(work);
        run(List.of(Script.of(requireNonNull(ScriptId.parse(tool.id())), new JavaMigrationText(tool))));
        return tool.failure;
    }

    /** Runs all the scripts on the emptied database, in the given order. */
    public void run(List<Script> scripts) throws SQLException {
        if (!isEmpty) {
            scratch.startOver();
        }
        isEmpty = false;
        scratch.goOnWith(new MigrationSet(scripts).fixed());
        if (!scripts.isEmpty()) {
            scratch.runAll();
        }
    }

    public DatabaseContents contents() throws SQLException {
        SchemaModel schema = scratch.model();
        try (OpenDatabase database = scratch.connect()) {
            return DatabaseContents.read(schema, database.session(), scratch.secrets());
        }
    }

    /** Returns the scratch database's own connection, which stays open between runs. */
    public BorrowedConnection connection() {
        return scratch.connection();
    }

    @Override
    public void close() throws SQLException {
        scratch.close();
    }

    private static final class Tool implements JavaMigration {
        private final Work work;
        private @Nullable Exception failure;

        Tool(Work work) {
            this.work = work;
        }

        @Override
        public String id() {
            return "2000-01-01/1_TheOtherTool";
        }

        @Override
        public String options() {
            return "transaction:false";
        }

        @Override
        public void up(MigrationContext context) throws SQLException {
            try {
                work.run(context.connection());
            } catch (Exception e) {
                failure = e;
            }
            if (!context.connection().getAutoCommit()) {
                context.connection().rollback();
            }
        }
    }
}
