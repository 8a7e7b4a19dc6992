package dev.pilgrim.internal.tools.lint.mysql;

import dev.pilgrim.internal.sql.analysis.KnownTable;
import dev.pilgrim.internal.sql.analysis.Visit;
import dev.pilgrim.internal.sql.parser.AlterAction;
import dev.pilgrim.internal.sql.parser.AlterAction.AddColumn;
import dev.pilgrim.internal.sql.parser.AlterAction.AddConstraint;
import dev.pilgrim.internal.sql.parser.AlterAction.DropColumn;
import dev.pilgrim.internal.sql.parser.AlterAction.DropConstraint;
import dev.pilgrim.internal.sql.parser.AlterAction.RedefineColumn;
import dev.pilgrim.internal.sql.parser.AlterAction.SetOptions;
import dev.pilgrim.internal.sql.parser.AlterAction.Simple;
import dev.pilgrim.internal.sql.parser.AlterAction.ValidateConstraint;
import dev.pilgrim.internal.sql.parser.ColumnDefinition;
import dev.pilgrim.internal.sql.parser.Constraint;
import dev.pilgrim.internal.sql.parser.DdlOptions;
import dev.pilgrim.internal.sql.parser.Definition;
import dev.pilgrim.internal.sql.parser.Expression;
import dev.pilgrim.internal.sql.parser.Name;
import dev.pilgrim.internal.sql.parser.ObjectKind;
import dev.pilgrim.internal.sql.parser.Operation;
import dev.pilgrim.internal.sql.parser.Operation.Alter;
import dev.pilgrim.internal.sql.parser.Operation.Create;
import dev.pilgrim.internal.sql.parser.Operation.Setting;
import dev.pilgrim.internal.tools.lint.rules.AlteredTable;
import dev.pilgrim.internal.tools.lint.rules.LintContext;
import dev.pilgrim.internal.tools.lint.rules.RuleSet;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Finds the changes that block writes on MySQL and MariaDB. These are the changes that the server refuses both with
 * ALGORITHM=INSTANT and with ALGORITHM=INPLACE, LOCK=NONE.
 */
public final class MysqlRules implements RuleSet {
    private static final Pattern CHANGING_VALUE = Pattern.compile("uuid\\w*|sys_guid|rand\\w*|sysdate|nextval|next");

    private final boolean isMariaDb;
    private boolean checksForeignKeys = true;

    public MysqlRules(boolean isMariaDb) {
        this.isMariaDb = isMariaDb;
    }

    @Override
    public void check(Visit visit, LintContext context) {
        Operation operation = visit.operation();
        if (operation instanceof Setting setting && setting.name().equals("foreign_key_checks")) {
            checksForeignKeys = !setting.isOff();
        } else if (operation instanceof Setting setting && setting.name().equals("lock_wait_timeout")) {
            context.limitLockWaits();
        } else if (operation instanceof Create create && create.definition() instanceof Definition.Table table) {
            table.columns()
                    .forEach(column -> findInlineKey(
                            context.schema().newName(ObjectKind.TABLE, create.name()), column, visit, context));
        } else if (operation instanceof Create create && create.definition() instanceof Definition.Index index) {
            AlteredTable site = AlteredTable.of(index.table(), visit, context);
            boolean blocks = isOffline(site.table()) || blocksWrites(index.options());
            site.reportIf(
                    blocks || (!isGuarded(index.options()) && isBuiltOffline(index.key(), site)),
                    blocks ? MysqlRuleTexts.ALGORITHM : MysqlRuleTexts.INDEX,
                    "");
            waitForLock(index.table(), index.options(), visit, context);
        } else if (operation instanceof Alter alter && alter.kind() == ObjectKind.TABLE) {
            alter(alter, AlteredTable.of(alter.name(), visit, context));
            waitForLock(alter.name(), alter.options(), visit, context);
        }
    }

    /**
     * Reports a lock wait that has no time limit. Even an instant change waits for each open transaction that has used
     * the table, and new queries queue behind the change.
     */
    private static void waitForLock(Name table, DdlOptions options, Visit visit, LintContext context) {
        if (!options.limitsWait()) {
            context.waitForLock(table, visit);
        }
    }

