package dev.pilgrim.internal.sql.parser;

/**
 * The type of a column. Each string is in lower case, or "" if not given.
 *
 * @param text the type's tokens, separated by one space, as in {@code varchar ( 20 )}
 * @param name the name at the start of the type, which may be a domain or an enum
 */
public record ColumnType(String text, Name name, String charset, String collation) {
    public static final ColumnType UNKNOWN = new ColumnType("", Name.of("", ""), "", "");

    public ColumnType withCharset(String other, String otherCollation) {
        return new ColumnType(text, name, other, otherCollation);
    }

    /** Returns this type with the table's character set and collation, unless the type has its own character set. */
    public ColumnType inTable(TableOptions table) {
        return charset.isEmpty() ? withCharset(table.charset(), table.collation()) : this;
    }
}
