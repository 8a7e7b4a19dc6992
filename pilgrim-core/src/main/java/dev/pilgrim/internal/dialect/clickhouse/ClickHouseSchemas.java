package dev.pilgrim.internal.dialect.clickhouse;

import dev.pilgrim.internal.dialect.Schemas;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.place.DropScope;
import java.sql.SQLException;
import java.util.List;

/** ClickHouse's catalog. */
final class ClickHouseSchemas extends Schemas {
    private final Replication replication;

    ClickHouseSchemas(Session session, Replication replication) {
        super(session);
        this.replication = replication;
    }

    @Override
    public List<List<String>> objects() throws SQLException {
        String database = session.place().schema();
        return sql.rows(
                "SELECT if(engine LIKE '%View', 'view', 'table'), name AS owner, name, replaceAll(concat(engine_full, ' ', as_select), concat(database, '.'), '')"
                        + " FROM system.tables WHERE database = ? AND NOT startsWith(name, '.inner')"
                        + " UNION ALL SELECT 'column', table, concat(table, '.', name), concat(type, ' ', default_kind, ' ', default_expression, ' ', compression_codec)"
                        + " FROM system.columns WHERE database = ? AND NOT startsWith(table, '.inner')"
                        + " UNION ALL SELECT 'index', table, concat(table, '.', name), concat(type, ' ', expr)"
                        + " FROM system.data_skipping_indices WHERE database = ?",
                database, database, database);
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
                        session.place().schema())
                .stream()
                .filter(object -> !session.place().isOwn(object.get(0)))
                .map(object -> "DROP " + (object.get(1).equals("Dictionary") ? "DICTIONARY" : "TABLE") + " IF EXISTS "
                        + session.names().qualified(object.get(0)) + replication.onCluster()
                        + " SYNC SETTINGS check_table_dependencies = 0")
                .toList();
    }
}
