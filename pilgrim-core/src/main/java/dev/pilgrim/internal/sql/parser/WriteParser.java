package dev.pilgrim.internal.sql.parser;

import dev.pilgrim.internal.sql.SqlSyntax;
import dev.pilgrim.internal.sql.Token;
import dev.pilgrim.internal.sql.TokenRange;
import dev.pilgrim.internal.sql.parser.Operation.Assignment;
import dev.pilgrim.internal.sql.parser.Operation.Delete;
import dev.pilgrim.internal.sql.parser.Operation.External;
import dev.pilgrim.internal.sql.parser.Operation.Insert;
import dev.pilgrim.internal.sql.parser.Operation.Read;
import dev.pilgrim.internal.sql.parser.Operation.Truncate;
import dev.pilgrim.internal.sql.parser.Operation.Update;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Parses the commands that change rows.
 *
 * @param common the common table expressions of a WITH before the command, by name
 */
record WriteParser(Parser parser, Map<String, Query> common) {
    private static final String[] MODIFIERS = {"LOW_PRIORITY", "HIGH_PRIORITY", "DELAYED", "QUICK", "IGNORE"};

    private QueryParser queries() {
        return new QueryParser(parser, common);
    }

    void command(TokenRange all) {
        TokenRange rest = all.drop(1).starts("OR")
                ? all.drop(3)
                : parser.is(SqlSyntax.Family.POSTGRES)
                        ? all.drop(1)
                        : all.drop(1).skipAny(MODIFIERS);
        rest = rest.starts("TOP", "(") ? rest.drop(1).next().skip("PERCENT") : rest;
        boolean isUnderstood = switch (all.keyword()) {
            case "UPDATE" -> update(all, rest);
            case "DELETE" -> delete(all, rest);
            case "MERGE" -> merge(rest.skip("INTO"));
            case "TRUNCATE" -> truncate(rest);
            case "COPY" -> copy(rest.skip("BINARY"));
            case "LOAD" -> load(rest);
            default -> insert(all, rest.skip("INTO"));
        };
        if (!isUnderstood) {
            parser.unknown(all);
        } else if (all.has("RETURNING")) {
            queries().assignInto(all.following("RETURNING"), List.of());
        }
    }

    private boolean insert(TokenRange all, TokenRange target) {
        Name table = parser.name(target);
        if (table.isEmpty() || all.drop(1).startsWithAny("ALL", "FIRST", "OVERWRITE")) {
            return false;
        }
        TokenRange rest = target.drop(table.source().size());
        rest = rest.startsWithAny("AS", "PARTITION") ? rest.drop(1).next() : rest;
        boolean listsColumns = rest.starts("(") && !QueryParser.startsQuery(rest);
        List<String> columns = listsColumns
                ? rest.inParentheses().items().stream().map(parser::partName).toList()
                : List.of();
        rest = listsColumns ? rest.next() : rest;
        rest = rest.starts("OVERRIDING") ? rest.drop(3) : rest;
        TokenRange conflict =
                rest.has("ON", "CONFLICT") ? rest.following("ON", "CONFLICT") : rest.following("ON", "DUPLICATE");
        TokenRange rows = conflict.isEmpty()
                ? rest.before("RETURNING")
                : new TokenRange(rest.tokens(), rest.from(), conflict.from() - 2);
        Query query = QueryParser.startsQuery(rows) && !rows.starts("VALUES")
                ? queries().query(rows)
                : null;
        if (rows.startsWithAny("EXEC", "EXECUTE")) {
            parser.command(rows);
        } else {
            queries().expression(query == null ? rest : conflict);
        }
        boolean replaces = !all.starts("INSERT") || all.starts("INSERT", "OR", "REPLACE");
        parser.add(new Insert(
                table,
                columns,
                rows.startsWithAny("VALUES", "VALUE") ? new Expression(rows.drop(1), parser.syntax) : null,
                query,
                replaces || !conflict.isEmpty() || all.upTo(target).has("IGNORE")));
        parser.addIf(
                replaces || conflict.has("UPDATE"),
                new Update(table, assignments(conflict.following("UPDATE").skip("SET")), false));
        return true;
    }

    private List<Assignment> assignments(TokenRange list) {
        List<Assignment> assignments = new ArrayList<>();
        for (TokenRange item : list.isEmpty()
                ? List.<TokenRange>of()
                : list.before("WHERE", "FROM", "RETURNING", "ORDER", "LIMIT").items()) {
            // For n += 1, the value includes the column and the operator.
            Expression value =
                    parser.expression(item.afterName().startsWithAny("+", "-", "*", "/") ? item : item.following("="));
            for (TokenRange column : item.starts("(") ? item.inParentheses().items() : List.of(item)) {
                assignments.add(new Assignment(parser.partName(column), value));
            }
        }
        return assignments;
    }

