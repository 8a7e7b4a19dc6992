package dev.pilgrim.internal.dialect.mysql.lint;

import dev.pilgrim.internal.rules.KnownColumn;
import dev.pilgrim.internal.rules.KnownTable;
import dev.pilgrim.internal.rules.LintContext;
import dev.pilgrim.internal.rules.ObjectCommand;
import dev.pilgrim.internal.rules.Rule;
import dev.pilgrim.internal.rules.Rules;
import dev.pilgrim.internal.rules.TableChange;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.TokenRange;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/** Finds the changes for which MySQL and MariaDB block writes: those that they refuse with ALGORITHM=INSTANT, and with INPLACE and LOCK=NONE. */
public final class MysqlRules implements Rules {
    private static final Pattern CHANGING_VALUE = Pattern.compile("uuid\\w*|sys_guid|rand\\w*|sysdate|nextval|next");

    private final boolean isMariaDb;
    private boolean checksForeignKeys = true;

    /** An ALTER TABLE of a table that others use. */
    private record Site(TableChange change, KnownTable table, SqlStatement statement, LintContext context) {
        void reportIf(boolean condition, Rule rule, String column) {
            context.reportIf(condition, rule, statement, change.table() + (column.isEmpty() ? "" : "." + column));
        }
    }

    public MysqlRules(boolean isMariaDb) {
        this.isMariaDb = isMariaDb;
    }

    /** As on Linux. */
    @Override
    public boolean keepsCaseOfName(boolean isQuoted) {
        return true;
    }

    @Override
    public boolean executesByName(boolean inBlock) {
        return true;
    }

    @Override
    public void check(SqlStatement statement, LintContext context) {
        TokenRange all = TokenRange.of(statement.tokens());
        ObjectCommand command = ObjectCommand.of(all);
        TableChange change = TableChange.of(all, context.names());
        for (TokenRange setting : all.starts("SET") ? all.drop(1).items() : List.<TokenRange>of()) {
            TokenRange value = setting.after("FOREIGN_KEY_CHECKS", "=");
            checksForeignKeys =
                    value == null ? checksForeignKeys : !value.name().matches("0|off|false");
        }
        if (change != null) {
            change.newColumns()
                    .forEach(column -> context.reportIf(
                            !isMariaDb && column.has("REFERENCES"),
                            MysqlHazards.INLINE_KEY,
                            statement,
                            change.table() + "." + column.name()));
            if (!change.creates() && context.isLive(change.table())) {
                alter(all, new Site(change, context.known().table(change.table()), statement, context));
            }
        } else if (command != null && command.is("CREATE", "INDEX")) {
            String table = context.names().of(command.table());
            boolean blocks = isOffline(context.known().table(table)) || blocksWrites(all);
            if (context.isLive(table) && (blocks || !isGuarded(all))) {
                context.reportIf(
                        blocks
                                || isBuiltOffline(
                                        command.options(),
                                        command.table(),
                                        context.known().table(table)),
                        blocks ? MysqlHazards.ALGORITHM : MysqlHazards.INDEX,
                        statement,
                        table);
            }
        }
    }

    /** With these the server refuses what it cannot do online. */
    private static boolean isGuarded(TokenRange all) {
        return all.starts("ALTER", "ONLINE")
                || all.valueOf("ALGORITHM").matches("instant|nocopy")
                || all.valueOf("LOCK").equals("none");
    }

    private static boolean blocksWrites(TokenRange all) {
        return (all.valueOf("ALGORITHM").equals("copy") && !isGuarded(all))
                || all.valueOf("LOCK").matches("shared|exclusive");
    }

    private static boolean isOffline(KnownTable table) {
        return !table.note(KnownTable.ENGINE).matches("|innodb");
    }

    private void alter(TokenRange all, Site site) {
        if (blocksWrites(all)) {
            site.reportIf(true, MysqlHazards.ALGORITHM, "");
        } else if (!isGuarded(all)) {
            site.change().newColumns().forEach(column -> column(column, site));
            site.change().newConstraints().forEach(constraint -> constraint(constraint, site));
            site.change().actions().stream()
                    .filter(action -> action.startsWithAny("MODIFY", "CHANGE"))
                    .forEach(action -> modify(action, site));
            site.reportIf(rebuildsOffline(site), MysqlHazards.BESIDE_FULLTEXT, "");
            site.reportIf(mixesVirtualColumn(site), MysqlHazards.VIRTUAL, "");
            site.reportIf(
                    site.change().actions().stream().anyMatch(action -> copies(action, site)),
                    MysqlHazards.ALGORITHM,
                    "");
        }
    }

    private void column(TokenRange definition, Site site) {
        String name = definition.name();
        TokenRange rest = definition.drop(1);
        TokenRange fallback = rest.after("DEFAULT");
        site.reportIf(
                isStored(rest) || KnownColumn.of(rest, site.table()).isNumbered(), MysqlHazards.FILLED_COLUMN, name);
        site.reportIf(!isMariaDb && rest.has("CHECK") && !rest.has("NOT", "ENFORCED"), MysqlHazards.CHECK, name);
        site.reportIf(isMariaDb && checksForeignKeys && rest.has("REFERENCES"), MysqlHazards.FOREIGN_KEY, name);
        site.reportIf(
                fallback != null
                        && (isMariaDb
                                ? differsByRow(fallback.before("CHECK", "COMMENT", "AFTER", "REFERENCES"), site.table())
                                : fallback.starts("(")),
                MysqlHazards.EXPRESSION,
                name);
    }

