package dev.pilgrim.internal.dialect.mysql.schema;

import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import dev.pilgrim.internal.sql.Token;
import dev.pilgrim.internal.sql.TokenEditor;
import dev.pilgrim.internal.sql.Tokens;
import dev.pilgrim.internal.sql.text.Excerpt;
import java.sql.SQLException;
import java.util.HexFormat;
import java.util.List;
import org.slf4j.LoggerFactory;

/**
 * Corrects the columns in the output of SHOW CREATE TABLE by querying the true values. The server prints an emoji in an
 * enum or a default as {@code ?}, and rounds the default of a FLOAT.
 */
final class PrintedColumns {
    private static final String PROBE = "pilgrim_column_probe";

    private final Sql sql;
    private final String table;
    private final TokenEditor editor;
    private final Tokens tokens;

    /**
     * Creates the corrector for one table.
     *
     * @param table the table's quoted name
     */
    PrintedColumns(Sql sql, String table, TokenEditor editor) {
        this.sql = sql;
        this.table = table;
        this.editor = editor;
        this.tokens = editor.tokens();
    }

    void correct() throws SQLException {
        for (Tokens.Range item : tokens.itemsOf(tokens.indexOf("("))) {
            if (tokens.is(item.from(), Token.QUOTED_NAME)) {
                withOneCollation(item);
                correctMembers(item);
                correctDefault(item);
            }
        }
    }

    /**
     * Removes CHARACTER SET before COLLATE, so that a dump stays the same after a restore. MySQL prints both only if
     * the column was created with an explicit collation, as in a restore.
     */
    private void withOneCollation(Tokens.Range column) {
        int charset = tokens.nextOf(column.from(), column.to(), "CHARACTER");
        if (charset < column.to() && tokens.is(charset + 3, "COLLATE")) {
            editor.remove(charset, charset + 3);
        }
    }

    private void correctDefault(Tokens.Range column) throws SQLException {
        String name = tokens.text(column.from());
        int type = column.from() + 1;
        int value = tokens.nextOf(type, column.to(), "DEFAULT") + 1;
        // The outer join gives one row for DEFAULT() to read, even if the table is empty.
        String row = "(SELECT " + table + "." + name + " FROM (SELECT 1) pilgrim_row LEFT JOIN " + table
                + " ON FALSE LIMIT 1) d";
        if (value >= column.to()) {
            return;
        } else if (mayHideCharacter(value) && !tokens.keyword(type).matches(".*(TEXT|BLOB)")) {
            editor.replace(value, value + 1, literalOf("DEFAULT(" + name + ")", row));
        } else if (tokens.is(type, "FLOAT")
                && !tokens.is(type + 1, "(")
                && tokens.unquoted(value).matches("[-\\d].*")) {
            replaceNumber(
                    value,
                    column.to(),
                    sql.row("SELECT CONCAT(DEFAULT(" + name + ") + 0e0) FROM " + row, 1)
                            .get(0));
        }
    }

    /**
     * Corrects the members of an ENUM or SET. Only a row shows a member's true text, so each member with a {@code ?} is
     * inserted into a temporary table with the same column.
     */
    private void correctMembers(Tokens.Range column) throws SQLException {
        String name = tokens.text(column.from());
        int type = column.from() + 1;
        List<Tokens.Range> members = tokens.isAny(type, "ENUM", "SET") ? tokens.itemsOf(type + 1) : List.of();
        if (members.stream().noneMatch(member -> mayHideCharacter(member.from())) || !createProbe(name)) {
            return;
        }
        try {
            for (int i = 0; i < members.size(); i++) {
                int member = members.get(i).from();
                if (mayHideCharacter(member)) {
                    String number = tokens.is(type, "SET") ? Long.toUnsignedString(1L << i) : "" + (i + 1);
                    sql.execute("REPLACE INTO " + PROBE + " (" + name + ") VALUES (" + number + ")");
                    editor.replace(member, member + 1, literalOf(name, PROBE));
                }
            }
        } finally {
            sql.execute("DROP TEMPORARY TABLE " + PROBE);
        }
    }

    private boolean mayHideCharacter(int at) {
        return tokens.is(at, Token.STRING) && tokens.text(at).contains("?");
    }

    private void replaceNumber(int from, int limit, String exact) {
        int to = from + 1;
        while (to < limit && tokens.gapBefore(to).isEmpty()) {
            to++;
        }
        String printed = tokens.is(from, Token.STRING) ? tokens.unquoted(from) : tokens.joined(from, to);
        if ((float) Double.parseDouble(printed) != (float) Double.parseDouble(exact)) {
            editor.replace(from, to, exact);
        }
    }

    private boolean createProbe(String column) throws SQLException {
        try {
            // Some servers require a primary key.
            sql.execute("CREATE TEMPORARY TABLE " + PROBE + " (" + PROBE + " INT DEFAULT 0 PRIMARY KEY) SELECT "
                    + column + " FROM " + table + " LIMIT 0");
            return true;
        } catch (SQLException e) {
            if (!MysqlCatalog.DENIED.contains(e.getErrorCode())) {
                throw e;
            }
            LoggerFactory.getLogger(PrintedColumns.class)
                    .warn(
                            "The members of {} are written as the server prints them, which is ? for an emoji."
                                    + " To have them checked, grant this user CREATE TEMPORARY TABLES.",
                            Excerpt.line(table + "." + column, 200));
            return false;
        }
    }

    private String literalOf(String value, String source) throws SQLException {
        String query = "SELECT IF(CHARSET(%1$s) = 'binary', HEX(%1$s), HEX(CONVERT(%1$s USING utf8mb4))) FROM %2$s";
        return PrintedBytes.literal(HexFormat.of()
                .parseHex(sql.row(query.formatted(value, source), 1).get(0)));
    }
}
