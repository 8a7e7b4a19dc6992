package dev.pilgrim.internal.dialect.sqlite;

import dev.pilgrim.internal.migration.builder.BuilderType;
import dev.pilgrim.internal.migration.builder.ColumnSpec;
import dev.pilgrim.internal.migration.builder.KeySpec;
import dev.pilgrim.internal.migration.builder.SchemaSyntax;
import java.util.List;

/** The schema builder's SQL for SQLite, which can change little of a table without rebuilding it. */
final class SqliteSyntax extends SchemaSyntax {
    private static final String KEYS = "add or drop a primary or foreign key of an existing table";

    /** Uses INTEGER, since only this exact type makes a primary key the generated row id. */
    @Override
    protected String generated() {
        return "INTEGER NOT NULL";
    }

    /** Stores a UUID as CHAR(36). With a type that it does not know, SQLite converts number-like text to a number. */
    @Override
    protected String type(ColumnSpec column) {
        return column.type() == BuilderType.UUID ? "CHAR(36)" : super.type(column);
    }

    @Override
    protected String addColumn(String table, ColumnSpec column) {
        if (column.defaultsToNow() || (column.isNotNull() && fallback(column) == null)) {
            throw cannot("add the column " + column.name() + " without a constant default");
        }
        return super.addColumn(table, column);
    }

    @Override
    protected List<String> alterColumn(String table, ColumnSpec column) {
        throw cannot("alter the column " + column.name());
    }

    @Override
    protected String addUniqueKey(String table, KeySpec key) {
        return createIndex("UNIQUE INDEX", table, key);
    }

    @Override
    protected String dropUniqueKey(String table, String key) {
        return dropIndex(table, key);
    }

    @Override
    protected String addPrimaryKey(String table, KeySpec key) {
        throw cannot(KEYS);
    }

    @Override
    protected String addForeignKey(String table, KeySpec key) {
        throw cannot(KEYS);
    }

    @Override
    protected String dropPrimaryKey(String table, String key) {
        throw cannot(KEYS);
    }

    @Override
    protected String dropForeignKey(String table, String key) {
        throw cannot(KEYS);
    }
}
