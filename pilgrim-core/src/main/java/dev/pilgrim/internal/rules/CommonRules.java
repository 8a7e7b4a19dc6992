package dev.pilgrim.internal.rules;

import dev.pilgrim.internal.sql.Kind;
import dev.pilgrim.internal.sql.SqlStatement;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/** The rules for every database: loss of data, and changes that break the release that is still running. */
public final class CommonRules implements Rules {
    private static final String MOVE_OVER =
            "Add the new one, move the code and the data over, and drop the old one a release later.";
    private static final Rule DROP_TABLE = new Rule(
            "drop-table",
            Rule.Harm.BREAK,
            "its data is lost, and code that still uses it breaks",
            "Stop using it a release earlier, then accept this finding.");
    private static final Rule DROP_COLUMN =
            new Rule("drop-column", Rule.Harm.BREAK, DROP_TABLE.reason(), DROP_TABLE.advice());
    private static final Rule DROP_SCHEMA =
            new Rule("drop-schema", Rule.Harm.BREAK, "all data in it is lost", "Accept this finding if that is meant.");
    private static final Rule TRUNCATE = new Rule(
            "truncate",
            Rule.Harm.BREAK,
            "all rows are lost, and with CASCADE those of other tables too",
            DROP_SCHEMA.advice());
    private static final Rule RENAME =
            new Rule("rename", Rule.Harm.BREAK, "the release that is still running uses the old name", MOVE_OVER);
    private static final Rule REQUIRED_COLUMN = new Rule(
            "add-required-column",
            Rule.Harm.BREAK,
            "NOT NULL without a default fails or fills in zeros where rows exist, and breaks the running release's inserts",
            "Give it a constant default, or add it as nullable and fill it first.");
    private static final Rule DROP_GUARANTEE = new Rule(
            "drop-guarantee",
            Rule.Harm.ADVICE,
            "clients may rely on this NOT NULL or foreign key",
            "Change the clients first.");
    private static final Rule UNIQUE_DATA = new Rule(
            "unique-over-data",
            Rule.Harm.ADVICE,
            "duplicates that only production has will fail it",
            "Look for duplicates and clean them up first.");
    private static final Rule NESTED_BEGIN = new Rule(
            "nested-transaction",
            Rule.Harm.BREAK,
            "a BEGIN inside a transaction does not nest, so the first COMMIT commits all",
            "Leave transactions to Pilgrim.");

    private final Map<String, SqlStatement> dropped = new LinkedHashMap<>();
    private final Map<String, SqlStatement> renamed = new LinkedHashMap<>();
    private final Set<String> copied = new HashSet<>();
    private final Set<String> madeHere = new HashSet<>();
    private boolean inTransaction;

    @Override
    public void check(SqlStatement statement, LintContext context) {
        Span all = Span.of(statement.tokens());
        TableChange change = TableChange.of(statement.tokens());
        context.reportIf(statement.kind() == Kind.BEGIN && inTransaction, NESTED_BEGIN, statement, "BEGIN");
        inTransaction = statement.kind() == Kind.BEGIN
                || (inTransaction && statement.kind() != Kind.COMMIT && statement.kind() != Kind.ROLLBACK);
        Span source = all.startsWithAny("INSERT", "CREATE") ? all.after("FROM") : null;
        if (source != null) {
            copied.add(source.name());
        }
        if (change != null) {
            table(change, statement, context);
        } else if (all.starts("DROP", "TABLE")) {
            all.drop(2).skip("IF", "EXISTS").items().stream()
                    .filter(table -> !context.isNew(table.name()))
                    .forEach(table -> dropped.put(table.name(), statement));
        } else if (all.starts("DROP") && all.drop(1).startsWithAny("SCHEMA", "DATABASE")) {
            context.report(
                    DROP_SCHEMA, statement, all.drop(2).skip("IF", "EXISTS").name());
        } else if (all.starts("TRUNCATE")) {
            all.drop(1)
                    .skip("TABLE")
                    .skip("ONLY")
                    .items()
                    .forEach(
                            table -> context.reportIf(!context.isNew(table.name()), TRUNCATE, statement, table.name()));
        } else if (all.starts("RENAME", "TABLE")) {
            all.drop(2)
                    .items()
                    .forEach(
                            pair -> rename(pair.name(), pair.afterName().drop(1).name(), statement, context));
        } else if ((all.starts("ALTER", "SCHEMA") || all.starts("ALTER", "VIEW")) && all.has("RENAME")) {
            context.report(RENAME, statement, all.drop(2).skip("IF", "EXISTS").name());
        } else if (all.starts("ALTER", "TYPE") && all.has("RENAME", "VALUE")) {
            context.report(RENAME, statement, all.drop(2).name());
        } else if (all.starts("CREATE", "UNIQUE", "INDEX")) {
            Span table = Objects.requireNonNullElse(all.after("ON"), all).skip("ONLY");
            context.reportIf(!context.isNew(table.name()), UNIQUE_DATA, statement, table.name());
        }
    }

