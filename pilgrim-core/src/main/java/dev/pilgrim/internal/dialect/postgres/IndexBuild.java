package dev.pilgrim.internal.dialect.postgres;

import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import dev.pilgrim.internal.sql.Tokens;
import dev.pilgrim.internal.sql.parser.Definition;
import dev.pilgrim.internal.sql.parser.Operation;
import dev.pilgrim.internal.sql.parser.Operation.Create;
import dev.pilgrim.internal.sql.parser.Parser;
import java.sql.SQLException;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Runs and checks a CREATE INDEX statement. A failed concurrent build leaves an invalid index, which IF NOT EXISTS
 * would then accept as existing.
 */
final class IndexBuild {
    private final Sql sql;
    private final String table;
    private final @Nullable String name;

    private IndexBuild(Sql sql, String table, @Nullable String name) {
        this.sql = sql;
        this.table = table;
        this.name = name;
    }

    static @Nullable IndexBuild of(Sql sql, Tokens tokens) {
        // Check the tokens first, so that most statements need no parsing.
        for (Operation operation : tokens.isAny(1, "INDEX", "UNIQUE")
                ? Parser.parse(tokens, PostgresLexer.SYNTAX)
                : List.<Operation>of()) {
            if (operation instanceof Create create
                    && create.definition() instanceof Definition.Index index
                    && !index.table().isEmpty()) {
                return new IndexBuild(
                        sql,
                        index.table().source().written(),
                        create.name().isEmpty() ? null : create.name().source().written());
            }
        }
        return null;
    }

    /** Returns the table's invalid index of this name, or all its invalid indexes if the statement gives no name. */
    List<String> invalid() throws SQLException {
        return sql.column(
                "SELECT c.oid::regclass::text FROM pg_catalog.pg_index i JOIN pg_catalog.pg_class c ON c.oid = i.indexrelid"
                        + " WHERE NOT i.indisvalid AND c.relkind = 'i' AND i.indrelid = pg_catalog.to_regclass(?)"
                        + " AND c.relname = COALESCE((pg_catalog.parse_ident(?))[1]::name, c.relname)",
                table,
                name);
    }

    /**
     * Whether the table has a valid index of this name. Returns null if the statement gives no name, or the table does
     * not exist.
     */
    @Nullable
    Boolean isBuilt() throws SQLException {
        String found = sql.value(
                "SELECT CASE WHEN t IS NOT NULL THEN (SELECT count(*) FROM pg_catalog.pg_index i JOIN pg_catalog.pg_class c ON c.oid = i.indexrelid"
                        + " WHERE i.indisvalid AND i.indrelid = t AND c.relname = (pg_catalog.parse_ident(?))[1]::name) END FROM pg_catalog.to_regclass(?) t",
                name,
                table);
        return (name == null || found.isEmpty()) ? null : !found.equals("0");
    }

    boolean isNamed() {
        return name != null;
    }

    /** Sends the statement. */
    interface Send {
        long run() throws SQLException;
    }

    /**
     * Runs a concurrent build. Drops the invalid index that an earlier build left and, after a failure, the one that
     * this build leaves.
     */
    long concurrently(Send send, Consumer<String> notices) throws SQLException {
        List<String> before = invalid();
        if (isNamed() && !before.isEmpty()) {
            notices.accept("dropping the invalid index " + before.get(0) + ", left by an earlier build");
            drop(before);
            before = List.of();
        }
        try {
            long rows = send.run();
            dropTwinsAmong(before, notices);
            return rows;
        } catch (SQLException failure) {
            // After a lock timeout or a cancel, leave the invalid index for the next build to drop. Dropping it would
            // also wait for other transactions.
            if (isNamed() && List.of("55P03", "57014").contains(String.valueOf(failure.getSQLState()))) {
                notices.accept("the build may have left an invalid index, which the next try drops first");
            } else {
                dropAllBut(before, failure);
            }
            throw failure;
        }
    }

    /**
     * Drops each invalid index that has the same definition as a valid index. A build without a name gets a new name,
     * so the index of a failed attempt would stay.
     */
    private void dropTwinsAmong(List<String> invalid, Consumer<String> notices) throws SQLException {
        for (String index : invalid) {
            String twins = sql.value(
                    "SELECT count(*) FROM pg_catalog.pg_index a JOIN pg_catalog.pg_index b USING (indrelid, indisunique)"
                            + " WHERE a.indexrelid = pg_catalog.to_regclass(?) AND NOT a.indisvalid AND b.indisvalid"
                            + " AND substring(pg_catalog.pg_get_indexdef(a.indexrelid) FROM ' USING .*') = substring(pg_catalog.pg_get_indexdef(b.indexrelid) FROM ' USING .*')",
                    index);
            if (!twins.equals("0")) {
                notices.accept("dropping the invalid index " + index + ", left by an earlier build");
                drop(List.of(index));
            }
        }
    }

    private void dropAllBut(List<String> before, SQLException failure) {
        try {
            List<String> left = invalid();
            left.removeAll(before);
            drop(left);
        } catch (SQLException e) {
            failure.addSuppressed(e);
        }
    }

    private void drop(List<String> indexes) throws SQLException {
        for (String index : indexes) {
            sql.execute("DROP INDEX CONCURRENTLY IF EXISTS " + index);
        }
    }

    void requireValid() throws SQLException {
        List<String> invalid = invalid();
        if (!invalid.isEmpty()) {
            throw new SQLException("The index " + String.join(", ", invalid)
                    + " is invalid: a concurrent build did not finish. It has to be dropped and built again.");
        }
    }
}
