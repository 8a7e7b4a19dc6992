package dev.pilgrim.internal.migration.builder;

import dev.pilgrim.api.schema.Column;
import dev.pilgrim.api.schema.ForeignKey;
import dev.pilgrim.api.schema.Table;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Collects the builder calls for one table. A new table's columns, primary key and foreign keys go into its CREATE
 * TABLE. Every other call is a separate change.
 */
final class TableChanges implements Table {
    private final SchemaChanges changes;
    private final CallRecorder calls;
    private final String table;
    private final boolean isNew;
    private final List<ColumnSpec> columns = new ArrayList<>();
    private final List<KeySpec> foreignKeys = new ArrayList<>();
    private @Nullable KeySpec primaryKey;

    TableChanges(SchemaChanges changes, String table, boolean isNew) {
        this.changes = changes;
        this.calls = changes.calls;
        this.table = table;
        this.isNew = isNew;
    }

    List<String> create(SchemaSyntax syntax) {
        require(!columns.isEmpty(), "has no column");
        for (ColumnSpec column : columns) {
            require(!column.alters, "is new, so there is no column to alter");
            require(
                    column.isNotNull()
                            || primaryKey == null
                            || !primaryKey.columns().contains(column.name()),
                    "needs notNull() on its key column " + column.name());
        }
        return List.of(syntax.createTable(table, columns, primaryKey, foreignKeys));
    }

    private void require(boolean condition, String otherwise) {
        if (!condition) {
            throw new IllegalArgumentException("the table " + table + " " + otherwise);
        }
    }

    @Override
    public void id() {
        require(isNew, "exists already, and id() is for a new one");
        calls.add("id");
        ColumnSpec id = column("id", BuilderType.BIGINT, "");
        id.notNull();
        id.generated = true;
        primaryKey(table + "_pkey", "id");
    }

    @Override
    public void timestamps() {
        timestamp("created_at").notNull().defaultNow();
        timestamp("updated_at").notNull().defaultNow();
    }

    private ColumnSpec column(String name, BuilderType type, String size) {
        ColumnSpec column = new ColumnSpec(calls, name, type, size);
        if (isNew) {
            columns.add(column);
        } else {
            changes.add(
                    syntax -> column.alters
                            ? syntax.alterColumn(table, column)
                            : List.of(syntax.addColumn(table, column)),
                    syntax -> column.alters ? null : List.of(syntax.dropColumn(table, name)));
        }
        return column;
    }

    @Override
    public Column string(String name, int length) {
        require(length > 0, "needs a length of 1 or more for " + name);
        return column(name, BuilderType.STRING, "(" + length + ")");
    }

    @Override
    public Column text(String name) {
        return column(name, BuilderType.TEXT, "");
    }

    @Override
    public Column integer(String name) {
        return column(name, BuilderType.INTEGER, "");
    }

    @Override
    public Column bigint(String name) {
        return column(name, BuilderType.BIGINT, "");
    }

    @Override
    public Column decimal(String name, int precision, int scale) {
        require(precision > 0 && scale >= 0 && scale <= precision, "needs a scale from 0 to the precision for " + name);
        return column(name, BuilderType.DECIMAL, "(" + precision + ", " + scale + ")");
    }

    @Override
    public Column bool(String name) {
        return column(name, BuilderType.BOOL, "");
    }

    @Override
    public Column date(String name) {
        return column(name, BuilderType.DATE, "");
    }

    @Override
    public Column timestamp(String name) {
        return column(name, BuilderType.TIMESTAMP, "");
    }

    @Override
    public Column uuid(String name) {
        return column(name, BuilderType.UUID, "");
    }

    @Override
    public Column binary(String name) {
        return column(name, BuilderType.BINARY, "");
    }

    @Override
    public void renameColumn(String from, String to) {
        require(!isNew, "is new, so there is no column to rename");
        calls.add("renameColumn", from, to);
        changes.add(
                syntax -> List.of(syntax.renameColumn(table, from, to)),
                syntax -> List.of(syntax.renameColumn(table, to, from)));
    }

    private KeySpec key(String call, String name, String column, String[] moreColumns) {
        calls.add(call, name);
        return new KeySpec(calls, name, calls.names("on", column, moreColumns));
    }

    @Override
    public void primaryKey(String name, String column, String... moreColumns) {
        require(primaryKey == null, "has two primary keys");
        KeySpec key = key("primaryKey", name, column, moreColumns);
        if (isNew) {
            primaryKey = key;
        } else {
            changes.add(
                    syntax -> List.of(syntax.addPrimaryKey(table, key)),
                    syntax -> List.of(syntax.dropPrimaryKey(table, name)));
        }
    }

    @Override
    public ForeignKey foreignKey(String name, String column, String... moreColumns) {
        KeySpec key = key("foreignKey", name, column, moreColumns);
        if (isNew) {
            foreignKeys.add(key);
        } else {
            changes.add(
                    syntax -> List.of(syntax.addForeignKey(table, key)), syntax -> syntax.undoForeignKey(table, name));
        }
        return key;
    }

    @Override
    public void uniqueKey(String name, String column, String... moreColumns) {
        KeySpec key = key("uniqueKey", name, column, moreColumns);
        changes.add(
                syntax -> List.of(syntax.addUniqueKey(table, key)),
                syntax -> goesWithTable(syntax) ? List.of() : List.of(syntax.dropUniqueKey(table, name)));
    }

    @Override
    public void index(String name, String column, String... moreColumns) {
        KeySpec key = key("index", name, column, moreColumns);
        changes.add(
                syntax -> List.of(syntax.createIndex("INDEX", table, key)),
                syntax -> goesWithTable(syntax) ? List.of() : List.of(syntax.dropIndex(table, name)));
    }

    private boolean goesWithTable(SchemaSyntax syntax) {
        return isNew && syntax.dropsIndexesWithTable();
    }

    private void drop(String call, String name, Function<SchemaSyntax, String> statement) {
        require(!isNew, "is new, so there is nothing to drop");
        calls.add(call, name);
        changes.add(syntax -> List.of(statement.apply(syntax)), SchemaChanges.NO_INVERSE);
    }

    @Override
    public void dropColumn(String name) {
        drop("dropColumn", name, syntax -> syntax.dropColumn(table, name));
    }

    @Override
    public void dropPrimaryKey(String name) {
        drop("dropPrimaryKey", name, syntax -> syntax.dropPrimaryKey(table, name));
    }

    @Override
    public void dropUniqueKey(String name) {
        drop("dropUniqueKey", name, syntax -> syntax.dropUniqueKey(table, name));
    }

    @Override
    public void dropForeignKey(String name) {
        drop("dropForeignKey", name, syntax -> syntax.dropForeignKey(table, name));
    }

    @Override
    public void dropIndex(String name) {
        drop("dropIndex", name, syntax -> syntax.dropIndex(table, name));
    }
}
