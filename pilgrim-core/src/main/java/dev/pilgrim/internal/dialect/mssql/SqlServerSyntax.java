package dev.pilgrim.internal.dialect.mssql;

import dev.pilgrim.internal.migration.builder.ColumnSpec;
import dev.pilgrim.internal.migration.builder.SchemaSyntax;
import dev.pilgrim.internal.sql.Quoting;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The schema builder's SQL for SQL Server. */
final class SqlServerSyntax extends SchemaSyntax {
    private static final int LONGEST_STRING = 4000;

    @Override
    protected String terminator() {
        return "\nGO\n";
    }

    @Override
    protected String quote(String name) {
        return Quoting.doubled(name, '[', ']');
    }

    @Override
    protected String string(String text) {
        return "N" + super.string(text);
    }

    @Override
    protected String literal(@Nullable Object value) {
        return value instanceof Boolean truth ? (truth ? "1" : "0") : super.literal(value);
    }

    @Override
    protected String type(ColumnSpec column) {
        return switch (column.type()) {
            case STRING ->
                Integer.parseInt(column.size().replaceAll("\\D", "")) > LONGEST_STRING
                        ? "NVARCHAR(MAX)"
                        : "NVARCHAR" + column.size();
            case TEXT -> "NVARCHAR(MAX)";
            case BOOL -> "BIT";
            case TIMESTAMP -> "DATETIME2";
            case UUID -> "UNIQUEIDENTIFIER";
            case BINARY -> "VARBINARY(MAX)";
            default -> super.type(column);
        };
    }

    @Override
    protected String generated() {
        return "BIGINT IDENTITY NOT NULL";
    }

    @Override
    protected String traits(ColumnSpec column) {
        String fallback = fallback(column);
        return (column.isNotNull() ? " NOT NULL" : " NULL") + (fallback == null ? "" : " DEFAULT " + fallback);
    }

    /**
     * Turns on IDENTITY_INSERT around the INSERT if one of the columns is an identity. The check is in SQL, since only
     * the server knows the columns.
     */
    @Override
    protected String withOwnValues(String table, List<String> columns, String insert) {
        String set = "IF EXISTS (SELECT 1 FROM sys.identity_columns WHERE object_id = OBJECT_ID(" + string(name(table))
                + ") AND name IN " + columns.stream().map(this::string).collect(Collectors.joining(", ", "(", ")"))
                + ") SET IDENTITY_INSERT " + name(table);
        return set + " ON;\n" + insert + ";\n" + set + " OFF";
    }

    @Override
    protected String renameTable(String from, String to) {
        return "EXEC sp_rename " + string(name(from)) + ", " + string(stored(to));
    }

    @Override
    protected String addColumn(String table, ColumnSpec column) {
        return alter(table) + "ADD " + column(column) + (fallback(column) == null ? "" : " WITH VALUES");
    }

    @Override
    protected List<String> alterColumn(String table, ColumnSpec column) {
        String fallback = fallback(column);
        return List.of(dropDefault(table, column.name()) + alter(table) + "ALTER COLUMN " + name(column.name()) + " "
                + type(column) + (column.isNotNull() ? " NOT NULL" : " NULL")
                + (fallback == null
                        ? ""
                        : ";\n" + alter(table) + "ADD DEFAULT " + fallback + " FOR " + name(column.name())));
    }

    @Override
    protected String renameColumn(String table, String from, String to) {
        return "EXEC sp_rename " + string(name(table) + "." + name(from)) + ", " + string(stored(to)) + ", 'COLUMN'";
    }

    @Override
    protected String dropColumn(String table, String column) {
        return dropDefault(table, column) + super.dropColumn(table, column);
    }

    /**
     * Returns SQL that looks up and drops a column's default. A default is a constraint with a generated name, and it
     * blocks changing or dropping the column.
     */
    private String dropDefault(String table, String column) {
        return "DECLARE @drop nvarchar(max) = (SELECT " + string(alter(table) + "DROP CONSTRAINT ")
                + " + QUOTENAME(name) FROM sys.default_constraints WHERE parent_object_id = OBJECT_ID("
                + string(name(table))
                + ") AND COL_NAME(parent_object_id, parent_column_id) = " + string(column) + ");\nEXEC (@drop);\n";
    }

    @Override
    protected String dropIndex(String table, String index) {
        return super.dropIndex(table, index) + " ON " + name(table);
    }
}
