package dev.pilgrim.internal.dialect.postgres;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;

import dev.pilgrim.internal.dialect.Session;
import java.sql.SQLException;

/** Checks that row security cannot hide rows of the history table. The server hides such rows without an error. */
final class RowSecurity {
    private static final String HIDES_ROWS = """
  SELECT (pg_catalog.row_security_active(?) AND NOT COALESCE(
    bool_or(polpermissive AND shows_all) AND bool_and(polpermissive OR shows_all), false))::int
  FROM (SELECT polpermissive, COALESCE(pg_catalog.pg_get_expr(polqual, polrelid) = 'true', false) AS shows_all FROM pg_catalog.pg_policy
    WHERE polrelid = ?::regclass AND polcmd IN ('r', '*')
      AND EXISTS (SELECT FROM unnest(polroles) r WHERE CASE r WHEN 0 THEN true ELSE pg_catalog.pg_has_role(r, 'USAGE') END)) p
  """;

    private RowSecurity() {}

    static void requireAllRows(Session session) throws SQLException {
        String table = session.names().historyTable();
        if (session.sql().value(HIDES_ROWS, table, table).equals("1")) {
            throw NOTHING_CHANGED.failure(
                    "Row security is on for the history table " + table + ", and may hide rows from "
                            + session.location().user()
                            + ". So it is unknown which scripts are pending.",
                    "As the table's owner, run: CREATE POLICY pilgrim_reads ON " + table + " FOR SELECT TO "
                            + session.names().quote(session.location().user()) + " USING (true)");
        }
    }
}
