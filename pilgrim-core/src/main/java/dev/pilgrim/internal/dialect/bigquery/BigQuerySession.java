package dev.pilgrim.internal.dialect.bigquery;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.internal.dialect.ClientScriptSyntax;
import dev.pilgrim.internal.dialect.HistorySyntax;
import dev.pilgrim.internal.dialect.NameQuoter;
import dev.pilgrim.internal.dialect.TransactionlessSession;
import dev.pilgrim.internal.dialect.common.jdbc.SessionOptions;
import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import dev.pilgrim.internal.dialect.common.location.SchemaLocation;
import dev.pilgrim.internal.dialect.common.lock.RowLeaseStore;
import dev.pilgrim.internal.sql.Lexer;
import dev.pilgrim.internal.sql.Quoting;
import java.sql.SQLException;
import java.util.List;
import java.util.Objects;

/** A connection to BigQuery, where a schema is a dataset. */
final class BigQuerySession extends TransactionlessSession {
    private static final HistorySyntax SYNTAX = new HistorySyntax(
            "INT64",
            "STRING",
            "STRING",
            "STRING",
            "TIMESTAMP",
            "CURRENT_TIMESTAMP()",
            "FORMAT_TIMESTAMP('%Y-%m-%d %H:%M:%E3S', applied_at, 'UTC')",
            "",
            false,
            "",
            "");

    private final String defaultDataset;

    BigQuerySession(Sql sql, SessionOptions options) throws SQLException {
        super(sql, options);
        // Reads only the first result. The job has ended when execute returns, and drivers before 0.7.0 never report
        // the end of the results.
        sql.takeOnlyFirstResults();
        List<String> found =
                sql.row("SELECT COALESCE(@@dataset_project_id, @@project_id), @@dataset_id, SESSION_USER()", 3);
        defaultDataset = found.get(1);
        String dataset = Objects.requireNonNullElse(options.schema(), found.get(1));
        if (dataset.isEmpty()) {
            throw new PilgrimException("The connection has no dataset.", "Name one in the URL, or set `schema`.");
        }
        SchemaLocation location = new SchemaLocation(found.get(0), dataset, options.table(), found.get(2));
        String prefix = Quoting.escaped(location.database(), '`') + "." + Quoting.escaped(dataset, '`') + ".";
        String findTable =
                "SELECT 1 FROM " + prefix + "INFORMATION_SCHEMA.TABLES WHERE table_schema = ? AND table_name = ?";
        String lease = prefix + Quoting.escaped(location.lockTable(), '`');
        // Creates the table and its only row in one statement, since BigQuery enforces no keys.
        List<String> creation = List.of(
                "CREATE TABLE IF NOT EXISTS " + lease + " AS SELECT 0 AS generation, '' AS holder, 0 AS expires_at");
        standAt(
                location,
                SYNTAX,
                findTable,
                new RowLeaseStore(location, lease, findTable, creation, "UNIX_MILLIS(CURRENT_TIMESTAMP())"));
    }

    @Override
    public String schemaOfBareNames() {
        return defaultDataset;
    }

    @Override
    public Lexer newLexer() {
        return new BigQueryLexer();
    }

    @Override
    public ClientScriptSyntax client() {
        return new ClientScriptSyntax.WithoutTransactions();
    }

    @Override
    public NameQuoter names() {
        return new NameQuoter(this) {
            @Override
            public String quote(String name) {
                return Quoting.escaped(name, '`');
            }

            @Override
            public String qualified(String schema, String table) {
                return quote(location().database()) + "." + super.qualified(schema, table);
            }
        };
    }
}
