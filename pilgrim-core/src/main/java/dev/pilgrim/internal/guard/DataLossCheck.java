package dev.pilgrim.internal.guard;

import static java.util.Objects.requireNonNullElse;

import dev.pilgrim.api.Direction;
import dev.pilgrim.internal.dialect.Inventory;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.script.ScriptWalker;
import dev.pilgrim.internal.sql.SqlSyntax;
import dev.pilgrim.internal.sql.analysis.KnownColumn;
import dev.pilgrim.internal.sql.analysis.KnownTable;
import dev.pilgrim.internal.sql.analysis.SchemaTracker;
import dev.pilgrim.internal.sql.analysis.Visit;
import dev.pilgrim.internal.sql.parser.AlterAction;
import dev.pilgrim.internal.sql.parser.AlterAction.AddConstraint;
import dev.pilgrim.internal.sql.parser.AlterAction.DropColumn;
import dev.pilgrim.internal.sql.parser.AlterAction.EmptyPartition;
import dev.pilgrim.internal.sql.parser.AlterAction.RedefineColumn;
import dev.pilgrim.internal.sql.parser.AlterAction.SetOptions;
import dev.pilgrim.internal.sql.parser.AlterAction.SetType;
import dev.pilgrim.internal.sql.parser.ColumnType;
import dev.pilgrim.internal.sql.parser.Definition;
import dev.pilgrim.internal.sql.parser.Expression;
import dev.pilgrim.internal.sql.parser.Name;
import dev.pilgrim.internal.sql.parser.ObjectKind;
import dev.pilgrim.internal.sql.parser.Operation;
import dev.pilgrim.internal.sql.parser.Operation.Alter;
import dev.pilgrim.internal.sql.parser.Operation.Create;
import dev.pilgrim.internal.sql.parser.Operation.Delete;
import dev.pilgrim.internal.sql.parser.Operation.Drop;
import dev.pilgrim.internal.sql.parser.Operation.Insert;
import dev.pilgrim.internal.sql.parser.Operation.OnExisting;
import dev.pilgrim.internal.sql.parser.Operation.Setting;
import dev.pilgrim.internal.sql.parser.Operation.Truncate;
import dev.pilgrim.internal.sql.parser.Operation.Unknown;
import dev.pilgrim.internal.sql.parser.Operation.Update;
import dev.pilgrim.internal.sql.parser.Operation.Write;
import dev.pilgrim.internal.sql.parser.Query;
import java.sql.SQLException;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Simulates scripts against the existing tables, and finds the statements that would destroy existing data. */
final class DataLossCheck implements Visit.Visitor {
    private static final String NOT_UNDERSTOOD = "is not understood, and so may empty";

    private final CatalogSchema catalog;
    private final Predicate<String> mayGo;
    private final Predicate<String> isEmptied;
    private final ScriptWalker walker;
    private final SchemaTracker schema;
    private final ValueTracker values;
    private final CascadeResolver cascades;
    private final Set<KnownTable> takenForNew = new HashSet<>();
    private final Set<KnownTable> madeByFailedRun = new HashSet<>();
    private final Set<KnownTable> temporaryTables = new LinkedHashSet<>();
    private final Map<KnownTable, String> losses = new LinkedHashMap<>();
    private String script = "";
    private String where = "";
    private int finished;
    private boolean hasRun;
    private boolean isSecondRun;

    /**
     * Creates a check.
     *
     * @param isEmptied selects the schemas whose tables are dropped before the scripts start
     * @param mayGo selects by name the tables whose rows may be lost, such as the tables of migration tools
     */
    DataLossCheck(Session session, Inventory inventory, Predicate<String> isEmptied, Predicate<String> mayGo)
            throws SQLException {
        this.mayGo = mayGo;
        this.isEmptied = isEmptied;
        catalog = new CatalogSchema(session, inventory, isEmptied);
        walker = new ScriptWalker(session, catalog);
        schema = walker.schema();
        values = new ValueTracker(schema, catalog);
        cascades = new CascadeResolver(schema, catalog);
    }

