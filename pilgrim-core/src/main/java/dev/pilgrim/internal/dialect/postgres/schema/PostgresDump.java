package dev.pilgrim.internal.dialect.postgres.schema;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.pilgrim.internal.dialect.DumpOptions;
import dev.pilgrim.internal.dialect.DumpTool;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.common.location.Address;
import dev.pilgrim.internal.dialect.common.location.AddressBuilder;
import dev.pilgrim.internal.sql.Quoting;
import dev.pilgrim.internal.sql.Splitter;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.StatementKind;
import dev.pilgrim.internal.sql.TokenEditor;
import dev.pilgrim.internal.sql.Tokens;
import dev.pilgrim.internal.sql.parser.Operation.SetPath;
import dev.pilgrim.internal.sql.parser.Parser;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Runs pg_dump, and removes from its output everything that differs between two databases with the same schema. */
record PostgresDump(Session session, Splitter.Lexers lexers, List<String> namedSchemas, boolean withGrants) {
    // Lists the extensions, each after the extensions that it requires.
    private static final String EXTENSIONS = """
  WITH RECURSIVE needs(id, depth) AS (SELECT oid, 0 FROM pg_catalog.pg_extension
    UNION SELECT objid, depth + 1 FROM needs JOIN pg_catalog.pg_depend ON refobjid = id AND classid = 'pg_catalog.pg_extension'::regclass AND refclassid = classid)
  SELECT extname, nspname FROM pg_catalog.pg_extension e JOIN pg_catalog.pg_namespace n ON n.oid = extnamespace
  WHERE e.oid >= 16384 AND extname <> 'plpgsql' ORDER BY (SELECT max(depth) FROM needs WHERE id = e.oid), extname
  """;

    // Lists the schemas that define an = operator, for the dump's search path. IS DISTINCT FROM, NULLIF and USING
    // cannot qualify their operator, so with pg_dump's empty path they would compare citext as text.
    private static final String SCHEMAS_WITH_EQUALITY = """
            SELECT pg_catalog.string_agg(pg_catalog.quote_ident(nspname), ', ' ORDER BY nspname) FROM pg_catalog.pg_namespace
            WHERE nspname <> 'pg_catalog' AND oid IN (SELECT oprnamespace FROM pg_catalog.pg_operator WHERE oprname = '=')
            """;

    // Writes a DO block for each database setting, since the file does not know the name of the database that loads it.
    // FROM CURRENT avoids separate quoting rules for each kind of value.
    private static final String DATABASE_SETTINGS = """
            SELECT pg_catalog.format(E'DO %L;\\n\\n', pg_catalog.format(
                'DECLARE old text := pg_catalog.current_setting(%1$L, true); BEGIN PERFORM pg_catalog.set_config(%1$L, %2$L, true);'
                ' EXECUTE pg_catalog.format(''ALTER DATABASE %%I SET %%I FROM CURRENT'', pg_catalog.current_database(), %1$L); PERFORM pg_catalog.set_config(%1$L, old, true); END',
                split_part(setting, '=', 1), substr(setting, strpos(setting, '=') + 1)))
            FROM pg_catalog.pg_db_role_setting JOIN pg_catalog.pg_database d ON d.oid = setdatabase, unnest(setconfig) setting
            WHERE setrole = 0 AND datname = current_database() ORDER BY setting
            """;

    String write(DumpOptions options) throws SQLException {
        List<String> arguments = new ArrayList<>(List.of(
                "--schema-only",
                "--no-owner",
                "--no-password",
                "--encoding=UTF8",
                "--exclude-table=" + session.names().historyTable()));
        session.location()
                .sideTables()
                .forEach(table ->
                        arguments.add("--exclude-table=" + session.names().besideHistory(table)));
        namedSchemas.forEach(
                schema -> arguments.add("--schema=" + session.names().quote(schema)));
        if (!options.lockTimeout().isZero()) {
            arguments.add("--lock-wait-timeout=" + options.lockTimeout().toMillis());
        }
        // Copy statement by statement, which leaves out the version comments and the random \restrict key.
        StringBuilder dump = new StringBuilder();
        Set<String> closed = new HashSet<>();
        String extensions = namedSchemas.isEmpty() ? "" : extensions();
        for (SqlStatement statement : Splitter.split(
                new String(
                        DumpTool.run(
                                List.of("pg_dump"), arguments, environment(options.address()), options.isStopped()),
                        UTF_8),
                1,
                lexers)) {
            if (statement.kind() != StatementKind.SETTING && !statement.tokens().contains("SET_CONFIG")) {
                dump.append(extensions);
                extensions = "";
            }
            String text = kept(statement, closed);
            if (text != null) {
                dump.append(withEscapedReturns(text))
                        .append(statement.kind() == StatementKind.SETTING ? ";\n" : ";\n\n");
            }
        }
        return dump
                + extensions
                + (options.withDatabaseSettings()
                        ? String.join("", session.sql().column(DATABASE_SETTINGS))
                        : "");
    }

