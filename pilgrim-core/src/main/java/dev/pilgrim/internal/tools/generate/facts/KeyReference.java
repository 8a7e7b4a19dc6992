package dev.pilgrim.internal.tools.generate.facts;

import dev.pilgrim.internal.dialect.common.alter.AlterWriter;
import dev.pilgrim.internal.schema.SqlText;
import dev.pilgrim.internal.sql.Splitter;
import dev.pilgrim.internal.sql.TokenRange;
import dev.pilgrim.internal.sql.Tokens;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The parent table and columns that a foreign key refers to.
 *
 * @param rest the text after the columns, such as the ON DELETE action
 */
public record KeyReference(SqlName parent, List<SqlName> columns, String rest) {
    public static KeyReference of(Fact key, Splitter.Lexers lexers) {
        Tokens tokens = Tokens.of(key.detail(), lexers);
        TokenRange rest = TokenRange.of(tokens).afterName();
        boolean hasColumns = rest.starts("(");
        return new KeyReference(
                new SqlName(tokens.qualifiedName(0)),
                hasColumns
                        ? rest.inParentheses().items().stream()
                                .map(item -> new SqlName(tokens.text(item.from())))
                                .toList()
                        : List.of(),
                tokens.joined(hasColumns ? tokens.after(rest.from()) : rest.from(), tokens.size())
                        .toUpperCase(Locale.ROOT));
    }

    /** Returns the ON DELETE action, or "" if the key only refuses the delete. */
    public String onDelete() {
        Matcher action = Pattern.compile("ON DELETE (CASCADE|SET \\w+)").matcher(rest);
        return action.find() ? action.group(1) : "";
    }

    public String sql() {
        return SqlText.of(parent.sql(), columns.isEmpty() ? "" : AlterWriter.list(SqlName.sqlOf(columns)), rest);
    }

    public String definitionFor(List<SqlName> own) {
        return "FOREIGN KEY " + AlterWriter.list(SqlName.sqlOf(own)) + " REFERENCES " + sql();
    }
}
