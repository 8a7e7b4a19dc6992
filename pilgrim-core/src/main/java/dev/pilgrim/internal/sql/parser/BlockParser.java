package dev.pilgrim.internal.sql.parser;

import dev.pilgrim.internal.sql.SqlSyntax;
import dev.pilgrim.internal.sql.TokenRange;
import dev.pilgrim.internal.sql.parser.Operation.Assign;
import dev.pilgrim.internal.sql.parser.Operation.Call;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;

/**
 * Splits procedural code into commands and branches. The same rules serve PL/pgSQL, MySQL, Transact-SQL and PL/SQL.
 * Even if the parser misreads the end of a branch, the result has every command.
 */
public final class BlockParser {
    private final SqlSyntax syntax;
    private final boolean isTransactSql;
    private final boolean isProcedural;
    // The nodes of each open branch, innermost first. BEGIN pushes the enclosing list again.
    private final Deque<List<Block.Node>> open = new ArrayDeque<>();
    private boolean inDeclarations;
    private boolean mayLeaveEarly;
    private boolean maySkipAny;

    private BlockParser(SqlSyntax syntax, boolean isProcedural) {
        this.syntax = syntax;
        this.isTransactSql = syntax.is(SqlSyntax.Family.SQL_SERVER);
        this.isProcedural = isProcedural;
    }

    /**
     * Parses a body, or a statement that is a block itself.
     *
     * @param isProcedural false for a list of plain SQL statements
     */
    public static Block parse(TokenRange code, SqlSyntax syntax, boolean isProcedural) {
        BlockParser parser = new BlockParser(syntax, isProcedural);
        List<Block.Node> nodes = new ArrayList<>();
        parser.open.push(nodes);
        for (TokenRange rest = code; !rest.isEmpty(); ) {
            TokenRange next = parser.next(rest);
            rest = next.from() > rest.from() ? next : rest.drop(1);
        }
        return new Block(nodes, parser.mayLeaveEarly, parser.maySkipAny);
    }

    /** Reads one command or one control keyword, and returns the remaining tokens. */
    private TokenRange next(TokenRange code) {
        TokenRange rest = code.drop(1);
        if (code.starts(";")) {
            return rest;
        } else if (code.starts("<", "<")) {
            return code.drop(5);
        } else if (rest.starts(":") && !rest.starts(":", "=")) {
            return code.drop(2);
        } else if (code.starts("BEGIN") && !rest.startsWithAny("TRAN", "TRANSACTION", "WORK", ";")) {
            inDeclarations = false;
            maySkipAny |= rest.starts("TRY");
            open.push(current());
            return rest.skip("NOT").skipAny("ATOMIC", "TRY", "CATCH");
        } else if (inDeclarations) {
            return declare(code.skip("DECLARE"));
        }
        return switch (code.keyword()) {
            case "DECLARE" -> {
                inDeclarations = syntax.is(SqlSyntax.Family.POSTGRES) || syntax.is(SqlSyntax.Family.ORACLE);
                yield inDeclarations ? rest : declare(rest);
            }
            case "IF", "WHILE", "FOR", "FOREACH", "CASE", "LOOP", "REPEAT" -> branch(code, false);
            case "ELSE", "ELSIF", "ELSEIF", "WHEN" -> branch(code, true);
            case "EXCEPTION" -> {
                maySkipAny = true;
                yield rest;
            }
            case "UNTIL" -> condition(rest, rest.fromAny("END"));
            case "END" -> {
                close();
                yield isTransactSql ? rest.skipAny("TRY", "CATCH") : rest.fromAny(";");
            }
            default -> command(code);
        };
    }

    private List<Block.Node> current() {
        return open.getFirst();
    }

    private void close() {
        if (open.size() > 1) {
            open.pop();
        }
    }

    private TokenRange branch(TokenRange code, boolean endsPrevious) {
        TokenRange rest = code.drop(1);
        if (isTransactSql) {
            // Transact-SQL does not mark the end of a branch, so any command may be conditional.
            maySkipAny = true;
            return code.starts("ELSE") ? rest : condition(rest, TransactSqlSplitter.nextCommand(code));
        } else if (endsPrevious) {
            close();
        }
        TokenRange body = code.startsWithAny("ELSE", "LOOP", "REPEAT")
                ? rest
                : code.starts("CASE") ? condition(rest, rest.fromAny("WHEN")) : afterHeader(code);
        List<Block.Node> nodes = new ArrayList<>();
        current().add(new Block.Branch(nodes, code.startsWithAny("WHILE", "FOR", "FOREACH", "LOOP", "REPEAT")));
        open.push(nodes);
        return body;
    }

