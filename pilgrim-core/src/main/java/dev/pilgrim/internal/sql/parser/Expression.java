package dev.pilgrim.internal.sql.parser;

import dev.pilgrim.internal.sql.SqlSyntax;
import dev.pilgrim.internal.sql.Token;
import dev.pilgrim.internal.sql.TokenRange;
import dev.pilgrim.internal.sql.Tokens;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An expression, or other tokens that the parser keeps unparsed. */
public record Expression(TokenRange tokens, SqlSyntax syntax) {
    private static final String[] OPERATORS = {"*", "/", "+", "-", "|"};
    private static final String[] NO_FUNCTIONS = {
        "VALUES",
        "VALUE",
        "IN",
        "AND",
        "OR",
        "NOT",
        "EXISTS",
        "ANY",
        "ALL",
        "SOME",
        "AS",
        "ON",
        "USING",
        "FROM",
        "JOIN",
        "WHERE",
        "SELECT",
        "WHEN",
        "THEN",
        "ELSE",
        "OVER",
        "FILTER",
        "BY",
        "SET",
        "ROW",
        "ARRAY",
        "CAST",
        "CONFLICT",
        "RETURN",
        "LATERAL",
        "UNION",
        "EXCEPT",
        "INTERSECT",
        "DISTINCT",
        "KEY",
        "ZONE",
        "VARYING"
    };

    public Expression part(TokenRange other) {
        return new Expression(other, syntax);
    }

    /** Returns the normalised text; see {@link TokenRange#text}. */
    public String text() {
        return tokens.text();
    }

    /** Returns what follows the WHERE of a command. */
    public Expression condition() {
        return part(tokens.following("WHERE"));
    }

    public boolean shiftsTimeZone() {
        return tokens.has("AT", "TIME");
    }

    public boolean isNull() {
        return tokens.size() == 1 && tokens.starts("NULL");
    }

    public boolean startsWithBracket() {
        return tokens.starts("(");
    }

    /** Returns the expression without enclosing parentheses. */
    public Expression unbracketed() {
        return tokens.starts("(") && tokens.next().isEmpty()
                ? part(tokens.inParentheses()).unbracketed()
                : this;
    }

    /** Returns every word and quoted name as a possible column name. Most of the results are keywords or functions. */
    public Set<String> columns() {
        Set<String> columns = new LinkedHashSet<>();
        for (TokenRange rest = tokens; !rest.isEmpty(); rest = rest.drop(1)) {
            if (rest.starts(Token.WORD) || rest.starts(Token.QUOTED_NAME)) {
                columns.add(Name.partAt(rest.upTo(rest.drop(1)), syntax));
            }
        }
        return columns;
    }

    /** Returns every word, quoted name and string as a possible object name. */
    public List<Name> names() {
        List<Name> names = new ArrayList<>();
        for (TokenRange rest = tokens; !rest.isEmpty(); rest = rest.afterName()) {
            if (Name.startsAt(rest)) {
                names.add(Name.at(rest, syntax));
            }
        }
        return names;
    }

    /** Whether a query takes all columns of the table: with a star, with TABLE, or by using its name or alias as a value. */
    public boolean takesWholeRowsOf(Name table) {
        TokenRange after = table.source().isEmpty()
                ? table.source()
                : new TokenRange(
                                table.source().tokens(),
                                table.source().to(),
                                table.source().tokens().size())
                        .skip("AS");
        String label = Name.startsAt(after) && !after.startsWithAny(QueryParser.NO_ALIAS)
                ? Name.at(after, syntax).name()
                : table.name();
        Tokens all = tokens.tokens();
        return IntStream.range(tokens.from() + 1, tokens.to())
                        .anyMatch(i -> all.is(i, "*")
                                && Stream.of("SELECT", "DISTINCT", "ALL", ",", ".")
                                        .anyMatch(word -> all.is(i - 1, word)))
                || all.is(table.source().from() - 1, "TABLE")
                || names().stream()
                                .filter(name -> !name.isQualified()
                                        && name.name().equals(label)
                                        && !all.is(name.source().from() - 1, "UPDATE"))
                                .count()
                        > 1;
    }

