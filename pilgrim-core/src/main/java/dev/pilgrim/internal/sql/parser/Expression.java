package dev.pilgrim.internal.sql.parser;

import dev.pilgrim.internal.sql.SqlSyntax;
import dev.pilgrim.internal.sql.Token;
import dev.pilgrim.internal.sql.TokenRange;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** An expression, or other tokens that the parser keeps as they are. */
public record Expression(TokenRange tokens, SqlSyntax syntax) {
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

    /** Its tokens in lower case, with one blank between them. */
    public String text() {
        return tokens.text();
    }

    public boolean isNull() {
        return tokens.size() == 1 && tokens.starts("NULL");
    }

    public boolean startsWithBracket() {
        return tokens.starts("(");
    }

    /** Without the brackets that stand around all of it. */
    public Expression unbracketed() {
        return tokens.starts("(") && tokens.next().isEmpty()
                ? part(tokens.inParentheses()).unbracketed()
                : this;
    }

    /** Each word and quoted name in it as a column's name. Most of them are keywords or functions. */
    public Set<String> columns() {
        Set<String> columns = new LinkedHashSet<>();
        for (TokenRange rest = tokens; !rest.isEmpty(); rest = rest.drop(1)) {
            if (rest.starts(Token.WORD) || rest.starts(Token.QUOTED_NAME)) {
                columns.add(Name.partAt(rest.upTo(rest.drop(1)), syntax));
            }
        }
        return columns;
    }

    /** Each word, quoted name and string in it as an object's name. */
    public List<Name> names() {
        List<Name> names = new ArrayList<>();
        for (TokenRange rest = tokens; !rest.isEmpty(); rest = rest.afterName()) {
            if (Name.startsAt(rest)) {
                names.add(Name.at(rest, syntax));
            }
        }
        return names;
    }

    /** The values of the strings in it. */
    public List<String> strings() {
        List<String> strings = new ArrayList<>();
        for (TokenRange rest = tokens; !rest.isEmpty(); rest = rest.drop(1)) {
            if (rest.starts(Token.STRING)) {
                strings.add(StringLiteral.valueAt(rest, syntax));
            }
        }
        return strings;
    }

    /** The functions that it calls. */
    public List<Name> functions() {
        List<Name> functions = new ArrayList<>();
        for (TokenRange rest = tokens; !rest.isEmpty(); rest = rest.afterName()) {
            if (startsCall(rest)) {
                functions.add(Name.at(rest, syntax));
            }
        }
        return functions;
    }

    /** A name before a bracket is no call if it is a keyword, a type or an alias. */
    static boolean startsCall(TokenRange rest) {
        return (rest.starts(Token.WORD) || rest.starts(Token.QUOTED_NAME))
                && rest.afterName().starts("(")
                && !rest.startsWithAny(NO_FUNCTIONS)
                && !rest.tokens().is(rest.from() - 1, "AS")
                && !rest.tokens().follow(rest.from() - 2, ":", ":");
    }

    /** The column if that is all it is, or "". */
    public String asColumn() {
        TokenRange bare = unbracketed().tokens;
        boolean isName = bare.starts(Token.QUOTED_NAME) || (bare.starts(Token.WORD) && !bare.starts("NULL"));
        return isName && bare.afterName().isEmpty() ? Name.partAt(bare, syntax) : "";
    }

    /** The name of the variable that it starts with, in lower case. A field of a record has the record's name before it. */
    public String variableAtStart() {
        TokenRange name = tokens.skip("@");
        return (tokens.starts("@") ? "@" : "")
                + name.upTo(name.afterName()).text().replace(" . ", ".");
    }

    /** A cast of an expression, with the text of its type. */
    public record Cast(Expression value, String type) {}

    /** The cast that all of it is, or null. */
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

    /** The column whose values it gives unchanged, or "". A cast passes, and so does a replacement for NULL. */
    public String copiedColumn() {
        TokenRange bare = unbracketed().tokens;
        Cast cast = asCast();
        if (cast != null) {
            // A cast to a type with a length cuts the value without an error.
            return cast.type().matches(".*\\(.*|char(acter)?")
                    ? ""
                    : cast.value().copiedColumn();
        }
        return bare.startsWithAny("COALESCE", "IFNULL", "ISNULL", "NVL")
                        && bare.drop(1).next().isEmpty()
                ? part(bare.inParentheses().items().get(0)).copiedColumn()
                : asColumn();
    }

    /** Whether it computes from this column in a way that gives another value each time, as {@code cents * 100} does. */
    public boolean buildsOn(String column) {
        for (TokenRange rest = tokens; columns().contains(column) && !rest.isEmpty(); rest = rest.drop(1)) {
            if (rest.startsWithAny(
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
                    "ARRAY_APPEND")) {
                return true;
            }
        }
        return tokens.starts("NOT") && part(tokens.drop(1)).asColumn().equals(column);
    }

    /** The columns that this condition keeps from being NULL. */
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

    /** Each word in it in lower case, also those inside its strings and quoted names, and each of those as a whole. */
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
