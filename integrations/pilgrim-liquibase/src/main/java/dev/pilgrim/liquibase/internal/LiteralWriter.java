package dev.pilgrim.liquibase.internal;

import java.math.BigDecimal;
import java.util.Collection;
import java.util.HexFormat;
import java.util.Iterator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import liquibase.database.Database;
import liquibase.database.core.MSSQLDatabase;
import liquibase.database.core.MySQLDatabase;
import liquibase.database.core.OracleDatabase;
import liquibase.database.core.PostgresDatabase;
import liquibase.database.core.SQLiteDatabase;
import liquibase.datatype.DataTypeFactory;
import org.jspecify.annotations.Nullable;

/** Writes the parameters of a prepared statement as SQL literals, since a script cannot have parameters. */
record LiteralWriter(Database database) {
    private static final Pattern MARK = Pattern.compile("'[^']*'|\"[^\"]*\"|`[^`]*`|\\?");

    static String putInto(String sql, Collection<String> literals) {
        Iterator<String> next = literals.iterator();
        return MARK.matcher(sql)
                .replaceAll(found ->
                        found.group().equals("?") && next.hasNext() ? Matcher.quoteReplacement(next.next()) : "$0");
    }

    @SuppressWarnings("JavaUtilDate") // JDBC passes times as java.util.Date
    String of(@Nullable Object value) {
        if (value == null) {
            return "NULL";
        } else if (value instanceof byte[] bytes) {
            return ofBytes(HexFormat.of().formatHex(bytes));
        } else if (value instanceof BigDecimal number) {
            return number.toPlainString();
        } else if (value instanceof Number) {
            return value.toString();
        } else if (value instanceof java.util.Date time && database instanceof SQLiteDatabase) {
            // SQLite's driver stores a time as a number.
            return String.valueOf(time.getTime());
        } else if (value instanceof java.util.Date time) {
            return database.getDateLiteral(time);
        } else if (value instanceof Boolean) {
            return DataTypeFactory.getInstance().fromObject(value, database).objectToSql(value, database);
        }
        return ofText(value.toString());
    }

    /** Returns the SQL for a blob. PostgreSQL stores a blob as a large object. */
    String ofBlob(byte[] bytes) {
        return database instanceof PostgresDatabase ? "lo_from_bytea(0, " + of(bytes) + ")" : of(bytes);
    }

    private String ofBytes(String hex) {
        if (database instanceof PostgresDatabase) {
            return "decode('" + hex + "', 'hex')";
        }
        return database instanceof MSSQLDatabase
                ? "0x" + hex
                : database instanceof OracleDatabase ? "HEXTORAW('" + hex + "')" : "X'" + hex + "'";
    }

    /** Returns a string literal. A carriage return is escaped, since a script's line ends are normalised. */
    private String ofText(String text) {
        String quoted = "'" + text.replace("'", "''") + "'";
        String escaped = quoted.replace("\\", "\\\\").replace("\r", "\\r").replace("\0", "\\0");
        if (database instanceof MySQLDatabase) {
            return escaped;
        } else if (database instanceof PostgresDatabase) {
            return text.contains("\r") ? "E" + escaped : quoted;
        } else if (database instanceof MSSQLDatabase) {
            return "N" + quoted.replace("\r", "' + NCHAR(13) + N'");
        }
        return quoted.replace("\r", database instanceof OracleDatabase ? "' || CHR(13) || '" : "' || CHAR(13) || '");
    }
}
