package dev.pilgrim.internal.dialect.postgres.schema;

import dev.pilgrim.internal.effects.Definition;
import dev.pilgrim.internal.jdbc.Sql;
import java.sql.SQLException;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** What ALTER DEFAULT PRIVILEGES has changed. It outlasts the objects, and would give other rights to those that are made again. */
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

    /** One right that differs from PostgreSQL's own defaults, with the command that takes the difference back. */
    record Change(
            String undo,
            boolean isGrant,
            String user,
            String role,
            String schema,
            String privilege,
            String objects,
            String grantee) {
        /** The others are an administrator's. */
        boolean isMadeBy(Definition statement) {
            if (!statement.kind().equals(Definition.DEFAULT_PRIVILEGES)) {
                return false;
            }
            List<String> words = List.of(statement.name().split("\n", -1));
            String verb = isGrant ? "grant" : "revoke";
            List<String> scope = words.subList(0, Math.max(words.indexOf(verb), 0));
            List<String> roles = between(scope, "for", "in");
            List<String> schemas = between(scope, "schema", "for");
            List<String> privileges = between(words, verb, "on");
            List<String> kinds = between(words, "on", isGrant ? "to" : "from");
            return (roles.isEmpty() ? role.equals(user) : names(roles, role))
                    && (schemas.isEmpty() ? schema.isEmpty() : has(schemas, schema))
                    && (privileges.contains("all") || has(privileges, privilege))
                    && (has(kinds, objects.split(" ", 2)[0])
                            || (objects.equals("FUNCTIONS") && kinds.contains("routines")))
                    && names(between(words, isGrant ? "to" : "from", "with"), grantee);
        }

        private boolean names(List<String> roles, String name) {
            return has(roles, name)
                    || (name.equals(user)
                            && Stream.of("current_user", "current_role", "session_user")
                                    .anyMatch(roles::contains));
        }

        /** The words after the first one, up to the second or to the end. */
        private static List<String> between(List<String> words, String first, String second) {
            return words.stream()
                    .dropWhile(word -> !word.equals(first))
                    .skip(1)
                    .takeWhile(word -> !word.equals(second))
                    .toList();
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
