package dev.pilgrim.internal.dialect.postgres;

import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import dev.pilgrim.internal.dialect.common.jdbc.ZoneDifference;
import java.sql.SQLException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The values that psql would get from ALTER ROLE and ALTER DATABASE, for the settings that the driver overrides at
 * login.
 *
 * @param settings the settings to restore for scripts
 * @param zone null if the connection's time zone is equivalent to the database's
 */
record DatabaseDefaults(
        Map<String, String> settings, @Nullable ZoneDifference zone) {
    private static final String OVERRIDDEN = """
  SELECT lower(p.name), p.setting, (SELECT substr(c, strpos(c, '=') + 1) FROM pg_catalog.pg_db_role_setting, unnest(setconfig) c
      WHERE lower(split_part(c, '=', 1)) = lower(p.name)
        AND setdatabase IN (0, (SELECT oid FROM pg_catalog.pg_database WHERE datname = current_database()))
        AND setrole IN (0, (SELECT oid FROM pg_catalog.pg_roles WHERE rolname = session_user))
      ORDER BY setrole = 0, setdatabase = 0 LIMIT 1),
    (has_table_privilege('pg_catalog.pg_file_settings', 'SELECT') AND has_function_privilege('pg_catalog.pg_show_all_file_settings()', 'EXECUTE'))::int,
    current_setting('log_timezone')
  FROM pg_catalog.pg_settings p WHERE name = 'extra_float_digits' OR (name IN ('DateStyle', 'TimeZone') AND source <> 'session')
  """;

    /**
     * Reads the defaults.
     *
     * @param arguments the connection's arguments, in lower case; a setting that they name keeps the user's value
     */
    static DatabaseDefaults of(Sql sql, String arguments) throws SQLException {
        Map<String, String> settings = new LinkedHashMap<>();
        ZoneDifference zone = null;
        for (List<String> row : sql.rows(OVERRIDDEN)) {
            String name = row.get(0);
            String own = row.get(2);
            if (name.equals("timezone")) {
                zone = difference(
                        sql,
                        row.get(1),
                        own.isEmpty() ? serversZone(sql, row.get(3).equals("1"), row.get(4)) : own);
            } else if (!own.isEmpty() && !arguments.contains(name + "=")) {
                settings.put(name, name.equals("datestyle") ? isoWithOrderOf(own) : own);
            }
        }
        return new DatabaseDefaults(settings, zone);
    }

    /**
     * Returns the server's configured time zone. Few users may read the configuration, so the fallback is the log's
     * time zone, which is the same unless someone has changed only one of the two.
     */
    private static String serversZone(Sql sql, boolean readsFiles, String ofLog) throws SQLException {
        String configured = readsFiles
                ? sql.value(
                        "SELECT setting FROM pg_catalog.pg_file_settings WHERE lower(name) = 'timezone' AND applied")
                : "";
        return configured.isEmpty() ? ofLog : configured;
    }

    private static @Nullable ZoneDifference difference(Sql sql, String ofConnection, String own) throws SQLException {
        boolean same = ofConnection.equals(own)
                || sql.value(
                                "SELECT bool_and(t AT TIME ZONE ? = t AT TIME ZONE ?)::int FROM generate_series(now(), now() + interval '1 year', '1 week') t",
                                ofConnection,
                                own)
                        .equals("1");
        return same ? null : new ZoneDifference(ofConnection, own);
    }

    /**
     * Returns the ISO DateStyle with the field order of {@code style}. The driver closes a connection whose output
     * style is not ISO, and only the order decides how a date is parsed.
     */
    private static String isoWithOrderOf(String style) {
        String upper = style.toUpperCase(Locale.ROOT);
        if (upper.contains("YMD")) {
            return "ISO, YMD";
        }
        if (upper.contains("MDY") || upper.contains("US") || upper.contains("NONEURO")) {
            return "ISO, MDY";
        }
        return upper.contains("DMY") || upper.contains("EURO") || upper.contains("GERMAN") ? "ISO, DMY" : "ISO";
    }
}
