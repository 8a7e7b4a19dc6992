package dev.pilgrim.internal.sql.parser;

import dev.pilgrim.internal.sql.SqlSyntax;
import dev.pilgrim.internal.sql.TokenRange;
import dev.pilgrim.internal.sql.parser.AlterAction.AddColumn;
import dev.pilgrim.internal.sql.parser.AlterAction.AddConstraint;
import dev.pilgrim.internal.sql.parser.AlterAction.Attach;
import dev.pilgrim.internal.sql.parser.AlterAction.ChangeGeneration;
import dev.pilgrim.internal.sql.parser.AlterAction.Detach;
import dev.pilgrim.internal.sql.parser.AlterAction.DropColumn;
import dev.pilgrim.internal.sql.parser.AlterAction.DropConstraint;
import dev.pilgrim.internal.sql.parser.AlterAction.EmptyPartition;
import dev.pilgrim.internal.sql.parser.AlterAction.Inherit;
import dev.pilgrim.internal.sql.parser.AlterAction.RedefineColumn;
import dev.pilgrim.internal.sql.parser.AlterAction.Rename;
import dev.pilgrim.internal.sql.parser.AlterAction.RenameColumn;
import dev.pilgrim.internal.sql.parser.AlterAction.RenameConstraint;
import dev.pilgrim.internal.sql.parser.AlterAction.SetColumnOption;
import dev.pilgrim.internal.sql.parser.AlterAction.SetDefault;
import dev.pilgrim.internal.sql.parser.AlterAction.SetOptions;
import dev.pilgrim.internal.sql.parser.AlterAction.SetRequired;
import dev.pilgrim.internal.sql.parser.AlterAction.SetSchema;
import dev.pilgrim.internal.sql.parser.AlterAction.SetType;
import dev.pilgrim.internal.sql.parser.AlterAction.Simple;
import dev.pilgrim.internal.sql.parser.AlterAction.ValidateConstraint;
import java.util.ArrayList;
import java.util.List;

/** Parses the actions of an ALTER TABLE. */
final class ActionParser {
    // The first words of the actions that change neither rows nor columns.
    private static final String[] OPTIONS = {
        "ENABLE",
        "DISABLE",
        "CLUSTER",
        "REPLICA",
        "NO",
        "OF",
        "NOT",
        "DEPENDS",
        "COMMENT",
        "ALGORITHM",
        "LOCK",
        "WITH",
        "WITHOUT",
        "CHECK",
        "NOCHECK",
        "ANALYZE",
        "OPTIMIZE",
        "REPAIR",
        "COMPRESSION",
        "ENCRYPTION",
        "KEY_BLOCK_SIZE",
        "MAX_ROWS",
        "MIN_ROWS",
        "AVG_ROW_LENGTH",
        "PACK_KEYS",
        "CHECKSUM",
        "STATS_PERSISTENT",
        "STATS_AUTO_RECALC",
        "STATS_SAMPLE_PAGES",
        "TABLESPACE",
        "COMPILE",
        "MATERIALIZE",
        "LOGGING",
        "NOLOGGING",
        "MOVE"
    };

    private final Parser parser;
    private final TableParser tables;
    private final List<AlterAction> actions = new ArrayList<>();

    ActionParser(Parser parser) {
        this.parser = parser;
        this.tables = new TableParser(parser);
    }

    List<AlterAction> actions(TokenRange list) {
        String verb = "";
        for (TokenRange item :
                list.skip("WITH", "CHECK").skip("WITH", "NOCHECK").items()) {
            // SQL Server and H2 allow several columns after one verb.
            boolean continuesList = !verb.isEmpty()
                    && !item.startsWithAny("ADD", "DROP", "ALTER", "MODIFY", "RENAME")
                    && (parser.is(SqlSyntax.Family.SQL_SERVER)
                            || (verb.equals("DROP")
                                    && item.size() == 1
                                    && !item.starts("FORCE")
                                    && !parser.is(SqlSyntax.Family.MYSQL)));
            verb = continuesList ? verb : item.keyword();
            action(verb, continuesList ? item : item.drop(1), item);
            if (item.has("PARTITION", "BY") || item.has("REMOVE", "PARTITIONING") || item.has("SYSTEM", "VERSIONING")) {
                actions.add(Simple.COPY);
            }
            // The remaining items are names, not actions.
            if (item.starts("ORDER", "BY") || (item.drop(1).starts("PARTITION") && parser.is(SqlSyntax.Family.MYSQL))) {
                break;
            }
        }
        return actions;
    }

