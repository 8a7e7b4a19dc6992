package dev.pilgrim.internal.tools.replay;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;
import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.Direction;
import dev.pilgrim.api.ScriptState;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.common.sandbox.ProtectedDatabases;
import dev.pilgrim.internal.dialect.common.sandbox.SandboxAnalyzer;
import dev.pilgrim.internal.message.Effect;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.script.SectionReader;
import dev.pilgrim.internal.plan.status.StatusEntry;
import dev.pilgrim.internal.run.database.OpenDatabase;
import dev.pilgrim.internal.run.settings.Configuration;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.parser.ObjectKind;
import dev.pilgrim.internal.sql.parser.Operation.Create;
import dev.pilgrim.internal.sql.text.Excerpt;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Finds statements that would change something outside the database, before any script runs. */
public final class SandboxPrecheck {
    private SandboxPrecheck() {}

    /** Describes the first statement that reaches outside the database (script, line and effect), or returns null. */
    static @Nullable String first(
            List<Script> scripts,
            List<Direction> sections,
            SandboxAnalyzer analyzer,
            boolean mayCreateDatabases,
            Session session) {
        for (Script script : scripts) {
            for (Direction direction : script.isReadable(session) ? sections : List.<Direction>of()) {
                analyzer.startSection();
                try (SectionReader reader = script.open(direction, session)) {
                    for (SqlStatement statement = reader.next(); statement != null; statement = reader.next()) {
                        boolean createsDatabase = analyzer.visitsOf(statement).stream()
                                .anyMatch(visit -> visit.operation() instanceof Create create
                                        && create.kind().isAny(ObjectKind.DATABASE, ObjectKind.SCHEMA));
                        String reach = createsDatabase && !mayCreateDatabases
                                ? "creates a database"
                                : analyzer.reach(statement);
                        if (reach != null) {
                            return script.id() + ", line " + statement.line() + ", " + reach;
                        }
                    }
                }
            }
        }
        return null;
    }

    /** Implements {@link TestDatabaseCheck#requireConfinedTo}. */
    public static void refuse(Configuration configuration, String name, boolean guardsServer) {
        requireSame(name, configuration.location().schema());
        requireSame(name, configuration.location().historySchema());
        try (OpenDatabase database = OpenDatabase.open(configuration, null, true)) {
            requireSame(name, database.session().location().schema());
            String reach = guardsServer ? inPendingScripts(database) : null;
            if (reach != null) {
                throw Effect.NOTHING_RUN.failure(
                        configuration.secrets().mask(reach) + ", which is outside the test's database.",
                        "If the application's own database is meant, take its name out of the script. Otherwise leave the script out of the tests, or let Testcontainers start a server for them.");
            }
        } catch (SQLException e) {
            throw OpenDatabase.failure(configuration, e);
        }
    }

    private static void requireSame(String name, @Nullable String schema) {
        if (schema != null && !schema.equals(name)) {
            throw NOTHING_CHANGED.wrongSetting(
                    "On this server a schema is another database, so Pilgrim would change " + Excerpt.line(schema, 200)
                            + ", and not the test's own.",
                    "In this test, remove the setting that names it. That may be `schema`, `history-schema` or `data-source`, one of spring.flyway.*, or the pool's catalog or initial SQL.");
        }
    }

    private static @Nullable String inPendingScripts(OpenDatabase database) throws SQLException {
        Session session = database.session();
        List<Script> scripts = new ArrayList<>();
        for (StatusEntry pending : database.status().read().entries(ScriptState.PENDING)) {
            scripts.add(requireNonNull(database.catalog().find(pending.script())));
        }
        scripts.addAll(database.catalog().callbacks());
        if (scripts.isEmpty()) {
            return null;
        }
        ProtectedDatabases protectedDatabases =
                new ProtectedDatabases("", "", ScratchServer.otherDatabases(session), true);
        // Passes an empty path, since only a file-based database needs a folder.
        SandboxAnalyzer analyzer =
                session.schemas().sandbox(protectedDatabases, Path.of("")).newAnalyzer();
        String reach = first(scripts, List.of(Direction.UP), analyzer, false, session);
        // Also checks later uses of the defined objects. Unlike a replay, a test goes on to use them.
        String later = analyzer.reachOfLaterUse();
        return reach != null || later == null ? reach : "A use of " + later;
    }
}
