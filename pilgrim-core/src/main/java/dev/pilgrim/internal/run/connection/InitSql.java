package dev.pilgrim.internal.run.connection;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.internal.dialect.Dialect;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.common.jdbc.OtherProductException;
import dev.pilgrim.internal.dialect.common.jdbc.SessionOptions;
import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import dev.pilgrim.internal.dialect.common.location.LocationSettings;
import dev.pilgrim.internal.sql.SecretMasker;
import dev.pilgrim.internal.sql.Splitter;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.text.TextException;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Runs Flyway's {@code initSql}. Each script starts from the state that this SQL sets. The state is undone before the
 * connection goes back to a pool.
 */
final class InitSql {
    private final @Nullable Session before;

    InitSql(String text, Dialect dialect, Connection connection, SessionOptions options, boolean isPooled)
            throws SQLException {
        before = isPooled ? open(dialect, connection, options) : null;
        try {
            for (SqlStatement statement : Splitter.split(text, 1, dialect)) {
                if (before != null) {
                    before.statements().execute(statement);
                } else {
                    new Sql(connection).execute(statement.sql());
                }
            }
        } catch (SQLException | TextException e) {
            undo();
            SecretMasker secrets = new SecretMasker(List.of(), Map.of());
            throw new PilgrimException(
                    "Flyway's init-sqls failed: " + secrets.mask(String.valueOf(e.getMessage())),
                    "Correct that setting, or this user's grants.",
                    secrets.mask(e));
        }
    }

    /**
     * Opens a session that remembers the connection's state before the init SQL. Returns null if no session can be
     * opened yet.
     */
    private static @Nullable Session open(Dialect dialect, Connection connection, SessionOptions options)
            throws SQLException {
        try {
            Session session = dialect.open(
                    new Sql(connection),
                    new SessionOptions(
                            new LocationSettings(null, null, options.table(), true, LocationSettings.Naming.SETTING),
                            options.pooler(),
                            options.databaseOptions(),
                            options.arguments(),
                            true,
                            options.connections()));
            session.connectionState().prepare();
            session.connectionState().beforeJava();
            return session;
        } catch (PilgrimException | OtherProductException withoutPlace) {
            return null;
        }
    }

    void undo() throws SQLException {
        if (before != null) {
            before.connectionState().reset();
            before.connectionState().restore();
        }
    }
}
