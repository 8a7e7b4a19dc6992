package dev.pilgrim.internal.tools.generate.changes;

import dev.pilgrim.internal.message.Phrase;
import dev.pilgrim.internal.schema.ColumnModel;
import dev.pilgrim.internal.sql.Quoting;
import dev.pilgrim.internal.sql.TokenRange;
import dev.pilgrim.internal.sql.text.Excerpt;
import dev.pilgrim.internal.tools.generate.facts.AllowedValues;
import dev.pilgrim.internal.tools.generate.facts.Fact;
import dev.pilgrim.internal.tools.generate.facts.FactKind;
import dev.pilgrim.internal.tools.generate.facts.SqlName;
import dev.pilgrim.internal.tools.generate.facts.SqlType;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the value that fills a column in rows that have none: the user's answer, a declared default, or a primitive's
 * zero.
 */
record FillValueFinder(DiffContext diff) {
    private static final Set<String> SAME_FOR_ALL_ROWS =
            Set.of("now", "current_timestamp", "localtimestamp", "cast", "varchar", "numeric", "decimal");

    /**
     * A fill value, as SQL.
     *
     * @param columns the other columns of the row that the SQL reads
     */
    record Fill(String sql, boolean isConstant, List<SqlName> columns, boolean isDeclared) {}

    /**
     * Returns the column's fill value. Returns null if no row needs one, or if the user still has to give a valid one.
     */
    @Nullable
    Fill of(Fact column, boolean isNeeded) {
        SqlName table = column.owner();
        PromptSession prompts = diff.prompts;
        String given = prompts.answer(Answer.FILL, column.label());
        String declared = diff.wanted.detail(FactKind.DEFAULT, table, column.column());
        String obvious = declared.isEmpty() ? diff.wanted.detail(FactKind.ZERO, table, column.column()) : declared;
        String reason = "it is required, and its rows need a value";
        if (given == null && !obvious.isEmpty()) {
            Fill fill = read(column, obvious, !declared.isEmpty());
            String fault = faultOf(column, fill);
            if (fault == null) {
                return fill;
            }
            reason = "its rows need a value, and " + obvious + " " + fault;
        } else if (given == null && !isNeeded) {
            return null;
        }
        given = given != null ? given : prompts.ask(column.label() + ": " + reason + ". Type it as SQL:");
        Fill fill = given == null ? null : read(column, asSql(column, given), false);
        String fault = fill == null ? null : faultOf(column, fill);
        if (fill == null || fault != null) {
            prompts.refuse(
                    "needs-fill",
                    column.label(),
                    fill == null ? reason : Excerpt.line(fill.sql(), 200) + " " + fault,
                    Phrase.of(
                            "Add ",
                            Phrase.flag("fill"),
                            "=" + column.label()
                                    + "=VALUE, with a constant, or with SQL that may read the row's other columns."));
            return null;
        }
        return fill;
    }

    /**
     * Turns the user's answer into SQL: an enum constant becomes its ordinal, and bare text is quoted, since a shell
     * removes the quotes.
     */
    private String asSql(Fact column, String given) {
        int position = StoredValueCheck.constantsOf(
                        diff.wanted.detail(FactKind.ORDINALS, column.owner(), column.column()))
                .indexOf(given.replace("'", ""));
        if (position >= 0) {
            return String.valueOf(position);
        }
        SqlType.Family family = diff.typeOf(column.detail()).family();
        boolean isText =
                family == SqlType.Family.TEXT || diff.wanted.has(FactKind.VALUES, column.owner(), column.column());
        boolean isSql = given.matches("(?is).*['(|].*|null|current_\\w+")
                || diff.schema.column(column.owner(), new SqlName(given)) != null;
        boolean isLiteral = given.matches(
                "\\d{4}-\\d\\d-\\d\\d[\\d :.TZ+-]*|\\d\\d:[\\d:.]+|[{\\[].*|\\p{XDigit}{8}(-\\p{XDigit}+){4}");
        return (isText && !isSql && family != SqlType.Family.INTEGER) || isLiteral
                ? Quoting.doubled(given, '\'', '\'')
                : given;
    }

    private Fill read(Fact column, String sql, boolean isDeclared) {
        TokenRange all = diff.spanOf(sql);
        Set<String> words = all.words();
        all.calls().forEach(call -> words.remove(call.name()));
        List<SqlName> columns = Stream.concat(
                        diff.wanted.columnsOf(column.owner()).stream(),
                        diff.schema.existing(column.owner()).columns().stream()
                                .map(one -> new SqlName(diff.schema.spelt(one.name()))))
                .filter(name -> words.contains(name.key()) && !name.equals(column.column()))
                .distinct()
                .toList();
        boolean isConstant = columns.isEmpty()
                && !words.contains("select")
                && !words.contains("next")
                && all.calls().stream().allMatch(call -> SAME_FOR_ALL_ROWS.contains(call.name()));
        return new Fill(all.tokens().joined(0, all.to()), isConstant, columns, isDeclared);
    }

    private @Nullable String faultOf(Fact column, Fill fill) {
        SqlName table = column.owner();
        TokenRange all = diff.spanOf(fill.sql());
        boolean isUnique = diff.wanted.keysWith(table, column.column()).stream()
                .anyMatch(key -> key.columns().size() == 1);
        if (all.isEmpty()
                || all.text().equals("null")
                || all.has(";")
                || all.items().size() > 1) {
            return "is not one value";
        } else if (fill.isConstant() && isUnique) {
            return "is the same in each row, and the column is unique";
        } else if (isUnique && fill.columns().stream().anyMatch(name -> isNumberedLate(table, name))) {
            return "reads an id that the previous release's new rows do not have yet, and the column is unique. Use uuid()";
        }
        for (FactKind kind : List.of(FactKind.VALUES, FactKind.RANGE)) {
            Fact limit = diff.wanted.formOf(Fact.of(kind, table, column.column(), ""));
            if (limit != null
                    && AllowedValues.literalsIn(fill.sql()).equals(List.of(fill.sql()))
                    && !AllowedValues.of(limit).allows(fill.sql())) {
                return "breaks the check `"
                        + Excerpt.line(AllowedValues.of(limit).sql(), 200) + "`";
            }
        }
        return null;
    }

    /** Returns whether the column is AUTO_INCREMENT. Such a column gets its value only after the triggers have run. */
    private boolean isNumberedLate(SqlName table, SqlName name) {
        ColumnModel column = diff.schema.column(table, name);
        return column != null && column.identity().equals("auto_increment");
    }
}
