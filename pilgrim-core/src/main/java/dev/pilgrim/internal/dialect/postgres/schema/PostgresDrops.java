package dev.pilgrim.internal.dialect.postgres.schema;

import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import dev.pilgrim.internal.dialect.common.location.CreatedObject;
import dev.pilgrim.internal.dialect.common.location.DropScope;
import dev.pilgrim.internal.sql.Quoting;
import dev.pilgrim.internal.sql.parser.Name;
import dev.pilgrim.internal.sql.parser.ObjectKind;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.StringJoiner;
import java.util.stream.Collectors;

/**
 * Empties schemas, and drops what scripts have created outside any schema. Refuses if CASCADE would drop anything else.
 */
final class PostgresDrops {
    // Lists the objects outside any schema. Event triggers come first, since they fire at each drop and may need the
    // dropped objects.
    private static final String SCHEMALESS = """
  SELECT o.class::oid, o.oid, replace(i.type, '-', ' '), i.identity, o.name, o.schema FROM (
    SELECT 1 AS turn, tableoid AS class, oid, evtname::text AS name, '' AS schema FROM pg_catalog.pg_event_trigger
    UNION ALL SELECT 2, tableoid, oid, pubname, '' FROM pg_catalog.pg_publication
    UNION ALL SELECT 2, tableoid, oid, '', '' FROM pg_catalog.pg_cast WHERE castsource >= 16384 OR casttarget >= 16384 OR oid >= 16384
    UNION ALL SELECT 2, tableoid, oid, srvname, '' FROM pg_catalog.pg_foreign_server
    UNION ALL SELECT 2, tableoid, oid, fdwname, '' FROM pg_catalog.pg_foreign_data_wrapper
    UNION ALL SELECT 2, tableoid, oid, lanname, '' FROM pg_catalog.pg_language
    UNION ALL SELECT 2, tableoid, oid, amname, '' FROM pg_catalog.pg_am
    UNION ALL SELECT 3, e.tableoid, e.oid, extname, nspname FROM pg_catalog.pg_extension e JOIN pg_catalog.pg_namespace n ON n.oid = extnamespace
  ) o, pg_catalog.pg_identify_object(o.class, o.oid, 0) i
  WHERE o.oid >= 16384 AND NOT EXISTS (SELECT FROM pg_catalog.pg_depend WHERE classid = o.class AND objid = o.oid AND deptype IN ('e', 'i'))
  ORDER BY turn, o.oid DESC
  """;

    // Lists the objects of a schema. It skips an object that is dropped with its owner, and extensions, which are
    // handled separately.
    private static final String CONTENTS = """
  SELECT d.classid, d.objid, CASE o.type WHEN 'statistics object' THEN 'STATISTICS' WHEN 'composite type' THEN 'TYPE' ELSE o.type END, o.identity
  FROM pg_catalog.pg_namespace s, pg_catalog.pg_depend d, pg_catalog.pg_identify_object(d.classid, d.objid, 0) o
  WHERE s.nspname = ? AND d.refclassid = 'pg_catalog.pg_namespace'::regclass AND d.refobjid = s.oid AND d.deptype = 'n' AND o.type <> 'extension'
    AND NOT EXISTS (SELECT FROM pg_catalog.pg_depend e WHERE e.classid = d.classid AND e.objid = d.objid
      AND (e.deptype = 'e' OR (e.objsubid = 0 AND e.deptype IN ('i', 'a') AND o.type <> 'table')))
  """;

