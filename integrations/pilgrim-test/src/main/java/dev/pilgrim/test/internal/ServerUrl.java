package dev.pilgrim.test.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.pilgrim.api.ConnectionSettings;
import dev.pilgrim.api.ConnectionSettings.Part;
import dev.pilgrim.api.SettingsException;
import java.net.URLDecoder;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A server's JDBC URL, split into parts so that the database name can be replaced. */
record ServerUrl(
        String start,
        String database,
        String arguments,
        @Nullable String user,
        @Nullable String password) {
    private static final Pattern JDBC =
            Pattern.compile("(jdbc:(?:postgresql|mysql|mariadb)://[^/?@]*)(?:/([^?]*))?(?:\\?(.*))?");

    static ServerUrl of(String url) {
        ConnectionSettings given = ConnectionSettings.ofUrl(url);
        Matcher parts = JDBC.matcher(given.jdbcUrl() != null ? url : asJdbc(given));
        if (!parts.matches()) {
            throw new SettingsException(
                    "@MigratedDatabase cannot make databases with this URL.",
                    "Give the URL of a PostgreSQL, MySQL or MariaDB server, a jdbc:tc: URL, h2 or sqlite.");
        }
        String user = given.get(Part.USERNAME);
        String password = given.get(Part.PASSWORD);
        List<String> others = new ArrayList<>();
        for (String argument : Objects.toString(parts.group(3), "").split("&", -1)) {
            String value = argument.substring(argument.indexOf('=') + 1);
            if (argument.startsWith("user=")) {
                user = decoded(value, parts.group(1));
            } else if (argument.startsWith("password=")) {
                password = decoded(value, parts.group(1));
            } else if (argument.matches("(?i)(dbname|pgdbname|database)=.*")) {
                // Such an argument would override the path, and send the tests to that database.
                throw new SettingsException(
                        "The test server's URL names its database in an argument.", "Name it in the path.");
            } else if (!argument.isEmpty()) {
                others.add(argument);
            }
        }
        return new ServerUrl(
                parts.group(1), Objects.toString(parts.group(2), ""), String.join("&", others), user, password);
    }

    /** Decodes a URL argument, except for MariaDB, whose driver does not decode values. */
    private static String decoded(String value, String start) {
        return start.startsWith("jdbc:mariadb") ? value : URLDecoder.decode(value, UTF_8);
    }

    private static String asJdbc(ConnectionSettings given) {
        String driver = String.valueOf(given.driver()).toLowerCase(Locale.ROOT);
        String port = given.get(Part.PORT);
        return "jdbc:" + (driver.matches("postgres(ql)?|pg") ? "postgresql" : driver) + "://"
                + Objects.toString(given.get(Part.HOST), "localhost") + (port == null ? "" : ":" + port) + "/"
                + Objects.toString(given.get(Part.SEGMENTS), "") + "?"
                + Objects.toString(given.get(Part.ARGUMENTS), "");
    }

    ServerUrl as(String otherUser, String otherPassword) {
        return new ServerUrl(start, database, arguments, otherUser, otherPassword);
    }

    boolean isPostgres() {
        return start.startsWith("jdbc:postgresql");
    }

    Login login(String name) {
        return new Login(start + "/" + name + (arguments.isEmpty() ? "" : "?" + arguments), user, password);
    }

    @Override
    public String toString() {
        return start;
    }
}
