package dev.pilgrim.internal.dialect.postgres.schema;

import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.sql.Quoting;
import dev.pilgrim.internal.sql.Splitter;
import java.sql.SQLException;
import java.util.List;
import java.util.stream.Collectors;

/**
 * Queries the catalog about all user schemas, or only those that the settings name. Objects that an extension
 * created are left out.
 */
record CatalogQuery(Session session, List<String> namedSchemas, Splitter.Lexers lexers) {
    // The WITH clause that every query starts with. It skips column options that start with pg_, such as pg_attver: the
    // server sets them, and they differ in each database.
    private static final String COMMON = """
  WITH s AS (SELECT oid, nspname::text AS name FROM pg_namespace WHERE nspname !~ '^pg_' AND nspname <> 'information_schema' AND nspname = ANY (COALESCE(?::name[], ARRAY[nspname]))),
  owned AS (SELECT classid, objid FROM pg_depend WHERE deptype = 'e' OR (deptype = 'i' AND classid <> 'pg_class'::regclass)),
  r AS (SELECT c.*, s.name AS sch, c.relname::text AS t, s.name || '.' || c.relname AS name, concat_ws(' ',
      CASE relpersistence WHEN 'u' THEN 'unlogged' END,
      (SELECT 'using ' || amname FROM pg_am WHERE oid = c.relam AND amtype = 't' AND amname <> 'heap'),
      (SELECT 'tablespace ' || spcname FROM pg_tablespace WHERE oid = c.reltablespace),
      (SELECT 'with (' || string_agg(o, ', ' ORDER BY o COLLATE "C") || ')' FROM (SELECT unnest(c.reloptions)
        UNION ALL SELECT 'toast.' || unnest(reloptions) FROM pg_class WHERE oid = c.reltoastrelid) x(o)),
      (SELECT CASE WHEN c.relispartition THEN 'partition of ' ELSE 'inherits ' END || string_agg(inhparent::regclass::text, ', ' ORDER BY inhseqno)
        FROM pg_inherits WHERE inhrelid = c.oid),
      (SELECT concat_ws(' ', CASE WHEN indisclustered THEN 'clustered' END, CASE WHEN indisreplident THEN 'replica identity' END,
        CASE WHEN NOT indisvalid THEN '(invalid)' END, (SELECT string_agg('statistics of column ' || attnum || ' ' || attstattarget, ' ' ORDER BY attnum)
          FROM pg_attribute WHERE attrelid = c.oid AND attstattarget >= 0)) FROM pg_index WHERE indexrelid = c.oid)) AS storage
    FROM pg_class c JOIN s ON s.oid = c.relnamespace WHERE (c.tableoid, c.oid) NOT IN (SELECT * FROM owned)),
  a AS (SELECT attrelid, attnum, attname::text, format_type(atttypid, atttypmod) AS type, attnotnull, attidentity, attgenerated, pg_get_expr(adbin, adrelid) AS expression,
      (SELECT collname::text FROM pg_collation WHERE oid = attcollation AND oid <> y.typcollation) AS collation, concat_ws(' ',
      CASE WHEN attstorage <> y.typstorage THEN 'storage ' || CASE attstorage WHEN 'p' THEN 'plain' WHEN 'e' THEN 'external' WHEN 'm' THEN 'main' ELSE 'extended' END END,
      CASE to_jsonb(x) ->> 'attcompression' WHEN 'p' THEN 'compression pglz' WHEN 'l' THEN 'compression lz4' END,
      CASE WHEN attstattarget >= 0 THEN 'statistics ' || attstattarget END,
      (SELECT string_agg(o, ', ' ORDER BY o COLLATE "C") FROM (SELECT o FROM unnest(attoptions) o WHERE o !~ '^pg_' UNION ALL SELECT unnest(attfdwoptions)) x(o))) AS options
    FROM pg_attribute x JOIN pg_type y ON y.oid = atttypid LEFT JOIN pg_attrdef ON adrelid = attrelid AND adnum = attnum
    WHERE attnum > 0 AND NOT attisdropped AND attrelid IN (SELECT oid FROM r WHERE relkind IN ('r', 'p', 'f', 'c', 'v', 'm')))
  """;

    /**
     * Runs a query that may use these common table expressions: {@code s} (the schemas), {@code r} (their relations),
     * {@code a} (the columns of those relations) and {@code owned} (objects that are part of other objects).
     */
    List<List<String>> rows(String query) throws SQLException {
        return session.sql()
                .rows(
                        COMMON + query,
                        namedSchemas.isEmpty()
                                ? null
                                : namedSchemas.stream()
                                        .map(schema -> Quoting.escaped(schema, '"'))
                                        .collect(Collectors.joining(",", "{", "}")));
    }

    String stable(String expression) {
        return Deparsed.stable(expression, lexers);
    }

    int serverVersion() throws SQLException {
        return session.sql().connection().getMetaData().getDatabaseMajorVersion();
    }
}
