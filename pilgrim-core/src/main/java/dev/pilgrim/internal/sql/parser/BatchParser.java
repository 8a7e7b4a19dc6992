package dev.pilgrim.internal.sql.parser;

import dev.pilgrim.internal.sql.Splitter;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.SqlSyntax;
import dev.pilgrim.internal.sql.Token;
import dev.pilgrim.internal.sql.TokenRange;
import dev.pilgrim.internal.sql.Tokens;
import dev.pilgrim.internal.sql.text.TextException;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Parses a statement of a script with the option {@code batch}. It accepts only the forms in which {@code ${batch}} limits
 * every row that the statement reaches, and in which all batches together do what one statement would.
 */
public final class BatchParser {
    private static final String[] AFTER_CONDITION = {
        "RETURNING", "ORDER", "GROUP", "HAVING", "WINDOW", "ON", "FOR", "LOCK"
    };
    private static final String[] MODIFIERS = {"LOW_PRIORITY", "QUICK", "IGNORE"};
    private static final String AGGREGATES =
            "(?i)count|sum|total|avg|min|max|every|corr|median|mode|std|variance|any_value|group_concat|filter|group|\\w*agg(_\\w+)?"
                    + "|stddev\\w*|(regr|var|covar|bool|percentile|jsonb?_group)_\\w+|bit_(and|or|xor)";
    private static final String USUAL_FORM = "Write it as in UPDATE book SET ... WHERE ${batch} AND (...).";

    private final SqlStatement statement;
    private final SqlSyntax syntax;
    private final TokenRange all;
    private final Name table;

    private BatchParser(SqlStatement statement, Name table, Splitter.Lexers lexers) {
        this.statement = statement;
        this.syntax = lexers.syntax();
        this.all = TokenRange.of(Tokens.of(statement.sql(), lexers));
        this.table = table;
    }

    /** Parses the value of the option. */
    public static Name table(String option, Splitter.Lexers lexers) {
        TokenRange tokens = TokenRange.of(Tokens.of(option, lexers));
        Name name = Name.at(tokens, lexers.syntax());
        if (name.isEmpty() || name.source().size() != tokens.size()) {
            throw new TextException(
                    1, "the option batch is no name of a table.", "Write it as in batch:book or batch:shop.book.");
        }
        return name;
    }

    /** {@code setByScript} holds the columns that the script's other statements set. */
    public static BatchStatement parse(
            SqlStatement statement, Name table, Set<String> setByScript, Splitter.Lexers lexers) {
        return new BatchParser(statement, table, lexers).parse(setByScript);
    }

    /** Returns the text with a range that takes all rows. */
    public static String overAllRows(String text, Splitter.Lexers lexers) {
        TokenRange tokens = TokenRange.of(Tokens.of(text, lexers));
        List<Integer> ranges = rangesIn(tokens);
        return ranges.size() == 1
                ? cut(text, tokens.tokens(), ranges.get(0), 0, text.length()).around("1 = 1")
                : text;
    }

    private BatchStatement parse(Set<String> setByScript) {
        if (!all.startsWithAny("UPDATE", "DELETE", "INSERT")) {
            throw refusal(
                    "a batch runs only UPDATE, DELETE and INSERT ... SELECT, and this starts with "
                            + all.tokens().text(0),
                    "Move it into a script of its own.");
        }
        List<Integer> ranges = rangesIn(all);
        TokenRange condition = all.following("WHERE").before(AFTER_CONDITION);
        if (ranges.size() != 1) {
            throw refusal(
                    ranges.isEmpty()
                            ? "this has no ${batch}, so each batch would run it on all rows"
                            : "this has ${batch} more than once",
                    USUAL_FORM);
        } else if (!limits(condition, ranges.get(0)) || all.hasAny("UNION", "EXCEPT", "INTERSECT", "MINUS")) {
            throw refusal(
                    "this could reach rows outside its batch, since ${batch} is not joined by AND to the rest of its WHERE",
                    USUAL_FORM);
        } else if (all.hasAny("LIMIT", "FETCH", "OFFSET", "TOP") || all.has("OVER") || hasOuterJoin()) {
            throw refusal(
                    "LIMIT, OVER, RIGHT JOIN and FULL JOIN would give another result in batches",
                    "Remove it, or leave out the option batch.");
        }
        TokenRange tables = tables();
        Name first = Name.at(tables.skip("ONLY"), syntax);
        if (!isTheTable(first)) {
            throw refusal(
                    "its first table is not " + table + ", which the option batch names",
                    "Name the same table in both places.");
        }
        TokenRange label = labelOf(tables.skip("ONLY"), first);
        List<Operation> operations = Parser.parse(all.tokens(), syntax);
        Set<String> assigned = all.starts("UPDATE") ? assigned(label) : Set.of();
        List<Name> sources = operations.stream()
                .flatMap(operation ->
                        operation instanceof Operation.Read read ? Stream.of(read.table()) : Stream.empty())
                .toList();
        if (all.starts("INSERT")) {
            checkInsert(operations);
        } else {
            checkTarget(label);
        }
        boolean readsOtherRows = joinsTheTable(tables.skip("ONLY").afterName())
                || sources.stream().filter(this::isTheTable).count() > (all.starts("INSERT") ? 1 : 0);
        TokenRange result = resultInOtherRow(
                label, Stream.concat(assigned.stream(), setByScript.stream()).collect(Collectors.toSet()));
        if (readsOtherRows && result != null) {
            throw refusal(
                    "it may read " + result.written()
                            + " in rows outside its batch, where earlier batches have changed it",
                    "If it means the row's own value, write " + label.written() + "." + Name.partAt(result, syntax)
                            + ". Otherwise copy the values to another table first.");
        }
        String sql = statement.sql();
        int range = ranges.get(0);
        BatchStatement.Cut where =
                cut(sql, all.tokens(), range, all.tokens().offset(condition.from()), endOf(condition));
        return new BatchStatement(
                statement,
                first,
                label.written(),
                assigned,
                cut(sql, all.tokens(), range, 0, sql.length()),
                tables.hasAny(",", "JOIN", "STRAIGHT_JOIN")
                        ? new BatchStatement.Cut(tables.written() + " WHERE " + where.before(), where.after())
                        : null,
                readsOtherRows,
                result == null ? List.of() : sources);
    }

