package dev.pilgrim.internal.dialect.postgres;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.StatementRunner;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.StatementTrait;
import dev.pilgrim.internal.sql.TokenRange;
import dev.pilgrim.internal.sql.Tokens;
import dev.pilgrim.internal.sql.parser.Block;
import dev.pilgrim.internal.sql.parser.BlockParser;
import dev.pilgrim.internal.sql.parser.Expression;
import dev.pilgrim.internal.sql.parser.Name;
import dev.pilgrim.internal.sql.parser.ObjectKind;
import dev.pilgrim.internal.sql.parser.Operation;
import dev.pilgrim.internal.sql.parser.Operation.Alter;
import dev.pilgrim.internal.sql.parser.Operation.Create;
import dev.pilgrim.internal.sql.parser.Operation.Drop;
import dev.pilgrim.internal.sql.parser.Operation.ExecuteText;
import dev.pilgrim.internal.sql.parser.Operation.Insert;
import dev.pilgrim.internal.sql.parser.Operation.RunCode;
import dev.pilgrim.internal.sql.parser.Operation.SetPath;
import dev.pilgrim.internal.sql.parser.Operation.Truncate;
import dev.pilgrim.internal.sql.parser.Operation.Write;
import java.sql.SQLException;
import java.util.HashSet;
import java.util.List;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a script that starts in a named schema from destroying objects of other schemas. The rest of the search path is
 * kept, for extensions and shared tables. An unqualified name that the schema lacks would therefore resolve to an
 * object of {@code public}.
 */
final class TenantIsolation {
    private static final String FURTHER =
            "ANY (ARRAY(SELECT oid FROM pg_catalog.pg_namespace WHERE nspname = ANY (pg_catalog.current_schemas(false)) AND nspname <> ?))";

    private static final String[] VERBS = {
        "DROP", "TRUNCATE", "ALTER", "DELETE", "UPDATE", "MERGE", "WITH", "DO", "EXPLAIN"
    };

    private final Session session;
    private final boolean tenant;
    private @Nullable Set<String> furtherNames;
    private SearchPathTracker runningPath;

    /**
     * Creates the isolation for a session.
     *
     * @param tenant whether the same script also runs in other schemas, and so cannot intend to change a shared
     *     table
     */
    TenantIsolation(Session session, boolean tenant) {
        this.session = session;
        this.tenant = tenant;
        runningPath = new SearchPathTracker(session);
    }

    /**
     * Returns a rewriter that adds the schema to the unqualified name of an object that a statement would harm. It does
     * so only if a later schema on the search path has an object of that name.
     */
    UnaryOperator<SqlStatement> newRewriter() {
        Set<String> temporary = new HashSet<>();
        SearchPathTracker path = new SearchPathTracker(session);
        return statement -> {
            boolean hadOwnPath = path.isOwn();
            boolean changesPath = path.follow(statement);
            if (hadOwnPath
                    || !(statement.has(StatementTrait.LOCAL_STATE)
                            || statement.tokens().size() == 0
                            || statement.tokens().isAny(0, VERBS))) {
                return statement;
            }
            Block block =
                    BlockParser.parse(TokenRange.of(Tokens.of(statement.sql(), session)), session.syntax(), false);
            NavigableSet<Integer> offsets = new TreeSet<>();
            findBareNames(block, 0, changesPath, temporary, offsets);
            StringBuilder sql = new StringBuilder(statement.sql());
            // Insert from the end, so that the smaller offsets stay valid.
            offsets.descendingSet()
                    .forEach(offset -> sql.insert(
                            offset, session.names().quote(session.location().schema()) + "."));
            return statement.withSql(sql.toString());
        };
    }

