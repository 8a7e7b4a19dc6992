package dev.pilgrim.internal.tools.lint.postgres;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.pilgrim.internal.sql.analysis.KnownConstraint;
import dev.pilgrim.internal.sql.analysis.SchemaTracker;
import dev.pilgrim.internal.sql.analysis.Visit;
import dev.pilgrim.internal.sql.parser.AlterAction;
import dev.pilgrim.internal.sql.parser.AlterAction.AddColumn;
import dev.pilgrim.internal.sql.parser.AlterAction.AddConstraint;
import dev.pilgrim.internal.sql.parser.AlterAction.AddValue;
import dev.pilgrim.internal.sql.parser.AlterAction.Attach;
import dev.pilgrim.internal.sql.parser.AlterAction.ChangeDomain;
import dev.pilgrim.internal.sql.parser.AlterAction.Detach;
import dev.pilgrim.internal.sql.parser.AlterAction.Rename;
import dev.pilgrim.internal.sql.parser.AlterAction.RenameColumn;
import dev.pilgrim.internal.sql.parser.AlterAction.RenameConstraint;
import dev.pilgrim.internal.sql.parser.AlterAction.Simple;
import dev.pilgrim.internal.sql.parser.AlterAction.ValidateConstraint;
import dev.pilgrim.internal.sql.parser.Definition;
import dev.pilgrim.internal.sql.parser.Name;
import dev.pilgrim.internal.sql.parser.ObjectKind;
import dev.pilgrim.internal.sql.parser.Operation;
import dev.pilgrim.internal.sql.parser.Operation.Alter;
import dev.pilgrim.internal.sql.parser.Operation.Create;
import dev.pilgrim.internal.sql.parser.Operation.Delete;
import dev.pilgrim.internal.sql.parser.Operation.Drop;
import dev.pilgrim.internal.sql.parser.Operation.Insert;
import dev.pilgrim.internal.sql.parser.Operation.Maintain;
import dev.pilgrim.internal.sql.parser.Operation.OnExisting;
import dev.pilgrim.internal.sql.parser.Operation.Setting;
import dev.pilgrim.internal.sql.parser.Operation.Transaction;
import dev.pilgrim.internal.sql.parser.Operation.Update;
import dev.pilgrim.internal.sql.parser.Operation.Write;
import dev.pilgrim.internal.tools.lint.rules.AlteredTable;
import dev.pilgrim.internal.tools.lint.rules.LintContext;
import dev.pilgrim.internal.tools.lint.rules.RuleSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Finds the long locks and table rewrites that one section causes on PostgreSQL. {@link PostgresTableRules} checks the
 * actions of ALTER TABLE.
 */
public final class PostgresRules implements RuleSet {
    private static final int LONGEST_NAME = 63;

    private final PostgresTableRules tables = new PostgresTableRules();
    private final Map<Name, LintContext.Hit> indexesDroppedInCase = new LinkedHashMap<>();
    private boolean inOwnTransaction;
    private boolean holdsExclusiveLock;

    @Override
    public void check(Visit visit, LintContext context) {
        Operation operation = visit.operation();
        context.reportIf(
                inOwnTransaction && isConcurrent(operation), PostgresRuleTexts.CONCURRENTLY, visit, "CONCURRENTLY");
        if (holdsExclusiveLock && isLongWork(operation, context)) {
            context.report(
                    PostgresRuleTexts.AFTER_LOCK,
                    visit,
                    visit.command().tokens().keyword());
            holdsExclusiveLock = false;
        }
        if (operation instanceof Transaction command && command != Transaction.ROLLBACK_TO_SAVEPOINT) {
            inOwnTransaction = command == Transaction.BEGIN;
            holdsExclusiveLock = false;
        } else if (operation instanceof Setting setting && setting.name().equals("lock_timeout")) {
            context.limitLockWaits();
        } else if (operation instanceof Create create) {
            findLongNames(visit, context);
            create(create, visit, context);
        } else if (operation instanceof Alter alter) {
            alter(alter, visit, context);
        } else if (operation instanceof Drop drop && drop.kind() == ObjectKind.INDEX) {
            dropIndex(drop, visit, context);
        } else if (operation instanceof Maintain maintain) {
            maintain(maintain, visit, context);
        }
    }

    /** Returns whether the operation uses CONCURRENTLY in a form that the server runs only outside a transaction. */
    private static boolean isConcurrent(Operation operation) {
        return (operation instanceof Create create
                        && create.definition() instanceof Definition.Index index
                        && index.isConcurrent())
                || (operation instanceof Drop drop && drop.isConcurrent())
                || (operation instanceof Maintain maintain
                        && maintain.task() == Maintain.Task.REINDEX
                        && maintain.isConcurrent())
                || (operation instanceof Alter alter
                        && alter.actions(Detach.class).stream().anyMatch(Detach::isConcurrent));
    }

    private static boolean isLongWork(Operation operation, LintContext context) {
        return operation instanceof Insert insert
                ? insert.query() != null && !insert.query().tables().isEmpty()
                : operation instanceof Alter alter
                        ? !alter.actions(ValidateConstraint.class).isEmpty()
                        : (operation instanceof Update || operation instanceof Delete)
                                && context.isLive(((Write) operation).table());
    }

    private static void findLongNames(Visit visit, LintContext context) {
        visit.command().tokens().words().stream()
                .filter(word -> word.getBytes(UTF_8).length > LONGEST_NAME)
                .sorted()
                .forEach(name -> context.report(PostgresRuleTexts.LONG_NAME, visit, name));
    }