    /** Returns the values of the string literals in the expression. */
    public List<String> strings() {
        List<String> strings = new ArrayList<>();
        for (TokenRange rest = tokens; !rest.isEmpty(); rest = rest.drop(1)) {
            if (rest.starts(Token.STRING)) {
                strings.add(StringLiteral.valueAt(rest, syntax));
            }
        }
        return strings;
    }

    /** Returns the strings and the digits of the numbers in the expression. */
    public Set<String> constants() {
        Set<String> constants = new HashSet<>(strings());
        for (int i = tokens.from(); i < tokens.to(); i++) {
            if (Character.isDigit(tokens.tokens().text(i).charAt(0))) {
                constants.add(tokens.tokens().text(i));
            }
        }
        return constants;
    }

    /** Returns the functions that the expression calls. */
    public List<Name> functions() {
        List<Name> functions = new ArrayList<>();
        for (TokenRange rest = tokens; !rest.isEmpty(); rest = rest.afterName()) {
            if (startsCall(rest)) {
                functions.add(Name.at(rest, syntax));
            }
        }
        return functions;
    }

    /** Whether the tokens start with a call. A keyword, a type or an alias before a parenthesis is not a call. */
    static boolean startsCall(TokenRange rest) {
        return (rest.starts(Token.WORD) || rest.starts(Token.QUOTED_NAME))
                && rest.afterName().starts("(")
                && !rest.startsWithAny(NO_FUNCTIONS)
                && !rest.tokens().is(rest.from() - 1, "AS")
                && !rest.tokens().follow(rest.from() - 2, ":", ":");
    }

    /** Returns the column's name if the expression is only a column, otherwise "". */
    public String asColumn() {
        TokenRange bare = unbracketed().tokens;
        boolean isName = bare.starts(Token.QUOTED_NAME) || (bare.starts(Token.WORD) && !bare.starts("NULL"));
        return isName && bare.afterName().isEmpty() ? Name.partAt(bare, syntax) : "";
    }

    /**
     * Returns the variable at the start of the expression, in lower case. A record's field is returned as {@code
     * record.field}.
     */
    public String variableAtStart() {
        TokenRange name = tokens.skip("@");
        return (tokens.starts("@") ? "@" : "")
                + name.upTo(name.afterName()).text().replace(" . ", ".");
    }

    /** A cast of an expression, with the text of its type. */
    public record Cast(Expression value, String type) {}

    /** Returns the cast if the whole expression is a cast, otherwise null. */
    public @Nullable Cast asCast() {
        TokenRange bare = unbracketed().tokens;
        if (bare.starts("CAST", "(") && bare.drop(1).next().isEmpty()) {
            TokenRange inside = bare.inParentheses();
            return new Cast(part(inside.before("AS")), inside.following("AS").text());
        }
        TokenRange rest = bare.afterName();
        rest = bare.starts("(") ? bare.next() : rest.starts("(") ? rest.next() : rest;
        TokenRange type = rest.drop(2);
        return rest.starts(":", ":") && !type.hasAny(":", "+", "-", "*", "/", "|")
                ? new Cast(part(bare.upTo(rest)), type.text())
                : null;
    }

    /**
     * Returns the column whose values the expression returns unchanged, or "". Casts and NULL replacements such as
     * COALESCE count as unchanged.
     */
    public String copiedColumn() {
        TokenRange bare = unbracketed().tokens;
        Cast cast = asCast();
        if (cast != null) {
            // A cast to a type with a length truncates the value without an error.
            return cast.type().matches(".*\\(.*|char(acter)?")
                    ? ""
                    : cast.value().copiedColumn();
        }
        return bare.startsWithAny("COALESCE", "IFNULL", "ISNULL", "NVL")
                        && bare.drop(1).next().isEmpty()
                ? part(bare.inParentheses().items().get(0)).copiedColumn()
                : asColumn();
    }

