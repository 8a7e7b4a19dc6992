package dev.pilgrim.internal.guard;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.internal.dialect.BatchAccess;
import dev.pilgrim.internal.dialect.BatchTable;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.sql.SqlSyntax;
import dev.pilgrim.internal.sql.analysis.ExistingSchema;
import dev.pilgrim.internal.sql.parser.Name;
import java.sql.DatabaseMetaData;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What the catalog says about the ways in which a statement can reach the table of a job without naming it. */
final class JobSurroundings {
    /** The instance for an analysis without a database. */
    static final JobSurroundings UNKNOWN = new JobSurroundings(ExistingSchema.NONE);

    private final ExistingSchema catalog;
    private final Set<String> views = new HashSet<>();
    private final Set<String> sameRows = new HashSet<>();
    private final Set<String> parents = new HashSet<>();
    private final Map<String, Set<String>> keys = new HashMap<>();
    private final List<Link> links = new ArrayList<>();
    private boolean hasTriggers;

    /** One column of a foreign key, with its actions as JDBC numbers them. */
    private record Link(String child, String parent, String parentColumn, int onUpdate, int onDelete) {}

    private JobSurroundings(ExistingSchema catalog) {
        this.catalog = catalog;
    }

    /** {@code table} is that of the batches, or null. Its key matters only once they have begun. */
    static JobSurroundings read(Session session, @Nullable Name table, boolean hasBegun) throws SQLException {
        JobSurroundings found = new JobSurroundings(new CatalogSchema(session, session.inventory(), name -> false));
        for (String view : session.inventory().views(session.location().schema())) {
            found.views.add(session.syntax().objectName(view, true));
        }
        BatchAccess access = requireNonNull(session.batches());
        BatchTable stored = table == null ? null : access.table(table);
        if (table == null || stored == null) {
            return found;
        }
        found.hasTriggers = stored.sideEffects().stream().anyMatch(effect -> effect.startsWith("fires"));
        Set<String> key = new HashSet<>();
        if (hasBegun) {
            stored.key().forEach(column -> key.add(session.syntax().partName(column.name(), true)));
        }
        found.sameRows.add(table.name());
        found.sameRows.addAll(access.tablesWithSameRows(stored));
        found.sameRows.forEach(name -> found.keys.put(name, new HashSet<>(key)));
        String schema =
                table.isQualified() ? table.schema() : session.location().schema();
        schema = Objects.requireNonNullElse(session.inventory().schemaNamed(schema), schema);
        for (String name : session.inventory().tables(schema).keySet()) {
            if (session.syntax().objectName(name, true).equals(table.name())) {
                found.followForeignKeys(session, schema, name);
            }
        }
        return found;
    }

    private void followForeignKeys(Session session, String schema, String table) throws SQLException {
        DatabaseMetaData server = session.sql().connection().getMetaData();
        boolean hasSchemas = server.supportsSchemasInTableDefinitions();
        SqlSyntax syntax = session.syntax();
        Set<List<String>> next = new HashSet<>();
        try (ResultSet link = server.getImportedKeys(hasSchemas ? null : schema, hasSchemas ? schema : null, table)) {
            while (link.next()) {
                String stored = link.getString("PKTABLE_NAME");
                String parent = syntax.objectName(stored, true);
                boolean isNew = parents.add(parent);
                links.add(new Link(
                        syntax.objectName(table, true),
                        parent,
                        syntax.partName(link.getString("PKCOLUMN_NAME"), true),
                        link.getInt("UPDATE_RULE"),
                        link.getInt("DELETE_RULE")));
                if (link.getInt("UPDATE_RULE") == DatabaseMetaData.importedKeyCascade
                        && isKey(
                                syntax.objectName(table, true),
                                syntax.partName(link.getString("FKCOLUMN_NAME"), true))) {
                    isNew |= keys.computeIfAbsent(parent, absent -> new HashSet<>())
                            .add(syntax.partName(link.getString("PKCOLUMN_NAME"), true));
                }
                if (isNew) {
                    next.add(List.of(
                            Objects.requireNonNullElse(
                                    link.getString(hasSchemas ? "PKTABLE_SCHEM" : "PKTABLE_CAT"), schema),
                            stored));
                }
            }
        }
        for (List<String> parent : next) {
            followForeignKeys(session, parent.get(0), parent.get(1));
        }
    }

    /**
     * Whether deleting a row of the table changes other rows of it, through the actions of foreign keys.
     *
     * @param countsDeletes false if only an update of those rows matters
     */
    boolean deleteLeadsBack(Name table, boolean countsDeletes) {
        Set<String> emptied = new HashSet<>(Set.of(table.name()));
        for (int round = 0; round < links.size(); round++) {
            for (Link link : links) {
                if (emptied.contains(link.parent()) && acts(link.onDelete())) {
                    boolean deletes = link.onDelete() == DatabaseMetaData.importedKeyCascade;
                    if (link.child().equals(table.name()) && (countsDeletes || !deletes)) {
                        return true;
                    } else if (deletes) {
                        emptied.add(link.child());
                    }
                }
            }
        }
        return false;
    }

    /** Whether setting one of these columns changes other rows of the table, through a foreign key. */
    boolean updateLeadsBack(Name table, Set<String> columns) {
        return links.stream()
                .anyMatch(link -> link.child().equals(table.name())
                        && link.parent().equals(table.name())
                        && acts(link.onUpdate())
                        && columns.contains(link.parentColumn()));
    }

    private static boolean acts(int action) {
        return action != DatabaseMetaData.importedKeyNoAction && action != DatabaseMetaData.importedKeyRestrict;
    }

    /** Whether an update of the job's table fires a trigger. */
    boolean hasTriggers() {
        return hasTriggers;
    }

    /** Whether a DELETE from this table may change or delete rows of the job's table. */
    boolean cascadesFrom(Name table) {
        return links.stream().anyMatch(link -> link.parent().equals(table.name()) && acts(link.onDelete()));
    }

    ExistingSchema catalog() {
        return catalog;
    }

    boolean isView(Name name) {
        return views.contains(name.name());
    }

    /** Whether this is the table, one of its partitions, or a table of which it is a partition. */
    boolean hasSameRows(Name table) {
        return sameRows.contains(table.name());
    }

    /** Whether foreign keys lead from the job's table to this one. */
    boolean isParent(Name table) {
        return parents.contains(table.name());
    }

    /** Whether a change of this column changes the key of batches that have begun. */
    boolean isKey(String table, String column) {
        return keys.getOrDefault(table, Set.of()).contains(column);
    }

    boolean hasKeyOfBatches(Name table) {
        return !keys.getOrDefault(table.name(), Set.of()).isEmpty();
    }
}