    private void action(String verb, TokenRange rest, TokenRange all) {
        switch (verb) {
            case "ADD" -> add(rest);
            case "DROP" -> drop(rest, all);
            case "ALTER" -> actions.add(alter(rest));
            case "RENAME" -> actions.add(rename(rest));
            case "MODIFY", "CHANGE" -> redefine(verb.equals("CHANGE"), rest, all);
            default -> actions.add(other(verb, rest, all));
        }
    }

    private AlterAction other(String verb, TokenRange rest, TokenRange all) {
        return switch (verb) {
            case "VALIDATE" -> new ValidateConstraint(parser.partName(rest.drop(1)), false);
            case "ATTACH" -> new Attach(parser.name(rest.drop(1)));
            case "DETACH" ->
                parser.is(SqlSyntax.Family.POSTGRES)
                        ? new Detach(parser.name(rest.drop(1)), rest.hasAny("CONCURRENTLY", "FINALIZE"))
                        : unknown(all);
            case "OWNER" -> Simple.SET_OWNER;
            case "AUTO_INCREMENT" ->
                all.has("ENGINE") ? new SetOptions(tables.options(all, false, false), false) : Simple.SET_COUNTER;
            case "INHERIT" -> new Inherit(parser.name(rest));
            case "TRUNCATE" -> new EmptyPartition(false);
            case "SET", "RESET" -> set(rest, all);
            case "FORCE", "ROW_FORMAT" -> rest.starts("ROW") ? Simple.OTHER : Simple.REBUILD;
            case "ORDER", "REORGANIZE", "REBUILD", "COALESCE" -> Simple.COPY;
            case "PARTITION", "REMOVE" -> Simple.OTHER;
            case "CONVERT" ->
                rest.starts("TO") ? new SetOptions(tables.options(all, false, false), true) : unknown(all);
            case "ENGINE", "DEFAULT", "CHARACTER", "CHARSET", "COLLATE", "UNION" ->
                new SetOptions(tables.options(all, false, false), false);
            default ->
                !all.isEmpty() && !all.startsWithAny(OPTIONS)
                        ? unknown(all)
                        : all.has("ENGINE") ? new SetOptions(tables.options(all, false, false), false) : Simple.OTHER;
        };
    }

    private AlterAction unknown(TokenRange action) {
        return new AlterAction.Unknown(
                parser.expression(action.fromAny("TABLE", "TO", "FROM")).names());
    }

    private AlterAction set(TokenRange rest, TokenRange all) {
        if (rest.starts("SCHEMA")) {
            return new SetSchema(parser.name(rest.drop(1)).name());
        } else if (rest.startsWithAny("TABLESPACE", "LOGGED", "UNLOGGED", "ACCESS")) {
            return Simple.MOVE;
        }
        return rest.starts("UNUSED") ? unknown(all) : rest.starts("(") ? Simple.SET_PARAMETER : Simple.OTHER;
    }

    /** Skips the keywords before the column's name. */
    private static TokenRange columnIn(TokenRange rest) {
        boolean hasKeyword = rest.starts("COLUMN")
                || (rest.starts("ATTRIBUTE") && rest.size() > 1 && !rest.drop(1).startsWithAny("TYPE", "TO"));
        return rest.drop(hasKeyword ? 1 : 0).skip("IF", "EXISTS").skip("IF", "NOT", "EXISTS");
    }

    /** Returns the columns of an action. Oracle and others allow several columns in parentheses. */
    private static List<TokenRange> columnsIn(TokenRange rest) {
        TokenRange column = columnIn(rest);
        return column.starts("(") ? column.inParentheses().items() : List.of(column);
    }

