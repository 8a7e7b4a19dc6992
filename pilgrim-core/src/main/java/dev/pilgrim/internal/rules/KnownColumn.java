package dev.pilgrim.internal.rules;

import dev.pilgrim.internal.sql.TokenRange;

/**
 * What the scripts say of a column. A text is "" where they say nothing.
 *
 * @param generation the expression of a generated column
 */
public record KnownColumn(
        String type, String charset, String collation, boolean isRequired, boolean isNumbered, String generation) {
    static final KnownColumn UNKNOWN = new KnownColumn("", "", "", false, false, "");

    /** From what follows the column's name in its definition. */
    public static KnownColumn of(TokenRange definition, KnownTable table) {
        String type = TableChange.typeOf(definition);
        boolean isNumbered = type.matches("(small|big)?serial\\d?")
                || definition.has("AUTO_INCREMENT")
                || definition.has("IDENTITY");
        String charset = definition.charset();
        TokenRange expression = definition.after("AS", "(");
        return new KnownColumn(
                type,
                charset.isEmpty() ? table.note(KnownTable.CHARSET) : charset,
                charset.isEmpty() ? table.note(KnownTable.COLLATION) : definition.valueOf("COLLATE"),
                isNumbered || definition.has("NOT", "NULL") || definition.has("PRIMARY", "KEY"),
                isNumbered,
                expression == null ? "" : expression.before(")").text());
    }

    KnownColumn withType(String other) {
        return new KnownColumn(other, charset, collation, isRequired, isNumbered, generation);
    }

    KnownColumn withCharset(String other, String otherCollation) {
        return new KnownColumn(type, other, otherCollation, isRequired, isNumbered, generation);
    }

    KnownColumn required(boolean required) {
        return new KnownColumn(type, charset, collation, required, isNumbered, generation);
    }
}
