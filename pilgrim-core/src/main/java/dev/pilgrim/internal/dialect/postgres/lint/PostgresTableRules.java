package dev.pilgrim.internal.dialect.postgres.lint;

import dev.pilgrim.internal.rules.KnownColumn;
import dev.pilgrim.internal.rules.KnownTable;
import dev.pilgrim.internal.rules.LintContext;
import dev.pilgrim.internal.rules.Rule;
import dev.pilgrim.internal.rules.TableChange;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.TokenRange;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** What PostgreSQL does for each action of an ALTER TABLE. */
final class PostgresTableRules {
    private final List<ForeignKey> foreignKeys = new ArrayList<>();
    private final Set<String> scanned = new HashSet<>();

    private record ForeignKey(String table, String column, SqlStatement statement) {}

    /** The statement at hand, and its table. */
    private record Site(
            String name,
            KnownTable table,
            boolean isLive,
            List<TokenRange> actions,
            SqlStatement statement,
            LintContext context) {
        void reportIfLive(boolean condition, Rule rule, String column) {
            context.reportIf(isLive && condition, rule, statement, column.isEmpty() ? name : name + "." + column);
        }

        boolean mayHoldNull(String column) {
            return !table.column(column).isRequired()
                    && !table.hasValidCheck(column, check -> check.required().contains(column) && !isDropped(check));
        }

        /** The server drops first, whatever the order of the actions. */
        private boolean isDropped(KnownTable.Check check) {
            return actions.stream()
                    .anyMatch(action -> action.starts("DROP", "CONSTRAINT")
                            && check.equals(table.check(
                                    action.drop(2).skip("IF", "EXISTS").name())));
        }
    }

    void check(TableChange change, SqlStatement statement, LintContext context) {
        String table = change.table();
        Site site = new Site(
                table,
                context.known().table(table),
                !change.creates() && context.isLive(table),
                change.actions(),
                statement,
                context);
        int before = context.hits().size();
        change.newColumns().forEach(column -> column(column, site));
        change.newConstraints().forEach(constraint -> constraint(constraint, site));
        change.actions().forEach(action -> action(action, site));

        boolean scans = context.hits().subList(before, context.hits().size()).stream()
                .anyMatch(hit -> hit.rule().harm() == Rule.Harm.LOCK);
        context.reportIf(scans && !scanned.add(table), PostgresHazards.REPEATED, statement, table);
    }

    private void column(TokenRange definition, Site site) {
        String name = definition.name();
        TokenRange rest = definition.drop(1);
        KnownColumn column = KnownColumn.of(rest, site.table());
        TokenRange fallback = rest.has("SET", "DEFAULT") || column.isNumbered() ? null : rest.after("DEFAULT");
        LintContext context = site.context();
        context.reportIf(
                column.type().equals("json"), PostgresHazards.JSON, site.statement(), site.name() + "." + name);
        if (rest.has("REFERENCES")) {
            addForeignKey(name, site);
        }
        site.reportIfLive(column.isNumbered() || rest.has("STORED"), PostgresHazards.FILLED_COLUMN, name);
        site.reportIfLive(
                fallback != null
                        && Volatility.of(fallback.before("CHECK", "REFERENCES", "CONSTRAINT", "UNIQUE"), context),
                PostgresHazards.VOLATILE_DEFAULT,
                name);
        site.reportIfLive(
                context.known().domain(context.names().of(rest)).stream()
                                .anyMatch(domain -> fillsEachRow(domain, fallback == null, context))
                        && !column.type().contains("["),
                PostgresHazards.DOMAIN_COLUMN,
                name);
        site.reportIfLive(rest.has("UNIQUE"), PostgresHazards.UNIQUE, name);
        site.reportIfLive(rest.has("PRIMARY", "KEY"), PostgresHazards.PRIMARY_KEY, name);
        site.reportIfLive(rest.has("CHECK"), PostgresHazards.CHECK, name);
        // A new column without a default holds only NULLs, and the server skips the scan.
        site.reportIfLive(rest.has("REFERENCES") && fallback != null, PostgresHazards.FOREIGN_KEY, name);
    }

    private static boolean fillsEachRow(TokenRange domain, boolean takesItsDefault, LintContext context) {
        TokenRange fallback = takesItsDefault ? domain.after("DEFAULT") : null;
        return domain.has("CHECK")
                || domain.has("NOT", "NULL")
                || (fallback != null && Volatility.of(fallback, context));
    }