    // Lists the objects outside the scope that the drops would affect. A cast has no schema, and counts as part of its
    // types. An object's parts may be dropped with it, unless they are in a schema that stays.
    private static final String OUTSIDE = """
  WITH RECURSIVE going(classid, objid) AS (
    SELECT * FROM unnest(?::oid[], ?::oid[])
    UNION SELECT d.classid, d.objid FROM going g JOIN pg_catalog.pg_depend d ON d.refclassid = g.classid AND d.refobjid = g.objid
      WHERE d.deptype <> 'n' OR d.classid IN ('pg_catalog.pg_cast'::regclass, 'pg_catalog.pg_transform'::regclass, 'pg_catalog.pg_user_mapping'::regclass))
  SELECT pg_catalog.pg_describe_object(d.classid, d.objid, d.objsubid)
    FROM going g JOIN pg_catalog.pg_depend d ON d.refclassid = g.classid AND d.refobjid = g.objid
    WHERE (d.classid, d.objid) NOT IN (SELECT * FROM going)
  UNION SELECT pg_catalog.pg_describe_object(g.classid, g.objid, 0)
    FROM going g JOIN pg_catalog.pg_depend d ON d.classid = g.classid AND d.objid = g.objid
    WHERE g.classid <> 'pg_catalog.pg_extension'::regclass
      AND NOT EXISTS (SELECT FROM pg_catalog.pg_depend e WHERE e.classid = g.classid AND e.objid = g.objid AND e.deptype IN ('e', 'i'))
      AND (d.refclassid, d.refobjid) NOT IN (SELECT * FROM going)
      AND (g.classid::regclass::text LIKE '%pg_publication\\_%' OR (d.refclassid = 'pg_catalog.pg_namespace'::regclass
        AND d.refobjid NOT IN (SELECT oid FROM pg_catalog.pg_namespace WHERE nspname = ANY (?::name[]))))
  UNION SELECT 'table ' || inhparent::regclass || ', which has the partition ' || inhrelid::regclass
    FROM going g JOIN pg_catalog.pg_inherits ON g.classid = 'pg_catalog.pg_class'::regclass AND inhrelid = g.objid
    JOIN pg_catalog.pg_class c ON c.oid = inhparent AND c.relkind = 'p'
    WHERE (g.classid, inhparent) NOT IN (SELECT * FROM going)
  ORDER BY 1 LIMIT 10
  """;

    private static final String OUT_OF_LOCKS = "53200";

    private final Session session;
    private final Sql sql;
    private final DropScope scope;
    private final List<String> commands = new ArrayList<>();
    private final StringJoiner classes = new StringJoiner(",", "{", "}");
    private final StringJoiner objects = new StringJoiner(",", "{", "}");

    PostgresDrops(Session session, DropScope scope) {
        this.session = session;
        this.sql = session.sql();
        this.scope = scope;
    }

    static Set<String> fixtures(Sql sql) throws SQLException {
        Set<String> fixtures = new HashSet<>();
        for (List<String> object : sql.rows(SCHEMALESS)) {
            fixtures.add(keyOf(object));
            fixtures.add("schema " + object.get(5));
        }
        fixtures.addAll(
                sql.column(
                        "SELECT 'schema ' || nspname FROM pg_catalog.pg_namespace n JOIN pg_catalog.pg_depend ON classid = n.tableoid AND objid = n.oid AND deptype = 'e'"));
        DefaultPrivileges.read(sql).forEach(change -> fixtures.add(change.undo()));
        return fixtures;
    }

    private static String keyOf(List<String> object) {
        return object.get(2) + " " + object.get(object.get(4).isEmpty() ? 3 : 4);
    }

