package dev.pilgrim.internal.dialect.mysql;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.internal.dialect.BatchAccess;
import dev.pilgrim.internal.dialect.BatchTable;
import dev.pilgrim.internal.dialect.BatchTable.KeyColumn;
import dev.pilgrim.internal.dialect.KeyRange;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.sql.parser.BatchStatement;
import dev.pilgrim.internal.sql.parser.Name;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Batches on MySQL and MariaDB. */
final class MysqlBatches extends BatchAccess {
    private static final String COLUMNS = """
            SELECT column_name, data_type, column_type, collation_name, is_nullable, extra
            FROM information_schema.columns WHERE table_schema = ? AND table_name = ? ORDER BY ordinal_position""";
    private static final String INDEXES = """
            SELECT index_name, column_name, non_unique, index_type FROM information_schema.statistics
            WHERE table_schema = ? AND table_name = ? ORDER BY index_name <> 'PRIMARY', index_name, seq_in_index""";
    private static final String ENGINE = """
            SELECT t.engine FROM information_schema.tables t JOIN information_schema.engines e USING (engine)
            WHERE table_schema = ? AND table_name = ? AND e.transactions = 'NO'""";
    private static final String TRIGGERS = """
            SELECT CONCAT('fires the trigger ', trigger_name) FROM information_schema.triggers
            WHERE event_object_schema = ? AND event_object_table = ? AND event_manipulation = 'UPDATE'""";
    private static final String LOCAL_TIMES = """
            SELECT CAST(FROM_UNIXTIME(? - 14400) AS CHAR), CAST(FROM_UNIXTIME(?) AS CHAR), CAST(FROM_UNIXTIME(? + 14400) AS CHAR),
              TIMESTAMPDIFF(SECOND, FROM_UNIXTIME(? - 7200), FROM_UNIXTIME(? + 7200)) = 14400""";
    private static final String NUMBERS = "(tiny|small|medium|big)?int|decimal|year";
    // These types sort by a number that their text does not show.
    private static final String NUMBERED = "enum|set|bit";
    private static final String FLOATS = "float|double";
    private static final String BYTES = ".*(binary|blob)";

    private final boolean isMariaDb;
    private final boolean hasNoWait;
    private final Map<String, List<String>> indexes = new LinkedHashMap<>();
    private @Nullable Boolean logsStatements;
    private int lockWait = -1;

    private MysqlBatches(Session session, String version) {
        super(session);
        isMariaDb = version.contains("mariadb");
        hasNoWait = isMariaDb || !version.startsWith("5.");
    }

    /** Returns the supertype, so that the JVM can verify the caller without loading this class. */
    static BatchAccess of(Session session, String version) {
        return new MysqlBatches(session, version);
    }

    @Override
    public @Nullable BatchTable table(Name name) throws SQLException {
        String schema = schemaOf(name);
        Map<String, List<String>> columns = new LinkedHashMap<>();
        sql.rows(COLUMNS, schema, name.name()).forEach(column -> columns.put(column.get(0), column));
        if (columns.isEmpty()) {
            return null;
        }
        Set<String> keys = new LinkedHashSet<>();
        indexes.clear();
        for (List<String> part : sql.rows(INDEXES, schema, name.name())) {
            if (part.get(3).equals("BTREE")) {
                indexes.computeIfAbsent(part.get(0), absent -> new ArrayList<>())
                        .add(part.get(1));
                keys.addAll(part.get(2).equals("0") ? List.of(part.get(0)) : List.of());
            }
        }
        String index = keys.stream()
                .filter(key -> requireNonNull(indexes.get(key)).stream()
                        .allMatch(part -> columns.containsKey(part)
                                && columns.get(part).get(4).equals("NO")))
                .findFirst()
                .orElse("");
        List<List<String>> key = indexes.getOrDefault(index, List.of()).stream()
                .map(part -> requireNonNull(columns.get(part)))
                .toList();
        List<String> sideEffects = new ArrayList<>(sql.column(TRIGGERS, schema, name.name()));
        columns.values().stream()
                .filter(column -> column.get(5).matches("(?i).*on update.*"))
                .forEach(column -> sideEffects.add(
                        "sets " + column.get(0) + " to the current time, unless the statement sets it"));
        String engine = sql.value(ENGINE, schema, name.name());
        return new BatchTable(
                session.names().qualified(schema, name.name()),
                List.copyOf(columns.keySet()),
                key.stream()
                        .map(column -> new KeyColumn(
                                column.get(0),
                                column.get(1),
                                column.get(column.get(1).matches("enum|set") ? 2 : 3)))
                        .toList(),
                index,
                !engine.isEmpty()
                        ? "its engine " + engine + " cannot roll a batch back"
                        : key.stream()
                                        .anyMatch(column ->
                                                column.get(5).matches("(?i).*(on update|(stored|virtual) generated).*"))
                                ? GENERATED_KEY
                                : null,
                sideEffects);
    }

    @Override
    public String asText(KeyColumn column) {
        String name = session.names().quote(column.name());
        if (column.type().equals("timestamp")) {
            return "CAST(UNIX_TIMESTAMP(" + name + ") AS CHAR)";
        } else if (column.type().matches(NUMBERED + "|" + FLOATS)) {
            return "CAST(" + name + (column.type().matches(FLOATS) ? " + 0e0" : " + 0") + " AS CHAR)";
        }
        return column.type().matches(BYTES) || !column.order().isEmpty()
                ? "HEX(" + name + ")"
                : "CAST(" + name + " AS CHAR)";
    }

