package dev.pilgrim.internal.dialect.common.location;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.pilgrim.api.ConnectionSettings;
import dev.pilgrim.api.ConnectionSettings.Part;
import dev.pilgrim.api.SettingsException;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Helpers that the dialects share to convert settings into an {@link Address}. */
public final class AddressBuilder {
    private AddressBuilder() {}

    /** Returns the arguments and the credentials as driver properties. Unlike a URL, properties need no escaping. */
    public static Map<String, String> properties(ConnectionSettings settings) {
        Map<String, String> properties = new LinkedHashMap<>();
        for (Map.Entry<String, String> argument :
                arguments(settings.get(Part.ARGUMENTS)).entrySet()) {
            // Skip the x-* arguments, which are meant for golang-migrate and not for the driver.
            if (!argument.getKey().startsWith("x-")) {
                properties.put(argument.getKey(), argument.getValue());
            }
        }
        putIfSet(properties, "user", settings.get(Part.USERNAME));
        putIfSet(properties, "password", settings.get(Part.PASSWORD));
        return properties;
    }

    public static Map<String, String> arguments(@Nullable String query) {
        Map<String, String> arguments = new LinkedHashMap<>();
        for (String argument : query == null ? new String[0] : query.split("&", -1)) {
            int equals = argument.indexOf('=');
            if (!argument.isEmpty()) {
                arguments.put(
                        decode(equals < 0 ? argument : argument.substring(0, equals)),
                        equals < 0 ? "true" : decode(argument.substring(equals + 1)));
            }
        }
        return arguments;
    }

    /**
     * Returns the arguments of a JDBC URL, with their values as written. SQL Server separates arguments with
     * semicolons, and allows values in braces.
     */
    public static Map<String, String> inJdbcUrl(String url) {
        Map<String, String> arguments = new LinkedHashMap<>();
        Matcher argument = Pattern.compile(
                        url.startsWith("jdbc:sqlserver:")
                                ? ";\\s*([^=;]+?)\\s*=(\\{(?:[^}]|}})*+}|[^;]*)"
                                : "[?&]([^=&]+)=?([^&]*)")
                .matcher(url);
        int start = url.startsWith("jdbc:sqlserver:") ? 0 : url.indexOf('?');
        for (; start >= 0 && argument.find(start); start = argument.end()) {
            arguments.put(argument.group(1), argument.group(2));
        }
        return arguments;
    }

    public static void putIfSet(Map<String, String> properties, String key, @Nullable String value) {
        if (value != null) {
            properties.put(key, value);
        }
    }

    public static void rename(Map<String, String> properties, String from, String to) {
        putIfSet(properties, to, properties.remove(from));
    }

    public static String part(ConnectionSettings settings, Part part, String fallback) {
        String value = settings.get(part);
        return value == null ? fallback : value;
    }

    /** Returns {@code host:port}, with an IPv6 address in brackets. */
    public static String server(String host, String port) {
        return (host.indexOf(':') >= 0 && !host.startsWith("[") ? "[" + host + "]" : host) + ":" + port;
    }

    public static String encode(String text) {
        return URLEncoder.encode(text, UTF_8).replace("+", "%20");
    }

    private static String decode(String text) {
        try {
            return URLDecoder.decode(text.replace("+", "%2B"), UTF_8);
        } catch (IllegalArgumentException malformed) {
            throw new SettingsException(
                    "A connection argument has a % that is not followed by two hexadecimal digits.",
                    "Write a % as %25.");
        }
    }

    /** Replaces the parts of {@code jdbc:name://host:port/database?arguments} that individual settings override. */
    public static String overlay(String url, ConnectionSettings settings, Map<String, String> properties) {
        int question = url.indexOf('?');
        String base = question < 0 ? url : url.substring(0, question);
        if (namesPlace(settings)) {
            int start = base.indexOf("//") + 2;
            int slash = base.indexOf('/', start);
            String server = base.substring(start, slash < 0 ? base.length() : slash);
            if (start < 2 || server.indexOf(',') >= 0 || server.indexOf('(') >= 0) {
                throw cannotOverlay();
            }
            int colon = server.indexOf(':', server.indexOf(']') + 1);
            String port = part(settings, Part.PORT, colon < 0 ? "" : server.substring(colon + 1));
            server = server(part(settings, Part.HOST, colon < 0 ? server : server.substring(0, colon)), port);
            String segments = settings.get(Part.SEGMENTS);
            base = base.substring(0, start)
                    + (port.isEmpty() ? server.substring(0, server.length() - 1) : server)
                    + (segments != null ? "/" + encode(segments) : slash < 0 ? "/" : base.substring(slash));
        }
        return question < 0 ? base : base + without(url.substring(question), '&', properties);
    }

    /**
     * Prepares a JDBC URL whose host, port and database cannot be overridden. Individual settings can only add
     * arguments and credentials.
     */
    public static String whole(String url, ConnectionSettings settings, Map<String, String> properties) {
        if (namesPlace(settings)) {
            throw cannotOverlay();
        }
        int semicolon = url.indexOf(';');
        return semicolon < 0 || url.indexOf('{') >= 0
                ? url
                : url.substring(0, semicolon) + without(url.substring(semicolon), ';', properties);
    }

    /** Removes the URL arguments that are also properties, since drivers disagree on which of the two wins. */
    private static String without(String arguments, char separator, Map<String, String> properties) {
        Set<String> keys = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
        keys.addAll(properties.keySet());
        StringBuilder kept = new StringBuilder();
        for (String argument : arguments.substring(1).split(String.valueOf(separator), -1)) {
            if (!keys.contains(argument.substring(0, Math.max(argument.indexOf('='), 0)))) {
                kept.append(kept.isEmpty() ? arguments.charAt(0) : separator).append(argument);
            }
        }
        return kept.toString();
    }

    private static boolean namesPlace(ConnectionSettings settings) {
        return settings.get(Part.HOST) != null
                || settings.get(Part.PORT) != null
                || settings.get(Part.SEGMENTS) != null;
    }

    private static SettingsException cannotOverlay() {
        return new SettingsException(
                "The host, port and segments settings cannot replace a part of this kind of jdbc: URL.",
                "Change the URL itself, or write it as driver://host:port/database.");
    }
}