    private void findInlineKey(Name table, ColumnDefinition column, Visit visit, LintContext context) {
        context.reportIf(
                !isMariaDb && column.has(Constraint.Kind.FOREIGN_KEY),
                MysqlRuleTexts.INLINE_KEY,
                visit,
                table + "." + column.name());
    }

    /** Returns whether the options make the server refuse a change that it cannot do online. */
    private static boolean isGuarded(DdlOptions options) {
        return options.algorithm().matches("instant|nocopy") || options.lock().equals("none");
    }

    private static boolean blocksWrites(DdlOptions options) {
        return (options.algorithm().equals("copy") && !isGuarded(options))
                || options.lock().matches("shared|exclusive");
    }

    private static boolean isOffline(KnownTable table) {
        return !table.options().engine().matches("|innodb");
    }

    private void alter(Alter alter, AlteredTable site) {
        alter.actions(AddColumn.class)
                .forEach(add -> findInlineKey(site.name(), add.definition(), site.visit(), site.context()));
        if (blocksWrites(alter.options())) {
            site.reportIf(true, MysqlRuleTexts.ALGORITHM, "");
        } else if (!isGuarded(alter.options())) {
            boolean addsKey = alter.actions(AddConstraint.class).stream()
                    .anyMatch(add -> add.constraint().kind() == Constraint.Kind.PRIMARY_KEY);
            alter.actions(AddColumn.class).forEach(add -> addColumn(add.definition(), site));
            alter.actions(AddConstraint.class).forEach(add -> addConstraint(add.constraint(), site));
            alter.actions(RedefineColumn.class).forEach(change -> redefine(change, site));
            site.reportIf(rebuildsOffline(alter, addsKey, site), MysqlRuleTexts.BESIDE_FULLTEXT, "");
            site.reportIf(mixesVirtualColumn(alter), MysqlRuleTexts.VIRTUAL, "");
            site.reportIf(
                    alter.actions().stream().anyMatch(action -> copies(action, addsKey, site.table())),
                    MysqlRuleTexts.ALGORITHM,
                    "");
        }
    }

    private void addColumn(ColumnDefinition column, AlteredTable site) {
        Expression value = column.defaultValue();
        site.reportIf(column.isStored() || column.isNumbered(), MysqlRuleTexts.FILLED_COLUMN, column.name());
        site.reportIf(!isMariaDb && column.has(Constraint.Kind.CHECK), MysqlRuleTexts.CHECK, column.name());
        site.reportIf(
                isMariaDb && checksForeignKeys && column.has(Constraint.Kind.FOREIGN_KEY),
                MysqlRuleTexts.FOREIGN_KEY,
                column.name());
        site.reportIf(
                value != null && (isMariaDb ? differsByRow(value, site.table()) : value.startsWithBracket()),
                MysqlRuleTexts.EXPRESSION,
                column.name());
    }

    private static boolean differsByRow(Expression value, KnownTable table) {
        return value.columns().stream()
                .anyMatch(word -> CHANGING_VALUE.matcher(word).matches()
                        || table.columnsNamed(word).stream()
                                .anyMatch(column ->
                                        !column.definition().type().text().isEmpty()));
    }

    private void addConstraint(Constraint constraint, AlteredTable site) {
        site.reportIf(
                constraint.kind() == Constraint.Kind.FOREIGN_KEY && checksForeignKeys,
                MysqlRuleTexts.FOREIGN_KEY,
                constraint.firstColumn());
        site.reportIf(constraint.kind() == Constraint.Kind.CHECK && constraint.isValidated(), MysqlRuleTexts.CHECK, "");
        site.reportIf(isBuiltOffline(constraint, site), MysqlRuleTexts.INDEX, "");
    }

    /**
     * Returns whether building the index blocks writes. Besides FULLTEXT and SPATIAL indexes, this holds for an index
     * on an expression and for MariaDB's unique index on a long text, since both add a hidden column.
     */
    private boolean isBuiltOffline(Constraint key, AlteredTable site) {
        return key.kind() == Constraint.Kind.FULLTEXT
                || key.kind() == Constraint.Kind.SPATIAL
                || key.parts().stream()
                        .anyMatch(part -> part.expression() != null
                                ? part.expression().startsWithBracket()
                                : isMariaDb
                                        && key.kind() == Constraint.Kind.UNIQUE
                                        && (key.isHash() || MysqlTypes.isTooLongForKey(site.column(part.column()))));
    }

