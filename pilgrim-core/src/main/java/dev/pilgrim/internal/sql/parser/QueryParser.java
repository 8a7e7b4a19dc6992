package dev.pilgrim.internal.sql.parser;

import dev.pilgrim.internal.sql.SqlSyntax;
import dev.pilgrim.internal.sql.Token;
import dev.pilgrim.internal.sql.TokenRange;
import dev.pilgrim.internal.sql.Tokens;
import dev.pilgrim.internal.sql.parser.Operation.Assign;
import dev.pilgrim.internal.sql.parser.Operation.Call;
import dev.pilgrim.internal.sql.parser.Operation.Create;
import dev.pilgrim.internal.sql.parser.Operation.External;
import dev.pilgrim.internal.sql.parser.Operation.Maintain;
import dev.pilgrim.internal.sql.parser.Operation.OnExisting;
import dev.pilgrim.internal.sql.parser.Operation.Read;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Parses queries and expressions to find the tables that they read and the routines that they call.
 *
 * @param common the common table expressions of the enclosing WITH clauses, by name
 */
record QueryParser(Parser parser, Map<String, Query> common) {
    private static final String[] QUERIES = {"SELECT", "WITH", "VALUES", "TABLE", "PERFORM"};
    private static final String[] WRITES = {"INSERT", "UPDATE", "DELETE", "MERGE"};
    private static final String[] SET_OPERATORS = {"UNION", "EXCEPT", "INTERSECT", "MINUS"};
    private static final String[] FILTERS = {
        "WHERE",
        "GROUP",
        "HAVING",
        "LIMIT",
        "OFFSET",
        "FETCH",
        "QUALIFY",
        "TABLESAMPLE",
        "SAMPLE",
        "PARTITION",
        "CONNECT"
    };
    private static final String[] AFTER_TABLES = {
        "WHERE",
        "GROUP",
        "HAVING",
        "ORDER",
        "LIMIT",
        "OFFSET",
        "FETCH",
        "WINDOW",
        "RETURNING",
        "INTO",
        "SET",
        "UNION",
        "EXCEPT",
        "INTERSECT",
        "MINUS",
        "DUPLICATE",
        "CONFLICT"
    };
    static final String[] NO_ALIAS = {
        "ON",
        "USING",
        "JOIN",
        "INNER",
        "LEFT",
        "RIGHT",
        "FULL",
        "CROSS",
        "NATURAL",
        "STRAIGHT_JOIN",
        "WITH",
        "USE",
        "FORCE",
        "IGNORE",
        "FOR",
        "FROM",
        "TABLESAMPLE"
    };

    /** A table in a FROM clause. The alias is "" if there is none. */
    record Source(Name table, String alias) {
        String label() {
            return alias.isEmpty() ? table.name() : alias;
        }
    }

    static boolean startsQuery(TokenRange range) {
        return range.startsWithAny(QUERIES) || (range.starts("(") && startsQuery(range.drop(1)));
    }

    /** Parses a query that is a whole command. */
    void statement(TokenRange all) {
        TokenRange call = all.drop(1).skip("*", "FROM");
        if (all.startsWithAny("SELECT", "PERFORM") && isOneCall(call.before("AS"))) {
            call(call, Call.Form.ALONE);
            expression(call.inParentheses());
            return;
        }
        Query query = query(all);
        TokenRange into = all.following("INTO");
        if (into.startsWithAny("OUTFILE", "DUMPFILE")) {
            parser.add(External.WRITES_FILE);
        } else if (parser.is(SqlSyntax.Family.SQL_SERVER)
                || (parser.is(SqlSyntax.Family.POSTGRES) && !parser.inBlock)) {
            Name table = parser.name(into.skipAny("TEMP", "TEMPORARY", "UNLOGGED", "TABLE"));
            parser.addIf(
                    !table.isEmpty() && !all.before("INTO").hasAny(WRITES),
                    new Create(
                            ObjectKind.TABLE,
                            table,
                            OnExisting.FAIL,
                            into.startsWithAny("TEMP", "TEMPORARY")
                                    || table.name().startsWith("#"),
                            new Definition.Table(List.of(), List.of(), null, List.of(), query, TableOptions.NONE)));
        } else if (!all.before("INTO").hasAny(WRITES)) {
            assignInto(all, query.items());
        }
    }

    static boolean isOneCall(TokenRange range) {
        return Expression.startsCall(range) && range.afterName().next().isEmpty();
    }

    /** Assigns the items of the select list to the variables after INTO. */
    void assignInto(TokenRange all, List<Query.Item> items) {
        TokenRange list = all.following("INTO").skip("STRICT").before("FROM", "USING", "WHERE");
        List<TokenRange> variables = list.isEmpty() ? List.of() : list.items();
        for (int i = 0; i < variables.size(); i++) {
            assign(
                    parser.variable(variables.get(i)),
                    variables.size() == 1 || i >= items.size()
                            ? items.stream().skip(i).toList()
                            : items.subList(i, i + 1));
        }
    }

