package dev.pilgrim.internal.dialect.postgres.schema;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.pilgrim.internal.dialect.DumpTool;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.place.Address;
import dev.pilgrim.internal.place.Addresses;
import dev.pilgrim.internal.sql.Kind;
import dev.pilgrim.internal.sql.Splitter;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.Tokens;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What pg_dump writes, without all that differs between two databases with one schema. */
record PostgresDump(Session session, @Nullable String namedSchema, boolean withGrants) {
    // Each comes after those that it requires.
    private static final String EXTENSIONS = """
  WITH RECURSIVE needs(id, depth) AS (SELECT oid, 0 FROM pg_catalog.pg_extension
    UNION SELECT objid, depth + 1 FROM needs JOIN pg_catalog.pg_depend ON refobjid = id AND classid = 'pg_catalog.pg_extension'::regclass AND refclassid = classid)
  SELECT extname, nspname FROM pg_catalog.pg_extension e JOIN pg_catalog.pg_namespace n ON n.oid = extnamespace
  WHERE e.oid >= 16384 AND extname <> 'plpgsql' ORDER BY (SELECT max(depth) FROM needs WHERE id = e.oid), extname
  """;

    String write(@Nullable Address address) throws SQLException {
        List<String> arguments = new ArrayList<>(List.of(
                "--schema-only",
                "--no-owner",
                "--no-password",
                "--encoding=UTF8",
                "--exclude-table=" + session.names().historyTable()));
        if (namedSchema != null) {
            arguments.add("--schema=" + session.names().quote(namedSchema));
        }
        // Statement by statement, which leaves out the comments with versions and the random \restrict key.
        StringBuilder dump = new StringBuilder();
        Set<String> closed = new HashSet<>();
        String extensions = namedSchema == null ? "" : extensions();
        for (SqlStatement statement : Splitter.split(
                new String(DumpTool.run(List.of("pg_dump"), arguments, environment(address)), UTF_8), 1, session)) {
            if (statement.kind() != Kind.SETTING && !statement.mentions("set_config")) {
                dump.append(extensions);
                extensions = "";
            }
            String text = kept(statement, closed);
            if (text != null) {
                dump.append(text).append(statement.kind() == Kind.SETTING ? ";\n" : ";\n\n");
            }
        }
        return dump + extensions;
    }

    private Map<String, String> environment(@Nullable Address address) throws SQLException {
        Map<String, String> settings = DumpTool.settingsOf(address);
        Map<String, String> environment = new HashMap<>(Map.of(
                "PGDATABASE",
                session.place().database(),
                "PGUSER",
                session.place().user(),
                "PGTZ",
                "UTC"));
        for (String key : List.of("host", "port", "password", "sslmode", "sslcert", "sslrootcert")) {
            Addresses.putIfSet(environment, "PG" + key.toUpperCase(Locale.ROOT), settings.get(key));
        }
        String[] socket = settings.getOrDefault("socketFactoryArg", "").split("/\\.s\\.PGSQL\\.", 2);
        environment.putAll(socket.length == 2 ? Map.of("PGHOST", socket[0], "PGPORT", socket[1]) : Map.of());
        // Only where it is needed, since a pooler may refuse options.
        if (session.sql()
                .value(
                        "SELECT (current_setting('quote_all_identifiers') = 'on' OR current_setting('bytea_output') <> 'hex')::int")
                .equals("1")) {
            environment.put("PGOPTIONS", "-c quote_all_identifiers=off -c bytea_output=hex");
        }
        return environment;
    }

    /** Given a schema, pg_dump leaves them out. */
    private String extensions() throws SQLException {
        StringBuilder text = new StringBuilder();
        for (List<String> extension : session.sql().rows(EXTENSIONS)) {
            String schema = session.names().quote(extension.get(1));
            text.append(
                            List.of("public", "pg_catalog").contains(extension.get(1))
                                    ? ""
                                    : "CREATE SCHEMA IF NOT EXISTS " + schema + ";\n\n")
                    .append("CREATE EXTENSION IF NOT EXISTS " + session.names().quote(extension.get(0))
                            + " WITH SCHEMA " + schema + ";\n\n");
        }
        return text.toString();
    }

    /**
     * Null for a statement that is left out.
     *
     * @param closed the objects on which PUBLIC has lost rights. What it then gets back belongs to that.
     */
    private @Nullable String kept(SqlStatement statement, Set<String> closed) {
        Tokens tokens = statement.tokens();
        boolean isDefault = tokens.follow(0, "ALTER", "DEFAULT", "PRIVILEGES");
        if (tokens.follow(0, "CREATE", "SCHEMA")) {
            return statement.sql().replaceFirst("SCHEMA", "SCHEMA IF NOT EXISTS");
        } else if (tokens.is(0, "SET") && tokens.keyword(1).endsWith("_TIMEOUT")) {
            return null;
        } else if (tokens.follow(1, "SESSION", "AUTHORIZATION")) {
            return withGrants ? statement.sql() : null;
        } else if (!isDefault && !tokens.isAny(0, "GRANT", "REVOKE")) {
            return Deparsed.stable(statement.sql(), session);
        }
        Tokens all = Tokens.of(statement.sql(), session);
        int size = all.size();
        int verb = all.nextOf(0, size, "GRANT", "REVOKE");
        String object = all.joined(0, verb) + all.joined(all.nextOf(verb, size, "ON"), size - 2);
        boolean isPublics = all.is(size - 1, "PUBLIC");
        if (isPublics && all.is(verb, "REVOKE")) {
            closed.add(object);
        }
        if (!withGrants && !(isPublics && closed.contains(object))) {
            return null;
        }
        // Whoever loads the file becomes the owner.
        return isDefault && (!withGrants || all.name(5).equals(session.place().user()))
                ? "ALTER DEFAULT PRIVILEGES " + all.joined(6, size)
                : statement.sql();
    }
}
