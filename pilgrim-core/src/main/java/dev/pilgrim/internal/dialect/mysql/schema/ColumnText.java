package dev.pilgrim.internal.dialect.mysql.schema;

import dev.pilgrim.internal.schema.SqlText;
import dev.pilgrim.internal.sql.Tokens;

/** A column's whole definition. MODIFY COLUMN drops each part that the statement does not repeat, such as a comment. */
record ColumnText(String type, String collation, boolean isRequired, String rest, String check) {
    /**
     * Parses a column's definition.
     *
     * @param tableOptions the table's options. A collation that they name is left out, since the table may have
     *     another collation in production.
     */
    static ColumnText of(Tokens tokens, int from, int to, String tableOptions) {
        int at = tokens.skip(
                tokens.skip(tokens.is(from + 1, "(") ? tokens.after(from + 1) : from + 1, "UNSIGNED"), "ZEROFILL");
        String type = tokens.joined(from, at);
        int end = tokens.follow(at, "CHARACTER", "SET") ? at + 3 : at;
        end += tokens.is(end, "COLLATE") ? 2 : 0;
        String collation =
                (tableOptions + " ").contains("COLLATE=" + tokens.text(end - 1) + " ") ? "" : tokens.joined(at, end);
        boolean isRequired = false;
        String check = "";
        StringBuilder rest = new StringBuilder();
        for (at = end; at < to; at = end) {
            end = tokens.after(at);
            if (tokens.follow(at, "NOT", "NULL") || tokens.follow(at, "DEFAULT", "NULL")) {
                isRequired |= tokens.is(at, "NOT");
                end = at + 2;
            } else if (tokens.is(at, "CHECK")) {
                end = tokens.after(at + 1);
                check = tokens.joined(at, end);
            } else if (!tokens.is(at, "NULL")) {
                rest.append(tokens.gapBefore(at).isEmpty() ? "" : " ").append(tokens.joined(at, end));
            }
        }
        return new ColumnText(type, collation, isRequired, rest.toString(), check);
    }

    ColumnText withType(String other) {
        return new ColumnText(other, collation, isRequired, rest, check);
    }

    ColumnText required(boolean other) {
        return new ColumnText(type, collation, other, rest, check);
    }

    ColumnText withoutCheck() {
        return new ColumnText(type, collation, isRequired, rest, "");
    }

    ColumnText withDefault(String from, String to) {
        return new ColumnText(
                type,
                collation,
                isRequired,
                SqlText.of(
                        SqlText.labelled("DEFAULT", to), from.isEmpty() ? rest : rest.replace("DEFAULT " + from, "")),
                check);
    }

    String sql() {
        boolean isGenerated = rest.strip().startsWith("GENERATED");
        return SqlText.of(
                type,
                collation,
                isGenerated ? rest : "",
                isRequired ? "NOT NULL" : isGenerated ? "" : "NULL",
                isGenerated ? "" : rest,
                check);
    }
}