    /** Returns the index of the first token of each {@code ${batch}}. One in a string or a comment is not a token. */
    private static List<Integer> rangesIn(TokenRange range) {
        Tokens tokens = range.tokens();
        return IntStream.range(range.from(), range.to())
                .filter(i -> tokens.joined(i, i + 4).equals("${batch}"))
                .boxed()
                .toList();
    }

    private static BatchStatement.Cut cut(String sql, Tokens tokens, int range, int from, int to) {
        return new BatchStatement.Cut(
                sql.substring(from, tokens.offset(range)), sql.substring(tokens.offset(range + 3) + 1, to));
    }

    private int endOf(TokenRange range) {
        return all.tokens().offset(range.to() - 1)
                + all.tokens().text(range.to() - 1).length();
    }

    /** Whether the condition can hold only where the range holds. */
    private boolean limits(TokenRange condition, int range) {
        if (condition.from() == range && condition.size() == 4) {
            return true;
        } else if (condition.starts("(") && condition.next().isEmpty()) {
            return !QueryParser.startsQuery(condition) && limits(condition.inParentheses(), range);
        }
        int start = condition.from();
        int openCases = 0;
        boolean inBetween = false;
        TokenRange part = null;
        for (TokenRange rest = condition; !rest.isEmpty(); rest = rest.next()) {
            openCases += rest.starts("CASE") ? 1 : rest.starts("END") && openCases > 0 ? -1 : 0;
            if (openCases > 0) {
                continue;
            } else if (rest.startsWithAny("OR", "XOR")
                    || (syntax.is(SqlSyntax.Family.MYSQL) && rest.starts("|", "|"))) {
                return false;
            } else if (rest.starts("AND") && !inBetween) {
                part = start <= range && range < rest.from() ? new TokenRange(all.tokens(), start, rest.from()) : part;
                start = rest.from() + 1;
            }
            inBetween = rest.starts("BETWEEN") || (inBetween && !rest.starts("AND"));
        }
        part = start > condition.from() && start <= range ? new TokenRange(all.tokens(), start, condition.to()) : part;
        return part != null && limits(part, range);
    }

    private boolean hasOuterJoin() {
        return Stream.of("RIGHT", "FULL").anyMatch(side -> all.has(side, "JOIN") || all.has(side, "OUTER"));
    }

    /** Returns the list of tables whose first one the range is about. */
    private TokenRange tables() {
        if (all.starts("UPDATE")) {
            return (all.drop(1).starts("OR") ? all.drop(3) : all.drop(1).skipAny(MODIFIERS)).before("SET");
        }
        // The FROM of IS DISTINCT FROM starts no list of tables.
        TokenRange from = all.following("FROM");
        while (all.tokens().is(from.from() - 2, "DISTINCT") && !from.isEmpty()) {
            from = from.following("FROM");
        }
        return syntax.is(SqlSyntax.Family.MYSQL)
                        && all.starts("DELETE")
                        && from.before("JOIN", "WHERE").has("USING")
                ? from.following("USING").before("WHERE")
                : from.before("WHERE");
    }

    private boolean isTheTable(Name name) {
        return name.name().equals(table.name())
                && (!name.isQualified() || !table.isQualified() || name.schema().equals(table.schema()));
    }

    private TokenRange labelOf(TokenRange tables, Name first) {
        TokenRange rest = tables.drop(first.source().size());
        TokenRange alias = (rest.starts("PARTITION") ? rest.drop(1).next() : rest)
                .skip("*")
                .skip("AS");
        TokenRange label = Name.startsAt(alias) && !alias.startsWithAny(QueryParser.NO_ALIAS)
                ? alias
                : first.source().drop(first.source().size() - 1);
        return label.upTo(label.drop(1));
    }

