package dev.pilgrim.internal.dialect;

/**
 * The SQL types and expressions that a database uses for the history table.
 *
 * @param text a text type that takes a length in parentheses
 * @param scriptId a type for 512 characters that are compared exactly
 * @param now an expression for the current time in UTC
 * @param appliedAtAsText an expression for the column {@code applied_at} as {@code yyyy-mm-dd hh:mm:ss.fff}
 * @param keysOnColumns whether a column can be declared PRIMARY KEY or UNIQUE
 * @param nullable the text that marks a column as nullable
 * @param afterName the text that follows the table's name in CREATE and DROP
 */
public record HistorySyntax(
        String integer,
        String text,
        String scriptId,
        String longText,
        String timestamp,
        String now,
        String appliedAtAsText,
        String tableOptions,
        boolean keysOnColumns,
        String nullable,
        String afterName) {

    /** Creates the syntax for a database that accepts standard SQL. */
    public HistorySyntax(
            String integer,
            String text,
            String scriptId,
            String longText,
            String timestamp,
            String now,
            String appliedAtAsText,
            String tableOptions) {
        this(integer, text, scriptId, longText, timestamp, now, appliedAtAsText, tableOptions, true, " NULL", "");
    }
}
