package dev.pilgrim.internal.dialect.common.location;

import java.util.Locale;
import java.util.Map;

/** What a JDBC driver needs to connect, and the Maven artifact to name when the driver is absent. */
public record Address(String url, Map<String, String> properties, String driverClass, String artifact) {

    public Address at(String otherUrl) {
        return new Address(otherUrl, properties, driverClass, artifact);
    }

    /** Returns the URL without credentials and arguments. */
    @Override
    public String toString() {
        return withoutSecrets(url);
    }

    public static String withoutSecrets(String url) {
        int end = 0;
        while (end < url.length() && url.charAt(end) != '?' && url.charAt(end) != ';') {
            end++;
        }
        String shown = url.substring(0, end);
        int at = shown.lastIndexOf('@');
        int slashes = shown.indexOf("//");
        if (at >= 0 && slashes >= 0 && slashes < at) {
            return shown.substring(0, slashes + 2) + shown.substring(at + 1);
        }
        boolean mayHoldCredentials = at >= 0 || shown.toLowerCase(Locale.ROOT).contains("password");
        return mayHoldCredentials
                ? shown.substring(0, shown.indexOf(':', 5) + 1) + (at < 0 ? "" : shown.substring(at))
                : shown;
    }
}
