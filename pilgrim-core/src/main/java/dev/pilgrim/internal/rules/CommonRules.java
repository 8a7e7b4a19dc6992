package dev.pilgrim.internal.rules;

import dev.pilgrim.internal.sql.Kind;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.TokenRange;

/** Finds, on every database, the loss of rows and the changes to a table that break the release that is still running. */
public final class CommonRules implements Rules {
    private boolean inTransaction;

    @Override
    public void check(SqlStatement statement, LintContext context) {
        TokenRange all = TokenRange.of(statement.tokens());
        ObjectNames names = context.names();
        context.reportIf(
                statement.kind() == Kind.BEGIN && inTransaction, CommonHazards.NESTED_BEGIN, statement, "BEGIN");
        inTransaction = statement.kind() == Kind.BEGIN
                || (inTransaction && statement.kind() != Kind.COMMIT && statement.kind() != Kind.ROLLBACK);

        ObjectCommand command = ObjectCommand.of(all);
        TableChange change = TableChange.of(all, names);
        int delete = all.startsWithAny("DELETE", "WITH") || all.starts("EXPLAIN", "ANALYZE")
                ? statement.tokens().indexOf("DELETE")
                : -1;
        TokenRange deletion = delete < 0 ? null : all.drop(delete).before(")").after("FROM");
        if (change != null && !change.creates() && context.isLive(change.table())) {
            alter(change, statement, context);
        } else if (all.starts("TRUNCATE")) {
            all.drop(1).skip("TABLE").items().stream()
                    .map(table -> names.of(table.skip("ONLY")))
                    .forEach(table ->
                            context.reportIf(context.mayHoldOldRows(table), CommonHazards.TRUNCATE, statement, table));
        } else if (deletion != null
                && deletion.before("WHERE", "USING", "LIMIT", "JOIN").equals(deletion)) {
            String table = names.of(deletion.skip("ONLY"));
            context.reportIf(context.isLive(table), CommonHazards.DELETE_ALL, statement, table);
        } else if (command != null
                && command.is("CREATE", "INDEX")
                && command.options().has("UNIQUE")) {
            String table = names.of(command.table());
            context.reportIf(context.isLive(table), CommonHazards.UNIQUE_DATA, statement, table);
        } else if (command != null && command.is("ALTER", "TYPE")) {
            TokenRange rest = command.rest();
            context.reportIf(
                    rest.has("RENAME", "VALUE") || rest.has("RENAME", "ATTRIBUTE"),
                    CommonHazards.RENAME,
                    statement,
                    names.of(rest));
            context.reportIf(rest.has("DROP", "ATTRIBUTE"), CommonHazards.DROP_COLUMN, statement, names.of(rest));
        }
    }

    private static void alter(TableChange change, SqlStatement statement, LintContext context) {
        for (TokenRange action : change.actions()) {
            if (Learner.newNameOf(change.table(), action, context.names()) == null
                    && !isHarmless(action, change, context)) {
                action(change.table(), action, statement, context);
            }
        }
        for (TokenRange column : change.newColumns()) {
            KnownColumn added = KnownColumn.of(column.drop(1), context.known().table(change.table()));
            boolean isFilled =
                    added.isNumbered() || column.has("AS") || (column.has("DEFAULT") && !column.has("DEFAULT", "NULL"));
            context.reportIf(
                    added.isRequired() && !isFilled,
                    CommonHazards.REQUIRED_COLUMN,
                    statement,
                    change.table() + "." + column.name());
        }
    }

    /**
     * A constraint that the same statement adds again, a check that only stood in for a NOT NULL, or a column that is dropped just in
     * case before it is first added.
     */
    private static boolean isHarmless(TokenRange action, TableChange change, LintContext context) {
        KnownTable table = context.known().table(change.table());
        if (action.starts("DROP", "CONSTRAINT")) {
            String name = action.drop(2).skip("IF", "EXISTS").name();
            KnownTable.Check check = table.check(name);
            return (check != null
                            && check.required().size() == 1
                            && table.column(check.required().iterator().next()).isRequired())
                    || change.parts().stream()
                            .anyMatch(other -> other.starts("ADD", "CONSTRAINT")
                                    && other.drop(2).name().equals(name));
        }
        TokenRange column = action.after("IF", "EXISTS");
        return action.starts("DROP")
                && column != null
                && table.is(KnownTable.COMPLETE)
                && !table.columns().containsKey(column.name())
                && change.newColumns().stream().anyMatch(added -> added.name().equals(column.name()));
    }

    private static void action(String table, TokenRange action, SqlStatement statement, LintContext context) {
        TokenRange column = TableChange.columnOf(action);
        TokenRange rest = column.drop(1);
        String about = table + "." + column.name();
        if (action.starts("TRUNCATE", "PARTITION")) {
            context.report(CommonHazards.TRUNCATE, statement, table);
        } else if (!TableChange.isColumn(action.drop(1))) {
            context.reportIf(action.starts("DROP", "PARTITION"), CommonHazards.DROP_TABLE, statement, table);
            context.reportIf(
                    action.starts("DROP") && action.drop(1).startsWithAny("FOREIGN", "CONSTRAINT", "CHECK"),
                    CommonHazards.DROP_GUARANTEE,
                    statement,
                    table);
        } else if (action.starts("ALTER") && changesFilling(rest)) {
            context.report(CommonHazards.CHANGE_FILLING, statement, about);
        } else if (!context.isNew("COLUMN", about)) {
            context.reportIf(action.starts("DROP"), CommonHazards.DROP_COLUMN, statement, about);
            context.reportIf(
                    action.starts("ALTER") && rest.starts("DROP", "NOT", "NULL"),
                    CommonHazards.DROP_GUARANTEE,
                    statement,
                    about);
            context.reportIf(
                    action.starts("RENAME")
                            || rest.starts("RENAME", "TO")
                            || (action.starts("CHANGE") && !column.name().equals(rest.name())),
                    CommonHazards.RENAME,
                    statement,
                    about);
        }
    }

    private static boolean changesFilling(TokenRange change) {
        return (change.starts("DROP") && change.drop(1).startsWithAny("DEFAULT", "IDENTITY", "EXPRESSION"))
                || change.drop(1).starts("GENERATED", "ALWAYS");
    }
}
