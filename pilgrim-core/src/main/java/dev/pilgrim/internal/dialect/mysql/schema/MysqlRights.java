package dev.pilgrim.internal.dialect.mysql.schema;

import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.schema.ComparisonGap;
import dev.pilgrim.internal.schema.ObjectName;
import dev.pilgrim.internal.schema.SchemaObject;
import dev.pilgrim.internal.schema.SqlText;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Reads the grants on a database's objects, and finds what this user lacks the privileges to see. The catalog omits
 * such objects without an error.
 */
record MysqlRights(Session session) {
    private static final Pattern GRANT = Pattern.compile("(?s)GRANT (.*?) ON (\\*|[`\"].*?[`\"])\\.\\* TO .*");
    private static final String OF_TABLES =
            "SELECT 'TABLE', table_name, grantee, privilege_type, is_grantable, '' FROM information_schema.table_privileges WHERE table_schema = ?"
                    + " UNION ALL SELECT 'TABLE', table_name, grantee, privilege_type, is_grantable, column_name FROM information_schema.column_privileges WHERE table_schema = ?";
    private static final String OF_ROUTINES =
            "SELECT routine_type, routine_name, CONCAT(QUOTE(user), '@', QUOTE(host)), TRIM(BOTH ',' FROM REPLACE(UPPER(proc_priv), 'GRANT', '')),"
                    + " IF(FIND_IN_SET('Grant', proc_priv), 'YES', 'NO'), '' FROM mysql.procs_priv WHERE db = ?";

    private static final Map<String, String> NEEDED_TO_SEE = new TreeMap<>(
            Map.of("trigger", "TRIGGER", "event", "EVENT", "routine", "EXECUTE|ALTER ROUTINE|CREATE ROUTINE"));

    List<String> missingToSeeAll() throws SQLException {
        Set<String> own = rightsOn(session.location().schema());
        return Stream.concat(Stream.of("SELECT"), NEEDED_TO_SEE.values().stream())
                .filter(rights -> !has(own, rights))
                .map(rights -> rights.split("\\|", 2)[0])
                .toList();
    }

    List<ComparisonGap> gaps(boolean withGrants) throws SQLException {
        String database = session.location().schema();
        Set<String> own = rightsOn(database);
        List<ComparisonGap> gaps = new ArrayList<>();
        NEEDED_TO_SEE.forEach((kind, rights) -> {
            if (!has(own, rights)) {
                gaps.add(ComparisonGap.ofKind(
                        kind,
                        kind + "s were not compared, since this user may not see them",
                        "Grant it " + rights.split("\\|", 2)[0] + " on the database."));
            }
        });
        if (!has(own, "SELECT")) {
            gaps.add(ComparisonGap.of(
                    "only the tables on which this user has a right were compared",
                    "Grant it SELECT on the database."));
        }
        if (withGrants && !seesGrants()) {
            gaps.add(ComparisonGap.ofKind(
                    SchemaObject.GRANTS,
                    "the grants of other users were not compared, since this user may not see them",
                    "Grant it SELECT on the database mysql."));
        }
        return gaps;
    }

    boolean seesGrants() throws SQLException {
        return has(rightsOn("mysql"), "SELECT");
    }

    private static boolean has(Set<String> rights, String anyOf) {
        return rights.stream().anyMatch(right -> right.matches("ALL PRIVILEGES|" + anyOf));
    }

    /**
     * Returns this user's privileges on a database. Unlike the catalog's tables, SHOW GRANTS includes the privileges
     * from roles.
     */
    private Set<String> rightsOn(String database) throws SQLException {
        Set<String> rights = new HashSet<>();
        for (String line : session.sql().column("SHOW GRANTS")) {
            Matcher grant = GRANT.matcher(line);
            if (grant.matches()
                    && (grant.group(2).equals("*")
                            || session.sql()
                                    .value(
                                            "SELECT ? LIKE ?",
                                            database,
                                            grant.group(2)
                                                    .substring(1, grant.group(2).length() - 1))
                                    .equals("1"))) {
                rights.addAll(List.of(grant.group(1).split(", ")));
            }
        }
        return rights;
    }

    /**
     * Returns the grants on tables and routines, each with its GRANT statement as the definition. Grants on the whole
     * database are left out, since they belong to the server's setup.
     */
    List<SchemaObject> grants() throws SQLException {
        String database = session.location().schema();
        List<List<String>> rows = new ArrayList<>(session.sql().rows(OF_TABLES, database, database));
        rows.addAll(seesGrants() ? session.sql().rows(OF_ROUTINES, database) : List.of());
        String self = session.sql().value("SELECT CURRENT_USER()");
        List<SchemaObject> grants = new ArrayList<>();
        for (List<String> row : rows) {
            boolean isTable = row.get(0).equals("TABLE");
            // Skips a routine's grants to its definer and to this user, since a creator gets them automatically.
            if (row.get(3).isEmpty()
                    || (!isTable && (row.get(2).replace("'", "").equals(self) || isDefiner(row)))) {
                continue;
            }
            grants.add(new SchemaObject(
                    SchemaObject.GRANTS,
                    row.get(0).toLowerCase(Locale.ROOT) + " " + row.get(1),
                    isTable ? ObjectName.of(row.get(1)) : null,
                    SqlText.of(
                            "GRANT",
                            row.get(3),
                            row.get(5).isEmpty() ? "" : "(" + session.names().quote(row.get(5)) + ")",
                            "ON",
                            row.get(0),
                            session.names().quote(row.get(1)),
                            "TO",
                            row.get(2).replaceFirst("@''$", ""),
                            row.get(4).equals("YES") ? "WITH GRANT OPTION" : "")));
        }
        return grants;
    }

    private boolean isDefiner(List<String> grant) throws SQLException {
        return session.sql()
                .column(
                        "SELECT definer FROM information_schema.routines WHERE routine_schema = ? AND routine_name = ?",
                        session.location().schema(),
                        grant.get(1))
                .contains(grant.get(2).replace("'", ""));
    }
}
