package dev.pilgrim.internal.dialect.postgres.lint;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.pilgrim.internal.rules.LintContext;
import dev.pilgrim.internal.rules.ObjectCommand;
import dev.pilgrim.internal.rules.ObjectNames;
import dev.pilgrim.internal.rules.Rules;
import dev.pilgrim.internal.rules.TableChange;
import dev.pilgrim.internal.sql.Kind;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.TokenRange;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Finds PostgreSQL's long locks and rewrites in one section. What ALTER TABLE does is in {@link PostgresTableRules}. */
public final class PostgresRules implements Rules {
    private static final int LONGEST_NAME = 63;

    private final PostgresTableRules tables = new PostgresTableRules();
    private final Map<String, LintContext.Hit> indexesDroppedInCase = new LinkedHashMap<>();
    private boolean inOwnTransaction;
    private boolean limitsLockWaits;
    private boolean holdsExclusiveLock;

    @Override
    public boolean keepsCaseOfName(boolean isQuoted) {
        return isQuoted;
    }

    @Override
    public boolean executesByName(boolean inBlock) {
        return !inBlock;
    }

    @Override
    public boolean mayChangeSchema(String function) {
        return !Volatility.isSteady(function)
                && !function.matches("pg_\\w+|(set|next|curr)val|set_config|count|max|min|sum|exists|version");
    }

    @Override
    public void check(SqlStatement statement, LintContext context) {
        TokenRange all = TokenRange.of(statement.tokens());
        ObjectCommand command = ObjectCommand.of(all);
        TableChange change = TableChange.of(all, context.names());
        boolean concurrently = isOn(all, "CONCURRENTLY");
        if (statement.kind() == Kind.BEGIN || statement.kind() == Kind.COMMIT || statement.kind() == Kind.ROLLBACK) {
            inOwnTransaction = statement.kind() == Kind.BEGIN;
            holdsExclusiveLock = false;
        }
        limitsLockWaits |= all.starts("SET") && all.has("LOCK_TIMEOUT");
        context.reportIf(
                inOwnTransaction && statement.kind() == Kind.STANDALONE && concurrently,
                PostgresHazards.CONCURRENTLY,
                statement,
                "CONCURRENTLY");
        if (holdsExclusiveLock && isLongWork(all, context)) {
            context.report(
                    PostgresHazards.AFTER_LOCK, statement, statement.tokens().keyword(0));
            holdsExclusiveLock = false;
        }
        if (all.starts("CREATE") || (all.starts("ALTER") && (all.has("ADD") || all.has("RENAME")))) {
            all.words().stream()
                    .filter(word -> word.getBytes(UTF_8).length > LONGEST_NAME)
                    .sorted()
                    .forEach(name -> context.report(PostgresHazards.LONG_NAME, statement, name));
        }

        if (change != null) {
            tables.check(change, statement, context);
            if (!change.actions().stream().allMatch(PostgresRules::locksLightly)) {
                lock(change.table(), statement, context);
            }
        } else if (all.starts("LOCK") && (!all.has("IN") || all.has("ACCESS", "EXCLUSIVE"))) {
            lock(context.names().of(all.drop(1).skip("TABLE").skip("ONLY")), statement, context);
        } else if (command != null && command.kind().equals("INDEX")) {
            index(command, concurrently, statement, context);
        } else if (command != null) {
            type(command, statement, context);
        } else {
            maintenance(all, concurrently, statement, context);
        }
    }

    /** In a list of options, the word may be followed by a value that turns it off. */
    private static boolean isOn(TokenRange all, String option) {
        int at = all.tokens().indexOf(option);
        return at >= 0 && !TokenRange.of(all.tokens()).drop(at + 1).name().matches("false|off|0");
    }

    private void lock(String table, SqlStatement statement, LintContext context) {
        if (context.isLive(table)) {
            context.reportIf(
                    !limitsLockWaits && !context.hasLockTimeout(), PostgresHazards.NO_TIMEOUT, statement, table);
            limitsLockWaits = true;
            holdsExclusiveLock = inOwnTransaction || context.inOneTransaction();
        }
    }

