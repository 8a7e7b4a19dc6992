package dev.pilgrim.internal.guard;

import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.migration.layout.Layouts;
import dev.pilgrim.internal.schema.SchemaModel;
import dev.pilgrim.internal.schema.SchemaObject;
import dev.pilgrim.internal.schema.TableModel;
import java.sql.SQLException;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Reads a schema without the tables of migration tools. */
public final class ApplicationSchema {

    private ApplicationSchema() {}

    public static SchemaModel of(Session session, @Nullable String adoptTable, boolean withGrants) throws SQLException {
        SchemaModel model = session.schemas().read(withGrants);
        Set<String> histories = model.tables().stream()
                .filter(ApplicationSchema::belongsToATool)
                .map(table -> table.name().name())
                .collect(Collectors.toSet());
        // A sequence that no table owns has the table "".
        return model.without(table -> !table.isEmpty()
                && (histories.contains(table)
                        || session.location().isOwn(table)
                        || table.equalsIgnoreCase(adoptTable)));
    }

    /**
     * Whether the table belongs to a migration tool. A history table must match by name and columns, since an
     * application may use the same name.
     */
    private static boolean belongsToATool(TableModel table) {
        String name = table.name().name();
        List<String> columns = table.columns().stream()
                .map(column -> column.name().toLowerCase(Locale.ROOT))
                .toList();
        return Layouts.names().stream()
                .map(Layouts::named)
                .anyMatch(layout -> name.equalsIgnoreCase(layout.historyTable())
                        ? columns.containsAll(layout.columns())
                        : layout.tables().stream().anyMatch(name::equalsIgnoreCase));
    }

    /** Returns the label of an object, other than the fixtures, that makes the database non-empty; or null. */
    public static @Nullable String anyObjectBut(Set<String> fixtures, Session session) throws SQLException {
        Set<String> spared = session.schemas().kindsOutsideSchemas();
        return of(session, null, false).objects().values().stream()
                .filter(object -> !spared.contains(object.kind()))
                .map(SchemaObject::label)
                .filter(object -> fixtures.stream().noneMatch(object::equalsIgnoreCase))
                .findFirst()
                .orElse(null);
    }
}
