package dev.pilgrim.internal.guard;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.Direction;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.migration.script.Precondition;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.script.ScriptWalker;
import dev.pilgrim.internal.sql.Splitter;
import dev.pilgrim.internal.sql.analysis.ExistingSchema;
import dev.pilgrim.internal.sql.analysis.Visit;
import dev.pilgrim.internal.sql.parser.AlterAction;
import dev.pilgrim.internal.sql.parser.Constraint;
import dev.pilgrim.internal.sql.parser.Definition;
import dev.pilgrim.internal.sql.parser.Expression;
import dev.pilgrim.internal.sql.parser.Name;
import dev.pilgrim.internal.sql.parser.ObjectKind;
import dev.pilgrim.internal.sql.parser.Operation;
import dev.pilgrim.internal.sql.parser.Operation.Alter;
import dev.pilgrim.internal.sql.parser.Operation.Create;
import dev.pilgrim.internal.sql.parser.Operation.Delete;
import dev.pilgrim.internal.sql.parser.Operation.Drop;
import dev.pilgrim.internal.sql.parser.Operation.OnObject;
import dev.pilgrim.internal.sql.parser.Operation.Read;
import dev.pilgrim.internal.sql.parser.Operation.Truncate;
import dev.pilgrim.internal.sql.parser.Operation.Update;
import dev.pilgrim.internal.sql.parser.Operation.Write;
import java.sql.SQLException;
import java.util.Collections;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Tells whether a later statement needs the work of a background script to be finished. */
public final class JobReliance {
    /** What happens to a statement that runs before the work has ended. */
    public enum Kind {
        NONE,
        /** It meets rows that are not filled yet, or misses an index. */
        USES,
        /** It removes or renames what the work still needs. */
        BREAKS
    }

    private final Splitter.Lexers lexers;
    private final boolean isCode;
    private final Set<String> tables = new HashSet<>();
    private final Set<String> changedTables = new HashSet<>();
    private final Set<String> words = new HashSet<>();
    private final Set<String> assigned = new HashSet<>();
    private final Set<String> indexes = new HashSet<>();
    private final Set<String> created = new HashSet<>();
    private final Set<String> tablesWithOtherRows = new HashSet<>();
    private final Set<String> routines = new HashSet<>();
    private final Set<String> sources = new HashSet<>();
    private final @Nullable Script script;
    private final @Nullable Name batchTable;
    // A view may show any table, so then each table counts as a source.
    private boolean readsView;
    private JobSurroundings around = JobSurroundings.UNKNOWN;
    private boolean validates;

    /** For work on this table whose text is not known. */
    public JobReliance(Name table, Splitter.Lexers lexers) {
        this.lexers = lexers;
        this.isCode = true;
        this.script = null;
        this.batchTable = table;
        tables.add(table.name());
        changedTables.add(table.name());
    }

    public JobReliance(JobScript job, Splitter.Lexers lexers) {
        this.lexers = lexers;
        this.isCode = job.script().isCode();
        this.script = job.script();
        this.batchTable = job.table();
        if (isCode) {
            tables.add(requireNonNull(job.table()).name());
            changedTables.addAll(tables);
        }
        new ScriptWalker(lexers, ExistingSchema.NONE).walk(job.script(), Direction.UP, this::note);
    }

    /** Adds what the catalog knows: views, routines, partitions, foreign keys, and the key of batches that have begun. */
    public JobReliance in(Session session, boolean hasBegun) throws SQLException {
        around = JobSurroundings.read(session, batchTable, hasBegun);
        try {
            if (script != null) {
                new ScriptWalker(lexers, around.catalog()).walk(script, Direction.UP, this::note);
            }
        } catch (CatalogSchema.Failure e) {
            throw e.unwrap();
        }
        return this;
    }