    private void lock(Name table, Visit visit, LintContext context) {
        context.waitForLock(table, visit);
        holdsExclusiveLock |= context.isLive(table) && (inOwnTransaction || context.inOneTransaction());
    }

    private void create(Create create, Visit visit, LintContext context) {
        Name name = context.schema().newName(create.kind(), create.name());
        if (create.definition() instanceof Definition.Table table) {
            tables.create(name, table, visit, context);
        } else if (create.definition() instanceof Definition.Index index) {
            AlteredTable site = AlteredTable.of(index.table(), visit, context);
            boolean isPartitioned = site.table().options().isPartitioned();
            indexesDroppedInCase.remove(create.name().in(site.name().schema()));
            // ON ONLY is not reported, since it builds nothing. It is the first step of indexing partitions one by one.
            context.reportIf(
                    isPartitioned && (index.isConcurrent() || (site.isLive() && !index.isOnOnly())),
                    PostgresRuleTexts.PARTITIONED_INDEX,
                    visit,
                    site.name());
            site.reportIf(
                    !isPartitioned
                            && !index.isConcurrent()
                            && !(index.isOnOnly() && !site.table().isComplete()),
                    PostgresRuleTexts.CREATE_INDEX,
                    "");
            context.reportIf(
                    index.isConcurrent() && create.onExisting() != OnExisting.SKIP,
                    PostgresRuleTexts.RERUN,
                    visit,
                    site.name());
        }
        context.reportIf(
                create.definition() instanceof Definition.Domain domain && domain.isConstrained(),
                PostgresRuleTexts.DOMAIN,
                visit,
                name);
        context.reportIf(create.definition() instanceof Definition.EnumType, PostgresRuleTexts.ENUM, visit, name);
    }

    private void alter(Alter alter, Visit visit, LintContext context) {
        if (alter.actions().stream()
                .anyMatch(action -> Stream.of(
                                AddColumn.class,
                                AddConstraint.class,
                                Rename.class,
                                RenameColumn.class,
                                RenameConstraint.class)
                        .anyMatch(type -> type.isInstance(action)))) {
            findLongNames(visit, context);
        }
        if (alter.kind() == ObjectKind.TABLE) {
            tables.alter(alter, AlteredTable.of(alter.name(), visit, context));
            if (!alter.actions().stream().allMatch(PostgresRules::locksLightly)) {
                lock(alter.name(), visit, context);
            }
            return;
        }
        Name name = context.schema().resolve(alter.kind(), alter.name()).name();
        context.reportIf(
                alter.actions(ChangeDomain.class).stream()
                        .anyMatch(domain -> domain.change().isConstrained()),
                PostgresRuleTexts.DOMAIN,
                visit,
                name);
        context.reportIf(alter.actions().contains(new AddValue(false)), PostgresRuleTexts.ENUM_POSITION, visit, name);
    }

    private static boolean locksLightly(AlterAction action) {
        return action == Simple.SET_PARAMETER
                || action instanceof Attach
                || (action instanceof Detach detach && detach.isConcurrent())
                || (action instanceof ValidateConstraint validate && !validate.startsEnforcing());
    }

    private void dropIndex(Drop drop, Visit visit, LintContext context) {
        SchemaTracker.Match index = context.schema().resolve(ObjectKind.INDEX, drop.name());
        context.reportIf(drop.isConcurrent() && !drop.ifExists(), PostgresRuleTexts.RERUN, visit, index.name());
        if (index.object() instanceof KnownConstraint known
                && known.table().options().isPartitioned()) {
            context.reportIf(
                    drop.isConcurrent() || context.isLive(known),
                    PostgresRuleTexts.PARTITIONED_DROP,
                    visit,
                    index.name());
        } else if (!drop.isConcurrent()
                && drop.ifExists()
                && index.object().origin().isAssumed()) {
            // Defers the finding. If the section goes on to create this index, the index is taken to be new, so the
            // drop locked nothing.
            indexesDroppedInCase.put(
                    index.name(),
                    new LintContext.Hit(
                            PostgresRuleTexts.DROP_INDEX,
                            visit.location(),
                            index.name().toString()));
        } else {
            context.reportIf(
                    !drop.isConcurrent() && context.isLive(index.object()),
                    PostgresRuleTexts.DROP_INDEX,
                    visit,
                    index.name());
        }
    }

    private void maintain(Maintain maintain, Visit visit, LintContext context) {
        Name name = maintain.name();
        boolean blocks = !maintain.isConcurrent() && context.isLive(name);
        switch (maintain.task()) {
            case LOCK_EXCLUSIVELY -> lock(name, visit, context);
            case REINDEX ->
                context.reportIf(
                        blocks
                                && context.isLive(context.schema()
                                        .resolve(ObjectKind.INDEX, name)
                                        .object()),
                        PostgresRuleTexts.REINDEX,
                        visit,
                        context.nameOf(name));
            case REFRESH -> context.reportIf(blocks, PostgresRuleTexts.REFRESH, visit, context.nameOf(name));
            case REWRITE ->
                context.reportIf(
                        blocks,
                        PostgresRuleTexts.REWRITE,
                        visit,
                        name.isEmpty() ? "every table" : context.nameOf(name));
            default -> {}
        }
    }

    @Override
    public void end(LintContext context) {
        context.hits().addAll(indexesDroppedInCase.values());
        tables.end();
    }
}