    /**
     * Returns a message for each table that would lose data. The map gives, for each script, the number of statements
     * that an earlier run finished.
     */
    List<String> find(List<Script> scripts, Map<String, Integer> finishedStatements) throws SQLException {
        try {
            for (Script each : scripts) {
                script = each.id();
                finished = finishedStatements.getOrDefault(script, 0);
                walker.walk(each, Direction.UP, this);
            }
            where = "A script";
            for (SchemaTracker.Match match :
                    isSecondRun ? schema.allIn(ObjectKind.TABLE, Name.UNKNOWN) : List.<SchemaTracker.Match>of()) {
                if (match.object() instanceof KnownTable table
                        && isEmptied.test(match.name().schema())) {
                    eraseRows(
                            List.of(table),
                            "leaves in " + table.origin().name() + ", which the next fresh drops, the only copy of");
                }
            }
        } catch (CatalogSchema.Failure e) {
            throw e.unwrap();
        }
        return List.copyOf(losses.values());
    }

    /** Like {@link #find}, for scripts that have run before. A change of type then counts, and a copy in an emptied schema does not. */
    List<String> findInSecondRun(List<Script> scripts) throws SQLException {
        isSecondRun = true;
        return find(scripts, Map.of());
    }

    @Override
    public void before(Visit visit) {
        where = script + ", line " + visit.line();
        hasRun = visit.statement().number() <= finished;
        Operation operation = visit.operation();
        String computed = operation.targets().stream().anyMatch(Name::isComputed)
                ? "works out a name as it runs, and so may empty"
                : null;
        if (operation instanceof Create create) {
            create(create);
        } else if (operation instanceof Drop drop) {
            drop(drop, requireNonNullElse(computed, "drops"));
        } else if (operation instanceof Alter alter && alter.kind().isRelation()) {
            schema.tables(alter.name()).forEach(table -> alter(table, alter));
        } else if (operation instanceof Alter alter
                && !alter.actions(DropColumn.class).isEmpty()) {
            erase(cascades.columnsDroppedWith(alter.kind(), alter.name()), "drops a part of a column of");
        } else if (operation instanceof Delete || operation instanceof Truncate) {
            List<KnownTable> tables = schema.tables(((Write) operation).table());
            eraseRows(
                    operation instanceof Truncate truncate && !truncate.cascades()
                            ? tables
                            : cascades.withReferring(tables, operation instanceof Delete),
                    requireNonNullElse(computed, "deletes from"));
        } else if (operation instanceof Update update) {
            schema.tables(update.table()).forEach(table -> update(table, update));
            values.copy(update);
        } else if (operation instanceof Insert insert && insert.query() != null) {
            values.copy(insert, insert.query());
            keepProtected(schema.tables(insert.table()), insert.query());
        } else if (operation instanceof Setting setting) {
            cascades.follow(setting);
        } else if (schema.isOpaque(operation)) {
            opaque(
                    operation instanceof Unknown unknown ? unknown.tokens() : visit.command(),
                    operation instanceof Unknown unknown && unknown.mayDoAnything());
        }
    }

    private void create(Create create) {
        boolean replaces = create.onExisting() == OnExisting.REPLACE;
        if (create.definition() instanceof Definition.Table table && table.query() != null) {
            values.select(table.query());
        }
        if (create.kind() == ObjectKind.TABLE && !create.isTemporary()) {
            List<KnownTable> older = schema.tables(schema.newName(ObjectKind.TABLE, create.name()));
            (hasRun && create.onExisting() == OnExisting.FAIL ? madeByFailedRun : takenForNew)
                    .addAll(create.name().isComputed() ? List.of() : older);
            eraseRows(replaces ? older : List.of(), "drops");
        } else if (replaces && schema.isSchema(create.kind())) {
            eraseRows(tablesIn(create.name().name()), "drops the schema of");
        }
    }