    /** Whether the expression may keep only a part of a value, by a cast to a length or by a function such as LEFT or ROUND. */
    public boolean mayCut() {
        Cast cast = asCast();
        return (cast != null
                        && (cast.type().matches("(\\w*char|character|bpchar)( varying)? \\(.*|char(acter)?")
                                || cast.value().mayCut()))
                || functions().stream()
                        .anyMatch(
                                function -> function.name()
                                        .matches(
                                                "(?i)left|right|substr(ing)?|round|trunc(ate)?|floor|ceil(ing)?|date_trunc|date"));
    }

    /** Returns the types of the casts that {@link #copiedColumn} passes through. */
    public List<String> castTypes() {
        Cast cast = asCast();
        if (cast != null) {
            return Stream.concat(Stream.of(cast.type()), cast.value().castTypes().stream())
                    .toList();
        }
        TokenRange inside = unbracketed().tokens.inParentheses();
        return inside.isEmpty() ? List.of() : part(inside.items().get(0)).castTypes();
    }

    /**
     * Whether assigning the expression to this column changes the value again each time, as {@code cents * 100} does.
     */
    public boolean buildsOn(String column) {
        for (TokenRange rest = tokens; columns().contains(column) && !rest.isEmpty(); rest = rest.drop(1)) {
            if ((!rest.starts(Token.WORD) || rest.drop(1).starts("("))
                    && rest.startsWithAny(
                            "*",
                            "/",
                            "+",
                            "-",
                            "|",
                            "CONCAT",
                            "CONCAT_WS",
                            "DATE_ADD",
                            "DATE_SUB",
                            "DATEADD",
                            "ARRAY_APPEND",
                            "MD5",
                            "SHA1",
                            "SHA2",
                            "SHA256",
                            "SHA512",
                            "HASH",
                            "CRYPT",
                            "DIGEST",
                            "ENCODE",
                            "HEX",
                            "TO_BASE64")) {
                return true;
            }
        }
        return tokens.starts("NOT") && part(tokens.drop(1)).asColumn().equals(column);
    }

    /** Whether the column stands next to an arithmetic operator, anywhere in the tokens. */
    public boolean calculatesWith(String column) {
        for (TokenRange rest = tokens; !rest.isEmpty(); rest = rest.afterName()) {
            if (Name.partAt(rest, syntax).equals(column)
                    && (rest.afterName().startsWithAny(OPERATORS)
                            || rest.tokens().isAny(rest.from() - 1, OPERATORS))) {
                return true;
            }
        }
        return false;
    }

    /** Returns the columns that this condition requires to be non-NULL. */
    public Set<String> requiredColumns() {
        TokenRange bare = unbracketed().tokens;
        TokenRange first = bare.before("AND");
        Set<String> required = new LinkedHashSet<>();
        if (bare.hasAny("OR", "BETWEEN", "CASE")) {
            return required;
        } else if (first.size() < bare.size()) {
            required.addAll(part(first).requiredColumns());
            required.addAll(part(bare.following("AND")).requiredColumns());
        } else if (bare.fromAny("IS").text().equals("is not null")) {
            required.add(part(bare.before("IS")).asColumn());
        }
        return required;
    }

    /** Returns each token, and each word inside strings and quoted names, in lower case. */
    public Set<String> words() {
        Set<String> words = new HashSet<>();
        for (int i = tokens.from(); i < tokens.to(); i++) {
            String token = tokens.tokens().name(i).toLowerCase(Locale.ROOT);
            words.add(token);
            words.addAll(Arrays.asList(token.split("[^\\p{L}\\p{N}_]+")));
        }
        return words;
    }
}
