package dev.pilgrim.internal.sql.parser;

import dev.pilgrim.internal.sql.SqlSyntax;
import dev.pilgrim.internal.sql.Token;
import dev.pilgrim.internal.sql.TokenRange;
import dev.pilgrim.internal.sql.parser.Operation.Alter;
import dev.pilgrim.internal.sql.parser.Operation.Call;
import dev.pilgrim.internal.sql.parser.Operation.ExecutePrepared;
import dev.pilgrim.internal.sql.parser.Operation.ExecuteText;
import dev.pilgrim.internal.sql.parser.Operation.Prepare;
import dev.pilgrim.internal.sql.parser.Operation.RunCode;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** Parses the commands that run other code: calls, DO blocks, and prepared or dynamic SQL. */
record CallParser(Parser parser) {
    void command(TokenRange all) {
        TokenRange rest = all.drop(1);
        if (all.starts("DO")) {
            block(rest);
        } else if (all.starts("PREPARE")) {
            prepare(rest);
        } else if (all.starts("CALL") || rest.startsWithAny("FUNCTION", "PROCEDURE")) {
            call(
                    all.starts("CALL") ? rest : rest.drop(1),
                    all.starts("CALL") ? Call.Form.COMMAND : Call.Form.IN_EXPRESSION);
        } else if (rest.starts("IMMEDIATE")
                || rest.starts("(")
                || (parser.is(SqlSyntax.Family.POSTGRES) && parser.inBlock)) {
            TokenRange text = rest.skip("IMMEDIATE");
            parser.queries().expression(text);
            parser.add(new ExecuteText(parser.expression(text.before("USING", "INTO"))));
            parser.queries().assignInto(text, List.of());
        } else if (parser.is(SqlSyntax.Family.SQL_SERVER) || all.starts("EXEC")) {
            call(rest.drop(1).starts("=") ? rest.drop(2) : rest, Call.Form.COMMAND);
        } else {
            parser.add(new ExecutePrepared(rest.name()));
        }
    }

    private void block(TokenRange rest) {
        if (parser.is(SqlSyntax.Family.POSTGRES)) {
            TokenRange body = rest.starts("LANGUAGE") ? rest.drop(2) : rest;
            parser.add(new RunCode(new RoutineBody(body, body.starts(Token.STRING), rest.valueOf("LANGUAGE"))));
        } else {
            parser.queries().expression(rest);
        }
    }

    private void prepare(TokenRange rest) {
        TokenRange text = rest.drop(1).starts("FROM") ? rest.drop(2) : null;
        parser.add(new Prepare(
                rest.name(),
                text == null ? null : parser.expression(text),
                text == null
                        ? Parser.collect(parser.syntax, false, inner -> inner.command(rest.following("AS")))
                        : List.of()));
    }

    /** Parses a routine's name and arguments. On SQL Server the arguments need no parentheses. */
    void call(TokenRange call, Call.Form form) {
        Name routine = parser.name(call);
        TokenRange rest = call.drop(routine.source().size());
        TokenRange list = rest.starts("(") ? rest.inParentheses() : rest;
        List<Expression> arguments = list.isEmpty()
                ? List.of()
                : list.items().stream().map(parser::expression).toList();
        parser.queries().expression(list);
        if (routine.name().equals("sp_executesql") && !arguments.isEmpty()) {
            TokenRange text = arguments.get(0).tokens();
            parser.add(new ExecuteText(parser.expression(text.drop(1).starts("=") ? text.drop(2) : text)));
        } else if (!routine.name().equals("sp_rename")
                || !rename(parser.expression(list).strings())) {
            parser.add(new Call(routine, arguments, form));
        }
    }

    /** Parses the arguments of SQL Server's {@code sp_rename}. Returns false if they are not understood. */
    private boolean rename(List<String> arguments) {
        if (arguments.size() < 2) {
            return false;
        }
        List<String> parts = new ArrayList<>(List.of(arguments
                .get(0)
                .toLowerCase(Locale.ROOT)
                .replaceAll("[\\[\\]]", "")
                .split("\\.", -1)));
        String to = arguments.get(1).toLowerCase(Locale.ROOT);
        String kind = arguments.size() > 2
                ? arguments.get(2).toLowerCase(Locale.ROOT)
                : parts.size() > 2 ? "column" : "object";
        AlterAction action = new AlterAction.Rename(Name.of("", to));
        if (!kind.equals("object") && parts.size() > 1) {
            String part = parts.remove(parts.size() - 1);
            action = kind.equals("column")
                    ? new AlterAction.RenameColumn(part, to)
                    : new AlterAction.RenameConstraint(part, to);
        }
        Name table = Name.of(parts.size() > 1 ? parts.get(parts.size() - 2) : "", parts.get(parts.size() - 1));
        parser.add(new Alter(ObjectKind.TABLE, table, false, List.of(action), DdlOptions.NONE));
        return true;
    }
}