    private void add(TokenRange rest) {
        if (rest.starts("PARTITION") && !tables.isColumn(rest)) {
            actions.add(rest.drop(1).starts("PARTITIONS") ? Simple.COPY : Simple.OTHER);
            return;
        }
        // A column may be named "attribute", which is also the keyword in ALTER TYPE ... ADD ATTRIBUTE.
        for (TokenRange item : rest.starts("ATTRIBUTE") && rest.size() == 2 ? List.of(rest) : columnsIn(rest)) {
            actions.add(
                    rest.starts("COLUMN") || tables.isColumn(item)
                            ? new AddColumn(
                                    tables.column(item), rest.skip("COLUMN").starts("IF"))
                            : new AddConstraint(tables.constraint(item)));
        }
    }

    private void drop(TokenRange rest, TokenRange all) {
        if (rest.starts("PARTITION") && !tables.isColumn(rest)) {
            actions.add(new EmptyPartition(true));
        } else if (tables.isColumn(rest)) {
            TokenRange after = columnIn(rest).afterName().skipAny("CASCADE", "RESTRICT", "CONSTRAINTS");
            if (!after.isEmpty() && !columnIn(rest).starts("(") && !rest.starts("COLUMN")) {
                actions.add(unknown(all));
                return;
            }
            columnsIn(rest)
                    .forEach(column -> actions.add(new DropColumn(parser.partName(column), rest.has("IF", "EXISTS"))));
        } else {
            String name = parser.partName(rest.drop(1).skipAny("KEY", "INDEX").skip("IF", "EXISTS"));
            actions.add(new DropConstraint(
                    name.equals("primary") ? Constraint.Kind.PRIMARY_KEY : TableParser.kindOf(rest), name));
        }
    }

    private AlterAction rename(TokenRange rest) {
        TokenRange name = rest.skipAny("TO", "AS");
        if (name.afterName().isEmpty()) {
            return new Rename(parser.name(name));
        }
        String to = parser.partName(rest.following("TO"));
        return tables.isColumn(rest)
                ? new RenameColumn(parser.partName(columnIn(rest)), to)
                : new RenameConstraint(parser.partName(rest.drop(1)), to);
    }

    private void redefine(boolean renames, TokenRange rest, TokenRange all) {
        if (rest.startsWithAny("TTL", "PARTITION") && !parser.is(SqlSyntax.Family.MYSQL)) {
            actions.add(unknown(all));
            return;
        }
        for (TokenRange column : columnsIn(rest)) {
            actions.add(
                    new RedefineColumn(parser.partName(column), tables.column(renames ? column.afterName() : column)));
        }
    }

    private AlterAction alter(TokenRange rest) {
        if (!tables.isColumn(rest)) {
            return rest.has("ENFORCED") && !rest.has("NOT", "ENFORCED")
                    ? new ValidateConstraint(parser.partName(rest.drop(1)), true)
                    : Simple.OTHER;
        }
        String column = parser.partName(columnIn(rest));
        TokenRange change = columnIn(rest).afterName();
        TokenRange what = change.drop(1);
        TokenRange type = change.skip("SET", "DATA");
        if (change.has("RESTART")) {
            return Simple.SET_COUNTER;
        } else if (type.starts("TYPE")) {
            return new SetType(
                    column, tables.type(type.drop(1)), type.has("USING") ? tables.run(type.following("USING")) : null);
        } else if (change.starts("RENAME", "TO")) {
            return new RenameColumn(column, parser.partName(change.drop(2)));
        } else if (!change.startsWithAny("SET", "DROP", "ADD", "RESET", "OPTIONS", "SELECTIVITY")) {
            return new SetType(column, tables.type(change), null);
        } else if (what.starts("NOT", "NULL") || what.starts("NULL")) {
            return new SetRequired(column, change.starts("SET", "NOT"));
        } else if (what.starts("DEFAULT")) {
            return new SetDefault(column, change.starts("SET") ? parser.expression(what.drop(1)) : null);
        } else if (what.startsWithAny("EXPRESSION", "IDENTITY") || what.starts("GENERATED", "ALWAYS")) {
            return new ChangeGeneration(column, change.starts("SET", "EXPRESSION"));
        }
        return new SetColumnOption(column);
    }
}