    private void redefine(RedefineColumn change, AlteredTable site) {
        ColumnDefinition old = site.column(change.column());
        ColumnDefinition wanted = change.definition()
                .withType(change.definition().type().inTable(site.table().options()));
        boolean computesAnew = isMariaDb
                ? wanted.isStored() || (old.generation() == null) != (wanted.generation() == null)
                : !old.generationText().equals(wanted.generationText());
        site.reportIf(
                computesAnew
                        || !new MysqlTypes(isMariaDb)
                                .changesInPlace(
                                        old,
                                        wanted,
                                        site.table().column(change.column()).startsAnIndex()),
                wanted.type().text().matches("(?s)(enum|set) .*") ? MysqlRuleTexts.ENUM : MysqlRuleTexts.CHANGE_TYPE,
                change.column());
    }

    /**
     * Returns whether the ALTER rebuilds a table with a FULLTEXT or SPATIAL index, which blocks writes. With a SPATIAL
     * index, only adding or dropping a column is still instant.
     */
    private static boolean rebuildsOffline(Alter alter, boolean addsKey, AlteredTable site) {
        List<RedefineColumn> redefined = alter.actions(RedefineColumn.class);
        boolean changesColumns = alter.actions().stream()
                .anyMatch(action -> action instanceof AddColumn || action instanceof DropColumn);
        boolean rebuilds = addsKey
                || alter.actions().contains(Simple.REBUILD)
                || alter.actions(SetOptions.class).stream()
                        .anyMatch(change -> !change.options().engine().isEmpty())
                || alter.actions(AddColumn.class).stream()
                        .anyMatch(add -> add.definition().has(Constraint.Kind.PRIMARY_KEY))
                || redefined.stream()
                        .anyMatch(change -> site.column(change.column()).isRequired()
                                != change.definition().isRequired());
        return site.table().constraints().anyMatch(index -> index.is(Constraint.Kind.FULLTEXT))
                ? rebuilds
                        || changesColumns
                        || redefined.stream()
                                .anyMatch(change -> change.definition().after() != null)
                : site.table().constraints().anyMatch(index -> index.is(Constraint.Kind.SPATIAL))
                        && (rebuilds
                                || (changesColumns
                                        && !alter.actions(AddConstraint.class).isEmpty()));
    }

    private boolean mixesVirtualColumn(Alter alter) {
        Predicate<ColumnDefinition> isVirtual = column -> column.generation() != null && !column.isStored();
        List<ColumnDefinition> added = alter.actions(AddColumn.class).stream()
                .map(AddColumn::definition)
                .toList();
        return alter.actions(RedefineColumn.class).stream()
                        .anyMatch(change -> change.definition().after() != null && isVirtual.test(change.definition()))
                || (added.stream().anyMatch(isVirtual)
                        && (!alter.actions(AddConstraint.class).isEmpty()
                                || added.stream()
                                        .anyMatch(column -> column.has(Constraint.Kind.UNIQUE)
                                                || (isMariaDb && !isVirtual.test(column)))));
    }

    private static boolean copies(AlterAction action, boolean addsKey, KnownTable table) {
        if (action instanceof SetOptions change) {
            return change.convertsColumns()
                    || (!change.options().engine().isEmpty()
                            && (isOffline(table) || !change.options().engine().equals("innodb")));
        }
        return action == Simple.COPY
                || (isOffline(table)
                        && Stream.of(
                                        AddColumn.class,
                                        AddConstraint.class,
                                        DropColumn.class,
                                        DropConstraint.class,
                                        RedefineColumn.class)
                                .anyMatch(type -> type.isInstance(action)))
                || (action instanceof DropConstraint drop && drop.kind() == Constraint.Kind.PRIMARY_KEY && !addsKey)
                || (action instanceof ValidateConstraint validate && validate.startsEnforcing());
    }
}
