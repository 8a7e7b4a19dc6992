package dev.pilgrim.internal.guard;

import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.sql.SqlSyntax;
import dev.pilgrim.internal.sql.analysis.KnownTable;
import dev.pilgrim.internal.sql.analysis.SqlWalker;
import dev.pilgrim.internal.sql.parser.Expression;
import dev.pilgrim.internal.sql.parser.ObjectKind;
import dev.pilgrim.internal.sql.parser.Operation.Insert;
import java.sql.SQLException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Asks the server whether an INSERT that skips duplicates can recognise one. */
final class UniqueKeyCheck {
    private static final String[] GENERATED = {
        "NULL", "DEFAULT", "NEXT", "CURRENT_TIMESTAMP", "CURRENT_TIME", "CURRENT_DATE", "LOCALTIMESTAMP"
    };

    private UniqueKeyCheck() {}

    /** Whether each unique key of the table has a column that may get another value in a second run, such as a generated id. */
    static boolean fillsNoKey(Insert insert, Session session) throws SQLException {
        if ((insert.columns().isEmpty() && insert.values().isEmpty())
                || !session.schemas().isComplete()) {
            return false;
        }
        try {
            CatalogSchema catalog = new CatalogSchema(session, session.inventory(), name -> false);
            List<KnownTable> tables = new SqlWalker(session, catalog).schema().tables(insert.table());
            if (tables.size() != 1 || tables.get(0).kind() != ObjectKind.TABLE) {
                return false;
            }
            CatalogSchema.StoredName name = catalog.storedNameOf(tables.get(0));
            Set<String> fixed = fixedColumns(
                    insert, insert.columns().isEmpty() ? tables.get(0).columnNames() : insert.columns());
            // A part of a key that is no column is an expression, which may use only the columns that are filled.
            return session.inventory().uniqueKeys(name.schema(), name.table()).stream()
                    .noneMatch(key -> key.stream()
                            .map(part -> session.syntax().partName(part, true))
                            .allMatch(part ->
                                    fixed.contains(part) || !tables.get(0).mayHave(part)));
        } catch (CatalogSchema.Failure e) {
            throw e.unwrap();
        }
    }

    /** Returns the columns that get the same value in each run, in every row. */
    private static Set<String> fixedColumns(Insert insert, List<String> columns) {
        Set<String> fixed = new HashSet<>(columns);
        for (List<Expression> row : insert.values()) {
            for (int i = 0; i < columns.size(); i++) {
                if (i >= row.size() || !isFixed(row.get(i))) {
                    fixed.remove(columns.get(i));
                }
            }
        }
        return fixed;
    }

    // NULL equals no other key. On MySQL, NULL and 0 also ask for the next id.
    private static boolean isFixed(Expression value) {
        Expression.Cast cast = value.asCast();
        if (cast != null) {
            return isFixed(cast.value());
        }
        return !value.unbracketed().tokens().startsWithAny(GENERATED)
                && !(value.syntax().is(SqlSyntax.Family.MYSQL) && value.text().equals("0"))
                && ValueFlow.callsOnlyIdempotentFunctions(value);
    }
}
