package dev.pilgrim.internal.sql.parser;

import dev.pilgrim.internal.sql.SqlSyntax;
import dev.pilgrim.internal.sql.TokenRange;
import dev.pilgrim.internal.sql.Tokens;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/** Parses the definition of a table: its columns, its constraints and its options. */
record TableParser(Parser parser) {
    private static final String[] CONSTRAINTS = {
        "CONSTRAINT", "PRIMARY", "UNIQUE", "FOREIGN", "CHECK", "FULLTEXT", "SPATIAL", "NOT"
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
        "KEY",
        "IDENTITY"
    };
    private static final Set<String> REMOTE_ENGINES = Set.of("federated", "federatedx", "connect", "spider");
    private static final Set<String> DISCARDING_ENGINES = Set.of("blackhole", "memory", "heap", "null");
    private static final Pattern COMMON_TYPE =
            Pattern.compile("text|varchar|character|(big|small)?int|integer|uuid|jsonb?|bytea|bool(ean)?");

    /** Parses what follows the table's name. */
    Definition.Table table(TokenRange rest, TokenRange modifiers) {
        boolean hasList = rest.starts("(") && !QueryParser.startsQuery(rest);
        TokenRange list = hasList ? rest.inParentheses() : rest.upTo(rest);
        TokenRange after = hasList ? rest.next() : rest;
        TokenRange select = QueryParser.startsQuery(after) && !after.starts("WITH")
                ? after
                : after.fromAny("AS", "SELECT").skip("AS");
        TokenRange options = after.upTo(select);
        List<ColumnDefinition> columns = new ArrayList<>();
        List<Constraint> constraints = new ArrayList<>();
        Name like = after.starts("LIKE") ? parser.name(after.drop(1)) : null;
        for (TokenRange item : list.isEmpty() ? List.<TokenRange>of() : list.items()) {
            if (item.starts("LIKE")) {
                like = parser.name(item.drop(1));
            } else if (isColumn(item)) {
                columns.add(column(item));
            } else {
                constraints.add(constraint(item));
            }
        }
        List<Name> parents = options.starts("PARTITION", "OF")
                ? List.of(parser.name(options.drop(2)))
                : parser.names(options.following("INHERITS").inParentheses());
        TokenRange withoutData = select.upTo(select.drop(select.size() - 2));
        Query query = select.isEmpty()
                ? null
                : parser.queries().query(select.drop(withoutData.size()).starts("WITH", "DATA") ? withoutData : select);
        boolean skipsRows =
                list.has("ON", "CONFLICT") || options.hasAny("IGNORE", "REPLACE") || options.has("COMMIT", "DELETE");
        return new Definition.Table(
                columns,
                constraints,
                like,
                parents,
                query,
                options(options, modifiers.has("LINKED") && !rest.has("READONLY"), skipsRows));
    }

    TableOptions options(TokenRange options, boolean isLinked, boolean skipsRows) {
        String engine = options.valueOf("ENGINE");
        return new TableOptions(
                engine,
                charsetIn(options),
                options.valueOf("COLLATE"),
                parser.partName(options.following("PARTITION", "BY").inParentheses()),
                parser.names(options.following("UNION").inParentheses()),
                isLinked || REMOTE_ENGINES.contains(engine),
                skipsRows || DISCARDING_ENGINES.contains(engine),
                options.has("COMMIT", "DROP"));
    }

    /** Returns the character set that the tokens name directly or through a collation, or "". */
    private static String charsetIn(TokenRange range) {
        String named = range.valueOf("CHARACTER", "SET") + range.valueOf("CHARSET");
        return (named.isEmpty() ? range.valueOf("COLLATE").split("_", 2)[0] : named).replaceFirst("^utf8$", "utf8mb3");
    }

    /**
     * Whether a list item, or the tokens after the verb of an action, refer to a column. Keywords such as KEY or INDEX
     * may also be column names.
     */
    boolean isColumn(TokenRange item) {
        TokenRange rest = item.drop(1);
        if (item.startsWithAny("INDEX", "KEY", "PARTITION") && parser.is(SqlSyntax.Family.MYSQL)) {
            return false;
        } else if (item.startsWithAny("FULLTEXT", "SPATIAL")) {
            return !parser.is(SqlSyntax.Family.MYSQL) && !rest.startsWithAny("INDEX", "KEY");
        } else if (item.startsWithAny("INDEX", "KEY", "EXCLUDE", "PARTITION") && parser.is(SqlSyntax.Family.POSTGRES)) {
            return !item.starts("EXCLUDE", "(") && !item.starts("EXCLUDE", "USING");
        } else if (item.startsWithAny("INDEX", "KEY", "EXCLUDE", "PARTITION")) {
            return rest.isEmpty()
                    || rest.startsWithAny("TYPE", "SET", "DROP", "TO", "CASCADE")
                    || rest.inParentheses().name().matches("\\d+")
                    || (COMMON_TYPE.matcher(rest.name()).matches()
                            && !rest.before("DEFAULT", "CHECK", "REFERENCES").has("("));
        }
        return !item.isEmpty()
                && !item.startsWithAny(CONSTRAINTS)
                && !item.starts("PERIOD", "FOR")
                && !item.starts("SYSTEM", "VERSIONING")
                && !item.starts("VECTOR", "INDEX");
    }

    ColumnType type(TokenRange definition) {
        return new ColumnType(
                definition.before(AFTER_TYPE).text().replaceFirst(" character set \\S+$", ""),
                parser.name(definition),
                charsetIn(definition),
                definition.valueOf("COLLATE"));
    }

