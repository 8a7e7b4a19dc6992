package dev.pilgrim.internal.tools.lint.rules;

import dev.pilgrim.internal.sql.SqlSyntax;
import dev.pilgrim.internal.sql.analysis.KnownColumn;
import dev.pilgrim.internal.sql.analysis.KnownConstraint;
import dev.pilgrim.internal.sql.analysis.KnownTable;
import dev.pilgrim.internal.sql.analysis.Visit;
import dev.pilgrim.internal.sql.parser.AlterAction;
import dev.pilgrim.internal.sql.parser.AlterAction.AddColumn;
import dev.pilgrim.internal.sql.parser.AlterAction.AddConstraint;
import dev.pilgrim.internal.sql.parser.AlterAction.ChangeGeneration;
import dev.pilgrim.internal.sql.parser.AlterAction.DropColumn;
import dev.pilgrim.internal.sql.parser.AlterAction.DropConstraint;
import dev.pilgrim.internal.sql.parser.AlterAction.EmptyPartition;
import dev.pilgrim.internal.sql.parser.AlterAction.OnColumn;
import dev.pilgrim.internal.sql.parser.AlterAction.RedefineColumn;
import dev.pilgrim.internal.sql.parser.AlterAction.RenameColumn;
import dev.pilgrim.internal.sql.parser.AlterAction.SetDefault;
import dev.pilgrim.internal.sql.parser.AlterAction.SetRequired;
import dev.pilgrim.internal.sql.parser.AlterAction.Simple;
import dev.pilgrim.internal.sql.parser.ColumnDefinition;
import dev.pilgrim.internal.sql.parser.Constraint;
import dev.pilgrim.internal.sql.parser.Definition;
import dev.pilgrim.internal.sql.parser.Name;
import dev.pilgrim.internal.sql.parser.ObjectKind;
import dev.pilgrim.internal.sql.parser.Operation;
import dev.pilgrim.internal.sql.parser.Operation.Alter;
import dev.pilgrim.internal.sql.parser.Operation.Create;
import dev.pilgrim.internal.sql.parser.Operation.Delete;
import dev.pilgrim.internal.sql.parser.Operation.Transaction;
import dev.pilgrim.internal.sql.parser.Operation.Truncate;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Finds, on every database, statements that lose rows and table changes that break the release that is still running.
 */
public final class CommonRules implements RuleSet {
    private final Map<KnownColumn, Runnable> renames = new LinkedHashMap<>();
    private boolean inTransaction;

    @Override
    public void check(Visit visit, LintContext context) {
        Operation operation = visit.operation();
        if (operation instanceof Transaction command && command != Transaction.ROLLBACK_TO_SAVEPOINT) {
            context.reportIf(
                    command == Transaction.BEGIN && inTransaction, CommonRuleTexts.NESTED_BEGIN, visit, "BEGIN");
            inTransaction = command == Transaction.BEGIN;
        } else if (operation instanceof Alter alter && alter.kind() == ObjectKind.TABLE) {
            alter(alter, AlteredTable.of(alter.name(), visit, context));
        } else if (operation instanceof Alter alter && alter.kind() == ObjectKind.TYPE) {
            Name type = context.schema().resolve(ObjectKind.TYPE, alter.name()).name();
            context.reportIf(
                    alter.actions().contains(Simple.RENAME_VALUE)
                            || !alter.actions(RenameColumn.class).isEmpty(),
                    CommonRuleTexts.RENAME,
                    visit,
                    type);
            context.reportIf(!alter.actions(DropColumn.class).isEmpty(), CommonRuleTexts.DROP_COLUMN, visit, type);
        } else if (operation instanceof Truncate truncate) {
            context.reportIf(
                    context.mayBeOld(context.schema().table(truncate.table())),
                    CommonRuleTexts.TRUNCATE,
                    visit,
                    context.nameOf(truncate.table()));
        } else if (operation instanceof Delete delete) {
            AlteredTable.of(delete.table(), visit, context).reportIf(delete.allRows(), CommonRuleTexts.DELETE_ALL, "");
        } else if (operation instanceof Create create && create.definition() instanceof Definition.Index index) {
            AlteredTable.of(index.table(), visit, context)
                    .reportIf(index.key().kind() == Constraint.Kind.UNIQUE, CommonRuleTexts.UNIQUE_DATA, "");
        }
    }

