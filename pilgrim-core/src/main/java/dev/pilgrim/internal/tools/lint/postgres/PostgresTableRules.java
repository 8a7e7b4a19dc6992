package dev.pilgrim.internal.tools.lint.postgres;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.internal.sql.analysis.KnownColumn;
import dev.pilgrim.internal.sql.analysis.KnownConstraint;
import dev.pilgrim.internal.sql.analysis.KnownTable;
import dev.pilgrim.internal.sql.analysis.Visit;
import dev.pilgrim.internal.sql.parser.AlterAction;
import dev.pilgrim.internal.sql.parser.AlterAction.AddColumn;
import dev.pilgrim.internal.sql.parser.AlterAction.AddConstraint;
import dev.pilgrim.internal.sql.parser.AlterAction.Attach;
import dev.pilgrim.internal.sql.parser.AlterAction.ChangeGeneration;
import dev.pilgrim.internal.sql.parser.AlterAction.Detach;
import dev.pilgrim.internal.sql.parser.AlterAction.DropConstraint;
import dev.pilgrim.internal.sql.parser.AlterAction.SetRequired;
import dev.pilgrim.internal.sql.parser.AlterAction.SetType;
import dev.pilgrim.internal.sql.parser.AlterAction.Simple;
import dev.pilgrim.internal.sql.parser.AlterAction.ValidateConstraint;
import dev.pilgrim.internal.sql.parser.ColumnDefinition;
import dev.pilgrim.internal.sql.parser.Constraint;
import dev.pilgrim.internal.sql.parser.Definition;
import dev.pilgrim.internal.sql.parser.Expression;
import dev.pilgrim.internal.sql.parser.Name;
import dev.pilgrim.internal.sql.parser.ObjectKind;
import dev.pilgrim.internal.sql.parser.Operation.Alter;
import dev.pilgrim.internal.tools.lint.rules.AlteredTable;
import dev.pilgrim.internal.tools.lint.rules.LintContext;
import dev.pilgrim.internal.tools.lint.rules.Rule;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Checks each action of an ALTER TABLE, and the columns and keys of a new table, against the PostgreSQL rules. */
final class PostgresTableRules {
    // The checks for foreign keys without an index. They run at the end, since a later statement may add the index.
    private final List<Runnable> foreignKeys = new ArrayList<>();
    private final Set<KnownTable> scanned = new HashSet<>();
    // The constraints that the current ALTER TABLE drops. The server drops them first, whatever the order of the
    // actions.
    private final Set<KnownConstraint> dropped = new HashSet<>();

    void create(Name table, Definition.Table definition, Visit visit, LintContext context) {
        definition.columns().forEach(column -> newColumn(table, column, visit, context));
        definition.constraints().forEach(constraint -> newConstraint(table, constraint, visit, context));
    }

    private void newColumn(Name table, ColumnDefinition column, Visit visit, LintContext context) {
        context.reportIf(
                column.type().text().equals("json"), PostgresRuleTexts.JSON, visit, table + "." + column.name());
        column.constraints().forEach(constraint -> newConstraint(table, constraint, visit, context));
    }

    private void newConstraint(Name table, Constraint key, Visit visit, LintContext context) {
        if (key.kind() == Constraint.Kind.FOREIGN_KEY) {
            foreignKeys.add(() -> context.reportIf(
                    context.schema().tablesAt(table).stream()
                            .anyMatch(known -> known.mayHave(key.firstColumn())
                                    && !known.column(key.firstColumn()).startsAnIndex()),
                    PostgresRuleTexts.UNINDEXED,
                    visit,
                    table + "." + key.firstColumn()));
        }
    }

    void alter(Alter alter, AlteredTable site) {
        List<LintContext.Hit> hits = site.context().hits();
        int before = hits.size();
        dropped.clear();
        alter.actions(DropConstraint.class)
                .forEach(drop -> Optional.ofNullable(site.table().constraint(drop.name()))
                        .ifPresent(dropped::add));
        alter.actions(AddColumn.class).forEach(add -> addColumn(add.definition(), site));
        alter.actions(AddConstraint.class).forEach(add -> addConstraint(add.constraint(), alter.isOnly(), site));
        alter.actions().forEach(action -> action(action, site));
        boolean scans = hits.subList(before, hits.size()).stream()
                .anyMatch(hit -> hit.rule().harm() == Rule.Harm.LOCK);
        site.context()
                .reportIf(scans && !scanned.add(site.table()), PostgresRuleTexts.REPEATED, site.visit(), site.name());
    }

    private boolean mayHoldNull(KnownColumn column) {
        return !column.definition().isRequired()
                && column.constraints()
                        .noneMatch(check ->
                                check.isValid() && check.required().contains(column) && !dropped.contains(check));
    }

