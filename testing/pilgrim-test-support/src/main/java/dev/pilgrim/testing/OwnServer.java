package dev.pilgrim.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URL;
import java.net.URLDecoder;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A server that the user names in PILGRIM_CONTRACT_URL. The tests create their databases beside the database in the
 * URL, with a prefix that is unique to this run. Everything with that prefix is dropped at the end.
 */
public final class OwnServer {
    public static final String VARIABLE = "PILGRIM_CONTRACT_URL";
    private static final Pattern URL = Pattern.compile(
            "(postgres|mariadb|mysql|mssql|oracle)://([^:@/]+)(?::([^@/]*))?@([^:/]+):(\\d+)/([^?]+)(?:\\?(.*))?");

    static final @Nullable OwnServer GIVEN =
            System.getenv(VARIABLE) == null ? null : new OwnServer(System.getenv(VARIABLE));

    private final TestDatabase admin;
    private final String prefix = "pgm" + UUID.randomUUID().toString().substring(0, 8) + "t";
    private final String arguments;
    private int count;

    public OwnServer(String url) {
        Matcher parts = URL.matcher(url);
        if (!parts.matches()) {
            throw new IllegalArgumentException(
                    VARIABLE
                            + " is not of the form driver://user:password@host:port/database?arguments, with postgres, mariadb, mysql, mssql or oracle as the driver.");
        }
        arguments = Objects.toString(parts.group(7), "");
        admin = new TestDatabase(
                Server.valueOf(parts.group(1).toUpperCase(Locale.ROOT)),
                parts.group(4),
                Integer.parseInt(parts.group(5)),
                parts.group(6),
                decoded(parts.group(2)),
                decoded(Objects.toString(parts.group(3), "")));
    }

    public Server server() {
        return admin.server();
    }

    TestDatabase newDatabase() {
        synchronized (this) {
            if (count == 0) {
                requireEmpty();
                Runtime.getRuntime().addShutdownHook(new Thread(this::dropWhatTheRunHasMade));
            }
            return Databases.create(admin, prefix + ++count);
        }
    }

    private static String decoded(String part) {
        return URLDecoder.decode(part.replace("+", "%2B"), UTF_8);
    }

    /** Returns the arguments of the user's URL, or else the default arguments for a test server. */
    static String argumentsFor(Server server) {
        return GIVEN != null ? GIVEN.arguments : server == Server.MSSQL ? "encrypt=false" : "";
    }

    /** Refuses a database that has tables, since somebody probably uses that database and its server. */
    public void requireEmpty() {
        List<String> tables = admin.query(
                switch (admin.server()) {
                    case POSTGRES ->
                        "SELECT table_name FROM information_schema.tables WHERE table_schema NOT IN ('pg_catalog', 'information_schema')";
                    case MSSQL -> "SELECT name FROM sys.tables WHERE is_ms_shipped = 0";
                    case ORACLE -> "SELECT table_name FROM user_tables";
                    default -> "SELECT table_name FROM information_schema.tables WHERE table_schema = DATABASE()";
                });
        if (!tables.isEmpty()) {
            throw new IllegalStateException("The database " + admin.name() + " is not empty: it has the table "
                    + tables.get(0) + ". Nothing was changed. Name an empty one, on a server that is for tests.");
        }
    }

    /** Drops this run's databases and then its users, since the users own objects in the databases. */
    private void dropWhatTheRunHasMade() {
        String own = " LIKE '%" + prefix + "%'";
        List<String> queries = switch (admin.server()) {
            case POSTGRES ->
                List.of(
                        "SELECT format('DROP DATABASE %I WITH (FORCE)', datname) FROM pg_database WHERE datname" + own,
                        "SELECT format('DROP ROLE %I', rolname) FROM pg_roles WHERE rolname" + own);
            case MSSQL -> List.of("SELECT 'DROP DATABASE ' + QUOTENAME(name) FROM sys.databases WHERE name" + own);
            case ORACLE ->
                List.of("SELECT 'DROP USER \"' || username || '\" CASCADE' FROM all_users WHERE LOWER(username)" + own);
            default ->
                List.of(
                        "SELECT CONCAT('DROP DATABASE `', schema_name, '`') FROM information_schema.schemata WHERE schema_name"
                                + own,
                        "SELECT CONCAT('DROP USER `', user, '`@`', host, '`') FROM mysql.user WHERE user" + own);
        };
        for (String query : queries) {
            for (String command : admin.query(query)) {
                try {
                    // On MySQL a foreign key may lead into another of these databases.
                    admin.execute(
                            command.contains("`")
                                    ? new String[] {"SET foreign_key_checks = 0", command}
                                    : new String[] {command});
                } catch (IllegalStateException e) {
                    System.err.println("This has failed, and is left to you: " + command);
                }
            }
        }
    }
}
