package dev.pilgrim.internal.dialect.postgres.schema;

import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import dev.pilgrim.internal.sql.parser.Operation.Grant;
import dev.pilgrim.internal.sql.parser.Operation.SetDefaultPrivileges;
import java.sql.SQLException;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/**
 * Reads the changes made by ALTER DEFAULT PRIVILEGES. They remain after the objects are dropped, and would give
 * different privileges to objects that are created again.
 */
final class DefaultPrivileges {
    private static final String CHANGES = """
  SELECT concat_ws(' ', 'ALTER DEFAULT PRIVILEGES FOR ROLE', defaclrole::regrole, 'IN SCHEMA ' || NULLIF(defaclnamespace, 0)::regnamespace,
      CASE WHEN added THEN 'REVOKE' ELSE 'GRANT' END, privilege_type, 'ON', objects, CASE WHEN added THEN 'FROM' ELSE 'TO' END,
      CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END),
    added::text, current_user, pg_catalog.pg_get_userbyid(defaclrole), COALESCE(nspname, ''),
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

    /** One privilege that differs from PostgreSQL's own defaults, with the command that undoes the difference. */
    record Change(
            String undo,
            boolean isGrant,
            String user,
            String role,
            String schema,
            String privilege,
            String objects,
            String grantee) {

        /**
         * Whether this statement of a script makes this change. A change that no script makes is an administrator's.
         */
        boolean isMadeBy(SetDefaultPrivileges statement) {
            Grant grant = statement.grant();
            return grant.isGrant() == isGrant
                    && (statement.roles().isEmpty() ? role.equals(user) : names(statement.roles(), role))
                    && (statement.schemas().isEmpty() ? schema.isEmpty() : has(statement.schemas(), schema))
                    && (grant.privileges().contains("all") || has(grant.privileges(), privilege))
                    && grant.kind().replace("routines", "functions").equalsIgnoreCase(objects.split(" ", 2)[0])
                    && names(grant.grantees(), grantee);
        }

        private boolean names(List<String> roles, String name) {
            return has(roles, name)
                    || (name.equals(user)
                            && Stream.of("current_user", "current_role", "session_user")
                                    .anyMatch(roles::contains));
        }

        private static boolean has(List<String> words, String word) {
            return words.contains(word.toLowerCase(Locale.ROOT));
        }
    }

    static List<Change> read(Sql sql) throws SQLException {
        return sql.rows(CHANGES).stream()
                .map(row -> new Change(
                        row.get(0),
                        Boolean.parseBoolean(row.get(1)),
                        row.get(2),
                        row.get(3),
                        row.get(4),
                        row.get(5),
                        row.get(6),
                        row.get(7)))
                .toList();
    }
}
