package dev.pilgrim.internal.dialect.postgres.schema;

import dev.pilgrim.internal.effects.Definition;
import dev.pilgrim.internal.jdbc.Sql;
import java.sql.SQLException;
import java.util.List;
import java.util.Locale;

/** What ALTER DEFAULT PRIVILEGES has changed. It outlasts the objects, and would give other rights to those that are made again. */
final class DefaultPrivileges {
    private static final String CHANGES = """
  SELECT concat_ws(' ', 'ALTER DEFAULT PRIVILEGES FOR ROLE', defaclrole::regrole, 'IN SCHEMA ' || NULLIF(defaclnamespace, 0)::regnamespace,
      CASE WHEN added THEN 'REVOKE' ELSE 'GRANT' END, privilege_type, 'ON', objects, CASE WHEN added THEN 'FROM' ELSE 'TO' END,
      CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END),
    CASE WHEN pg_catalog.pg_get_userbyid(defaclrole) = current_user THEN 'own' ELSE '' END, pg_catalog.pg_get_userbyid(defaclrole), COALESCE(nspname, ''),
    privilege_type, objects, CASE grantee WHEN 0 THEN 'public' ELSE pg_catalog.pg_get_userbyid(grantee) END
  FROM pg_catalog.pg_default_acl LEFT JOIN pg_catalog.pg_namespace n ON n.oid = defaclnamespace,
    LATERAL (SELECT CASE defaclobjtype WHEN 'r' THEN 'TABLES' WHEN 'S' THEN 'SEQUENCES' WHEN 'f' THEN 'FUNCTIONS' WHEN 'T' THEN 'TYPES' WHEN 'n' THEN 'SCHEMAS' ELSE 'LARGE OBJECTS' END,
      NULLIF(defaclacl, '{}'), CASE defaclnamespace WHEN 0 THEN pg_catalog.acldefault(translate(defaclobjtype::text, 'S', 's')::"char", defaclrole) END) k(objects, acl, usual),
    LATERAL (SELECT bool_and(added), grantee, privilege_type FROM (
        SELECT true, grantee, privilege_type FROM pg_catalog.aclexplode(acl) UNION SELECT false, grantee, privilege_type FROM pg_catalog.aclexplode(usual)
      ) a(added, grantee, privilege_type) GROUP BY 2, 3 HAVING count(*) = 1) c(added, grantee, privilege_type)
  WHERE pg_catalog.pg_has_role(defaclrole, 'MEMBER')
  """;

    private DefaultPrivileges() {}

    /** One right that differs from PostgreSQL's own defaults, with the command that takes the difference back. */
    record Change(
            String undo, boolean isOwn, String role, String schema, String privilege, String objects, String grantee) {
        /** The others are an administrator's. */
        boolean isMadeBy(Definition statement) {
            List<String> words = List.of(statement.name().split("\n", -1));
            return statement.kind().equals(Definition.DEFAULT_PRIVILEGES)
                    && (words.contains("for") ? has(words, role) || (isOwn && words.contains("current_user")) : isOwn)
                    && (words.contains("schema") ? has(words, schema) : schema.isEmpty())
                    && (words.contains("all") || has(words, privilege))
                    && (has(words, objects.split(" ", 2)[0])
                            || (objects.equals("FUNCTIONS") && words.contains("routines")))
                    && has(words, grantee);
        }

        private static boolean has(List<String> words, String word) {
            return words.contains(word.toLowerCase(Locale.ROOT));
        }
    }

    static List<Change> read(Sql sql) throws SQLException {
        return sql.rows(CHANGES).stream()
                .map(row -> new Change(
                        row.get(0), !row.get(1).isEmpty(), row.get(2), row.get(3), row.get(4), row.get(5), row.get(6)))
                .toList();
    }
}
