package dev.pilgrim.liquibase.internal;

import dev.pilgrim.internal.message.Effect;
import dev.pilgrim.internal.tools.liquibase.ChangelogRunner.Source;
import java.sql.Connection;
import java.util.Map;
import liquibase.Scope;
import liquibase.changelog.FastCheckService;
import liquibase.database.Database;
import liquibase.database.DatabaseFactory;
import liquibase.database.jvm.JdbcConnection;
import liquibase.logging.core.NoOpLogService;
import liquibase.ui.LoggerUIService;

/** Sets up the scope that Liquibase works in: the changelog's files, one database, no output, and no analytics. */
final class LiquibaseScope {
    /** Work that runs in that scope. */
    interface Work<T> {
        T run(Database database) throws Exception;
    }

    private LiquibaseScope() {}

    static <T> T of(Source source, ChangelogFiles files, Connection connection, Work<T> work) throws Exception {
        try {
            return inScope(source, files, connection, work);
        } catch (StackOverflowError e) {
            throw Effect.NOTHING_WRITTEN.failure(
                    "The changelog includes itself, or a file that includes it again.",
                    "Remove the include that closes the circle.");
        }
    }

    private static <T> T inScope(Source source, ChangelogFiles files, Connection connection, Work<T> work)
            throws Exception {

        Map<String, Object> values = Map.of(
                "liquibase.analytics.enabled",
                false,
                // Allows duplicate files, since a build has each file both in its sources and on its class path.
                "liquibase.duplicateFileMode",
                "WARN",
                Scope.Attr.logService.name(),
                new NoOpLogService(),
                Scope.Attr.ui.name(),
                new LoggerUIService(),
                Scope.Attr.classLoader.name(),
                source.loader(),
                Scope.Attr.resourceAccessor.name(),
                files);
        return Scope.child(values, () -> {
            // Clears Liquibase's cache, which identifies a database by its URL. This database is emptied between runs.
            Scope.getCurrentScope().getSingleton(FastCheckService.class).clearCache();
            Database database =
                    DatabaseFactory.getInstance().findCorrectDatabaseImplementation(new JdbcConnection(connection));
            return Scope.child(Map.<String, Object>of(Scope.Attr.database.name(), database), () -> work.run(database));
        });
    }
}