    @Override
    public String literal(KeyColumn column, String text) throws SQLException {
        if (column.type().matches(NUMBERS + "|" + NUMBERED + "|" + FLOATS)) {
            return checked(text, "-?[\\d.]+(e[-+]?\\d+)?")
                    + (column.type().matches(FLOATS) && !text.contains("e") ? "e0" : "");
        } else if (column.type().matches(BYTES) || !column.order().isEmpty()) {
            // A literal in the column's own character set takes the column's collation.
            String charset =
                    column.order().isEmpty() ? "" : "_" + column.order().split("_", 2)[0] + " ";
            // The server warns at each use of the name utf8mb3, whose bytes are also utf8mb4.
            return charset.replace("utf8mb3", "utf8mb4") + "X'" + checked(text, "\\p{XDigit}*") + "'";
        }
        return "'" + checked(text, "[\\w :.+-]*") + "'";
    }

    @Override
    public String compare(List<KeyPart> key, String operator) throws SQLException {
        return compareByColumn(key, operator);
    }

    /**
     * Compares a TIMESTAMP by its seconds since 1970. An index serves only local times, and near a change of the clocks
     * those do not sort as the instants do. There the local times are just a wider range around the exact condition.
     */
    @Override
    protected String compare(KeyPart part, String operator) throws SQLException {
        if (!part.column().type().equals("timestamp")) {
            return super.compare(part, operator);
        }
        String seconds = checked(part.text(), "[\\d.]+");
        List<String> local = sql.row(LOCAL_TIMES.replace("?", seconds), 4);
        if (local.get(3).equals("1")) {
            return part.name() + " " + operator + " " + literal(part.column(), local.get(1));
        }
        StringJoiner range = new StringJoiner(" AND ", "(", ")");
        if (!operator.startsWith("<") && !local.get(0).isEmpty()) {
            range.add(part.name() + " >= " + literal(part.column(), local.get(0)));
        }
        if (!operator.startsWith(">") && !local.get(2).isEmpty()) {
            range.add(part.name() + " <= " + literal(part.column(), local.get(2)));
        }
        return range.add("UNIX_TIMESTAMP(" + part.name() + ") " + operator + " " + seconds)
                .toString();
    }

    @Override
    public String byKey(BatchTable table, String label) {
        return table.name() + " " + label + " FORCE INDEX (" + session.names().quote(table.index()) + ")";
    }

    /** Uses READ COMMITTED where it can, which locks neither the gaps between rows nor the rows that a subquery reads. */
    @Override
    public void begin(boolean hidesNewRows) throws SQLException {
        if (logsStatements == null) {
            logsStatements = sql.row("SELECT @@log_bin AND @@binlog_format = 'STATEMENT'", 1)
                    .get(0)
                    .equals("1");
            // Has the next reset of the connection undo the limits that the batches set.
            session.connectionState().limitLockWaits(Duration.ofSeconds(1));
        }
        sql.execute("SET TRANSACTION ISOLATION LEVEL "
                + (hidesNewRows || logsStatements ? "REPEATABLE READ" : "READ COMMITTED"));
        session.transactions().begin();
    }

    /** Only MariaDB can give up at once. On MySQL the shortest wait is a second. */
    @Override
    public void waitForLocks(boolean waits) throws SQLException {
        int seconds = waits ? 3 : isMariaDb ? 0 : 1;
        if (seconds != lockWait) {
            sql.execute("SET SESSION innodb_lock_wait_timeout = " + seconds + ", lock_wait_timeout = " + seconds);
            lockWait = seconds;
        }
    }

    @Override
    public String forUpdate(boolean waits) {
        return " FOR UPDATE" + (waits || !hasNoWait ? "" : " NOWAIT");
    }

    /**
     * Locks the joined rows, and the index entries that the statement changes. If the statement had to wait for one, MySQL
     * would end a deadlock by rolling back the smaller transaction, which is the service's.
     */
    @Override
    public void lockMore(BatchTable table, BatchStatement statement, KeyRange range) throws SQLException {
        if (isMariaDb || !hasNoWait) {
            return;
        }
        BatchStatement.Cut joined = statement.joined();
        if (joined != null) {
            sql.row(
                    "SELECT count(*) FROM " + joined.around(range.condition(statement.label())) + " FOR SHARE NOWAIT",
                    1);
        }
        for (Map.Entry<String, List<String>> index : indexes.entrySet()) {
            boolean changes = statement.statement().tokens().is(0, "DELETE")
                    || index.getValue().stream()
                            .anyMatch(part -> statement.assigned().stream().anyMatch(part::equalsIgnoreCase));
            if (changes
                    && !index.getKey().equals(table.index())
                    && !index.getValue().contains("")) {
                lockEntries(table, index.getKey(), index.getValue(), range);
            }
        }
    }

    private void lockEntries(BatchTable table, String index, List<String> parts, KeyRange range) throws SQLException {
        String same = Stream.concat(parts.stream(), table.key().stream().map(KeyColumn::name))
                .map(session.names()::quote)
                .map(column -> "e." + column + " <=> b." + column)
                .collect(Collectors.joining(" AND "));
        sql.row(
                "SELECT count(*) FROM " + byKey(table, "b") + " STRAIGHT_JOIN " + table.name() + " e FORCE INDEX ("
                        + session.names().quote(index) + ") ON " + same + " WHERE " + range.condition("b")
                        + " FOR UPDATE NOWAIT",
                1);
    }

    @Override
    public long estimateRows(BatchTable table) throws SQLException {
        try (Statement statement = sql.plain();
                ResultSet plan = statement.executeQuery("EXPLAIN FORMAT=TRADITIONAL SELECT 1 FROM " + table.name())) {
            return plan.next() ? plan.getLong("rows") : 0;
        }
    }
}