    /**
     * Adds the offset of each name that needs the schema. Stops and returns false at the first operation that may
     * change the search path.
     */
    private boolean findBareNames(
            Block block, int start, boolean changesPath, Set<String> temporary, Set<Integer> offsets) {
        for (Block.Command command : block.commands()) {
            for (Operation operation : command.operations()) {
                if (changesPath && (operation instanceof SetPath || operation instanceof ExecuteText)) {
                    return false;
                } else if (operation instanceof Create create && create.isTemporary()) {
                    temporary.add(create.name().name());
                } else if (operation instanceof RunCode run
                        && run.code().isSql()
                        && run.code().isVerbatim()
                        && !findBareNames(
                                run.code().parse(session),
                                start + run.code().offset(),
                                changesPath,
                                temporary,
                                offsets)) {
                    return false;
                }
                Name name = endangeredBy(operation, command);
                if (name != null
                        && !name.isQualified()
                        && !temporary.contains(name.name())
                        && furtherNames().contains(name.name())) {
                    offsets.add(
                            start + name.source().tokens().offset(name.source().from()));
                }
            }
        }
        return true;
    }

    /**
     * Returns the name of the object that the operation would harm if the name resolved to a later schema on the search
     * path, or null.
     */
    private @Nullable Name endangeredBy(Operation operation, Block.Command command) {
        if (operation instanceof Drop drop) {
            return drop.table() != null ? drop.table() : drop.kind().isInSchema() ? drop.name() : null;
        } else if (operation instanceof Alter alter) {
            return alter.kind().isInSchema()
                            && !alter.kind().isAny(ObjectKind.TRIGGER, ObjectKind.POLICY, ObjectKind.RULE)
                            && (tenant || alter.ifExists())
                    ? alter.name()
                    : null;
        } else if (operation instanceof Truncate truncate) {
            return truncate.table();
        }
        // Exempt an upsert and a write that uses current_schema: with these, a tenant picks its own rows of a shared
        // table.
        return tenant
                        && operation instanceof Write write
                        && command.operations().stream()
                                .noneMatch(other -> other instanceof Insert insert
                                        && insert.table()
                                                .source()
                                                .equals(write.table().source()))
                        && !new Expression(command.tokens(), session.syntax())
                                .columns()
                                .contains("current_schema")
                ? write.table()
                : null;
    }

    private Set<String> furtherNames() {
        String schema = session.location().schema();
        try {
            furtherNames = furtherNames != null
                    ? furtherNames
                    : Set.copyOf(session.sql()
                            .column(
                                    "SELECT relname FROM pg_catalog.pg_class WHERE relnamespace = " + FURTHER
                                            + " UNION SELECT typname FROM pg_catalog.pg_type WHERE typnamespace = "
                                            + FURTHER
                                            + " UNION SELECT proname FROM pg_catalog.pg_proc WHERE pronamespace = "
                                            + FURTHER,
                                    schema,
                                    schema,
                                    schema));
            return furtherNames;
        } catch (SQLException e) {
            throw new PilgrimException(
                    "Cannot list what the search path holds: " + e.getMessage(), "Check the connection.", e);
        }
    }

    /**
     * Sends a statement, and fails if it drops or empties a table of a later schema on the search path without naming
     * that schema. The text does not show what called code does, so the tables are compared before and after.
     */
    long watching(SqlStatement statement, StatementRunner.Sending sending) throws SQLException {
        if (runningPath.follow(statement)
                || runningPath.isOwn()
                || !(statement.has(StatementTrait.OPAQUE) || statement.tokens().is(0, "SELECT"))) {
            return sending.send();
        }
        List<List<String>> before = furtherTables();
        long changed = sending.send();
        Set<List<String>> after = before.isEmpty() ? Set.of() : Set.copyOf(furtherTables());
        for (List<String> table : before) {
            if (!after.contains(table) && !statement.mentions(table.get(0))) {
                throw new SQLException("The statement drops or empties " + table.get(0) + "." + table.get(1)
                        + ", which is outside the schema " + session.location().schema()
                        + ". Write the name with the schema that is meant.");
            }
        }
        return changed;
    }

    private List<List<String>> furtherTables() throws SQLException {
        return session.sql()
                .rows(
                        "SELECT relnamespace::regnamespace, relname, relfilenode FROM pg_catalog.pg_class WHERE relkind IN ('r', 'p', 'v', 'S') AND relnamespace = "
                                + FURTHER,
                        session.location().schema());
    }

    void scriptEnded() {
        runningPath = new SearchPathTracker(session);
    }
}