    private void alter(Alter alter, AlteredTable site) {
        Set<String> addedConstraints = alter.actions(AddConstraint.class).stream()
                .map(add -> add.constraint().name())
                .collect(Collectors.toSet());
        Set<String> addedColumns = alter.actions(AddColumn.class).stream()
                .map(add -> add.definition().name())
                .collect(Collectors.toSet());
        site.reportIf(alter.options().deletesDuplicates(), CommonRuleTexts.ALTER_IGNORE, "");
        for (AlterAction action : alter.actions()) {
            if (action instanceof AddColumn add) {
                site.reportIf(
                        add.definition().isRequired() && !add.definition().isFilled(),
                        CommonRuleTexts.REQUIRED_COLUMN,
                        add.definition().name());
            } else if (action instanceof EmptyPartition empty) {
                site.reportIf(true, empty.drops() ? CommonRuleTexts.DROP_TABLE : CommonRuleTexts.TRUNCATE, "");
            } else if (action instanceof DropConstraint drop) {
                site.reportIf(
                        isGuarantee(drop, site.table()) && !addedConstraints.contains(drop.name()),
                        CommonRuleTexts.DROP_GUARANTEE,
                        "");
            } else if (action instanceof DropColumn drop
                    && drop.ifExists()
                    && !site.table().mayHave(drop.column())
                    && addedColumns.contains(drop.column())) {
                // Not reported: the column is dropped only as a precaution, in the statement that first adds it.
                continue;
            } else if (action instanceof OnColumn change) {
                column(change, site);
            }
            site.reportIf(action instanceof AlterAction.Unknown, Rule.NOT_CHECKED, "");
        }
    }

    /**
     * Returns whether clients may rely on the dropped constraint. A check that only stood in for NOT NULL does not
     * count once the column is NOT NULL.
     */
    private static boolean isGuarantee(DropConstraint drop, KnownTable table) {
        KnownConstraint known = table.constraint(drop.name());
        return List.of(Constraint.Kind.FOREIGN_KEY, Constraint.Kind.CHECK, Constraint.Kind.OTHER)
                        .contains(drop.kind())
                && !(known != null
                        && known.is(Constraint.Kind.CHECK)
                        && known.required().size() == 1
                        && known.required().iterator().next().definition().isRequired());
    }

    private void column(OnColumn change, AlteredTable site) {
        String name = change.column();
        KnownColumn column = site.table().column(name);
        site.reportIf(
                (change instanceof SetDefault set && set.value() == null)
                        || (change instanceof ChangeGeneration generation && !generation.setsExpression()),
                CommonRuleTexts.CHANGE_FILLING,
                name);
        if (site.context().schema().isNew(column)) {
            return;
        }
        site.reportIf(change instanceof DropColumn, CommonRuleTexts.DROP_COLUMN, name);
        site.reportIf(change instanceof SetRequired set && !set.isRequired(), CommonRuleTexts.DROP_GUARANTEE, name);
        if (change.renames()) {
            // Judges the rename at the end of the section. Running code can use only the column's first name, and a
            // column of that name may exist again by then.
            renames.putIfAbsent(
                    column,
                    () -> site.reportIf(
                            site.table().columnsNamed(name).stream()
                                            .noneMatch(other ->
                                                    site.context().schema().isNew(other) || renames.containsKey(other))
                                    || (site.table().columnsNamed(name).contains(column)
                                            && site.visit().certainty() != Visit.Certainty.ALWAYS),
                            CommonRuleTexts.RENAME,
                            name));
        }
        if (change instanceof RedefineColumn redefinition
                && !column.definition().type().text().isEmpty()
                && site.visit().command().syntax().is(SqlSyntax.Family.MYSQL)) {
            redefine(column, redefinition.definition(), site, name);
        }
    }

    /**
     * Reports how MySQL's MODIFY changes NOT NULL and the default. MODIFY removes every attribute that it does not
     * repeat, but a primary key column stays NOT NULL.
     */
    private static void redefine(KnownColumn column, ColumnDefinition wanted, AlteredTable site, String name) {
        ColumnDefinition old = column.definition();
        site.reportIf(wanted.isRequired() && !old.isRequired(), CommonRuleTexts.MADE_REQUIRED, name);
        site.reportIf(
                old.isRequired()
                        && !wanted.isRequired()
                        && column.constraints().noneMatch(key -> key.is(Constraint.Kind.PRIMARY_KEY)),
                CommonRuleTexts.DROP_GUARANTEE,
                name);
        site.reportIf(old.isFilled() && !wanted.isFilled(), CommonRuleTexts.CHANGE_FILLING, name);
    }

    @Override
    public void end(LintContext context) {
        renames.values().forEach(Runnable::run);
    }
}