    ColumnDefinition column(TokenRange definition) {
        String name = parser.partName(definition);
        TokenRange rest = definition.afterName();
        ColumnType type = type(rest);
        boolean isNumbered = type.text().matches("(small|big)?serial\\d?") || rest.hasAny("AUTO_INCREMENT", "IDENTITY");
        List<Constraint> constraints = new ArrayList<>();
        Expression defaultValue = null;
        for (TokenRange clause = rest; !clause.isEmpty(); clause = clause.next()) {
            Tokens tokens = clause.tokens();
            if (clause.starts("DEFAULT") && !tokens.isAny(clause.from() - 1, "BY", "SET")) {
                defaultValue = run(clause.drop(1).upTo(clause.drop(1).next().fromAny(AFTER_TYPE)));
            } else if (clause.startsWithAny("PRIMARY", "UNIQUE", "CHECK", "REFERENCES")) {
                boolean isNamed = tokens.is(clause.from() - 2, "CONSTRAINT");
                constraints.add(new Constraint(
                        clause.starts("REFERENCES") ? Constraint.Kind.FOREIGN_KEY : kindOf(clause.upTo(clause.drop(1))),
                        isNamed ? parser.partName(new TokenRange(tokens, clause.from() - 1, clause.from())) : "",
                        List.of(new Constraint.Part(name, null)),
                        clause.starts("CHECK") ? run(clause.inParentheses()) : null,
                        !rest.has("NOT", "ENFORCED"),
                        false,
                        null,
                        clause.starts("REFERENCES") ? reference(clause) : null));
            }
        }
        return new ColumnDefinition(
                name,
                type,
                isNumbered || rest.has("NOT", "NULL") || rest.has("PRIMARY", "KEY"),
                isNumbered,
                defaultValue,
                rest.has("AS", "(") ? run(rest.following("AS").inParentheses()) : null,
                rest.hasAny("STORED", "PERSISTENT"),
                constraints,
                rest.has("AFTER") ? parser.partName(rest.following("AFTER")) : rest.has("FIRST") ? "" : null);
    }

    /** Parses an expression that the server may evaluate for each row, and records its calls. */
    Expression run(TokenRange expression) {
        parser.queries().expression(expression);
        return parser.expression(expression);
    }

    Constraint constraint(TokenRange item) {
        TokenRange named = item.skip("CONSTRAINT").skip("IF", "NOT", "EXISTS");
        boolean hasName = item.starts("CONSTRAINT")
                && (!named.startsWithAny(CONSTRAINTS) || parser.is(SqlSyntax.Family.POSTGRES));
        TokenRange definition = named.drop(hasName ? 1 : 0);
        TokenRange indexName = definition
                .skipAny("PRIMARY", "UNIQUE", "FOREIGN", "FULLTEXT", "SPATIAL", "KEY", "INDEX")
                .skip("IF", "NOT", "EXISTS");
        boolean isIndexNamed = indexName.from() > definition.from()
                && !indexName.startsWithAny("USING", "NULLS", "CLUSTERED", "NONCLUSTERED");
        return key(
                definition.upTo(definition.drop(1)),
                hasName ? parser.partName(named) : isIndexNamed ? parser.partName(indexName) : "",
                definition);
    }

    /**
     * Parses a constraint or an index.
     *
     * @param words the keywords that give the kind
     * @param rest tokens whose first parentheses hold the columns or the condition
     */
    Constraint key(TokenRange words, String name, TokenRange rest) {
        Constraint.Kind kind = kindOf(words);
        List<Constraint.Part> parts = new ArrayList<>();
        TokenRange list = kind == Constraint.Kind.NOT_NULL ? rest.drop(2) : rest.inParentheses();
        for (TokenRange part : list.isEmpty() || kind == Constraint.Kind.CHECK ? List.<TokenRange>of() : list.items()) {
            parts.add(new Constraint.Part(parser.partName(part), part.has("(") ? parser.expression(part) : null));
        }
        TokenRange condition = kind == Constraint.Kind.CHECK ? list : rest.following("WHERE");
        return new Constraint(
                kind,
                name,
                parts,
                condition.isEmpty() ? null : run(condition),
                !rest.has("NOT", "VALID") && !rest.has("NOT", "ENFORCED"),
                rest.has("HASH"),
                list.isEmpty() && rest.has("USING", "INDEX") ? parser.name(rest.following("USING", "INDEX")) : null,
                rest.has("REFERENCES") ? reference(rest) : null);
    }

    static Constraint.Kind kindOf(TokenRange words) {
        return switch (words.skip("OR", "REPLACE").keyword()) {
            case "PRIMARY" -> Constraint.Kind.PRIMARY_KEY;
            case "UNIQUE" -> Constraint.Kind.UNIQUE;
            case "FULLTEXT" -> Constraint.Kind.FULLTEXT;
            case "SPATIAL" -> Constraint.Kind.SPATIAL;
            case "FOREIGN" -> Constraint.Kind.FOREIGN_KEY;
            case "CHECK" -> Constraint.Kind.CHECK;
            case "NOT" -> Constraint.Kind.NOT_NULL;
            case "EXCLUDE" -> Constraint.Kind.EXCLUSION;
            case "PERIOD", "SYSTEM", "CONSTRAINT", "DEFAULT" -> Constraint.Kind.OTHER;
            default -> Constraint.Kind.INDEX;
        };
    }

    private Constraint.Reference reference(TokenRange key) {
        return new Constraint.Reference(
                parser.name(key.following("REFERENCES")),
                key.following("ON", "DELETE").startsWithAny("CASCADE", "SET"));
    }
}