    private List<TokenRange> targets() {
        return all.following("SET").before("WHERE", "FROM").items().stream()
                .flatMap(item -> item.starts("(") ? item.inParentheses().items().stream() : Stream.of(item))
                .map(item -> item.upTo(item.afterName()))
                .toList();
    }

    private Set<String> assigned(TokenRange label) {
        Set<String> columns = new LinkedHashSet<>();
        for (TokenRange target : targets()) {
            // On PostgreSQL a.b is a field of the column a.
            boolean isQualified = target.size() > 1 && !syntax.is(SqlSyntax.Family.POSTGRES);
            if (isQualified
                    && !Name.at(target, syntax)
                            .schema()
                            .equals(Name.at(label, syntax).name())) {
                throw refusal(
                        "it sets " + target.written() + ", which is outside its batch",
                        "Set only columns of " + table + ".");
            }
            columns.add(Name.partAt(isQualified ? target : target.upTo(target.drop(1)), syntax));
        }
        return columns;
    }

    private void checkTarget(TokenRange label) {
        TokenRange named = all.drop(1).skipAny(MODIFIERS);
        named = named.starts("FROM") && named.before("JOIN", "WHERE").has("USING") && syntax.is(SqlSyntax.Family.MYSQL)
                ? named.drop(1).before("USING")
                : named.before("FROM");
        if (all.starts("DELETE")
                && !named.isEmpty()
                && (named.has(",")
                        || !Name.at(named, syntax)
                                .name()
                                .equals(Name.at(label, syntax).name()))) {
            throw refusal(
                    "it deletes from " + named.written() + ", which is outside its batch",
                    "Delete only from " + table + ".");
        } else if (all.drop(1).starts("OR", "REPLACE")) {
            throw refusal("OR REPLACE may delete rows outside its batch", "Remove it.");
        }
    }

    /** Returns the first use of an assigned column that may not mean the row's own value, or null. */
    private @Nullable TokenRange resultInOtherRow(TokenRange label, Set<String> assigned) {
        Set<Integer> own = targets().stream().map(TokenRange::from).collect(Collectors.toSet());
        for (TokenRange rest = all; !rest.isEmpty(); rest = rest.afterName()) {
            TokenRange name = rest.upTo(rest.afterName());
            if (!own.contains(rest.from())
                    && !rest.starts(Token.STRING)
                    && assigned.contains(Name.partAt(name, syntax))
                    && !Name.at(name, syntax)
                            .schema()
                            .equals(Name.at(label, syntax).name())) {
                return name;
            }
        }
        return null;
    }

    private boolean joinsTheTable(TokenRange tables) {
        return new Expression(tables, syntax)
                .names().stream()
                        .anyMatch(name -> isTheTable(name)
                                && !all.tokens().is(name.source().from() - 1, "."));
    }

    private void checkInsert(List<Operation> operations) {
        boolean merges = operations.stream()
                .anyMatch(operation -> operation instanceof Operation.Update update
                        && update.assignments().stream()
                                .anyMatch(change ->
                                        !isInsertedValue(change.value().tokens())));
        for (Operation operation : operations) {
            if (operation instanceof Operation.Insert insert && isTheTable(insert.table())) {
                throw refusal(
                        "it inserts into " + table + ", where a later batch could meet the new rows",
                        "Insert into another table.");
            } else if (operation instanceof Operation.Insert insert
                    && ((all.has("SELECT", "DISTINCT") && !insert.maySkip()) || (!merges && isGrouped()))) {
                throw refusal(
                        "each batch would insert its own row for a group",
                        "Add each batch's part to the row that exists, as in ON CONFLICT (k) DO UPDATE SET n = total.n + excluded.n. DISTINCT needs only DO NOTHING or IGNORE.");
            }
        }
    }

    /** Whether the value is just that of the new row, as {@code excluded.n} or {@code VALUES(n)} is. */
    private static boolean isInsertedValue(TokenRange value) {
        return (value.size() == 3 && value.drop(1).starts("."))
                || (value.size() == 4 && value.startsWithAny("VALUES", "VALUE"));
    }

    private boolean isGrouped() {
        boolean aggregates = all.has("GROUP", "BY") || all.has("HAVING");
        TokenRange items = all.following("SELECT").before("FROM");
        for (TokenRange rest = items;
                !rest.isEmpty();
                rest = QueryParser.startsQuery(rest) ? rest.next() : rest.drop(1)) {
            aggregates |=
                    rest.drop(1).starts("(") && all.tokens().text(rest.from()).matches(AGGREGATES);
        }
        return aggregates;
    }

    private TextException refusal(String problem, String advice) {
        return new TextException(statement.line(), problem + ".", advice);
    }
}
