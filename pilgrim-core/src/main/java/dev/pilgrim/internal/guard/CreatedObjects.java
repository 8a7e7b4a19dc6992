package dev.pilgrim.internal.guard;

import dev.pilgrim.api.Direction;
import dev.pilgrim.internal.dialect.Inventory;
import dev.pilgrim.internal.dialect.common.location.CreatedObject;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.script.ScriptWalker;
import dev.pilgrim.internal.sql.Splitter;
import dev.pilgrim.internal.sql.analysis.ExistingSchema;
import dev.pilgrim.internal.sql.analysis.SchemaTracker;
import dev.pilgrim.internal.sql.analysis.Visit;
import dev.pilgrim.internal.sql.parser.AlterAction;
import dev.pilgrim.internal.sql.parser.AlterAction.AddColumn;
import dev.pilgrim.internal.sql.parser.Definition;
import dev.pilgrim.internal.sql.parser.Name;
import dev.pilgrim.internal.sql.parser.ObjectKind;
import dev.pilgrim.internal.sql.parser.Operation;
import dev.pilgrim.internal.sql.parser.Operation.Alter;
import dev.pilgrim.internal.sql.parser.Operation.Create;
import dev.pilgrim.internal.sql.parser.Operation.Drop;
import dev.pilgrim.internal.sql.parser.Operation.OnExisting;
import dev.pilgrim.internal.sql.parser.Operation.SetDefaultPrivileges;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;

/** Lists what the UP sections of scripts create, apart from routines and the parts of tables. */
public final class CreatedObjects {
    private final SchemaTracker schema;
    private final Set<CreatedObject> objects = new LinkedHashSet<>();
    private final List<SetDefaultPrivileges> defaultPrivileges = new ArrayList<>();
    private final Set<String> dropped = new HashSet<>();
    private final Set<String> tableNames = new HashSet<>();
    private final List<OptionalColumn> optionalColumns = new ArrayList<>();

    /** A column that a script adds only if it is absent. */
    private record OptionalColumn(Name table, String name) {}

    public CreatedObjects(Collection<Script> scripts, Splitter.Lexers lexers) {
        ScriptWalker walker = new ScriptWalker(lexers, ExistingSchema.NONE);
        schema = walker.schema();
        walker.walk(scripts, Direction.UP, (script, visit) -> follow(visit));
    }

    private void follow(Visit visit) {
        Operation operation = visit.operation();
        operation.targets().forEach(name -> tableNames.add(lower(name.name())));
        if (operation instanceof SetDefaultPrivileges privileges) {
            defaultPrivileges.add(privileges);
        } else if (operation instanceof Alter alter) {
            for (AlterAction action : alter.actions()) {
                if (action instanceof AddColumn add
                        && (add.ifAbsent() || visit.certainty() != Visit.Certainty.ALWAYS)) {
                    optionalColumns.add(new OptionalColumn(
                            schema.resolve(ObjectKind.TABLE, alter.name()).name(),
                            add.definition().name()));
                }
            }
        } else if (operation instanceof Drop drop) {
            dropped.add(objectOf(
                            drop.kind(),
                            schema.resolve(drop.kind(), drop.name()).name(),
                            false)
                    .toString());
        } else if (operation instanceof Create create && create.definition() instanceof Definition.Cast cast) {
            objects.add(new CreatedObject(ObjectKind.CAST, "", cast.from() + " AS " + cast.to(), false));
        } else if (operation instanceof Create create && isListed(create)) {
            Name name = schema.newName(create.kind(), create.name());
            boolean isCleared = Stream.of(
                            objectOf(create.kind(), name, false).toString(),
                            "schema " + lower(name.schema()),
                            "database " + lower(name.schema()))
                    .anyMatch(dropped::contains);
            objects.add(objectOf(
                    create.kind(),
                    name,
                    create.onExisting() == OnExisting.FAIL
                            && visit.certainty() == Visit.Certainty.ALWAYS
                            && !isCleared));
        }
    }

    private static boolean isListed(Create create) {
        ObjectKind kind = create.kind();
        return !create.isTemporary()
                && !create.name().isComputed()
                && kind != ObjectKind.USER_MAPPING
                && (!kind.isInSchema() || kind.isRelation() || kind.isAny(ObjectKind.SEQUENCE, ObjectKind.TYPE));
    }

    private static CreatedObject objectOf(ObjectKind kind, Name name, boolean needsAbsence) {
        return new CreatedObject(kind, lower(name.schema()), lower(name.name()), needsAbsence);
    }

    private static String lower(String name) {
        return name.toLowerCase(Locale.ROOT);
    }

    public List<CreatedObject> all() {
        return List.copyOf(objects);
    }

    List<SetDefaultPrivileges> defaultPrivileges() {
        return defaultPrivileges;
    }

    public boolean hasSchema(String name) {
        return objects.stream()
                .anyMatch(object ->
                        schema.isSchema(object.kind()) && object.name().equalsIgnoreCase(name));
    }

    /** Whether a script creates, changes, drops or writes to an object with this name, in any schema. */
    public boolean names(String table) {
        return tableNames.contains(lower(table));
    }

    /** Returns the tables that the scripts create and do not drop. */
    public List<Name> lastingTables() {
        return schema.allIn(ObjectKind.TABLE, Name.UNKNOWN).stream()
                .filter(match -> match.object().kind() == ObjectKind.TABLE
                        && match.object().origin().creation() != null
                        && !match.name().isComputed())
                .map(SchemaTracker.Match::name)
                .distinct()
                .toList();
    }

    /** Describes the existing tables and columns that the scripts create only IF NOT EXISTS, and so would take over as they are. */
    public List<String> takenOver(Inventory inventory, String home) throws SQLException {
        List<String> found = new ArrayList<>();
        for (Name table : existingTables(inventory, home)) {
            if (objects.stream()
                    .anyMatch(object -> !object.needsAbsence() && object.name().equalsIgnoreCase(table.name()))) {
                found.add("the table " + table);
            }
        }
        for (OptionalColumn column : optionalColumns) {
            String stored = column.table().schema().isEmpty()
                    ? home
                    : inventory.schemaNamed(column.table().schema());
            if (stored != null
                    && inventory.tables(stored).entrySet().stream()
                            .anyMatch(table -> table.getKey()
                                            .equalsIgnoreCase(column.table().name())
                                    && table.getValue().stream().anyMatch(column.name()::equalsIgnoreCase))) {
                found.add("the column " + column.table() + "." + column.name());
            }
        }
        return found;
    }

    /** Returns the {@link #lastingTables} that already exist. A table without a schema is looked up in {@code home}. */
    public List<Name> existingTables(Inventory inventory, String home) throws SQLException {
        List<Name> existing = new ArrayList<>();
        for (Name table : lastingTables()) {
            String stored = table.schema().isEmpty() ? home : inventory.schemaNamed(table.schema());
            if (stored != null && inventory.tables(stored).keySet().stream().anyMatch(table.name()::equalsIgnoreCase)) {
                existing.add(table);
            }
        }
        return existing;
    }
}
