package dev.pilgrim.internal.guard;

import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.sql.analysis.KnownTable;
import dev.pilgrim.internal.sql.analysis.SqlWalker;
import dev.pilgrim.internal.sql.parser.ObjectKind;
import dev.pilgrim.internal.sql.parser.Operation.Insert;
import java.sql.SQLException;
import java.util.List;

/** Asks the server whether an INSERT that skips duplicates can recognise one. */
final class UniqueKeyCheck {
    private UniqueKeyCheck() {}

    /** Whether each unique key of the table has a column that the INSERT leaves out, such as a generated id. */
    static boolean fillsNoKey(Insert insert, Session session) throws SQLException {
        if (insert.columns().isEmpty() || !session.schemas().isComplete()) {
            return false;
        }
        try {
            CatalogSchema catalog = new CatalogSchema(session, session.inventory(), name -> false);
            List<KnownTable> tables = new SqlWalker(session, catalog).schema().tables(insert.table());
            if (tables.size() != 1 || tables.get(0).kind() != ObjectKind.TABLE) {
                return false;
            }
            CatalogSchema.StoredName name = catalog.storedNameOf(tables.get(0));
            // A part of a key that is no column is an expression, which may use only the columns that are filled.
            return session.inventory().uniqueKeys(name.schema(), name.table()).stream()
                    .noneMatch(key -> key.stream()
                            .map(part -> session.syntax().partName(part, true))
                            .allMatch(part -> insert.columns().contains(part)
                                    || !tables.get(0).mayHave(part)));
        } catch (CatalogSchema.Failure e) {
            throw e.unwrap();
        }
    }
}
