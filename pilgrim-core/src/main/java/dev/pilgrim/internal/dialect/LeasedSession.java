package dev.pilgrim.internal.dialect;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;
import static java.util.Objects.requireNonNull;

import dev.pilgrim.internal.dialect.common.jdbc.SessionOptions;
import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import dev.pilgrim.internal.dialect.common.location.SchemaLocation;
import dev.pilgrim.internal.dialect.common.lock.LeaseLock;
import dev.pilgrim.internal.dialect.common.lock.LeaseStore;
import java.sql.SQLException;
import org.jspecify.annotations.Nullable;

/** A session on a database whose migration lock is a lease. */
public abstract class LeasedSession extends Session {
    private final SessionOptions options;
    private @Nullable Site site;
    private String findTable = "";

    protected LeasedSession(Sql sql, SessionOptions options) {
        super(sql);
        this.options = options;
        if (options.location().historySchema() != null) {
            throw NOTHING_CHANGED.wrongSetting(
                    "On this database the history cannot be kept apart from the scripts.",
                    "Remove the `history-schema` setting.");
        }
    }

    /**
     * Completes the session's setup. A subclass calls this at the end of its constructor.
     *
     * @param query takes a schema name and a table name, and returns a row if that table exists
     */
    protected final void standAt(SchemaLocation location, HistorySyntax syntax, String query, LeaseStore store)
            throws SQLException {
        findTable = query;
        site = new Site(
                location,
                !sql.value(query, location.schema(), location.table()).isEmpty(),
                syntax,
                new LeaseLock(sql, store, options));
    }

    @Override
    protected final Site site() {
        return requireNonNull(site);
    }

    @Override
    public final boolean hasTable(String schema, String table) throws SQLException {
        return !sql.value(findTable, schema, table).isEmpty();
    }
}
