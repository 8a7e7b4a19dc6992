package dev.pilgrim.internal.run.command;

import dev.pilgrim.api.Direction;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.script.ScriptWalker;
import dev.pilgrim.internal.sql.analysis.ExistingSchema;
import dev.pilgrim.internal.sql.analysis.KnownColumn;
import dev.pilgrim.internal.sql.analysis.KnownConstraint;
import dev.pilgrim.internal.sql.analysis.KnownObject;
import dev.pilgrim.internal.sql.analysis.KnownTable;
import dev.pilgrim.internal.sql.analysis.SchemaTracker;
import dev.pilgrim.internal.sql.analysis.Visit;
import dev.pilgrim.internal.sql.parser.AlterAction;
import dev.pilgrim.internal.sql.parser.AlterAction.AddColumn;
import dev.pilgrim.internal.sql.parser.AlterAction.DropColumn;
import dev.pilgrim.internal.sql.parser.AlterAction.OnColumn;
import dev.pilgrim.internal.sql.parser.AlterAction.RenameConstraint;
import dev.pilgrim.internal.sql.parser.Name;
import dev.pilgrim.internal.sql.parser.ObjectKind;
import dev.pilgrim.internal.sql.parser.Operation;
import dev.pilgrim.internal.sql.parser.Operation.Alter;
import dev.pilgrim.internal.sql.parser.Operation.Create;
import dev.pilgrim.internal.sql.parser.Operation.Drop;
import dev.pilgrim.internal.sql.parser.Operation.OnExisting;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Finds the objects that an UP creates and its DOWN does not drop. Reports nothing when in doubt. */
final class IncompleteDownCheck implements Visit.Visitor {
    private final SchemaTracker schema;
    // A label for each object or column that the UP has created and that still exists.
    private final Map<Object, String> made = new LinkedHashMap<>();
    private boolean isUp = true;

    private IncompleteDownCheck(SchemaTracker schema) {
        this.schema = schema;
    }

    /** Returns a label, such as "table book", for each object that the DOWN leaves behind. */
    static List<String> of(Script withUp, Script withDown, Session session) {
        ScriptWalker walker = new ScriptWalker(
                session, ExistingSchema.unknown(session.location().schema()));
        IncompleteDownCheck left = new IncompleteDownCheck(walker.schema());
        walker.walk(withUp, Direction.UP, left);
        left.isUp = false;
        walker.walk(withDown, Direction.DOWN, left);
        left.made.keySet().removeIf(thing -> thing instanceof KnownConstraint index && !index.exists());
        return List.copyOf(left.made.values());
    }

    @Override
    public void before(Visit visit) {
        Operation operation = visit.operation();
        if (schema.isOpaque(operation)
                || visit.isComputed()
                || (operation instanceof Drop drop && !drop.kind().isInSchema())) {
            made.clear();
        } else if (operation instanceof Drop drop) {
            schema.find(drop.kind(), drop.name()).forEach(match -> remove(match.object()));
            made.keySet()
                    .removeIf(thing -> drop.cascades()
                            && !(thing instanceof KnownTable table && table.kind() == ObjectKind.TABLE));
        } else if (operation instanceof Alter alter) {
            SchemaTracker.Match match = schema.resolve(alter.kind(), alter.name());
            alter.actions().forEach(action -> alter(match, action));
        }
    }

    private void alter(SchemaTracker.Match match, AlterAction action) {
        if (schema.nameAfter(match.name(), action) != null) {
            remove(match.object());
        } else if (match.object() instanceof KnownTable table
                && action instanceof OnColumn change
                && (action instanceof DropColumn || change.renames())) {
            table.columnsNamed(change.column()).forEach(made::remove);
        } else if (match.object() instanceof KnownTable table && action instanceof RenameConstraint rename) {
            made.remove(table.constraint(rename.name()));
        }
    }

    private void remove(KnownObject object) {
        made.keySet()
                .removeIf(thing -> thing.equals(object)
                        || (thing instanceof KnownColumn column
                                && column.table().equals(object))
                        || (thing instanceof KnownConstraint index
                                && index.table().equals(object)));
        if (object instanceof KnownTable table) {
            table.partitions().forEach(made::remove);
        }
    }

    @Override
    public void after(Visit visit) {
        if (!isUp || visit.certainty() != Visit.Certainty.ALWAYS || visit.isComputed()) {
            return;
        }
        if (visit.operation() instanceof Create create
                && create.onExisting() == OnExisting.FAIL
                && !create.isTemporary()
                && !create.name().isEmpty()
                && (create.kind().isRelation() || create.kind().isAny(ObjectKind.TYPE, ObjectKind.INDEX))) {
            Name name = create.table() == null
                    ? schema.newName(create.kind(), create.name())
                    : create.name()
                            .in(schema.resolve(ObjectKind.TABLE, create.table())
                                    .name()
                                    .schema());
            made.put(schema.resolve(create.kind(), name).object(), create.kind() + " " + name);
        } else if (visit.operation() instanceof Alter alter && alter.kind() == ObjectKind.TABLE) {
            alter.actions(AddColumn.class).stream()
                    .filter(add -> !add.ifAbsent())
                    .forEach(add -> made.put(
                            schema.table(alter.name()).column(add.definition().name()),
                            "column " + add.definition().name()));
        }
    }
}