    /**
     * Returns the drop commands. The schema in which scripts start stays, with its grants, unless the scope also lists
     * it. A schema that holds a remaining extension stays too.
     */
    List<String> commands() throws SQLException {
        for (DefaultPrivileges.Change change : DefaultPrivileges.read(sql)) {
            Set<String> fixtures = scope.fixtures();
            if (fixtures == null
                    ? scope.defaultPrivileges().stream().anyMatch(change::isMadeBy)
                    : !fixtures.contains(change.undo())) {
                commands.add(change.undo());
            }
        }
        Set<String> holdingExtensions = new HashSet<>();
        for (List<String> object : sql.rows(SCHEMALESS)) {
            if (goes(object)) {
                drop(object);
            } else {
                holdingExtensions.add(object.get(5));
            }
        }
        Set<String> schemas = new LinkedHashSet<>(List.of(session.location().schema()));
        schemas.addAll(scope.otherSchemas());
        for (String schema : schemas) {
            for (List<String> object : sql.rows(CONTENTS, schema)) {
                drop(object);
            }
            if (scope.otherSchemas().contains(schema)
                    && !schema.equals("public")
                    && !scope.onlyEmptied().contains(schema)
                    && (scope.fixtures() == null || !scope.fixtures().contains("schema " + schema))
                    && (!holdingExtensions.contains(schema) || scope.needsAbsence("SCHEMA", schema))) {
                drop(sql.rows(
                                "SELECT tableoid, oid, 'SCHEMA', pg_catalog.quote_ident(nspname) FROM pg_catalog.pg_namespace WHERE nspname = ?",
                                schema)
                        .get(0));
            }
        }
        List<String> outside = scope.fixtures() != null
                ? List.of()
                : sql.column(
                        OUTSIDE,
                        classes.toString(),
                        objects.toString(),
                        schemas.stream()
                                .map(schema -> Quoting.escaped(schema, '"'))
                                .collect(Collectors.joining(",", "{", "}")));
        if (!outside.isEmpty()) {
            throw DropScope.reachesOutside(outside);
        }
        return commands;
    }

    /**
     * Whether an object outside any schema is dropped. An extension that a script creates only with IF NOT EXISTS
     * stays: it may be an administrator's, and it does not make that script fail.
     */
    private boolean goes(List<String> object) throws SQLException {
        String kind = object.get(2);
        String name = object.get(4);
        if (scope.fixtures() != null) {
            return !scope.fixtures().contains(keyOf(object));
        }
        if (kind.equals("cast")) {
            return castsOfScripts().contains(object.get(1));
        }
        boolean losesItsSchema =
                scope.otherSchemas().contains(object.get(5)) && scope.needsAbsence("SCHEMA", object.get(5));
        return (kind.equals("extension") && !losesItsSchema)
                ? scope.needsAbsence(kind, name)
                : scope.creates(kind, name);
    }

    private Set<String> castsOfScripts() throws SQLException {
        Set<String> casts = new HashSet<>();
        for (CreatedObject cast : scope.definitions()) {
            String[] types = cast.name().split(" AS ", 2);
            if (cast.kind() == ObjectKind.CAST && !cast.name().contains(Name.UNKNOWN)) {
                casts.add(sql.value(
                        "SELECT oid FROM pg_catalog.pg_cast WHERE castsource = pg_catalog.to_regtype(?) AND casttarget = pg_catalog.to_regtype(?)",
                        types[0],
                        types[1]));
            }
        }
        return casts;
    }

    private void drop(List<String> object) {
        classes.add(object.get(0));
        objects.add(object.get(1));
        commands.add("DROP " + object.get(2) + " IF EXISTS " + object.get(3) + " CASCADE");
    }

    /**
     * Runs all drops in one transaction. Returns false if the server runs out of locks, as it does with thousands of
     * tables. In that case each drop is first tried and rolled back, to find failures before anything changes.
     */
    static boolean runAtOnce(Session session, List<String> commands) throws SQLException {
        try {
            session.transactions().runAsOne(commands, List.of());
            return true;
        } catch (SQLException e) {
            if (!OUT_OF_LOCKS.equals(e.getSQLState()) || session.lock().lapsesAtCommit()) {
                throw e;
            }
        }
        for (String command : commands) {
            if (command.startsWith("DROP") && !command.startsWith("DROP SCHEMA")) {
                session.transactions().begin();
                try {
                    session.sql().execute(command);
                } finally {
                    session.transactions().rollback();
                }
            }
        }
        return false;
    }
}