    private void addColumn(ColumnDefinition column, AlteredTable site) {
        String name = column.name();
        LintContext context = site.context();
        Expression value = column.defaultValue();
        List<Definition.Domain> domains = context.schema()
                .resolve(ObjectKind.TYPE, column.type().name())
                .object()
                .definitions(Definition.Domain.class);
        newColumn(site.name(), column, site.visit(), context);
        site.reportIf(column.isNumbered() || column.isStored(), PostgresRuleTexts.FILLED_COLUMN, name);
        site.reportIf(Volatility.of(value, context), PostgresRuleTexts.VOLATILE_DEFAULT, name);
        site.reportIf(
                !column.type().text().contains("[")
                        && domains.stream()
                                .anyMatch(domain -> domain.isConstrained()
                                        || (value == null && Volatility.of(domain.defaultValue(), context))),
                PostgresRuleTexts.DOMAIN_COLUMN,
                name);
        site.reportIf(column.has(Constraint.Kind.UNIQUE), PostgresRuleTexts.UNIQUE, name);
        site.reportIf(column.has(Constraint.Kind.PRIMARY_KEY), PostgresRuleTexts.PRIMARY_KEY, name);
        site.reportIf(column.has(Constraint.Kind.CHECK), PostgresRuleTexts.CHECK, name);
        // A new column without a default holds only NULLs, and the server skips the scan.
        site.reportIf(column.has(Constraint.Kind.FOREIGN_KEY) && value != null, PostgresRuleTexts.FOREIGN_KEY, name);
    }

    private void addConstraint(Constraint constraint, boolean isOnly, AlteredTable site) {
        String first = constraint.firstColumn();
        newConstraint(site.name(), constraint, site.visit(), site.context());
        switch (constraint.kind()) {
            case FOREIGN_KEY -> site.reportIf(constraint.isValidated(), PostgresRuleTexts.FOREIGN_KEY, first);
            case NOT_NULL ->
                site.reportIf(
                        constraint.isValidated() && mayHoldNull(site.table().column(first)),
                        PostgresRuleTexts.NOT_NULL,
                        first);
            case CHECK -> site.reportIf(constraint.isValidated(), PostgresRuleTexts.CHECK, "");
            case EXCLUSION -> site.reportIf(true, PostgresRuleTexts.EXCLUSION, "");
            case UNIQUE, PRIMARY_KEY -> addKey(constraint, isOnly, site);
            default -> {}
        }
    }

    private void addKey(Constraint key, boolean isOnly, AlteredTable site) {
        boolean isPrimary = key.kind() == Constraint.Kind.PRIMARY_KEY;
        Name index = key.index();
        if (site.table().options().isPartitioned()) {
            site.context()
                    .reportIf(
                            index != null || (site.isLive() && !isOnly),
                            isPrimary ? PostgresRuleTexts.PARTITIONED_KEY : PostgresRuleTexts.PARTITIONED_UNIQUE,
                            site.visit(),
                            site.name());
        } else if (index == null) {
            site.reportIf(true, isPrimary ? PostgresRuleTexts.PRIMARY_KEY : PostgresRuleTexts.UNIQUE, "");
        } else if (isPrimary
                && site.context()
                                .schema()
                                .resolve(ObjectKind.INDEX, index.in(site.name().schema()))
                                .object()
                        instanceof KnownConstraint built) {
            // A primary key sets its columns NOT NULL, which scans the table if a column may hold NULL.
            built.columns()
                    .forEach(column ->
                            site.reportIf(mayHoldNull(column), PostgresRuleTexts.NOT_NULL, column.firstName()));
        } else {
            site.reportIf(isPrimary, PostgresRuleTexts.NOT_NULL, "");
        }
    }

    private void action(AlterAction action, AlteredTable site) {
        if (action instanceof SetRequired change) {
            site.reportIf(
                    change.isRequired() && mayHoldNull(site.table().column(change.column())),
                    PostgresRuleTexts.NOT_NULL,
                    change.column());
        } else if (action instanceof ChangeGeneration change) {
            site.reportIf(change.setsExpression(), PostgresRuleTexts.REWRITE, change.column());
        } else if (action instanceof SetType change) {
            KnownColumn column = site.table().column(change.column());
            boolean rewrites = PostgresTypes.rewrites(column.definition().type().text(), change);
            site.reportIf(
                    rewrites
                            || column.isInExpression()
                            || (column.startsAnIndex()
                                    && !column.definition()
                                            .type()
                                            .collation()
                                            .equals(change.type().collation())),
                    rewrites ? PostgresRuleTexts.CHANGE_TYPE : PostgresRuleTexts.CHANGE_USED_TYPE,
                    change.column());
        } else if (action instanceof Attach attach) {
            AlteredTable partition = AlteredTable.of(attach.partition(), site.visit(), site.context());
            partition.reportIf(
                    !hasBounds(partition.table(), site.table().options().partitionKey()), PostgresRuleTexts.ATTACH, "");
        }
        site.reportIf(
                action instanceof ValidateConstraint validate && validate.startsEnforcing(),
                PostgresRuleTexts.FOREIGN_KEY,
                "");
        site.reportIf(action instanceof Detach detach && !detach.isConcurrent(), PostgresRuleTexts.DETACH, "");
        site.reportIf(action == Simple.MOVE, PostgresRuleTexts.REWRITE, "");
    }

    /**
     * Returns whether a valid check restricts the partition key by more than IS NOT NULL. If the key is unknown, any
     * valid check counts.
     */
    private static boolean hasBounds(KnownTable partition, String key) {
        return (key.isEmpty() ? partition.constraints() : partition.column(key).constraints())
                .anyMatch(check -> check.isValid()
                        && check.is(Constraint.Kind.CHECK)
                        && (key.isEmpty()
                                || !requireNonNull(check.definition().condition())
                                        .unbracketed()
                                        .text()
                                        .matches("\\S+ is not null")));
    }

    void end() {
        foreignKeys.forEach(Runnable::run);
    }
}
