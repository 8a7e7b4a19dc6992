package dev.pilgrim.internal.dialect.postgres.lint;

import dev.pilgrim.internal.rules.LintContext;
import dev.pilgrim.internal.rules.Rule;
import dev.pilgrim.internal.rules.Span;
import dev.pilgrim.internal.rules.TableChange;
import dev.pilgrim.internal.sql.SqlStatement;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What PostgreSQL does for each action of an ALTER TABLE. */
final class PostgresTableRules {
    private static final Pattern VOLATILE = Pattern.compile(
            "\\b(random|gen_random_\\w+|uuid_generate_v[14]\\w*|uuidv[47]|nextval|clock_timestamp|timeofday|txid_current) \\(");
    private static final Pattern SIZED =
            Pattern.compile("(varchar|character varying|text|numeric|decimal)(?: \\( (\\d{1,9})( , \\d+)? \\))?");

    private final Map<String, SqlStatement> foreignKeys = new LinkedHashMap<>();
    private final Set<String> scanned = new HashSet<>();

    void check(TableChange change, SqlStatement statement, LintContext context) {
        String table = change.table();
        boolean live = !context.isNew(table) && !change.creates();
        int before = context.hits().size();
        change.newColumns().forEach(column -> column(table, column, live, statement, context));
        change.newConstraints().forEach(constraint -> constraint(table, constraint, live, statement, context));
        for (Span action : change.creates() ? List.<Span>of() : change.parts()) {
            action(table, action, live, statement, context);
        }
        boolean scans =
                context.hits().stream().skip(before).anyMatch(hit -> hit.rule().harm() == Rule.Harm.LOCK);
        context.reportIf(scans && !scanned.add(table), PostgresHazards.REPEATED, statement, table);
    }

    private void column(String table, Span column, boolean live, SqlStatement statement, LintContext context) {
        String name = table + "." + column.name();
        String type = TableChange.typeOf(column.drop(1));
        Span fallback = column.after("DEFAULT");
        boolean indexed = column.has("UNIQUE") || column.has("PRIMARY", "KEY");
        context.remember("type " + name, type);
        context.remember("index " + name, indexed ? "made" : "");
        context.reportIf(type.equals("json"), PostgresHazards.JSON, statement, name);
        if (column.has("REFERENCES")) {
            foreignKeys.put(name, statement);
        }
        if (live) {
            boolean generated =
                    type.matches("(small|big)?serial\\d?") || column.has("AS", "IDENTITY") || column.has("STORED");
            context.reportIf(generated, PostgresHazards.FILLED_COLUMN, statement, name);
            context.reportIf(
                    fallback != null && VOLATILE.matcher(fallback.text()).find(),
                    PostgresHazards.VOLATILE_DEFAULT,
                    statement,
                    name);
            context.reportIf(
                    indexed,
                    column.has("UNIQUE") ? PostgresHazards.UNIQUE : PostgresHazards.PRIMARY_KEY,
                    statement,
                    name);
            context.reportIf(column.has("CHECK"), PostgresHazards.CHECK, statement, name);
            // A new column without a default holds only NULLs, and the server skips the scan.
            context.reportIf(
                    column.has("REFERENCES") && fallback != null && !column.has("SET", "DEFAULT"),
                    PostgresHazards.FOREIGN_KEY,
                    statement,
                    name);
        }
    }

    private void constraint(String table, Span constraint, boolean live, SqlStatement statement, LintContext context) {
        String first = table + "." + constraint.inParentheses().name();
        boolean validates = !constraint.has("NOT", "VALID");
        if (constraint.starts("FOREIGN")) {
            foreignKeys.put(first, statement);
            context.reportIf(live && validates, PostgresHazards.FOREIGN_KEY, statement, first);
        } else if (constraint.starts("CHECK")) {
            context.reportIf(live && validates, PostgresHazards.CHECK, statement, table);
            if (constraint.inParentheses().drop(1).text().equals("is not null")) {
                String name = new Span(constraint.tokens(), constraint.from() - 1, constraint.to()).name();
                context.remember(validates ? "proven " + first : "proves " + table + "." + name, first);
            }
        } else if (constraint.starts("EXCLUDE")) {
            context.reportIf(live, PostgresHazards.EXCLUSION, statement, table);
        } else if (constraint.startsWithAny("UNIQUE", "PRIMARY")) {
            context.remember("index " + first, "made");
            boolean builds = constraint.has("(");
            context.reportIf(
                    live && builds,
                    constraint.starts("UNIQUE") ? PostgresHazards.UNIQUE : PostgresHazards.PRIMARY_KEY,
                    statement,
                    table);
        }
    }

    private static void action(String table, Span action, boolean live, SqlStatement statement, LintContext context) {
        Span column = action.drop(1).skip("COLUMN");
        String name = table + "." + column.name();
        Span type = column.drop(1).skip("SET", "DATA");
        if (action.starts("VALIDATE", "CONSTRAINT")) {
            context.remember(
                    "proven "
                            + context.recall(
                                    "proves " + table + "." + action.drop(2).name()),
                    "validated");
        } else if (action.starts("ALTER") && column.drop(1).starts("SET", "NOT", "NULL")) {
            context.reportIf(
                    live && context.recall("proven " + name).isEmpty(), PostgresHazards.NOT_NULL, statement, name);
        } else if (action.starts("ALTER") && type.starts("TYPE")) {
            String wanted = TableChange.typeOf(type.drop(1));
            context.reportIf(
                    live && (type.has("USING") || !onlyWidens(context.recall("type " + name), wanted)),
                    PostgresHazards.CHANGE_TYPE,
                    statement,
                    name);
            context.remember("type " + name, wanted);
        } else if (action.starts("RENAME") && column.drop(1).starts("TO")) {
            context.remember("type " + table + "." + column.drop(2).name(), context.recall("type " + name));
        } else if (action.starts("DETACH", "PARTITION")) {
            context.reportIf(
                    live && !action.has("CONCURRENTLY") && !action.has("FINALIZE"),
                    PostgresHazards.DETACH,
                    statement,
                    table);
        } else if (action.starts("SET") && action.drop(1).startsWithAny("TABLESPACE", "LOGGED", "UNLOGGED", "ACCESS")) {
            context.reportIf(live, PostgresHazards.REWRITE, statement, table);
        }
    }

    /** The old type comes from the earlier scripts. If they do not tell it, a rewrite has to be expected. */
    private static boolean onlyWidens(String from, String to) {
        Matcher old = SIZED.matcher(from);
        Matcher wanted = SIZED.matcher(to);
        if (!old.matches()
                || !wanted.matches()
                || from.matches("(numeric|decimal).*") != to.matches("(numeric|decimal).*")) {
            return from.equals(to);
        }
        return wanted.group(2) == null
                || (old.group(2) != null
                        && Integer.parseInt(wanted.group(2)) >= Integer.parseInt(old.group(2))
                        && Objects.equals(old.group(3), wanted.group(3)));
    }

    void end(LintContext context) {
        foreignKeys.forEach((column, statement) -> context.reportIf(
                context.recall("index " + column).isEmpty(), PostgresHazards.UNINDEXED, statement, column));
    }
}
