package dev.pilgrim.internal.guard;

import dev.pilgrim.internal.dialect.Inventory;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.migration.MigrationSet;
import dev.pilgrim.internal.migration.layout.Layouts;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.source.Layout;
import dev.pilgrim.internal.migration.source.ScriptOrigin;
import dev.pilgrim.internal.migration.source.Sources;
import dev.pilgrim.internal.sql.text.Excerpt;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A history table of Pilgrim or of another tool, recognised by its columns. */
public record FoundHistory(String schema, String table, String tool) {
    static final String PILGRIMS_COLUMN = "resume_mode";

    // A history with this few columns must match exactly, since an application's table may have the same columns.
    private static final int FEW_COLUMNS = 2;

    /** Selects histories, and may read them to do so. */
    public interface Filter {
        boolean takes(FoundHistory found) throws SQLException;
    }

    /**
     * Finds the history tables in one schema.
     *
     * @param layout the tool that the scripts come from, which is preferred if the columns fit several tools
     */
    public static List<FoundHistory> in(String schema, Inventory inventory, String layout) throws SQLException {
        List<FoundHistory> found = new ArrayList<>();
        for (Map.Entry<String, List<String>> table : inventory.tables(schema).entrySet()) {
            Set<String> columns = new HashSet<>();
            for (String column : table.getValue()) {
                columns.add(column.toLowerCase(Locale.ROOT));
            }
            String tool = toolOf(table.getKey(), columns, layout);
            if (tool != null) {
                found.add(new FoundHistory(schema, table.getKey(), tool));
            }
        }
        return found;
    }

    private static @Nullable String toolOf(String table, Set<String> columns, String layout) {
        if (columns.containsAll(List.of(PILGRIMS_COLUMN, "format_version", "applied_order"))) {
            return Sources.OWN_LAYOUT;
        }
        String tool = null;
        for (String name : Layouts.names()) {
            Layout other = Layouts.named(name);
            boolean usual = table.equalsIgnoreCase(other.historyTable());
            List<String> known = other.columns();
            boolean fits = columns.containsAll(known)
                    && (known.size() > FEW_COLUMNS
                            || (columns.size() == known.size()
                                    && (known.size() > 1
                                            || usual
                                            || name.equals(layout)
                                            || table.toLowerCase(Locale.ROOT).contains("migrat"))));
            tool = fits && (tool == null || usual || name.equals(layout)) && !layout.equals(tool) ? name : tool;
        }
        return tool;
    }

    public boolean isPilgrims() {
        return tool.equals(Sources.OWN_LAYOUT);
    }

    /**
     * Whether the history lists one of these scripts. Pilgrim's history must match by id and checksum, or by a former
     * or replaced id. Another tool's history must match by file name.
     */
    public boolean lists(MigrationSet catalog, Session session) throws SQLException {
        return lists(catalog, session, true);
    }

    /**
     * Like {@link #lists}, but ignores checksums. This is weaker evidence, since two services may each have a script
     * with the same name.
     */
    boolean listsAnId(MigrationSet catalog, Session session) throws SQLException {
        return lists(catalog, session, false);
    }

    private boolean lists(MigrationSet catalog, Session session, boolean sameText) throws SQLException {
        Map<String, String> rows = new HashMap<>();
        try {
            for (List<String> row : session.sql()
                    .rows("SELECT " + (isPilgrims() ? "script, checksum" : "*") + " FROM "
                            + session.names().qualified(schema, table))) {
                for (String value : isPilgrims() ? row.subList(0, 1) : row) {
                    rows.put(
                            isPilgrims() ? value : value.substring(value.lastIndexOf('/') + 1),
                            row.get(row.size() - 1));
                }
            }
        } catch (SQLException denied) {
            return false;
        }
        for (Script script : rows.isEmpty() ? List.<Script>of() : catalog.scripts()) {
            ScriptOrigin origin = script.origin();
            String former = origin == null ? script.id() : origin.id();
            boolean listed = isPilgrims()
                    ? listsOwn(script, former, rows, sameText)
                    : origin != null
                            && rows.containsKey(former.substring(former.lastIndexOf('/') + 1)
                                    .split("::", 2)[0]);
            if (listed) {
                return true;
            }
        }
        return false;
    }

    private static boolean listsOwn(Script script, String former, Map<String, String> rows, boolean sameText) {
        return (rows.containsKey(script.id()) && (!sameText || script.checksum().equals(rows.get(script.id()))))
                || (!former.equals(script.id()) && rows.containsKey(former))
                || script.header().replaced().stream().flatMap(List::stream).anyMatch(rows::containsKey);
    }

    @Override
    public String toString() {
        return Excerpt.line(schema.isEmpty() ? table : schema + "." + table, 200);
    }
}
