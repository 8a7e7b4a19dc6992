package dev.pilgrim.internal.sql.parser;

/**
 * The type of a column. A text is in lower case, or "" if it is not given.
 *
 * @param text its tokens with one blank between them, as in {@code varchar ( 20 )}
 * @param name the name that it starts with, which may be a domain's or an enum's
 */
public record ColumnType(String text, Name name, String charset, String collation) {
    public static final ColumnType UNKNOWN = new ColumnType("", Name.of("", ""), "", "");

    public ColumnType withCharset(String other, String otherCollation) {
        return new ColumnType(text, name, other, otherCollation);
    }

    /** With the table's character set, unless it names its own. */
    public ColumnType inTable(TableOptions table) {
        return charset.isEmpty() ? withCharset(table.charset(), table.collation()) : this;
    }
}