    private void note(Visit visit) {
        Operation operation = visit.operation();
        words.addAll(visit.command().columns());
        Stream.concat(
                        operation.targets().stream(),
                        operation instanceof Read read ? Stream.of(read.table()) : Stream.empty())
                .forEach(name -> tables.add(name.name()));
        operation.targets().forEach(name -> changedTables.add(name.name()));
        if (operation instanceof Update update) {
            update.assignments().forEach(assignment -> assigned.add(assignment.column()));
        } else if (operation instanceof Write write) {
            tablesWithOtherRows.add(write.table().name());
        } else if (operation instanceof Create create) {
            indexes.add(create.name().name());
        } else if (operation instanceof Alter alter) {
            validates |= !alter.actions(AlterAction.ValidateConstraint.class).isEmpty();
            alter.actions(AlterAction.AddColumn.class)
                    .forEach(add -> assigned.add(add.definition().name()));
            alter.actions(AlterAction.AddConstraint.class)
                    .forEach(add -> indexes.add(add.constraint().name()));
        }
        if (!(operation instanceof Write || operation instanceof Read) && batchTable == null) {
            created.addAll(indexes);
            created.addAll(assigned);
        }
        if (operation instanceof Operation.Call call) {
            routines.add(call.routine().name());
        } else if (operation instanceof Read read) {
            sources.add(read.table().name());
            readsView |= around.isView(read.table());
            words.addAll(visit.command().takesWholeRowsOf(read.table()) ? Set.of("*") : Set.of());
        }
    }

    /** Returns the most that the script's condition or any statement of its UP needs. Java code cannot be read. */
    public Kind of(Script script) throws SQLException {
        Precondition condition = script.isReadable(lexers)
                ? script.outline(lexers).section(Direction.UP).options().precondition()
                : null;
        if (condition != null
                && condition.alternatives().stream()
                        .flatMap(List::stream)
                        .anyMatch(check -> created.stream().anyMatch(check.name()::equalsIgnoreCase))) {
            return Kind.BREAKS;
        }
        Set<Kind> kinds = EnumSet.of(Kind.NONE);
        try {
            new ScriptWalker(lexers, around.catalog()).walk(script, Direction.UP, visit -> kinds.add(of(visit)));
        } catch (CatalogSchema.Failure e) {
            throw e.unwrap();
        }
        return Collections.max(kinds);
    }

    public Kind of(Visit visit) {
        Operation operation = visit.operation();
        Expression command = visit.command();
        if (changesKey(operation, command)
                || (operation instanceof Create view
                        && view.kind() == ObjectKind.VIEW
                        && around.isView(view.name())
                        && readsView)
                || (operation instanceof Delete delete
                        && around.cascadesFrom(delete.table())
                        && takesMostRows(delete, command))
                || (operation instanceof OnObject object
                        && object.kind().isRoutine()
                        && routines.contains(object.name().name())
                        && (operation instanceof Create || operation instanceof Drop))
                || (operation instanceof Drop drop && drop.kind().isRelation() && isNamed(drop.name()))
                || (removesRows(operation, command) && !changedTables.containsAll(tables))
                || (operation instanceof Alter alter
                        && isNamed(alter.name())
                        && alter.actions().stream().anyMatch(this::breaks))) {
            return Kind.BREAKS;
        }
        return uses(operation, command) || mayChangeTrigger(operation, command) ? Kind.USES : Kind.NONE;
    }

    private boolean isNamed(Name table) {
        return readsView || tables.contains(table.name()) || around.hasSameRows(table);
    }

    /** Whether the work takes values from this table to another. */
    private boolean isSource(Name table) {
        return readsView || (sources.contains(table.name()) && !changedTables.contains(table.name()));
    }

    /** A DELETE whose condition names no value usually takes most rows. */
    private static boolean takesMostRows(Delete delete, Expression command) {
        return delete.allRows() || command.condition().constants().isEmpty();
    }

    /** The body of a trigger is not read, so it may need any routine or table. */
    private boolean mayChangeTrigger(Operation operation, Expression command) {
        return around.hasTriggers()
                && (operation instanceof Truncate
                        || (operation instanceof Delete delete && takesMostRows(delete, command))
                        || (operation instanceof Drop drop && drop.kind() != ObjectKind.INDEX)
                        || command.tokens().starts("CREATE", "OR", "REPLACE")
                        || command.tokens().has("DISABLE", "TRIGGER"));
    }

