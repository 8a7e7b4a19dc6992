package dev.pilgrim.internal.dialect.clickhouse;

import dev.pilgrim.internal.dialect.SchemaAccess;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.common.location.DropScope;
import dev.pilgrim.internal.schema.ColumnModel;
import dev.pilgrim.internal.schema.ComparisonGap;
import dev.pilgrim.internal.schema.IndexModel;
import dev.pilgrim.internal.schema.ObjectName;
import dev.pilgrim.internal.schema.SchemaModel;
import dev.pilgrim.internal.schema.SchemaObject;
import dev.pilgrim.internal.schema.TableModel;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Reads and drops the objects of a ClickHouse database. */
final class ClickHouseSchemas extends SchemaAccess {
    private final Replication replication;

    ClickHouseSchemas(Session session, Replication replication) {
        super(session);
        this.replication = replication;
    }

    @Override
    public SchemaModel read(boolean withGrants) throws SQLException {
        String database = session.location().schema();
        Map<String, TableModel> tables = new TreeMap<>();
        List<SchemaObject> views = new ArrayList<>();
        for (List<String> row : sql.rows(
                "SELECT name, engine, replaceAll(concat(engine_full, ' ', as_select), concat(database, '.'), '')"
                        + " FROM system.tables WHERE database = ? AND NOT startsWith(name, '.inner')",
                database)) {
            ObjectName name = ObjectName.of(row.get(0));
            if (row.get(1).endsWith("View")) {
                views.add(new SchemaObject("view", row.get(0), name, row.get(2).strip()));
            } else {
                tables.put(row.get(0), new TableModel(name, row.get(2).strip()));
            }
        }
        for (List<String> row : sql.rows(
                "SELECT table, name, type, default_expression, concat(default_kind, ' ', compression_codec) FROM system.columns WHERE database = ? ORDER BY position",
                database)) {
            TableModel table = tables.get(row.get(0));
            if (table != null) {
                table.columns().add(new ColumnModel(row.get(1), row.get(2), false, row.get(3), "", "", "", row.get(4)));
            }
        }
        for (List<String> row : sql.rows(
                "SELECT table, name, type, expr FROM system.data_skipping_indices WHERE database = ?", database)) {
            TableModel table = tables.get(row.get(0));
            if (table != null) {
                table.indexes().add(new IndexModel(row.get(1), false, row.get(2), List.of(row.get(3)), "", ""));
            }
        }
        List<ComparisonGap> gaps = withGrants
                ? List.of(ComparisonGap.of(
                        "grants were not compared on this kind of database", "Compare them by other means."))
                : List.of();
        return new SchemaModel(List.copyOf(tables.values()), List.of(), List.of(), views, gaps, true);
    }

    @Override
    public boolean isComplete() {
        return true;
    }

    @Override
    public List<String> commandsToDrop(DropScope scope) throws SQLException {
        return sql
                .rows(
                        "SELECT name, engine FROM system.tables WHERE database = ? AND NOT startsWith(name, '.inner')",
                        session.location().schema())
                .stream()
                .filter(object -> !session.location().isOwn(object.get(0)))
                .map(object -> "DROP " + (object.get(1).equals("Dictionary") ? "DICTIONARY" : "TABLE") + " IF EXISTS "
                        + session.names().qualified(object.get(0)) + replication.onCluster()
                        + " SYNC SETTINGS check_table_dependencies = 0")
                .toList();
    }
}