    /** Records the table that a CREATE makes. The table is known only after the statement is applied. */
    @Override
    public void after(Visit visit) {
        if (visit.operation() instanceof Create create && create.definition() instanceof Definition.Table table) {
            List<KnownTable> targets = schema.tables(
                    create.isTemporary() ? create.name() : schema.newName(ObjectKind.TABLE, create.name()));
            List<KnownTable> made = targets.stream()
                    .filter(target ->
                            create.equals(target.origin().creation()) || (hasRun && madeByFailedRun.contains(target)))
                    .toList();
            temporaryTables.addAll(create.isTemporary() ? made : List.of());
            if (table.query() != null
                    && targets.size() == 1
                    && made.size() == 1
                    && !schema.mayBeSkippedForTemporary(create)) {
                values.copySelected(
                        made.get(0),
                        !table.columns().isEmpty() && visit.command().syntax().is(SqlSyntax.Family.MYSQL));
                keepProtected(targets, table.query());
            }
        }
    }

    /**
     * Keeps protecting tables that the failed run filled from a table that no longer exists. They may hold the only
     * copy of the data.
     */
    private void keepProtected(List<KnownTable> targets, Query query) {
        if (hasRun
                && query.tables().stream()
                        .anyMatch(source -> schema.tables(source).isEmpty())) {
            targets.forEach(madeByFailedRun::remove);
        }
    }

    @Override
    public void endOfConnection() {
        hasRun = false;
        where = script;
        eraseRows(temporaryTables, "leaves only a temporary copy of");
        temporaryTables.clear();
        cascades.endOfConnection();
    }

    private void drop(Drop drop, String how) {
        if (drop.isTemporary()) {
            eraseRows(
                    schema.tables(drop.name()).stream()
                            .filter(temporaryTables::contains)
                            .toList(),
                    how);
        } else if (drop.kind() == ObjectKind.TABLE) {
            eraseRows(cascades.droppedWith(withoutViews(schema.tables(drop.name()))), how);
        } else if (schema.isSchema(drop.kind())) {
            eraseRows(tablesIn(drop.name().name()), "drops the schema of");
        } else if (drop.kind().isAny(ObjectKind.ALL_OBJECTS, ObjectKind.OWNED_BY)) {
            eraseRows(drop.kind() == ObjectKind.ALL_OBJECTS ? tablesIn(Name.UNKNOWN) : tablesOnPath(), "may drop");
        }
        if (drop.cascades() || drop.kind() == ObjectKind.OWNED_BY) {
            erase(cascades.columnsDroppedWith(drop.kind(), drop.name()), "drops a column of");
        }
    }

    private static List<KnownTable> withoutViews(List<KnownTable> tables) {
        return tables.stream().filter(table -> table.kind() == ObjectKind.TABLE).toList();
    }

    private List<KnownTable> tablesIn(String name) {
        return withoutViews(schema.tables(Name.of(name, Name.UNKNOWN)));
    }

    private List<KnownTable> tablesOnPath() {
        return tablesIn("");
    }

    private void alter(KnownTable table, Alter alter) {
        for (AlterAction action : table.kind() == ObjectKind.TABLE ? alter.actions() : List.<AlterAction>of()) {
            if (action instanceof DropColumn drop) {
                erase(
                        cascades.withPartitions(List.of(table)).stream()
                                .flatMap(each -> each.columnsNamed(drop.column()).stream())
                                .toList(),
                        "drops a column of");
            } else if (action instanceof SetType change) {
                changeType(table, change);
            } else if (action instanceof RedefineColumn change
                    && change.definition().generation() != null) {
                erase(table.columnsNamed(change.column()), "overwrites values in");
            } else if (action instanceof RedefineColumn change) {
                round(table.columnsNamed(change.column()), change.definition().type());
            } else if (action instanceof EmptyPartition
                    || (action instanceof SetOptions change && change.options().mayDiscardRows())
                    || (action instanceof AddConstraint && alter.options().deletesDuplicates())) {
                eraseRows(List.of(table), "deletes from");
            } else if (action instanceof AlterAction.Unknown unknown) {
                eraseRows(
                        Stream.concat(
                                        Stream.of(table),
                                        unknown.targets().stream().flatMap(name -> schema.tables(name).stream()))
                                .toList(),
                        NOT_UNDERSTOOD);
            }
        }
    }

