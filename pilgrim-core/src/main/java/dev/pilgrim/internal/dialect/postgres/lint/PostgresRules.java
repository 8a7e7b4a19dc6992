package dev.pilgrim.internal.dialect.postgres.lint;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.internal.rules.LintContext;
import dev.pilgrim.internal.rules.Rules;
import dev.pilgrim.internal.rules.Span;
import dev.pilgrim.internal.rules.TableChange;
import dev.pilgrim.internal.sql.Kind;
import dev.pilgrim.internal.sql.SqlStatement;
import java.util.Objects;

/** Finds PostgreSQL's long locks and rewrites in one section. What ALTER TABLE does is in {@link PostgresTableRules}. */
public final class PostgresRules implements Rules {
    private final PostgresTableRules tables = new PostgresTableRules();
    private boolean inOwnTransaction;
    private boolean limitsLockWaits;
    private boolean holdsExclusiveLock;

    @Override
    public void check(SqlStatement statement, LintContext context) {
        Span all = Span.of(statement.tokens());
        TableChange change = TableChange.of(statement.tokens());
        boolean concurrently = statement.tokens().contains("CONCURRENTLY");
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
        if (change != null) {
            tables.check(change, statement, context);
            if (!change.creates()
                    && !context.isNew(change.table())
                    && !change.parts().stream().allMatch(PostgresRules::locksLightly)) {
                context.reportIf(
                        !limitsLockWaits && !context.hasLockTimeout(),
                        PostgresHazards.NO_TIMEOUT,
                        statement,
                        change.table());
                limitsLockWaits = true;
                holdsExclusiveLock = inOwnTransaction || context.inOneTransaction();
            }
        } else if (all.skip("CREATE").skip("UNIQUE").starts("INDEX") && all.starts("CREATE")) {
            createIndex(all, statement, context);
        } else {
            other(all, concurrently, statement, context);
        }
    }

    private static boolean locksLightly(Span action) {
        return action.starts("VALIDATE")
                || action.has("CONCURRENTLY")
                || action.starts("SET", "(")
                || action.starts("RESET");
    }

    private static boolean isLongWork(Span all, LintContext context) {
        boolean changesRows = all.starts("UPDATE") || all.starts("DELETE", "FROM");
        return (changesRows
                        && !context.isNew(all.drop(1).skip("FROM").skip("ONLY").name()))
                || (all.starts("INSERT") && all.has("SELECT") && all.has("FROM"))
                || all.has("VALIDATE", "CONSTRAINT");
    }

    private static void createIndex(Span all, SqlStatement statement, LintContext context) {
        Span name = requireNonNull(all.after("INDEX"));
        Span table = Objects.requireNonNullElse(all.after("ON"), all);
        String tableName = table.skip("ONLY").name();
        boolean concurrently = name.starts("CONCURRENTLY");
        context.remember("index " + tableName + "." + table.inParentheses().name(), "made");
        String index = name.skip("CONCURRENTLY").skip("IF", "NOT", "EXISTS").name();
        context.markNew(index);
        // Dropping an index just in case, before it is first built, finds nothing to lock.
        if (context.recall("built " + index).isEmpty()) {
            context.hits()
                    .removeIf(hit -> hit.rule().equals(PostgresHazards.DROP_INDEX)
                            && hit.about().equals(index)
                            && hit.statement().tokens().contains("IF", "EXISTS"));
        }
        context.remember("built " + index, "made");
        // ON ONLY builds nothing: it is the first step of indexing partitions one by one.
        context.reportIf(
                !concurrently && !context.isNew(tableName) && !table.starts("ONLY"),
                PostgresHazards.CREATE_INDEX,
                statement,
                tableName);
        context.reportIf(concurrently && !all.has("IF", "NOT", "EXISTS"), PostgresHazards.RERUN, statement, tableName);
    }

    private static void other(Span all, boolean concurrently, SqlStatement statement, LintContext context) {
        String last = all.drop(all.to() - 1).name();
        if (all.starts("DROP", "INDEX")) {
            String index = all.drop(2).skip("CONCURRENTLY").skip("IF", "EXISTS").name();
            context.reportIf(!concurrently && !context.isNew(index), PostgresHazards.DROP_INDEX, statement, index);
            context.reportIf(concurrently && !all.has("IF", "EXISTS"), PostgresHazards.RERUN, statement, index);
        } else if (all.starts("REINDEX")) {
            context.reportIf(!concurrently && !context.isNew(last), PostgresHazards.REINDEX, statement, last);
        } else if (all.starts("CLUSTER")
                || (all.starts("VACUUM") && statement.tokens().contains("FULL"))) {
            String table = all.starts("CLUSTER") ? all.drop(1).skip("VERBOSE").name() : last;
            context.reportIf(!context.isNew(table), PostgresHazards.REWRITE, statement, table);
        } else if (all.starts("CREATE", "DOMAIN") || (all.starts("ALTER", "DOMAIN") && all.has("ADD"))) {
            context.reportIf(
                    all.has("CHECK") || all.has("NOT", "NULL"),
                    PostgresHazards.DOMAIN,
                    statement,
                    all.drop(2).name());
        } else if (all.starts("CREATE", "TYPE")) {
            context.reportIf(
                    all.has("AS", "ENUM"),
                    PostgresHazards.ENUM,
                    statement,
                    all.drop(2).name());
        } else if (all.starts("ALTER", "TYPE") && all.has("ADD", "VALUE")) {
            context.reportIf(
                    !all.has("BEFORE") && !all.has("AFTER"),
                    PostgresHazards.ENUM_POSITION,
                    statement,
                    all.drop(2).name());
        }
    }

    @Override
    public void end(LintContext context) {
        tables.end(context);
    }
}