    private static boolean locksLightly(TokenRange action) {
        return action.startsWithAny("VALIDATE", "RESET", "ATTACH")
                || action.has("CONCURRENTLY")
                || action.starts("SET", "(");
    }

    private static boolean isLongWork(TokenRange all, LintContext context) {
        boolean changesRows = all.starts("UPDATE") || all.starts("DELETE", "FROM");
        return (changesRows
                        && context.isLive(
                                context.names().of(all.drop(1).skip("FROM").skip("ONLY"))))
                || (all.starts("INSERT") && all.has("SELECT") && all.has("FROM"))
                || all.has("VALIDATE", "CONSTRAINT");
    }

    private void index(ObjectCommand command, boolean concurrently, SqlStatement statement, LintContext context) {
        ObjectNames names = context.names();
        if (command.verb().equals("CREATE")) {
            String table = names.of(command.table());
            indexesDroppedInCase.remove(names.beside(table, command.rest()));
            // ON ONLY builds nothing: it is the first step of indexing partitions one by one.
            context.reportIf(
                    !concurrently && context.isLive(table) && !command.rest().has("ON", "ONLY"),
                    PostgresHazards.CREATE_INDEX,
                    statement,
                    table);
            context.reportIf(concurrently && !command.isConditional(), PostgresHazards.RERUN, statement, table);
        }
        for (TokenRange item : command.verb().equals("DROP") ? command.rest().items() : List.<TokenRange>of()) {
            String index = names.of(item);
            context.reportIf(concurrently && !command.isConditional(), PostgresHazards.RERUN, statement, index);
            if (concurrently || context.isNew("INDEX", index)) {
                continue;
            }
            if (command.isConditional() && context.known().columnsOfIndex(index) == null) {
                // If it is then built for the first time, there was nothing to lock.
                indexesDroppedInCase.put(index, new LintContext.Hit(PostgresHazards.DROP_INDEX, statement, index));
            } else {
                context.report(PostgresHazards.DROP_INDEX, statement, index);
            }
        }
    }

    private static void type(ObjectCommand command, SqlStatement statement, LintContext context) {
        TokenRange rest = command.rest();
        String name = context.names().of(rest);
        boolean constrains = (rest.has("CHECK") || rest.has("NOT", "NULL")) && !rest.has("DROP");
        context.reportIf(command.kind().equals("DOMAIN") && constrains, PostgresHazards.DOMAIN, statement, name);
        context.reportIf(command.is("CREATE", "TYPE") && rest.has("AS", "ENUM"), PostgresHazards.ENUM, statement, name);
        context.reportIf(
                command.is("ALTER", "TYPE") && rest.has("ADD", "VALUE") && !rest.has("BEFORE") && !rest.has("AFTER"),
                PostgresHazards.ENUM_POSITION,
                statement,
                name);
    }

    private static void maintenance(TokenRange all, boolean concurrently, SqlStatement statement, LintContext context) {
        TokenRange rest = all.drop(all.drop(1).starts("(") ? all.tokens().after(1) : 1);
        if (all.starts("REINDEX") && !concurrently) {
            String name = context.names().of(rest.drop(1));
            context.reportIf(
                    !context.isNew("INDEX", name) && context.isLive(name), PostgresHazards.REINDEX, statement, name);
        } else if (all.starts("REFRESH") && !concurrently) {
            String view = context.names().of(all.drop(3));
            context.reportIf(context.isLive(view), PostgresHazards.REFRESH, statement, view);
        } else if (all.starts("CLUSTER") || (all.starts("VACUUM") && isOn(all, "FULL"))) {
            for (TokenRange item : rest.skip("FULL")
                    .skip("FREEZE")
                    .skip("VERBOSE")
                    .skip("ANALYZE")
                    .items()) {
                String table = item.isEmpty() ? "every table" : context.names().of(item);
                context.reportIf(context.isLive(table), PostgresHazards.REWRITE, statement, table);
            }
        }
    }

    @Override
    public void end(LintContext context) {
        context.hits().addAll(indexesDroppedInCase.values());
        tables.end(context);
    }

    /** Returns the supertype, so that verifying the caller does not load this class. */
    public static Rules create() {
        return new PostgresRules();
    }
}
