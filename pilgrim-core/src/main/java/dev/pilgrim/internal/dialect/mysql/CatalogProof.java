package dev.pilgrim.internal.dialect.mysql;

import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import dev.pilgrim.internal.sql.Tokens;
import dev.pilgrim.internal.sql.parser.AlterAction;
import dev.pilgrim.internal.sql.parser.AlterAction.AddColumn;
import dev.pilgrim.internal.sql.parser.AlterAction.AddConstraint;
import dev.pilgrim.internal.sql.parser.AlterAction.DropColumn;
import dev.pilgrim.internal.sql.parser.AlterAction.DropConstraint;
import dev.pilgrim.internal.sql.parser.AlterAction.OnColumn;
import dev.pilgrim.internal.sql.parser.AlterAction.Rename;
import dev.pilgrim.internal.sql.parser.AlterAction.RenameConstraint;
import dev.pilgrim.internal.sql.parser.Constraint;
import dev.pilgrim.internal.sql.parser.Definition;
import dev.pilgrim.internal.sql.parser.Name;
import dev.pilgrim.internal.sql.parser.ObjectKind;
import dev.pilgrim.internal.sql.parser.Operation;
import dev.pilgrim.internal.sql.parser.Operation.Alter;
import dev.pilgrim.internal.sql.parser.Operation.Call;
import dev.pilgrim.internal.sql.parser.Operation.Create;
import dev.pilgrim.internal.sql.parser.Operation.Drop;
import dev.pilgrim.internal.sql.parser.Operation.OnExisting;
import dev.pilgrim.internal.sql.parser.Parser;
import java.sql.SQLException;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A table, column or index whose presence or absence in the catalog shows that a DDL statement took effect. One object
 * is enough, since the server applies the whole statement or none of it.
 */
record CatalogProof(String view, String table, String column, String name, boolean appears) {
    private static final Pattern PLAIN = Pattern.compile("[A-Za-z0-9_$ -]+");
    private static final Set<Constraint.Kind> INDEXES =
            Set.of(Constraint.Kind.INDEX, Constraint.Kind.UNIQUE, Constraint.Kind.FULLTEXT, Constraint.Kind.SPATIAL);

    /** Returns the proof for a statement, or null if no single object can prove it or it names a database. */
    static @Nullable CatalogProof of(Tokens tokens) {
        List<Operation> operations = Parser.parse(tokens, MysqlLexer.SYNTAX).stream()
                .filter(operation -> !(operation instanceof Call))
                .toList();
        Operation only = operations.size() == 1 ? operations.get(0) : null;
        if (only instanceof Create create
                && create.onExisting() != OnExisting.REPLACE
                && !create.isTemporary()
                && !(create.definition() instanceof Definition.Table table && table.query() != null)) {
            return of(create.kind(), create.name(), create.table(), true);
        } else if (only instanceof Drop drop && !drop.isTemporary()) {
            return of(drop.kind(), drop.name(), drop.table(), false);
        }
        return only instanceof Alter alter && alter.kind() == ObjectKind.TABLE && !alter.ifExists()
                ? ofFirstAction(alter)
                : null;
    }

    private static @Nullable CatalogProof of(ObjectKind kind, Name name, @Nullable Name table, boolean appears) {
        return kind.isAny(ObjectKind.TABLE, ObjectKind.VIEW)
                ? of("tables", name, "table_name", name.name(), appears)
                : kind == ObjectKind.INDEX && table != null
                        ? of("statistics", table, "index_name", name.name(), appears)
                        : null;
    }

    /**
     * Returns null for a qualified name, or a name that is not plain ASCII. The catalog and the server may compare
     * other letters differently.
     */
    private static @Nullable CatalogProof of(String view, Name table, String column, String name, boolean appears) {
        return !table.isQualified()
                        && PLAIN.matcher(table.name()).matches()
                        && PLAIN.matcher(name).matches()
                ? new CatalogProof(view, table.name(), column, name, appears)
                : null;
    }

    private static @Nullable CatalogProof ofFirstAction(Alter alter) {
        AlterAction first = alter.actions().get(0);
        boolean appears = first instanceof AddColumn || first instanceof AddConstraint;
        // The first action proves nothing if a later action may undo it.
        for (AlterAction action : alter.actions()) {
            boolean isOpposite = appears
                    ? action instanceof DropColumn || action instanceof DropConstraint
                    : action instanceof AddColumn || action instanceof AddConstraint;
            if (isOpposite
                    || action instanceof Rename
                    || action instanceof RenameConstraint
                    || action instanceof AlterAction.Unknown
                    || (action instanceof OnColumn change && change.renames())) {
                return null;
            }
        }
        String column = first instanceof AddColumn add
                ? add.definition().name()
                : first instanceof DropColumn drop ? drop.column() : "";
        String index = first instanceof AddConstraint add
                        && INDEXES.contains(add.constraint().kind())
                ? add.constraint().name()
                : first instanceof DropConstraint drop && drop.kind() == Constraint.Kind.INDEX ? drop.name() : "";
        return column.isEmpty()
                ? of("statistics", alter.name(), "index_name", index, appears)
                : of("columns", alter.name(), "column_name", column, appears);
    }

    /**
     * Returns whether the catalog shows the statement's effect. Returns null if the connection is not in {@code
     * database}, where a resumed script starts.
     */
    @Nullable
    Boolean shows(Sql sql, String database) throws SQLException {
        List<String> found = sql.rows(
                        "SELECT DATABASE(), (SELECT COUNT(*) FROM information_schema." + view
                                + " WHERE table_schema = ? AND table_name = ? AND LOWER(" + column + ") = LOWER(?))",
                        database,
                        table,
                        name)
                .get(0);
        return found.get(0).equals(database) ? found.get(1).equals("0") != appears : null;
    }
}
