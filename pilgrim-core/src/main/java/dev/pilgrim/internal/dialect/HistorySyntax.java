package dev.pilgrim.internal.dialect;

/**
 * How a database spells the history table.
 *
 * @param text a type for text that takes a length in parentheses
 * @param scriptId a type for 512 characters that are compared exactly
 * @param now the present time in UTC
 * @param appliedAtAsText the column {@code applied_at} as {@code yyyy-mm-dd hh:mm:ss.fff}
 * @param keysOnColumns whether a column can be declared PRIMARY KEY or UNIQUE
 * @param nullable what marks a column that may be NULL
 * @param afterName what follows the table's name in CREATE and DROP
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

    /** For a database that takes standard SQL. */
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