    /**
     * Parses an UPDATE. With several tables, MySQL changes the tables whose columns are assigned. An unqualified column
     * may belong to any of the tables.
     */
    private boolean update(TokenRange all, TokenRange rest) {
        TokenRange set = rest.following("SET");
        List<QueryParser.Source> listed = queries().sources(rest);
        List<QueryParser.Source> joined = queries().read(QueryParser.tableList(set));
        queries().expression(rest);
        Set<String> qualifiers = set.before("WHERE").items().stream()
                .map(item -> parser.name(item).schema())
                .collect(Collectors.toSet());
        boolean allRows =
                listed.size() == 1 && !set.hasAny("WHERE", "FROM", "LIMIT") && !all.hasAny("TOP", "JOIN", "IGNORE");
        for (QueryParser.Source target : listed) {
            if (listed.size() == 1 || qualifiers.contains("") || qualifiers.contains(target.label())) {
                tablesMeantBy(target, joined)
                        .forEach(table -> parser.add(new Update(table, assignments(set), allRows)));
            } else {
                parser.add(new Read(target.table()));
            }
        }
        return !listed.isEmpty() && !set.isEmpty();
    }

    private boolean delete(TokenRange all, TokenRange rest) {
        TokenRange list = rest.skip("HISTORY").skip("FROM");
        TokenRange named = list.before("FROM", "USING", "WHERE");
        TokenRange others = list.drop(named.size());
        List<QueryParser.Source> joined =
                others.startsWithAny("FROM", "USING") ? queries().read(others.drop(1)) : List.of();
        List<QueryParser.Source> targets = queries().sources(named);
        queries().expression(list);
        boolean takesAll = !all.has("WHERE")
                || List.of("true", "1 = 1").contains(all.following("WHERE").text());
        boolean allRows = takesAll && !all.hasAny("USING", "LIMIT", "JOIN", "TOP", "PARTITION");
        targets.forEach(
                target -> tablesMeantBy(target, joined).forEach(table -> parser.add(new Delete(table, allRows))));
        return !targets.isEmpty();
    }

    /**
     * Resolves the target of a write to tables. The target may be the alias of a joined table or, on SQL Server, a
     * common table expression.
     */
    private List<Name> tablesMeantBy(QueryParser.Source target, List<QueryParser.Source> joined) {
        List<Name> tables = joined.stream()
                .filter(source -> target.alias().isEmpty()
                        && !target.table().isQualified()
                        && source.label().equals(target.label()))
                .map(QueryParser.Source::table)
                .toList();
        Name table = tables.isEmpty() ? target.table() : tables.get(0);
        Query query = parser.is(SqlSyntax.Family.SQL_SERVER) ? common.get(table.toString()) : null;
        return query != null ? query.tables() : tables.isEmpty() ? List.of(table) : tables;
    }

    private boolean merge(TokenRange target) {
        Name table = parser.name(target.skip("ONLY"));
        queries().read(target.following("USING").before("WHEN"));
        queries().expression(target.fromAny("USING", "VALUES"));
        if (!target.has("USING")) {
            // H2's MERGE ... KEY replaces whole rows.
            if (target.has("SELECT")) {
                queries().query(target.fromAny("SELECT"));
            }
            parser.add(new Insert(table, true));
            parser.add(new Update(table, List.of(), false));
        }
        for (TokenRange then = target.following("THEN"); !then.isEmpty(); then = then.following("THEN")) {
            parser.addIf(then.starts("INSERT"), new Insert(table, true));
            parser.addIf(
                    then.starts("UPDATE"),
                    new Update(table, assignments(then.following("SET").before("WHEN")), false));
        }
        parser.addIf(target.has("DELETE"), new Delete(table, false));
        return !table.isEmpty();
    }

    private boolean truncate(TokenRange rest) {
        List<Name> tables = parser.names(rest.skip("TABLE").skip("IF", "EXISTS"));
        tables.forEach(table -> parser.add(new Truncate(table, Parser.cascades(rest))));
        return !tables.isEmpty() && !rest.starts("ALL", "TABLES") && !rest.starts("DATABASE");
    }

    private boolean copy(TokenRange rest) {
        TokenRange direction = rest.fromAny("FROM", "TO");
        if (rest.starts("(")) {
            queries().query(rest.inParentheses());
        } else {
            parser.add(direction.starts("TO") ? new Read(parser.name(rest)) : new Insert(parser.name(rest), false));
        }
        parser.addIf(direction.drop(1).starts("PROGRAM"), External.RUNS_PROGRAM);
        parser.addIf(
                direction.starts("TO") && !direction.drop(1).startsWithAny("STDOUT", "PROGRAM"), External.WRITES_FILE);
        return !direction.isEmpty();
    }

    private boolean load(TokenRange rest) {
        Name table = parser.name(rest.following("INTO", "TABLE"));
        if (!table.isEmpty()) {
            parser.add(new Insert(table, rest.before("INTO").hasAny("REPLACE", "IGNORE")));
            parser.addIf(rest.before("INTO").has("REPLACE"), new Update(table, List.of(), false));
        }
        return !table.isEmpty() || rest.starts(Token.STRING);
    }
}