    private Map<String, String> environment(@Nullable Address address) throws SQLException {
        Map<String, String> settings = DumpTool.settingsOf(address);
        Map<String, String> environment = new HashMap<>(Map.of(
                "PGDATABASE",
                session.location().database(),
                "PGUSER",
                session.location().user(),
                "PGTZ",
                "UTC"));
        for (String key : List.of("host", "port", "password", "sslmode", "sslcert", "sslrootcert")) {
            AddressBuilder.putIfSet(environment, "PG" + key.toUpperCase(Locale.ROOT), settings.get(key));
        }
        String[] socket = settings.getOrDefault("socketFactoryArg", "").split("/\\.s\\.PGSQL\\.", 2);
        environment.putAll(socket.length == 2 ? Map.of("PGHOST", socket[0], "PGPORT", socket[1]) : Map.of());
        // Set PGOPTIONS only where needed, since a pooler may refuse options.
        if (session.sql()
                .value(
                        "SELECT (current_setting('quote_all_identifiers') = 'on' OR current_setting('bytea_output') <> 'hex'"
                                + " OR current_setting('standard_conforming_strings') = 'off')::int")
                .equals("1")) {
            environment.put(
                    "PGOPTIONS", "-c quote_all_identifiers=off -c bytea_output=hex -c standard_conforming_strings=on");
        }
        return environment;
    }

    /** Returns the statements that create the extensions. pg_dump leaves them out when it dumps a named schema. */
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
     * Escapes carriage returns in string literals, since Git and editors change the line ends of a file. Routine bodies
     * stay unchanged, since most carriage returns there are only the line ends of the client that sent the body.
     */
    private String withEscapedReturns(String statement) {
        if (statement.indexOf('\r') < 0) {
            return statement;
        }
        TokenEditor editor = new TokenEditor(statement, lexers);
        Tokens tokens = editor.tokens();
        for (int i = 0; i < tokens.size(); i++) {
            if (tokens.text(i).startsWith("'") && tokens.text(i).contains("\r")) {
                editor.replace(i, i + 1, "E" + Quoting.escaped(tokens.name(i), '\''));
            }
        }
        return editor.toString();
    }

    /**
     * Removes the generated name of a NOT NULL constraint if that name ends in a number. The server adds the number
     * when the name is taken, which depends on the order in which the tables were created.
     */
    private String withoutNumberedNotNull(String statement) {
        TokenEditor editor = new TokenEditor(statement, lexers);
        Tokens tokens = editor.tokens();
        int list = tokens.indexOf("(");
        for (Tokens.Range column : list < 0 ? List.<Tokens.Range>of() : tokens.itemsOf(list)) {
            int at = tokens.nextOf(column.from(), column.to(), "CONSTRAINT");
            String usual = tokens.name(list - 1) + "_" + tokens.name(column.from()) + "_not_null";
            if (tokens.follow(at + 2, "NOT", "NULL") && tokens.name(at + 1).matches(Pattern.quote(usual) + "\\d+")) {
                editor.remove(at, at + 2);
            }
        }
        return editor.toString();
    }

    /**
     * Removes the column options that start with pg_, which the server sets itself. Returns null if no option remains.
     */
    private static @Nullable String withoutServersOptions(TokenEditor editor) {
        Tokens tokens = editor.tokens();
        int list = tokens.indexOf("SET", "(") + 1;
        String options = tokens.itemsOf(list).stream()
                .filter(option -> !tokens.text(option.from()).startsWith("pg_"))
                .map(option -> tokens.joined(option.from(), option.to()))
                .collect(Collectors.joining(", "));
        editor.replace(list + 1, tokens.after(list) - 1, options);
        return options.isEmpty() ? null : editor.toString();
    }

    /**
     * Returns the statement's text for the dump, or null if the statement is left out.
     *
     * @param closed the objects on which privileges were revoked from PUBLIC. A later grant to PUBLIC on such an
     *     object is kept together with the revoke.
     */
    private @Nullable String kept(SqlStatement statement, Set<String> closed) throws SQLException {
        Tokens tokens = statement.tokens();
        boolean isDefault = tokens.follow(0, "ALTER", "DEFAULT", "PRIVILEGES");
        if (Parser.parse(tokens, lexers.syntax()).stream().anyMatch(SetPath.class::isInstance)) {
            return "SELECT pg_catalog.set_config('search_path', "
                    + Quoting.doubled(session.sql().value(SCHEMAS_WITH_EQUALITY), '\'', '\'') + ", false)";
        } else if (tokens.follow(0, "CREATE", "SCHEMA")) {
            TokenEditor schema = new TokenEditor(statement.sql(), lexers);
            schema.replace(1, 2, "SCHEMA IF NOT EXISTS");
            return schema.toString();
        } else if (tokens.is(0, "ALTER") && tokens.contains("ALTER", "COLUMN") && tokens.contains("SET", "(")) {
            return withoutServersOptions(new TokenEditor(statement.sql(), lexers));
        } else if (tokens.is(0, "SET") && tokens.keyword(1).endsWith("_TIMEOUT")) {
            return null;
        } else if (tokens.follow(1, "SESSION", "AUTHORIZATION")) {
            return withGrants ? statement.sql() : null;
        } else if (!isDefault && !tokens.isAny(0, "GRANT", "REVOKE")) {
            return Deparsed.stable(
                    tokens.is(0, "CREATE") ? withoutNumberedNotNull(statement.sql()) : statement.sql(), lexers);
        }
        Tokens all = Tokens.of(statement.sql(), lexers);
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
        // Remove FOR ROLE, since the user who loads the file becomes the owner.
        return isDefault
                        && (!withGrants || all.name(5).equals(session.location().user()))
                ? "ALTER DEFAULT PRIVILEGES " + all.joined(6, size)
                : statement.sql();
    }
}