    private static boolean isStored(TokenRange definition) {
        return definition.has("STORED") || definition.has("PERSISTENT");
    }

    private static boolean differsByRow(TokenRange expression, KnownTable table) {
        return expression.words().stream()
                .anyMatch(word -> CHANGING_VALUE.matcher(word).matches()
                        || !table.column(word).type().isEmpty());
    }

    private void constraint(TokenRange constraint, Site site) {
        site.reportIf(
                constraint.starts("FOREIGN") && checksForeignKeys,
                MysqlHazards.FOREIGN_KEY,
                constraint.inParentheses().name());
        site.reportIf(constraint.starts("CHECK") && !constraint.has("NOT", "ENFORCED"), MysqlHazards.CHECK, "");
        site.reportIf(
                constraint.startsWithAny("FULLTEXT", "SPATIAL", "UNIQUE", "INDEX", "KEY")
                        && isBuiltOffline(constraint, constraint, site.table()),
                MysqlHazards.INDEX,
                "");
    }

    /** An index on an expression, and MariaDB's unique one on a long text, add a hidden column. */
    private boolean isBuiltOffline(TokenRange kind, TokenRange list, KnownTable table) {
        return kind.has("FULLTEXT")
                || kind.has("SPATIAL")
                || list.inParentheses().items().stream()
                        .anyMatch(part -> part.starts("(")
                                || (isMariaDb
                                        && kind.has("UNIQUE")
                                        && !part.has("(")
                                        && (list.has("HASH")
                                                || MysqlTypes.isTooLongForKey(table.column(part.name())))));
    }

    private void modify(TokenRange action, Site site) {
        TokenRange column = TableChange.columnOf(action);
        TokenRange definition = column.drop(action.starts("CHANGE") ? 2 : 1);
        KnownColumn old = site.table().column(column.name());
        KnownColumn wanted = KnownColumn.of(definition, site.table());
        boolean computesAnew = isMariaDb
                ? isStored(definition)
                        || old.generation().isEmpty() != wanted.generation().isEmpty()
                : !old.generation().equals(wanted.generation());
        site.reportIf(
                computesAnew
                        || !new MysqlTypes(isMariaDb)
                                .changesInPlace(old, wanted, site.table().startsAnIndex(column.name())),
                wanted.type().matches("(?s)(enum|set) .*") ? MysqlHazards.ENUM : MysqlHazards.CHANGE_TYPE,
                column.name());
    }

    /** Beside a SPATIAL index, a column alone is still added and dropped instantly. */
    private static boolean rebuildsOffline(Site site) {
        List<TokenRange> actions = site.change().actions();
        boolean changesColumns = actions.stream()
                .anyMatch(action -> action.startsWithAny("ADD", "DROP") && TableChange.isColumn(action.drop(1)));
        boolean rebuilds = actions.stream()
                .anyMatch(action -> action.startsWithAny("FORCE", "ENGINE", "ROW_FORMAT")
                        || (action.starts("ADD") && action.has("PRIMARY"))
                        || changesNullability(action, site.table()));
        return site.table().hasIndexOfKind("FULLTEXT")
                ? rebuilds || changesColumns || actions.stream().anyMatch(MysqlRules::moves)
                : site.table().hasIndexOfKind("SPATIAL")
                        && (rebuilds
                                || (changesColumns
                                        && !site.change().newConstraints().isEmpty()));
    }

    private static boolean changesNullability(TokenRange action, KnownTable table) {
        TokenRange column = TableChange.columnOf(action);
        return action.startsWithAny("MODIFY", "CHANGE")
                && table.column(column.name()).isRequired()
                        != KnownColumn.of(column.drop(1), table).isRequired();
    }

    private static boolean moves(TokenRange action) {
        return action.startsWithAny("MODIFY", "CHANGE") && (action.has("FIRST") || action.has("AFTER"));
    }

    private boolean mixesVirtualColumn(Site site) {
        Predicate<TokenRange> isVirtual = column -> column.has("AS", "(") && !isStored(column);
        List<TokenRange> added = site.change().newColumns();
        return site.change().actions().stream().anyMatch(action -> moves(action) && isVirtual.test(action))
                || (added.stream().anyMatch(isVirtual)
                        && (!site.change().newConstraints().isEmpty()
                                || added.stream()
                                        .anyMatch(column ->
                                                column.has("UNIQUE") || (isMariaDb && !isVirtual.test(column)))));
    }

    private static boolean copies(TokenRange action, Site site) {
        boolean addsKey = site.change().newConstraints().stream().anyMatch(constraint -> constraint.starts("PRIMARY"));
        if (action.starts("ENGINE")) {
            return isOffline(site.table()) || !action.valueOf("ENGINE").equals("innodb");
        } else if (action.startsWithAny("ADD", "DROP", "MODIFY", "CHANGE") && isOffline(site.table())) {
            return true;
        }
        return action.starts("CONVERT", "TO")
                || action.starts("ORDER", "BY")
                || action.has("PARTITION", "BY")
                || action.has("REMOVE", "PARTITIONING")
                || action.startsWithAny("REORGANIZE", "REBUILD", "COALESCE")
                || action.starts("ADD", "PARTITION", "PARTITIONS")
                || action.has("SYSTEM", "VERSIONING")
                || (action.text().matches("drop (primary key|(index|key) primary)") && !addsKey)
                || (action.starts("ALTER") && action.has("ENFORCED") && !action.has("NOT"));
    }
}
