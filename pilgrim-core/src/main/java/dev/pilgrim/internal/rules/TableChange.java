package dev.pilgrim.internal.rules;

import dev.pilgrim.internal.sql.Tokens;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A CREATE TABLE with its items, or an ALTER TABLE with its actions. */
public record TableChange(String table, boolean creates, List<Span> parts) {
    private static final String[] NOT_A_COLUMN = {
        "CONSTRAINT",
        "PRIMARY",
        "UNIQUE",
        "FOREIGN",
        "CHECK",
        "EXCLUDE",
        "INDEX",
        "KEY",
        "FULLTEXT",
        "SPATIAL",
        "PARTITION",
        "LIKE",
        "PERIOD",
        "SYSTEM"
    };
    private static final String[] AFTER_TYPE = {
        "NOT",
        "NULL",
        "DEFAULT",
        "PRIMARY",
        "UNIQUE",
        "REFERENCES",
        "CHECK",
        "CONSTRAINT",
        "GENERATED",
        "COLLATE",
        "USING",
        "AUTO_INCREMENT",
        "COMMENT",
        "AFTER",
        "FIRST",
        "ON"
    };

    public static @Nullable TableChange of(Tokens tokens) {
        Span all = Span.of(tokens);
        if (all.starts("ALTER", "TABLE")) {
            Span name = all.drop(2).skip("IF", "EXISTS").skip("ONLY");
            return new TableChange(name.name(), false, name.afterName().items());
        }
        Span create = all.skip("CREATE")
                .skip("OR", "REPLACE")
                .skip("GLOBAL")
                .skip("LOCAL")
                .skip("TEMP")
                .skip("TEMPORARY")
                .skip("UNLOGGED")
                .skip("VIRTUAL");
        boolean materialized = create.starts("MATERIALIZED", "VIEW");
        if (!all.starts("CREATE") || !(create.starts("TABLE") || materialized)) {
            return null;
        }
        Span name = create.drop(materialized ? 2 : 1).skip("IF", "NOT", "EXISTS");
        return new TableChange(
                name.name(),
                true,
                name.afterName().starts("(") ? name.inParentheses().items() : List.of());
    }

    /** The definitions of the columns that it makes, each starting with its name. */
    public List<Span> newColumns() {
        List<Span> columns = new ArrayList<>();
        for (Span part : parts) {
            Span item = creates ? part : part.drop(1);
            if ((creates || part.starts("ADD")) && !item.startsWithAny(NOT_A_COLUMN)) {
                Span column = item.skip("COLUMN").skip("IF", "NOT", "EXISTS");
                columns.addAll(column.starts("(") ? column.inParentheses().items() : List.of(column));
            }
        }
        return columns;
    }

    /** The table constraints that it adds, each starting with its kind. */
    public List<Span> newConstraints() {
        return parts.stream()
                .filter(part -> creates || part.starts("ADD"))
                .map(part -> creates ? part : part.drop(1))
                .filter(item -> item.startsWithAny(NOT_A_COLUMN))
                .map(item -> item.starts("CONSTRAINT") && !item.drop(1).startsWithAny(NOT_A_COLUMN)
                        ? item.drop(2)
                        : item.skip("CONSTRAINT"))
                .toList();
    }

    /** The type that a definition starts with. */
    public static String typeOf(Span definition) {
        return definition.before(AFTER_TYPE).text();
    }
}