    private void changeType(KnownTable table, SetType change) {
        Expression using = change.using();
        List<KnownColumn> columns = table.columnsNamed(change.column());
        cascades.retype(columns);
        round(columns, change.type());
        if (using != null && !using.columns().contains(change.column())) {
            erase(columns, "overwrites values in");
        } else if (using != null
                && (using.buildsOn(change.column())
                        || using.shiftsTimeZone()
                        || (isSecondRun && !using.copiedColumn().equals(change.column())))) {
            columns.forEach(this::convert);
        }
    }

    private void convert(KnownColumn column) {
        overwrite(column);
        if (isSecondRun && column.isInCatalog()) {
            report(column.table(), "overwrites values in");
        }
    }

    /** Treats a change to a less exact type like an UPDATE of the column. */
    private void round(List<KnownColumn> columns, ColumnType type) {
        columns.stream().filter(column -> values.isRounded(column, type.text())).forEach(this::convert);
    }

    private void update(KnownTable table, Update update) {
        (update.assignments().isEmpty() ? table.allColumns() : List.<KnownColumn>of()).forEach(this::overwrite);
        update.assignments().stream()
                .filter(change -> !change.value().asColumn().equals(change.column()) || !update.allRows())
                .forEach(change -> table.columnsNamed(change.column()).forEach(this::overwrite));
    }

    /**
     * Records an overwritten column, and reports a loss only if the scripts also create the existing table. Such
     * scripts have most likely run before, whereas other scripts may be meant to update a table that predates Pilgrim.
     */
    private void overwrite(KnownColumn column) {
        values.overwrite(column);
        if (column.isInCatalog() && takenForNew.contains(column.table())) {
            report(column.table(), "overwrites values in");
        }
    }

    private void opaque(Expression tokens, boolean mayDoAnything) {
        Stream<Name> names = Stream.concat(
                        tokens.names().stream(), tokens.words().stream().map(word -> Name.of("", word)))
                .filter(name -> !name.isComputed());
        eraseRows(
                mayDoAnything
                        ? tablesOnPath()
                        : names.flatMap(name -> schema.tables(name).stream()).toList(),
                NOT_UNDERSTOOD);
    }

    private void eraseRows(Collection<KnownTable> tables, String how) {
        erase(
                cascades.sharingRows(tables).stream()
                        .flatMap(table ->
                                Stream.concat(table.allColumns().stream(), cascades.ownColumnsOfChildren(table)))
                        .toList(),
                how);
    }

    /**
     * Records that the columns lose values, and reports any loss. A statement that the failed run finished does not
     * count against older columns, since the catalog already shows its result.
     */
    private void erase(List<KnownColumn> columns, String how) {
        values.erase(
                        hasRun
                                ? columns.stream()
                                        .filter(column ->
                                                !column.isInCatalog() || madeByFailedRun.contains(column.table()))
                                        .toList()
                                : columns)
                .forEach(origin -> report(origin.table(), how));
    }

    private void report(KnownTable table, String how) {
        CatalogSchema.StoredName name = catalog.storedNameOf(table);
        if (!hasRun && !madeByFailedRun.contains(table) && !mayGo.test(name.table()) && catalog.mayHaveRows(table)) {
            losses.putIfAbsent(
                    table,
                    where + " " + how + " the " + table.kind() + " " + name
                            + (isSecondRun ? "" : ", whose rows no history accounts for"));
        }
    }
}
