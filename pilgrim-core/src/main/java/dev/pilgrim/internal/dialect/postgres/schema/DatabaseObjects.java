package dev.pilgrim.internal.dialect.postgres.schema;

import dev.pilgrim.internal.schema.ComparisonGap;
import dev.pilgrim.internal.schema.ObjectName;
import dev.pilgrim.internal.schema.SchemaObject;
import dev.pilgrim.internal.schema.SqlText;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Reads the objects that belong to no schema. As in pg_dump, they are included only if the settings name no schema. */
final class DatabaseObjects {
    static final Set<String> KINDS = Set.of(
            "cast",
            "transform",
            "language",
            "access method",
            "event trigger",
            "foreign-data wrapper",
            "server",
            "user mapping",
            "publication",
            "published table",
            "published schema",
            "subscription");

    // Each row has a kind, a name, a definition and the options. Any option may be a secret.
    private static final String OBJECTS = """
  SELECT i.type, COALESCE(i.name, i.identity), definition, options FROM (
    SELECT tableoid, oid, concat_ws(' ', CASE castmethod WHEN 'i' THEN 'with inout' WHEN 'b' THEN 'without function' ELSE castfunc::regprocedure::text END,
      CASE castcontext WHEN 'a' THEN 'as assignment' WHEN 'i' THEN 'as implicit' END), NULL::text[] FROM pg_cast
    UNION ALL SELECT tableoid, oid, concat_ws(' ', trffromsql, trftosql), NULL FROM pg_transform
    UNION ALL SELECT tableoid, oid, concat_ws(' ', CASE WHEN lanpltrusted THEN 'trusted' END, lanplcallfoid::regproc, laninline::regproc, lanvalidator::regproc), NULL FROM pg_language
    UNION ALL SELECT tableoid, oid, amhandler::text, NULL FROM pg_am
    UNION ALL SELECT tableoid, oid, concat_ws(' ', 'on', evtevent, (SELECT string_agg(tag, ', ' ORDER BY tag COLLATE "C") FROM unnest(evttags) tag), 'execute', evtfoid::regproc,
      CASE evtenabled WHEN 'D' THEN '(disabled)' WHEN 'R' THEN '(replica)' WHEN 'A' THEN '(always)' END), NULL FROM pg_event_trigger
    UNION ALL SELECT tableoid, oid, concat_ws(' ', 'handler ' || NULLIF(fdwhandler, 0)::regproc, 'validator ' || NULLIF(fdwvalidator, 0)::regproc), fdwoptions FROM pg_foreign_data_wrapper
    UNION ALL SELECT tableoid, oid, concat_ws(' ', (SELECT fdwname FROM pg_foreign_data_wrapper WHERE oid = srvfdw), 'type ' || srvtype, 'version ' || srvversion), srvoptions FROM pg_foreign_server
    UNION ALL SELECT tableoid, oid, (to_jsonb(p) - 'oid' - 'pubname' - 'pubowner')::text, NULL FROM pg_publication p
  ) o(class, id, definition, options), pg_identify_object(class, id, 0) i WHERE id >= 16384 AND (class, id) NOT IN (SELECT * FROM owned)
  UNION ALL SELECT 'user mapping', usename || ' on ' || srvname, '', umoptions FROM pg_user_mappings
  UNION ALL SELECT 'subscription', subname, array_to_string(subpublications, ', '), NULL FROM pg_subscription
    WHERE subdbid = (SELECT oid FROM pg_database WHERE datname = current_database())
  """;
    private static final String PUBLISHED_TABLES = """
  SELECT name || ' in ' || pubname, sch, t, %s FROM pg_publication_rel JOIN r ON r.oid = prrelid JOIN pg_publication p ON p.oid = prpubid
  """;
    private static final String COLUMNS_AND_FILTER = """
  concat_ws(' ', (SELECT string_agg(attname, ', ' ORDER BY attname) FROM pg_attribute WHERE attrelid = prrelid AND attnum = ANY (prattrs)), 'where ' || pg_get_expr(prqual, prrelid))
  """;
    private static final String PUBLISHED_SCHEMAS =
            "SELECT pnnspid::regnamespace || ' in ' || pubname FROM pg_publication_namespace JOIN pg_publication p ON p.oid = pnpubid";
    private static final String HIDDEN_MAPPINGS =
            "SELECT usename || ' on ' || srvname FROM pg_user_mappings WHERE umoptions IS NULL AND current_setting('is_superuser') = 'off'";
    private static final Pattern PLAIN_OPTION = Pattern.compile(
            "(?s)(host|hostaddr|port|dbname|user|sslmode|fetch_size|batch_size|updatable|use_remote_estimate)=.*");

    private DatabaseObjects() {}

    static List<SchemaObject> read(CatalogQuery query) throws SQLException {
        List<SchemaObject> objects = new ArrayList<>();
        for (List<String> row : query.rows(
                "SELECT kind, name, definition, (SELECT string_agg(o, E'\\n' ORDER BY o COLLATE \"C\") FROM unnest(options) o) FROM ("
                        + OBJECTS + ") x(kind, name, definition, options)")) {
            String shown = row.get(3)
                    .lines()
                    .map(option -> PLAIN_OPTION.matcher(option).matches()
                            ? option
                            : option.replaceFirst("^(\\w{1,63}=)?.*", "$1***"))
                    .collect(Collectors.joining(", "));
            objects.add(new SchemaObject(row.get(0), row.get(1), null, SqlText.of(row.get(2), shown), row.get(3)));
        }
        boolean hasFilters = query.serverVersion() >= 15;
        for (List<String> row : query.rows(PUBLISHED_TABLES.formatted(hasFilters ? COLUMNS_AND_FILTER : "''"))) {
            objects.add(new SchemaObject(
                    "published table", row.get(0), new ObjectName(row.get(1), row.get(2)), query.stable(row.get(3))));
        }
        for (List<String> row : hasFilters ? query.rows(PUBLISHED_SCHEMAS) : List.<List<String>>of()) {
            objects.add(new SchemaObject("published schema", row.get(0), null, ""));
        }
        return objects;
    }

    static List<ComparisonGap> gaps(CatalogQuery query) throws SQLException {
        return query.rows(HIDDEN_MAPPINGS).stream()
                .map(row -> ComparisonGap.ofDefinition(
                        "user mapping " + row.get(0), "Run the check as that user, or as a superuser."))
                .toList();
    }
}
