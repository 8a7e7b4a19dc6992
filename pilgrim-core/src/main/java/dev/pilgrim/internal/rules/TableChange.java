package dev.pilgrim.internal.rules;

import dev.pilgrim.internal.sql.TokenRange;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A CREATE TABLE with its items, or an ALTER TABLE with its actions. A materialized view counts as a table.
 *
 * @param table as {@link ObjectNames} gives it
 */
public record TableChange(String table, ObjectCommand command, List<TokenRange> parts) {
    private static final String[] CONSTRAINTS = {
        "CONSTRAINT", "PRIMARY", "UNIQUE", "FOREIGN", "CHECK", "FULLTEXT", "SPATIAL", "LIKE", "NOT"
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
        "ON",
        "AS",
        "CHARSET",
        "VISIBLE",
        "INVISIBLE",
        "KEY"
    };

    public static @Nullable TableChange of(TokenRange all, ObjectNames names) {
        ObjectCommand command = ObjectCommand.of(all);
        if (command == null
                || command.verb().equals("DROP")
                || !(command.kind().equals("TABLE")
                        || (command.is("CREATE", "VIEW") && command.options().has("MATERIALIZED")))) {
            return null;
        }
        TokenRange name = command.rest();
        if (command.verb().equals("ALTER")) {
            return new TableChange(
                    names.of(name),
                    command,
                    name.afterName()
                            .drop(name.afterName().starts("WAIT") ? 2 : 0)
                            .skip("*")
                            .skip("NOWAIT")
                            .items());
        }
        boolean isTemporary = command.options().has("TEMP") || command.options().has("TEMPORARY");
        return new TableChange(
                isTemporary ? names.ofNewTemporary(name) : names.ofNew(name),
                command,
                name.afterName().starts("(") ? name.inParentheses().items() : List.of());
    }

    public boolean creates() {
        return command.verb().equals("CREATE");
    }

    /** None for a CREATE. */
    public List<TokenRange> actions() {
        return creates() ? List.of() : parts;
    }

    /** Whether what follows ADD, DROP, ALTER or RENAME is about a column. Several keywords may also be a column's name. */
    public static boolean isColumn(TokenRange item) {
        TokenRange rest = item.drop(1);
        if (item.startsWithAny("INDEX", "KEY", "EXCLUDE", "PARTITION")) {
            boolean isSizedType = rest.inParentheses().name().matches("\\d+");
            return rest.isEmpty()
                    || rest.startsWithAny("TYPE", "SET", "DROP", "TO", "CASCADE")
                    || isSizedType
                    || (rest.name()
                                    .matches(
                                            "text|varchar|character|(big|small)?int|integer|uuid|jsonb?|bytea|bool(ean)?")
                            && rest.before("DEFAULT", "CHECK", "REFERENCES")
                                    .inParentheses()
                                    .isEmpty());
        }
        return !item.isEmpty()
                && !item.startsWithAny(CONSTRAINTS)
                && !item.starts("PERIOD", "FOR")
                && !item.starts("SYSTEM", "VERSIONING");
    }

    /** From the name of the column on, for an action such as DROP COLUMN IF EXISTS. */
    public static TokenRange columnOf(TokenRange action) {
        return action.drop(1).skip("COLUMN").skip("IF", "EXISTS").skip("IF", "NOT", "EXISTS");
    }

    /** The definitions of the columns that it makes, each starting with its name. */
    public List<TokenRange> newColumns() {
        List<TokenRange> columns = new ArrayList<>();
        for (TokenRange part : parts) {
            if (creates() ? isColumn(part) : part.starts("ADD") && isColumn(part.drop(1))) {
                TokenRange column = creates() ? part : columnOf(part);
                columns.addAll(column.starts("(") ? column.inParentheses().items() : List.of(column));
            }
        }
        return columns;
    }

    /** The table constraints and indexes that it adds, each starting with its kind. */
    public List<TokenRange> newConstraints() {
        return parts.stream()
                .filter(part -> creates() || part.starts("ADD"))
                .map(part -> creates() ? part : part.drop(1))
                .filter(item -> !isColumn(item))
                .map(item -> item.starts("CONSTRAINT") && !item.drop(1).startsWithAny(CONSTRAINTS)
                        ? item.drop(1).skip("IF", "NOT", "EXISTS").drop(1)
                        : item.skip("CONSTRAINT"))
                .toList();
    }

    /** The type that a definition starts with. */
    public static String typeOf(TokenRange definition) {
        return definition.before(AFTER_TYPE).text().replaceFirst(" character set \\S+$", "");
    }
}
