package dev.pilgrim.liquibase.internal;

import dev.pilgrim.api.PilgrimException;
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

/** What Liquibase works in: the changelog's files, one database, no output, and no analytics. */
final class Setting {
    /** Something that is done in it. */
    interface Work<T> {
        T run(Database database) throws Exception;
    }

    private Setting() {}

    static <T> T of(Source source, ChangelogFiles files, Connection connection, Work<T> work) throws Exception {
        try {
            return inScope(source, files, connection, work);
        } catch (StackOverflowError e) {
            throw new PilgrimException(
                    "The changelog includes itself, or a file that includes it again. Nothing was written.",
                    "Remove the include that closes the circle.");
        }
    }

    private static <T> T inScope(Source source, ChangelogFiles files, Connection connection, Work<T> work)
            throws Exception {

        Map<String, Object> values = Map.of(
                "liquibase.analytics.enabled",
                false,
                // A build has each file in its sources and on its class path.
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
            // It knows a database by its URL, and this one is emptied between the runs.
            Scope.getCurrentScope().getSingleton(FastCheckService.class).clearCache();
            Database database =
                    DatabaseFactory.getInstance().findCorrectDatabaseImplementation(new JdbcConnection(connection));
            return Scope.child(Map.<String, Object>of(Scope.Attr.database.name(), database), () -> work.run(database));
        });
    }
}