    private boolean removesRows(Operation operation, Expression command) {
        return (operation instanceof Delete delete && isSource(delete.table()) && takesMostRows(delete, command))
                || (operation instanceof Truncate truncate
                        && (isNamed(truncate.table()) || (truncate.cascades() && around.isParent(truncate.table()))))
                || (operation instanceof Alter alter
                        && isNamed(alter.name())
                        && Stream.of("DROP", "TRUNCATE", "EXCHANGE", "DETACH")
                                .anyMatch(verb -> command.tokens().has(verb, "PARTITION")));
    }

    private boolean changesKey(Operation operation, Expression command) {
        if (operation instanceof Update update) {
            // A view may show the key under the same name.
            String table = batchTable != null && around.isView(update.table())
                    ? batchTable.name()
                    : update.table().name();
            return update.assignments().stream().anyMatch(change -> around.isKey(table, change.column()));
        }
        return operation instanceof Alter alter
                && around.hasKeyOfBatches(alter.name())
                && (command.tokens().has("CONVERT", "TO")
                        || alter.actions().stream()
                                .filter(action -> action instanceof AlterAction.RedefineColumn
                                        || action instanceof AlterAction.SetType)
                                .anyMatch(action ->
                                        around.isKey(alter.name().name(), ((AlterAction.OnColumn) action).column())));
    }

    private boolean breaks(AlterAction action) {
        return action instanceof AlterAction.Rename
                || action instanceof AlterAction.SetSchema
                || (action instanceof AlterAction.OnColumn change
                        && (change.renames() || change instanceof AlterAction.DropColumn)
                        && (isCode || words.contains("*") || words.contains(change.column())));
    }

    private boolean uses(Operation operation, Expression command) {
        boolean namesResult = !Collections.disjoint(command.columns(), assigned);
        Name reached =
                operation instanceof Read read ? read.table() : operation instanceof Write write ? write.table() : null;
        if (reached != null
                && !tables.contains(reached.name())
                && (around.isView(reached) || around.hasSameRows(reached))
                && (namesResult
                        || !tablesWithOtherRows.isEmpty()
                        || (!assigned.isEmpty() && command.takesWholeRowsOf(reached)))) {
            return true;
        } else if (operation instanceof Alter alter
                && changedTables.contains(alter.name().name())) {
            return alter.actions().stream()
                    .anyMatch(action -> action instanceof AlterAction.ValidateConstraint
                            || (action instanceof AlterAction.SetDefault && namesResult && words.contains("default"))
                            || (action instanceof AlterAction.SetRequired required
                                    && required.isRequired()
                                    && (namesResult || validates || isCode))
                            || (action instanceof AlterAction.AddConstraint add
                                    && (namesResult
                                            || !tablesWithOtherRows.isEmpty()
                                            || (add.constraint().index() != null
                                                    && indexes.contains(add.constraint()
                                                            .index()
                                                            .name()))))
                            || ((action instanceof AlterAction.RedefineColumn || action instanceof AlterAction.SetType)
                                    && (isCode || words.contains(((AlterAction.OnColumn) action).column()))));
        } else if (operation instanceof Create create && create.definition() instanceof Definition.Index index) {
            return index.key().kind() == Constraint.Kind.UNIQUE
                    && changedTables.contains(index.table().name())
                    && (namesResult || !tablesWithOtherRows.isEmpty());
        } else if (operation instanceof Read read) {
            return tablesWithOtherRows.contains(read.table().name())
                    || (changedTables.contains(read.table().name())
                            && (isCode
                                    || namesResult
                                    || (!assigned.isEmpty() && command.takesWholeRowsOf(read.table()))));
        } else if (operation instanceof Update update
                && tables.contains(update.table().name())) {
            // Changes to what the work reads would reach only the rows that are not done yet.
            return isCode
                    || namesResult
                    || (!changedTables.isEmpty()
                            && indexes.isEmpty()
                            && !validates
                            && update.assignments().stream().anyMatch(change -> words.contains(change.column())));
        } else if (operation instanceof Delete delete && (isNamed(delete.table()) || around.isParent(delete.table()))) {
            return namesResult || isSource(delete.table()) || !tablesWithOtherRows.isEmpty();
        }
        return operation instanceof OnObject object
                && !(operation instanceof Create)
                && object.kind() == ObjectKind.INDEX
                && indexes.contains(object.name().name());
    }
}