    private void addForeignKey(String column, Site site) {
        foreignKeys.add(new ForeignKey(site.name(), column, site.statement()));
    }

    private void constraint(TokenRange constraint, Site site) {
        String first = constraint.inParentheses().name();
        boolean validates = !constraint.has("NOT", "VALID") && !constraint.has("NOT", "ENFORCED");
        TokenRange index = constraint.has("(") ? null : constraint.after("USING", "INDEX");
        if (constraint.starts("FOREIGN")) {
            addForeignKey(first, site);
            site.reportIfLive(validates, PostgresHazards.FOREIGN_KEY, first);
        } else if (constraint.starts("NOT", "NULL")) {
            String column = constraint.drop(2).name();
            site.reportIfLive(validates && site.mayHoldNull(column), PostgresHazards.NOT_NULL, column);
        } else if (index == null) {
            site.reportIfLive(constraint.starts("CHECK") && validates, PostgresHazards.CHECK, "");
            site.reportIfLive(constraint.starts("EXCLUDE"), PostgresHazards.EXCLUSION, "");
            site.reportIfLive(constraint.starts("UNIQUE"), PostgresHazards.UNIQUE, "");
            site.reportIfLive(constraint.starts("PRIMARY"), PostgresHazards.PRIMARY_KEY, "");
        } else if (constraint.starts("PRIMARY")) {
            // It sets its columns NOT NULL.
            List<String> columns =
                    site.context().known().columnsOfIndex(site.context().names().beside(site.name(), index));
            for (String column : columns == null ? List.of("") : columns) {
                site.reportIfLive(site.mayHoldNull(column), PostgresHazards.NOT_NULL, column);
            }
        }
    }

    private static void action(TokenRange action, Site site) {
        String name = TableChange.columnOf(action).name();
        TokenRange change = TableChange.columnOf(action).drop(1);
        if (action.starts("ALTER")) {
            TokenRange type = change.skip("SET", "DATA");
            site.reportIfLive(
                    change.starts("SET", "NOT", "NULL") && site.mayHoldNull(name), PostgresHazards.NOT_NULL, name);
            site.reportIfLive(change.starts("SET", "EXPRESSION"), PostgresHazards.REWRITE, name);
            site.reportIfLive(
                    action.starts("ALTER", "CONSTRAINT") && action.has("ENFORCED") && !action.has("NOT", "ENFORCED"),
                    PostgresHazards.FOREIGN_KEY,
                    "");
            if (type.starts("TYPE")) {
                KnownColumn old = site.table().column(name);
                boolean rewrites = rewrites(name, old.type(), type.drop(1));
                site.reportIfLive(
                        rewrites
                                || site.table().isInExpression(name)
                                || (site.table().startsAnIndex(name)
                                        && !old.collation().equals(type.valueOf("COLLATE"))),
                        rewrites ? PostgresHazards.CHANGE_TYPE : PostgresHazards.CHANGE_USED_TYPE,
                        name);
            }
        } else if (action.starts("ATTACH", "PARTITION")) {
            LintContext context = site.context();
            String partition = context.names().of(action.drop(2));
            String key = site.table().note(KnownTable.PARTITION_KEY);
            context.reportIf(
                    context.isLive(partition)
                            && !context.known()
                                    .table(partition)
                                    .hasValidCheck(key, check -> key.isEmpty() || check.bounds(key)),
                    PostgresHazards.ATTACH,
                    site.statement(),
                    partition);
        } else {
            site.reportIfLive(
                    action.starts("DETACH", "PARTITION") && !action.has("CONCURRENTLY") && !action.has("FINALIZE"),
                    PostgresHazards.DETACH,
                    "");
            site.reportIfLive(
                    action.starts("SET") && action.drop(1).startsWithAny("TABLESPACE", "LOGGED", "UNLOGGED", "ACCESS"),
                    PostgresHazards.REWRITE,
                    "");
        }
    }

    private static boolean rewrites(String column, String from, TokenRange definition) {
        TokenRange using = definition.after("USING");
        String between = using == null ? from : PostgresTypes.castIn(using, column, from);
        return between == null
                || !PostgresTypes.keepsFile(from, between)
                || !PostgresTypes.keepsFile(between, TableChange.typeOf(definition));
    }

    void end(LintContext context) {
        foreignKeys.forEach(key -> context.reportIf(
                !context.known().table(key.table()).startsAnIndex(key.column()),
                PostgresHazards.UNINDEXED,
                key.statement(),
                key.table() + "." + key.column()));
    }
}