    private void table(TableChange change, SqlStatement statement, LintContext context) {
        String table = change.table();
        // IF NOT EXISTS for a table that an earlier script made finds it there, with its rows.
        if (change.creates()
                && (dropped.containsKey(table)
                        || context.recall("table " + table).isEmpty()
                        || !statement.tokens().contains("NOT", "EXISTS"))) {
            context.markNew(table);
            context.remember("table " + table, "made");
            madeHere.add(table);
        }
        for (Span action : change.creates() ? List.<Span>of() : change.parts()) {
            if (action.starts("RENAME", "TO") || action.starts("RENAME", "AS")) {
                rename(table, action.drop(2).name(), statement, context);
            } else if (!context.isNew(table)) {
                if (!isReplaced(action, change, context)) {
                    action(table, action, statement, context);
                }
            }
        }
        for (Span column : change.creates() || context.isNew(table) ? List.<Span>of() : change.newColumns()) {
            context.markNew(table + "." + column.name());
            boolean filled = column.has("DEFAULT")
                    || column.has("AS")
                    || column.has("AUTO_INCREMENT")
                    || column.has("IDENTITY")
                    || TableChange.typeOf(column.drop(1)).contains("serial");
            context.reportIf(
                    (column.has("NOT", "NULL") || column.has("PRIMARY", "KEY")) && !filled,
                    REQUIRED_COLUMN,
                    statement,
                    table + "." + column.name());
        }
    }

    /** A constraint that the same statement adds again, or a column that is dropped just in case before it is first added. */
    private static boolean isReplaced(Span action, TableChange change, LintContext context) {
        if (action.starts("DROP", "CONSTRAINT")) {
            String name = action.drop(2).skip("IF", "EXISTS").name();
            return change.parts().stream()
                    .anyMatch(other -> other.starts("ADD", "CONSTRAINT")
                            && other.drop(2).name().equals(name));
        }
        Span column = action.after("IF", "EXISTS");
        return action.starts("DROP")
                && column != null
                && !context.recall("table " + change.table()).isEmpty()
                && context.recall("type " + change.table() + "." + column.name())
                        .isEmpty()
                && change.newColumns().stream().anyMatch(added -> added.name().equals(column.name()));
    }

    private static void action(String table, Span action, SqlStatement statement, LintContext context) {
        Span object = action.drop(1);
        Span column = object.skip("COLUMN").skip("IF", "EXISTS");
        String about = table + "." + column.name();
        boolean isColumn =
                !object.startsWithAny("CONSTRAINT", "INDEX", "KEY", "FOREIGN", "PRIMARY", "CHECK", "UNIQUE", "SYSTEM");
        if (context.isNew(about)) {
            return;
        }
        if (action.starts("DROP") && isColumn) {
            context.report(
                    object.starts("PARTITION") ? DROP_TABLE : DROP_COLUMN,
                    statement,
                    object.starts("PARTITION") ? table : about);
        } else if (action.starts("DROP", "FOREIGN")
                || (action.starts("DROP", "CONSTRAINT") && action.text().matches(".*(fkey|fk_|_fk).*"))) {
            context.report(DROP_GUARANTEE, statement, table);
        } else if (action.starts("ALTER") && action.has("DROP", "NOT", "NULL")) {
            context.report(DROP_GUARANTEE, statement, about);
        } else if ((action.starts("RENAME") && isColumn)
                || (action.starts("CHANGE")
                        && !column.name().equals(column.drop(1).name()))) {
            context.report(RENAME, statement, about);
        }
    }

    private void rename(String from, String to, SqlStatement statement, LintContext context) {
        context.rename(from, to);
        if (context.isNew(from)) {
            context.markNew(to);
            madeHere.add(to);
        } else {
            renamed.put(from, statement);
            if (!from.equals(to)) {
                context.remember("renamed " + to, from);
            }
        }
    }

    /** A rebuild is no loss and no rename: the rows are copied, and a table of the old name is there again. */
    @Override
    public void end(LintContext context) {
        dropped.forEach((table, statement) -> context.reportIf(
                !(copied.contains(table)
                        && (madeHere.contains(table) || madeHere.contains(context.recall("renamed " + table)))),
                DROP_TABLE,
                statement,
                table));
        renamed.forEach((table, statement) -> context.reportIf(!madeHere.contains(table), RENAME, statement, table));
    }
}
