package dev.pilgrim.internal.dialect.postgres.schema;

import dev.pilgrim.internal.schema.ObjectName;
import dev.pilgrim.internal.schema.SchemaObject;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;

/**
 * Reads the schema objects that have no model class of their own. Each query returns a kind, a name, the schema and
 * name of the object's table, and a definition.
 */
final class PostgresObjects {
    private static final String CODE = """
  SELECT 'view', name, sch, t, concat_ws(E'\\n', NULLIF(concat_ws(' ', CASE relkind WHEN 'm' THEN 'materialized' END, NULLIF(storage, '')), ''), pg_get_viewdef(oid), c.columns)
    FROM r LEFT JOIN (SELECT attrelid, 'columns ' || string_agg(concat_ws(' ', attname, 'default ' || expression, NULLIF(options, '')), ', ' ORDER BY attnum) AS columns FROM a GROUP BY 1) c
    ON attrelid = r.oid WHERE relkind IN ('v', 'm')
  UNION ALL SELECT 'trigger', name || '.' || tgname, sch, t, pg_get_triggerdef(g.oid) || CASE tgenabled WHEN 'D' THEN ' (disabled)' WHEN 'R' THEN ' (replica)' WHEN 'A' THEN ' (always)' ELSE '' END
    FROM r JOIN pg_trigger g ON tgrelid = r.oid WHERE NOT tgisinternal OR tgconstraint = 0
  UNION ALL SELECT 'routine', s.name || '.' || proname || '(' || pg_get_function_identity_arguments(p.oid) || ')', '', '',
    CASE prokind WHEN 'a' THEN (SELECT concat_ws(' ', 'aggregate', 'kind ' || aggkind::text, 'parallel ' || proparallel::text, 'step ' || aggtransfn::regprocedure, 'state ' || aggtranstype::regtype,
        'space ' || NULLIF(aggtransspace, 0), 'start ' || quote_literal(agginitval), 'final ' || NULLIF(aggfinalfn::oid, 0)::regprocedure, CASE WHEN aggfinalextra THEN 'extra' END, 'modify ' || aggfinalmodify::text,
        'combine ' || NULLIF(aggcombinefn::oid, 0)::regprocedure, 'serial ' || NULLIF(aggserialfn::oid, 0)::regprocedure, 'deserial ' || NULLIF(aggdeserialfn::oid, 0)::regprocedure,
        'sort ' || NULLIF(aggsortop, 0)::regoperator, CASE WHEN aggmtransfn::oid <> 0 THEN concat_ws(' ', 'moving', aggmtransfn::regprocedure, aggminvtransfn::regprocedure, aggmtranstype::regtype,
        aggmtransspace, quote_literal(aggminitval), aggmfinalfn::regprocedure, aggmfinalextra, aggmfinalmodify) END) FROM pg_aggregate WHERE aggfnoid = p.oid)
      ELSE pg_get_functiondef(p.oid) END
    FROM pg_proc p JOIN s ON s.oid = pronamespace WHERE (p.tableoid, p.oid) NOT IN (SELECT * FROM owned)
  """;
    private static final String ON_TABLES = """
  SELECT 'policy', name || '.' || polname, sch, t, concat_ws(' ', CASE WHEN NOT polpermissive THEN 'restrictive' END,
      'for ' || CASE polcmd WHEN 'r' THEN 'select' WHEN 'a' THEN 'insert' WHEN 'w' THEN 'update' WHEN 'd' THEN 'delete' ELSE 'all' END,
      (SELECT 'to ' || string_agg(role, ', ' ORDER BY role COLLATE "C") FROM (SELECT CASE o WHEN 0 THEN 'PUBLIC' ELSE o::regrole::text END FROM unnest(polroles) o) x(role)),
      'using ' || pg_get_expr(polqual, polrelid), 'with check ' || pg_get_expr(polwithcheck, polrelid)) FROM r JOIN pg_policy ON polrelid = r.oid
  UNION ALL SELECT 'rule', name || '.' || rulename, sch, t, pg_get_ruledef(w.oid) || CASE ev_enabled WHEN 'D' THEN ' (disabled)' WHEN 'R' THEN ' (replica)' WHEN 'A' THEN ' (always)' ELSE '' END
    FROM r JOIN pg_rewrite w ON ev_class = r.oid WHERE rulename <> '_RETURN'
  UNION ALL SELECT 'statistics', stxnamespace::regnamespace || '.' || stxname, sch, t, concat_ws(' ', pg_get_statisticsobjdef(x.oid), 'target ' || NULLIF(to_jsonb(x) ->> 'stxstattarget', '-1'))
    FROM r JOIN pg_statistic_ext x ON stxrelid = r.oid
  """;
    private static final String TYPES = """
  SELECT CASE typtype WHEN 'd' THEN 'domain' ELSE 'type' END, s.name || '.' || typname, '', '', CASE
    WHEN NOT typisdefined THEN 'shell'
    WHEN typtype = 'd' THEN concat_ws(' ', format_type(typbasetype, typtypmod),
      (SELECT 'collate ' || collname FROM pg_collation WHERE oid = y.typcollation AND oid <> (SELECT typcollation FROM pg_type WHERE oid = y.typbasetype)),
      CASE WHEN typnotnull THEN 'not null' END, 'default ' || pg_get_expr(typdefaultbin, 0),
      (SELECT string_agg(conname || ' ' || pg_get_constraintdef(oid), ' ' ORDER BY conname) FROM pg_constraint WHERE contypid = y.oid AND contype = 'c'))
    WHEN typtype = 'r' THEN (SELECT concat_ws(' ', 'range of', rngsubtype::regtype, (SELECT opcname FROM pg_opclass WHERE oid = rngsubopc),
      (SELECT 'collate ' || collname FROM pg_collation WHERE oid = rngcollation), 'canonical ' || NULLIF(rngcanonical::oid, 0)::regproc, 'difference ' || NULLIF(rngsubdiff::oid, 0)::regproc,
      'multirange ' || (to_jsonb(g) ->> 'rngmultitypid')::oid::regtype) FROM pg_range g WHERE rngtypid = y.oid)
    WHEN typtype = 'c' THEN (SELECT string_agg(attname, ', ' ORDER BY attnum) FROM pg_attribute WHERE attrelid = typrelid AND attnum > 0 AND NOT attisdropped)
    ELSE concat_ws(' ', typinput, typoutput, typreceive, typsend, typmodin, typmodout, typanalyze, to_jsonb(y) ->> 'typsubscript', typlen, typbyval, typalign, typstorage,
      typcategory, typispreferred, typdelim, NULLIF(typelem, 0)::regtype, typcollation <> 0, typdefault) END
    FROM pg_type y JOIN s ON s.oid = typnamespace
    WHERE typtype IN ('b', 'd', 'r', 'p', 'c') AND (y.tableoid, y.oid) NOT IN (SELECT * FROM owned)
  UNION ALL SELECT 'column', name || '.' || attname, '', '', concat_ws(' ', type, 'collate ' || a.collation) FROM a JOIN r ON r.oid = attrelid WHERE relkind = 'c'
  """;
    // Lists the rare kinds of objects. The server names most of them itself, with pg_identify_object.
    private static final String RARE = """
  SELECT i.type, i.identity, '', '', definition FROM (
    SELECT tableoid, oid, collnamespace, concat_ws(' ', 'provider ' || collprovider::text, CASE WHEN NOT collisdeterministic THEN 'not deterministic' END, collcollate, collctype,
      to_jsonb(c) ->> 'colliculocale', to_jsonb(c) ->> 'colllocale', to_jsonb(c) ->> 'collicurules') FROM pg_collation c WHERE oid >= 16384
    UNION ALL SELECT tableoid, oid, connamespace, concat_ws(' ', CASE WHEN condefault THEN 'default' END, pg_encoding_to_char(conforencoding), 'to', pg_encoding_to_char(contoencoding), conproc) FROM pg_conversion
    UNION ALL SELECT tableoid, oid, oprnamespace, concat_ws(' ', oprcode, 'commutator ' || NULLIF(oprcom, 0)::regoperator, 'negator ' || NULLIF(oprnegate, 0)::regoperator,
      'restrict ' || NULLIF(oprrest::oid, 0)::regproc, 'join ' || NULLIF(oprjoin::oid, 0)::regproc, CASE WHEN oprcanhash THEN 'hashes' END, CASE WHEN oprcanmerge THEN 'merges' END)
      FROM pg_operator WHERE oprcode::oid <> 0
    UNION ALL SELECT tableoid, oid, opcnamespace, concat_ws(' ', CASE WHEN opcdefault THEN 'default' END, 'for', opcintype::regtype, 'storage ' || NULLIF(opckeytype, 0)::regtype,
      (SELECT 'family ' || opfname FROM pg_opfamily WHERE oid = opcfamily)) FROM pg_opclass
    UNION ALL SELECT tableoid, oid, opfnamespace, (SELECT string_agg(m, E'\\n' ORDER BY m COLLATE "C") FROM (
      SELECT concat_ws(' ', 'operator', amopstrategy, amopopr::regoperator, (SELECT 'order by ' || opfname FROM pg_opfamily WHERE oid = amopsortfamily)) FROM pg_amop WHERE amopfamily = f.oid
      UNION ALL SELECT concat_ws(' ', 'function', amprocnum, amproclefttype::regtype, amprocrighttype::regtype, amproc::regprocedure) FROM pg_amproc WHERE amprocfamily = f.oid) x(m)) FROM pg_opfamily f
    UNION ALL SELECT tableoid, oid, cfgnamespace, concat_ws(E'\\n', (SELECT 'parser ' || prsname FROM pg_ts_parser WHERE oid = cfgparser),
      (SELECT string_agg(alias || ' ' || mapdict::regdictionary, E'\\n' ORDER BY maptokentype, mapseqno) FROM pg_ts_config_map JOIN ts_token_type(cfgparser) ON tokid = maptokentype WHERE mapcfg = c.oid))
      FROM pg_ts_config c WHERE oid >= 16384
    UNION ALL SELECT tableoid, oid, dictnamespace, concat_ws(' ', (SELECT 'template ' || tmplname FROM pg_ts_template WHERE oid = dicttemplate), dictinitoption) FROM pg_ts_dict
    UNION ALL SELECT tableoid, oid, prsnamespace, concat_ws(' ', prsstart, prstoken, prsend, prsheadline, prslextype) FROM pg_ts_parser
    UNION ALL SELECT tableoid, oid, tmplnamespace, concat_ws(' ', tmplinit, tmpllexize) FROM pg_ts_template
  ) o(class, id, namespace, definition), pg_identify_object(class, id, 0) i
  WHERE namespace IN (SELECT oid FROM s) AND (class, id) NOT IN (SELECT * FROM owned)
  UNION ALL SELECT 'security label on', i.type || ' ' || i.identity, '', '', provider || ' ' || label FROM pg_seclabel, pg_identify_object(classoid, objoid, objsubid) i
    WHERE COALESCE(i.schema, i.identity) IN (SELECT quote_ident(name) FROM s) AND (classoid, objoid) NOT IN (SELECT * FROM owned)
  UNION ALL SELECT 'dependence of', i.type || ' ' || i.identity, '', '', 'on extension ' || extname
    FROM pg_depend JOIN pg_extension e ON e.oid = refobjid, pg_identify_object(classid, objid, 0) i
    WHERE deptype = 'x' AND COALESCE(i.schema, 'public') IN (SELECT quote_ident(name) FROM s)
  UNION ALL SELECT 'schema', name, '', '', '' FROM s WHERE name <> 'public' AND ('pg_namespace'::regclass::oid, oid) NOT IN (SELECT * FROM owned)
  UNION ALL SELECT 'extension', extname, '', '', 'in ' || extnamespace::regnamespace FROM pg_extension WHERE extnamespace IN (SELECT oid FROM s) OR (oid >= 16384 AND %s)
  """;
    // Lists the grants. The owner's name is not part of the schema, and objects with only the default privileges are
    // left out.
    private static final String GRANTS = """
  SELECT 'grants on', i.type || ' ' || i.identity, o.sch, o.t, (SELECT string_agg(holder || ': ' || rights, '; ' ORDER BY holder COLLATE "C") FROM (
      SELECT CASE grantee WHEN 0 THEN 'PUBLIC' WHEN owner THEN 'its owner' ELSE grantee::regrole::text END,
        string_agg(DISTINCT privilege_type || CASE WHEN is_grantable THEN ' with grant option' ELSE '' END, ', ') FROM aclexplode(NULLIF(acl, '{}')) GROUP BY 1) x(holder, rights))
  FROM (
    SELECT 'pg_class'::regclass, r.oid, 0, relacl, relowner, CASE relkind WHEN 'S' THEN 's' ELSE 'r' END, sch, COALESCE((SELECT relname::text FROM pg_depend JOIN pg_class c ON c.oid = refobjid
      WHERE r.relkind = 'S' AND classid = 'pg_class'::regclass AND objid = r.oid AND refobjsubid > 0), CASE relkind WHEN 'S' THEN '' ELSE t END) FROM r
    UNION ALL SELECT 'pg_class'::regclass, r.oid, attnum, attacl, relowner, 'c', sch, t FROM r JOIN pg_attribute ON attrelid = r.oid WHERE NOT attisdropped
    UNION ALL SELECT tableoid, oid, 0, proacl, proowner, 'f', '', '' FROM pg_proc WHERE pronamespace IN (SELECT oid FROM s)
    UNION ALL SELECT tableoid, oid, 0, typacl, typowner, 'T', '', '' FROM pg_type WHERE typnamespace IN (SELECT oid FROM s)
    UNION ALL SELECT tableoid, oid, 0, nspacl, nspowner, 'n', '', '' FROM pg_namespace WHERE oid IN (SELECT oid FROM s)
    UNION ALL SELECT tableoid, oid, 0, srvacl, srvowner, 'S', '', '' FROM pg_foreign_server WHERE %1$s
    UNION ALL SELECT tableoid, oid, 0, fdwacl, fdwowner, 'F', '', '' FROM pg_foreign_data_wrapper WHERE %1$s
    UNION ALL SELECT tableoid, oid, 0, lanacl, lanowner, 'l', '', '' FROM pg_language WHERE %1$s
  ) o(class, id, part, acl, owner, kind, sch, t), pg_identify_object(class, id, part) i
  WHERE NOT (acl @> acldefault(kind::"char", owner) AND acl <@ acldefault(kind::"char", owner))
  UNION ALL SELECT 'grants on', concat_ws(' ', 'future', CASE defaclobjtype WHEN 'r' THEN 'tables' WHEN 'S' THEN 'sequences' WHEN 'f' THEN 'functions' WHEN 'T' THEN 'types' WHEN 'n' THEN 'schemas' ELSE 'large objects' END,
      'in ' || NULLIF(defaclnamespace, 0)::regnamespace), '', '', (SELECT string_agg(one, ', ' ORDER BY one COLLATE "C") FROM (SELECT concat_ws(' ', privilege_type, 'to',
      CASE grantee WHEN 0 THEN 'PUBLIC' WHEN defaclrole THEN 'their owner' ELSE grantee::regrole::text END, CASE WHEN is_grantable THEN 'with grant option' END) FROM aclexplode(NULLIF(defaclacl, '{}'))) x(one))
    FROM pg_default_acl WHERE defaclnamespace = 0 OR defaclnamespace IN (SELECT oid FROM s)
  """;

    private PostgresObjects() {}

    static List<SchemaObject> code(CatalogQuery query) throws SQLException {
        return read(query, CODE);
    }

    static List<SchemaObject> all(CatalogQuery query, boolean withGrants) throws SQLException {
        boolean isWhole = query.namedSchemas().isEmpty();
        List<SchemaObject> objects = new ArrayList<>(code(query));
        objects.addAll(read(query, ON_TABLES + "UNION ALL " + TYPES));
        objects.addAll(read(query, RARE.formatted(isWhole)));
        objects.addAll(withGrants ? read(query, GRANTS.formatted(isWhole)) : List.of());
        return objects;
    }

    private static List<SchemaObject> read(CatalogQuery query, String text) throws SQLException {
        return query.rows(text).stream()
                .map(row -> new SchemaObject(
                        row.get(0),
                        row.get(1),
                        row.get(3).isEmpty() ? null : new ObjectName(row.get(2), row.get(3)),
                        // Normalize line ends, since other tools send a body with the line ends of its file.
                        query.stable(row.get(4)).replace("\r\n", "\n").strip()))
                .toList();
    }
}