    /**
     * Assigns the first item to the variable. Also assigns each item to a field, since the variable may be a record.
     */
    void assign(String variable, List<Query.Item> items) {
        parser.add(new Assign(variable, items.isEmpty() ? null : items.get(0).value()));
        items.forEach(item -> parser.addIf(
                !variable.startsWith("@") && !item.name().isEmpty(),
                new Assign(variable + "." + item.name(), item.value())));
    }

    Query query(TokenRange all) {
        if (all.starts("WITH")) {
            return with(all.drop(1).skip("RECURSIVE"));
        } else if (all.starts("(") && all.next().isEmpty()) {
            return query(all.inParentheses());
        } else if (all.startsWithAny(WRITES)) {
            new WriteParser(parser, common).command(all);
            return Query.UNKNOWN;
        }
        List<Name> tables = new ArrayList<>();
        List<Source> sources = List.of();
        for (TokenRange rest = all;
                !rest.isEmpty();
                rest = rest.fromAny(SET_OPERATORS).drop(1).skipAny("ALL", "DISTINCT")) {
            sources = read(tableList(rest.before(SET_OPERATORS)));
            sources.forEach(source -> tables.add(source.table()));
        }
        expression(all.starts("(") ? all : all.drop(1));
        boolean isOneSelect = all.startsWithAny("SELECT", "TABLE") && !all.hasAny(SET_OPERATORS);
        Source first = sources.isEmpty() ? null : sources.get(0);
        boolean isFiltered = IntStream.range(all.from(), all.to())
                .anyMatch(i -> all.tokens().isAny(i, "NOT", "EXCEPT", "MINUS", "HAVING")
                        || all.tokens().follow(i, "IS", "NULL")
                        || all.tokens().is(i, "COUNT"));
        return new Query(
                isOneSelect ? items(all, first) : List.of(),
                tables,
                isOneSelect
                                && first != null
                                && !common.containsKey(first.table().toString())
                                && givesEachRow(all, first)
                        ? first.table()
                        : null,
                isFiltered);
    }

    private Query with(TokenRange list) {
        Map<String, Query> named = new HashMap<>(common);
        QueryParser inner = new QueryParser(parser, named);
        TokenRange rest = list;
        while (true) {
            String name = parser.name(rest).name();
            TokenRange body = rest.following("AS").skipAny("NOT", "MATERIALIZED");
            // Only with RECURSIVE can a query refer to itself. Otherwise its name, used inside it, means a table.
            if (list.tokens().is(list.from() - 1, "RECURSIVE")) {
                named.put(name, Query.UNKNOWN);
            }
            named.put(name, inner.query(body.inParentheses()));
            rest = body.next();
            rest = rest.startsWithAny("SEARCH", "CYCLE")
                    ? rest.following("SET").fromAny(",", "SELECT", "INSERT", "UPDATE", "DELETE")
                    : rest;
            if (!rest.starts(",")) {
                return inner.query(rest);
            }
            rest = rest.drop(1);
        }
    }

    /** Returns the tokens after the FROM of one SELECT. The FROM in IS DISTINCT FROM is skipped. */
    static TokenRange tableList(TokenRange select) {
        TokenRange from = select.starts("TABLE") ? select : select.fromAny("FROM");
        while (!from.isEmpty() && from.tokens().is(from.from() - 1, "DISTINCT")) {
            from = from.drop(1).fromAny("FROM");
        }
        return from.drop(1);
    }

    private static boolean givesEachRow(TokenRange select, Source first) {
        TokenRange from = tableList(select).before("ORDER");
        for (TokenRange join = from.fromAny("JOIN");
                !join.isEmpty();
                join = join.drop(1).fromAny("JOIN")) {
            Tokens tokens = join.tokens();
            if (!tokens.is(join.from() - (tokens.is(join.from() - 1, "OUTER") ? 2 : 1), "LEFT")) {
                return false;
            }
        }
        return first.table().source().from() == from.from()
                && !select.drop(1).startsWithAny("DISTINCT", "DISTINCTROW", "TOP")
                && !select.hasAny(FILTERS)
                && !from.hasAny(",", "STRAIGHT_JOIN", "APPLY", "FOR")
                && !select.has("NO", "DATA");
    }