    /**
     * Reads a condition or a loop header, and returns the remaining tokens. A THEN inside a CASE expression does not
     * end the header.
     */
    private TokenRange afterHeader(TokenRange code) {
        TokenRange end = code.drop(1);
        for (int cases = 0;
                !end.isEmpty() && (cases > 0 || !end.startsWithAny("THEN", "LOOP", "DO", ";"));
                end = end.next()) {
            cases += end.starts("CASE") ? 1 : end.starts("END") ? -1 : 0;
        }
        TokenRange header = code.drop(1).upTo(end);
        if (!code.startsWithAny("FOR", "FOREACH")) {
            return condition(header, end).drop(1);
        }
        TokenRange source = header.following("IN");
        add(header, parser -> {
            List<Query.Item> items = List.of();
            if (QueryParser.startsQuery(source)) {
                items = parser.queries().query(source).items();
            } else if (source.starts("EXECUTE")) {
                parser.command(source);
            } else {
                parser.queries().expression(source);
                items = source.starts("ARRAY")
                        ? List.of(new Query.Item(parser.expression(source.drop(1)), "", true))
                        : items;
            }
            List<TokenRange> variables = header.before("IN").items();
            for (TokenRange variable : variables) {
                parser.queries().assign(parser.variable(variable), variables.size() == 1 ? items : List.of());
            }
        });
        return end.drop(1);
    }

    private TokenRange condition(TokenRange start, TokenRange end) {
        add(start.upTo(end), parser -> parser.queries().expression(start.upTo(end)));
        return end;
    }

    private TokenRange declare(TokenRange code) {
        if (code.drop(1).starts("HANDLER", "FOR")) {
            maySkipAny = true;
            return afterConditions(code.drop(3));
        }
        TokenRange end = isTransactSql ? TransactSqlSplitter.nextCommand(code) : code.fromAny(";");
        TokenRange all = code.upTo(end);
        add(all, parser -> {
            if (all.has("CURSOR")) {
                parser.cursor(all);
                return;
            }
            for (TokenRange item : isTransactSql ? all.items() : List.of(all)) {
                TokenRange value = item.fromAny("DEFAULT", "=").drop(1);
                parser.queries().expression(value);
                parser.add(new Assign(parser.variable(item), parser.expression(value)));
            }
        });
        return end;
    }

    /** Skips the error conditions of a MySQL handler. */
    private static TokenRange afterConditions(TokenRange list) {
        TokenRange rest = list.skip("SQLSTATE").skip("VALUE").skip("NOT").drop(1);
        return rest.starts(",") ? afterConditions(rest.drop(1)) : rest;
    }

    private TokenRange command(TokenRange code) {
        TokenRange end = holdsCode(code)
                ? code.drop(code.size())
                : isTransactSql ? TransactSqlSplitter.nextCommand(code) : code.fromAny(";");
        TokenRange all = code.upTo(end);
        TokenRange afterName = all.afterName().starts("[") ? all.afterName().next() : all.afterName();
        if (all.startsWithAny("RETURN", "EXIT", "CONTINUE", "LEAVE", "ITERATE", "BREAK", "GOTO")) {
            mayLeaveEarly |= !end.skip(";").skip("END").skip(";").isEmpty();
            TokenRange value = all.drop(1).skipAny("QUERY", "NEXT");
            add(all, parser -> {
                if (value.starts("EXECUTE") || QueryParser.startsQuery(value)) {
                    parser.command(value);
                } else {
                    parser.queries().expression(value);
                }
            });
        } else if (isProcedural && afterName.skip(":").starts("=")) {
            TokenRange value = afterName.skip(":").drop(1);
            add(all, parser -> {
                if (QueryParser.isOneCall(value) && !value.name().equals("set_config")) {
                    new CallParser(parser).call(value, Call.Form.ALONE);
                } else {
                    parser.queries().expression(value);
                }
                parser.add(new Assign(parser.variable(all), parser.expression(value)));
            });
        } else if (syntax.is(SqlSyntax.Family.ORACLE) && QueryParser.isOneCall(all)) {
            add(all, parser -> new CallParser(parser).call(all, Call.Form.COMMAND));
        } else {
            add(all, parser -> parser.command(all));
        }
        return end;
    }

    /** Whether the command defines a routine with an unquoted body. The semicolons then belong to the body. */
    private boolean holdsCode(TokenRange code) {
        ObjectKind kind = code.startsWithAny("CREATE", "ALTER") && open.size() == 1 ? DdlParser.kindOf(code) : null;
        return kind != null
                && (kind.isRoutine()
                        || kind.isAny(ObjectKind.TRIGGER, ObjectKind.EVENT)
                        || (kind == ObjectKind.VIEW && isTransactSql))
                && (!syntax.is(SqlSyntax.Family.POSTGRES) || code.before(";").has("BEGIN", "ATOMIC"));
    }

    private void add(TokenRange tokens, Consumer<Parser> work) {
        current().add(new Block.Command(tokens, Parser.collect(syntax, isProcedural, work)));
    }
}
