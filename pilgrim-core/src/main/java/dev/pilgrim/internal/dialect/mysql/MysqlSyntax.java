package dev.pilgrim.internal.dialect.mysql;

import dev.pilgrim.internal.migration.builder.BuilderType;
import dev.pilgrim.internal.migration.builder.ColumnSpec;
import dev.pilgrim.internal.migration.builder.KeySpec;
import dev.pilgrim.internal.migration.builder.SchemaSyntax;
import dev.pilgrim.internal.sql.Quoting;
import java.util.List;

/** The schema builder's SQL for MySQL and MariaDB. */
final class MysqlSyntax extends SchemaSyntax {
    @Override
    protected String quote(String name) {
        return Quoting.doubled(name, '`', '`');
    }

    @Override
    protected String string(String text) {
        return text.indexOf('\\') < 0 ? super.string(text) : MysqlClient.hexadecimal(text);
    }

    @Override
    protected String fromNothing() {
        return " FROM DUAL";
    }

    @Override
    protected String type(ColumnSpec column) {
        return switch (column.type()) {
            case TEXT -> "LONGTEXT";
            case BINARY -> "LONGBLOB";
            case TIMESTAMP -> "DATETIME(6)";
            case UUID -> "CHAR(36)";
            default -> super.type(column);
        };
    }

    /** Puts the default of a text column in parentheses. MySQL accepts such a default only as an expression. */
    @Override
    protected String traits(ColumnSpec column) {
        String fallback = fallback(column);
        return fallback != null && column.type() == BuilderType.TEXT
                ? " DEFAULT (" + fallback + ")" + (column.isNotNull() ? " NOT NULL" : "")
                : super.traits(column);
    }

    @Override
    protected String generated() {
        return "BIGINT NOT NULL AUTO_INCREMENT";
    }

    @Override
    protected String now() {
        return "CURRENT_TIMESTAMP(6)";
    }

    @Override
    protected List<String> alterColumn(String table, ColumnSpec column) {
        return List.of(alter(table) + "MODIFY COLUMN " + column(column));
    }

    /**
     * Adds the foreign key together with an index of the same name. The server creates an index only if none fits, so
     * the undo could not otherwise know whether to drop an index.
     */
    @Override
    protected String addForeignKey(String table, KeySpec key) {
        return alter(table) + "ADD INDEX " + name(key.name()) + " " + names(key.columns()) + ", ADD " + foreignKey(key);
    }

    @Override
    protected List<String> undoForeignKey(String table, String key) {
        return List.of(dropForeignKey(table, key), dropIndex(table, key));
    }

    @Override
    protected String dropPrimaryKey(String table, String key) {
        return alter(table) + "DROP PRIMARY KEY";
    }

    @Override
    protected String dropUniqueKey(String table, String key) {
        return dropIndex(table, key);
    }

    @Override
    protected String dropForeignKey(String table, String key) {
        return alter(table) + "DROP FOREIGN KEY " + name(key);
    }

    @Override
    protected String dropIndex(String table, String index) {
        return super.dropIndex(table, index) + " ON " + name(table);
    }
}
