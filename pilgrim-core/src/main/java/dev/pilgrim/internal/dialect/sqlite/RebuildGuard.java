package dev.pilgrim.internal.dialect.sqlite;

import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.parser.AlterAction;
import dev.pilgrim.internal.sql.parser.Definition;
import dev.pilgrim.internal.sql.parser.Name;
import dev.pilgrim.internal.sql.parser.ObjectKind;
import dev.pilgrim.internal.sql.parser.Operation;
import dev.pilgrim.internal.sql.parser.Parser;
import dev.pilgrim.internal.sql.parser.Query;
import java.sql.SQLException;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/**
 * Refuses to drop a table that the script has copied, if the drop would delete or change the rows that refer to it.
 * With foreign keys on, SQLite deletes a table's rows before it drops the table, and those deletes cascade.
 */
final class RebuildGuard {
    private static final String KEYS_THAT_CASCADE =
            "SELECT m.name, k.\"from\" FROM sqlite_master m, pragma_foreign_key_list(m.name) k"
                    + " WHERE m.type = 'table' AND k.\"table\" = ? COLLATE NOCASE AND k.on_delete IN ('CASCADE', 'SET NULL', 'SET DEFAULT')";

    private final Session session;
    private final Sql sql;

    // For each table that the script has copied, the tables that got its rows.
    private final Map<String, Set<String>> copies = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);

    RebuildGuard(Session session) {
        this.session = session;
        this.sql = session.sql();
    }

    void before(SqlStatement statement) throws SQLException {
        for (Operation operation : Parser.parse(statement.allTokens(session), session.syntax())) {
            if (operation instanceof Operation.Insert insert && insert.query() != null) {
                copied(insert.query(), insert.table());
            } else if (operation instanceof Operation.Create create
                    && create.definition() instanceof Definition.Table table
                    && table.query() != null) {
                copied(table.query(), create.name());
            } else if (operation instanceof Operation.Alter alter
                    && copies.containsKey(alter.name().name())) {
                alter.actions(AlterAction.Rename.class)
                        .forEach(rename -> copies.put(
                                rename.to().name(), copies.remove(alter.name().name())));
            } else if (operation instanceof Operation.Drop drop && drop.kind() == ObjectKind.TABLE) {
                beforeDrop(drop.name().name());
            }
        }
    }

    private void copied(Query query, Name target) {
        query.tables()
                .forEach(source -> copies.computeIfAbsent(source.name(), absent -> new HashSet<>())
                        .add(target.name()));
    }

    private void beforeDrop(String table) throws SQLException {
        for (List<String> key : sql.rows(KEYS_THAT_CASCADE, table)) {
            String child = key.get(0);
            if (child.equalsIgnoreCase(table) || isSavedElsewhere(child, table) || !hasReferences(child, key.get(1))) {
                continue;
            }
            String harm = "DROP TABLE " + table + " deletes or changes the rows of " + child
                    + " that refer to it, since foreign keys are on";
            if (copies.containsKey(table)) {
                throw new SQLException(harm + ". To rebuild the table, start the script with PRAGMA foreign_keys=OFF.");
            }
            sql.notice(harm);
        }
    }

    /** Whether the script has a copy of the child's rows. A query that only joins the child to its parent makes none. */
    private boolean isSavedElsewhere(String child, String parent) {
        return copies.containsKey(child)
                && !copies.getOrDefault(parent, Set.of()).containsAll(copies.get(child));
    }

    private boolean hasReferences(String table, String column) throws SQLException {
        return !sql.value("SELECT 1 FROM " + session.names().quote(table) + " WHERE "
                        + session.names().quote(column) + " IS NOT NULL LIMIT 1")
                .isEmpty();
    }
}
