package dev.pilgrim.internal.sql.parser;

import dev.pilgrim.internal.sql.SqlSyntax;
import dev.pilgrim.internal.sql.Token;
import dev.pilgrim.internal.sql.TokenRange;
import java.util.List;

/** Parses the definitions that contain code. Each method takes the tokens after the object's name. */
record RoutineParser(Parser parser) {
    private static final String[] BODY_STARTS = {
        "BEGIN",
        "RETURN",
        "IF",
        "CASE",
        "WHILE",
        "LOOP",
        "REPEAT",
        "CREATE",
        "ALTER",
        "DROP",
        "RENAME",
        "TRUNCATE",
        "INSERT",
        "REPLACE",
        "UPDATE",
        "DELETE",
        "WITH",
        "SELECT",
        "CALL",
        "EXECUTE",
        "PREPARE",
        "SET",
        "DO",
        "GRANT",
        "REVOKE",
        "SIGNAL",
        "DECLARE",
        "KILL",
        "OPTIMIZE"
    };

    Definition.Routine routine(TokenRange rest) {
        boolean hasList = rest.starts("(");
        TokenRange list = hasList
                ? rest.inParentheses()
                : parser.is(SqlSyntax.Family.SQL_SERVER) ? rest.before("AS") : rest.upTo(rest);
        TokenRange options = hasList ? rest.next() : rest;
        Operation.SetPath path = null;
        RoutineBody body;
        if (parser.is(SqlSyntax.Family.POSTGRES)) {
            TokenRange quoted = options.following("AS");
            boolean isQuoted = quoted.starts(Token.STRING);
            body = new RoutineBody(
                    isQuoted ? quoted : options.fromAny("BEGIN", "RETURN"), isQuoted, options.valueOf("LANGUAGE"));
            options = isQuoted ? options : options.before("BEGIN", "RETURN");
            for (TokenRange set = options.following("SET");
                    path == null && !set.isEmpty();
                    set = set.following("SET")) {
                path = new SettingParser(parser).pathIn(set.before("AS", "LANGUAGE"));
            }
        } else if (parser.is(SqlSyntax.Family.MYSQL)) {
            body = new RoutineBody(bodyIn(options), false, "");
        } else {
            TokenRange code = options.fromAny("AS", "IS").drop(1);
            body = new RoutineBody(code, false, code.isEmpty() || code.starts(Token.STRING) ? "another language" : "");
        }
        return new Definition.Routine(
                list.isEmpty()
                        ? List.of()
                        : list.items().stream().map(this::parameter).toList(),
                list.text(),
                body,
                path,
                !options.hasAny("IMMUTABLE", "STABLE"),
                body.language().equals("sql") && !options.hasAny("DEFINER", "SET", "STRICT"));
    }

    /**
     * Finds the start of a MySQL body, which follows the options without a keyword. A SET that belongs to CHARACTER SET
     * or to the return type does not start the body.
     */
    private static TokenRange bodyIn(TokenRange options) {
        TokenRange body = options.fromAny(BODY_STARTS);
        return !body.isEmpty() && body.tokens().isAny(body.from() - 1, "CHARACTER", "RETURNS")
                ? bodyIn(body.drop(1))
                : body;
    }

    private Definition.Parameter parameter(TokenRange item) {
        TokenRange value = item.fromAny("DEFAULT", "=").drop(1);
        return new Definition.Parameter(
                parser.variable(item.skipAny("IN", "OUT", "INOUT", "VARIADIC")),
                item.hasAny("OUT", "INOUT", "OUTPUT"),
                value.isEmpty() ? null : parser.expression(value));
    }

    /** Parses MySQL's event, or PostgreSQL's event trigger. */
    Definition.Routine event(TokenRange rest) {
        return new Definition.Routine(
                List.of(),
                "",
                new RoutineBody(rest.has("DO") ? rest.following("DO") : rest.fromAny("EXECUTE"), false, ""),
                null,
                true,
                false);
    }

    Definition.Trigger trigger(TokenRange rest) {
        TokenRange table = rest.following("ON");
        TokenRange body = switch (parser.syntax.family()) {
            case POSTGRES -> table.fromAny("EXECUTE");
            case MYSQL -> bodyIn(table.following("EACH", "ROW"));
            case SQL_SERVER -> table.following("AS");
            default -> table.fromAny("BEGIN", "DECLARE", "CALL");
        };
        return trigger(table, rest.upTo(body), body);
    }

    Definition.Trigger rule(TokenRange rest) {
        TokenRange action = rest.following("DO").skipAny("ALSO", "INSTEAD", "NOTHING");
        return trigger(rest.following("TO"), rest.before("TO"), action.starts("(") ? action.inParentheses() : action);
    }

    private Definition.Trigger trigger(TokenRange table, TokenRange events, TokenRange body) {
        return new Definition.Trigger(
                parser.name(table),
                events.has("INSERT"),
                events.has("UPDATE"),
                events.hasAny("DELETE", "TRUNCATE"),
                new RoutineBody(body, false, ""));
    }
}