    private List<Query.Item> items(TokenRange select, @Nullable Source source) {
        if (select.starts("TABLE")) {
            return List.of(new Query.Item(parser.expression(select), "*", true));
        }
        List<Query.Item> items = new ArrayList<>();
        TokenRange list = select.drop(1).skipAny("ALL", "DISTINCT");
        for (TokenRange item : (list.starts("TOP") ? list.drop(1).next() : list)
                .before("FROM", "INTO", "WHERE")
                .items()) {
            TokenRange last = item.drop(Math.max(item.size() - 1, 0));
            TokenRange beforeLast = item.drop(Math.max(item.size() - 2, 0));
            boolean hasAlias = item.size() > 1
                    && Name.startsAt(last)
                    && !last.starts("END")
                    && !last.starts(Token.STRING)
                    && (beforeLast.starts(")") || !beforeLast.starts(Token.SYMBOL));
            Expression value =
                    parser.expression(hasAlias ? item.upTo(beforeLast.starts("AS") ? beforeLast : last) : item);
            String qualifier = last.starts("*")
                    ? parser.name(item).name()
                    : value.names().stream()
                            .map(Name::schema)
                            .filter(name -> !name.isEmpty())
                            .findFirst()
                            .orElse("");
            items.add(new Query.Item(
                    value,
                    hasAlias ? parser.partName(last) : last.starts("*") ? "*" : value.copiedColumn(),
                    qualifier.isEmpty() || (source != null && qualifier.equals(source.label()))));
            // On SQL Server, SELECT @name = value sets a variable.
            parser.addIf(
                    item.name().startsWith("@") && item.drop(1).skip("+").starts("="),
                    new Assign(parser.variable(item), parser.expression(item.following("="))));
        }
        return items;
    }

    /** Parses a list of tables, and records a read of each table. */
    List<Source> read(TokenRange list) {
        List<Source> sources = sources(list);
        sources.forEach(
                source -> parser.addIf(!common.containsKey(source.table().toString()), new Read(source.table())));
        return sources;
    }

    /**
     * Returns the tables of a list with commas and joins. {@link #expression} handles the subqueries and functions in
     * the list.
     */
    List<Source> sources(TokenRange list) {
        List<Source> sources = new ArrayList<>();
        for (TokenRange rest = upToClause(list);
                !rest.isEmpty();
                rest = rest.fromAny(",", "JOIN", "STRAIGHT_JOIN").drop(1)) {
            TokenRange item = rest.skipAny("ONLY", "LATERAL");
            Name table = parser.name(item);
            TokenRange after = item.drop(table.source().size());
            if (item.starts("(") && !startsQuery(item)) {
                sources.addAll(sources(item.inParentheses()));
            } else if (!table.isEmpty() && !after.starts("(") && !item.starts("ROWS", "FROM")) {
                TokenRange alias = (after.starts("PARTITION") ? after.drop(1).next() : after)
                        .skip("*")
                        .skip("AS");
                sources.add(new Source(
                        table,
                        alias.startsWithAny(NO_ALIAS) ? "" : parser.name(alias).name()));
            }
        }
        return sources;
    }

    /**
     * Returns the table list up to the next clause. A keyword after FOR, in MySQL's index hints, starts none.
     */
    private static TokenRange upToClause(TokenRange list) {
        TokenRange end = list.fromAny(AFTER_TABLES);
        while (!end.isEmpty() && end.tokens().is(end.from() - 1, "FOR")) {
            end = end.drop(1).fromAny(AFTER_TABLES);
        }
        return list.upTo(end);
    }

    /** Finds the subqueries and the calls in any tokens. */
    void expression(TokenRange range) {
        TokenRange rest = range;
        while (!rest.isEmpty()) {
            if (rest.starts("(") && rest.drop(1).startsWithAny(QUERIES)) {
                query(rest.inParentheses());
                rest = rest.next();
                continue;
            } else if (rest.starts("NEXT", "VALUE", "FOR")) {
                parser.add(new Maintain(Maintain.Task.NEXT_VALUE, parser.name(rest.drop(3)), false));
            } else if (rest.starts("@") && rest.drop(2).starts(":", "=")) {
                parser.add(new Assign(
                        parser.variable(rest), parser.expression(rest.drop(4).before(",", ")", "FROM"))));
            } else if (Expression.startsCall(rest)) {
                call(rest, Call.Form.IN_EXPRESSION);
            } else if (rest.drop(1).starts(".") && rest.name().equals("nextval")) {
                parser.add(new Maintain(
                        Maintain.Task.NEXT_VALUE,
                        parser.name(
                                rest.upTo(rest.drop(rest.upTo(rest.afterName()).size() - 2))),
                        false));
            }
            rest = rest.afterName();
        }
    }

    private void call(TokenRange call, Call.Form form) {
        TokenRange list = call.inParentheses();
        List<TokenRange> arguments = list.isEmpty() ? List.of() : list.items();
        if (call.name().equals("set_config") && arguments.size() == 3) {
            new SettingParser(parser).setConfig(arguments);
        } else if (call.startsWithAny("NEXTVAL", "SETVAL") && !parser.is(SqlSyntax.Family.POSTGRES)) {
            parser.add(new Maintain(Maintain.Task.NEXT_VALUE, parser.name(list), false));
        } else {
            parser.add(new Call(
                    parser.name(call),
                    arguments.stream().map(parser::expression).toList(),
                    form));
        }
    }
}
