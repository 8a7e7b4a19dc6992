package dev.pilgrim.internal.run.execution;

import dev.pilgrim.api.BatchMigration;
import dev.pilgrim.internal.dialect.KeyRange;
import dev.pilgrim.internal.guard.JobScript;
import dev.pilgrim.internal.migration.script.JavaMigrationText;
import dev.pilgrim.internal.run.batch.BatchRunner;
import dev.pilgrim.internal.run.database.OpenDatabase;
import dev.pilgrim.internal.run.supervision.Watchdog;
import dev.pilgrim.internal.sql.parser.BatchStatement;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.Statement;
import java.sql.Types;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Does what a script does in one batch: it sends the statements, or hands the rows to the Java code. */
record BatchWork(OpenDatabase database, Watchdog watchdog, StatementSender sender, JobScript script)
        implements BatchRunner.Work {
    private static final int MOST_ROWS = 100_000;

    // Java code gets its rows in memory.
    private static final int MOST_ROWS_IN_JAVA = 1000;

    @Override
    public boolean hidesNewRows() {
        return script.batched().size() > 1;
    }

    @Override
    public boolean keepsRows() {
        return !script.script().isCode()
                && script.statements().stream()
                        .noneMatch(statement -> statement.tokens().is(0, "DELETE"));
    }

    @Override
    public long mostRows() {
        return script.script().isCode() ? MOST_ROWS_IN_JAVA : MOST_ROWS;
    }

    @Override
    public void run(KeyRange range) throws Exception {
        for (BatchStatement statement : script.batched()) {
            watchdog.watch(() -> {
                range.access().lockMore(range.table(), statement, range);
                return range;
            });
            sender.send(statement.over(range.condition(statement.label())));
        }
        JavaMigrationText code = script.script().javaMigration();
        if (code != null && code.migration() instanceof BatchMigration migration) {
            List<Map<String, @Nullable Object>> rows = watchdog.watch(() -> rows(range));
            database.session().connectionState().beforeJava();
            database.session().transactions().stayInTransaction();
            watchdog.enterJava();
            try (JavaContext context = new JavaContext(database, watchdog, true).onlyRows()) {
                if (!rows.isEmpty()) {
                    migration.up(context, rows);
                }
            } finally {
                watchdog.leaveStatement();
            }
            watchdog.check();
        }
    }

    private List<Map<String, @Nullable Object>> rows(KeyRange range) throws SQLException {
        List<Map<String, @Nullable Object>> rows = new ArrayList<>();
        try (Statement statement = database.session().sql().plain();
                ResultSet result = statement.executeQuery(
                        range.query("*", false) + range.access().forUpdate(false))) {
            ResultSetMetaData columns = result.getMetaData();
            while (result.next()) {
                Map<String, @Nullable Object> row = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
                for (int column = 1; column <= columns.getColumnCount(); column++) {
                    int type = columns.getColumnType(column);
                    row.put(
                            columns.getColumnLabel(column),
                            type == Types.CLOB
                                    ? result.getString(column)
                                    : type == Types.BLOB ? result.getBytes(column) : result.getObject(column));
                }
                rows.add(row);
            }
        }
        return rows;
    }
}
