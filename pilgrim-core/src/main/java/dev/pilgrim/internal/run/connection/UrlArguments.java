package dev.pilgrim.internal.run.connection;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;

import dev.pilgrim.api.ConnectionSettings;
import dev.pilgrim.api.ConnectionSettings.Part;
import dev.pilgrim.internal.dialect.common.location.Address;
import dev.pilgrim.internal.dialect.common.location.AddressBuilder;
import dev.pilgrim.internal.sql.text.Excerpt;
import java.sql.Driver;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Checks the arguments of a URL against those that its driver knows. A driver silently ignores an unknown argument,
 * even an argument that asks for TLS.
 */
public final class UrlArguments {
    private static final String SCHEMA = "schema";
    private static final String OLD_TABLE = "x-migrations-table";
    // SECURITY and PLACE are matched against a name in lower case and without separators.
    private static final Pattern SECURITY = Pattern.compile(
            ".*(ssl|tls|cert|crypt|auth|channel|gss|krb|kerberos|verify|secur|trust|passfile).*|require.*");
    private static final Pattern PLACE = Pattern.compile(
            "(current|default)?schemas?|searchpath|(database|db|server|host|user)(name)?|hostaddr|catalog|port|(set)?role|(unix)?socket|service|x?migrationstable");
    private static final List<String> USUAL = List.of(
            "sslmode",
            "sslrootcert",
            "channelbinding",
            "encrypt",
            SCHEMA,
            "searchpath",
            "currentschema",
            "database",
            "xmigrationstable");
    private static final Set<String> DECLINING = Set.of("false", "0", "off", "no", "disable", "disabled");
    private static final Set<String> PLUGINS = Set.of(
            "socketfactory",
            "sslfactory",
            "credentialtype",
            "tlssockettype",
            "authenticationpluginclassname",
            "authenticationplugins");

    private final Map<String, String> properties;
    private final Map<String, String> given = new LinkedHashMap<>();
    private final List<String> unknown = new ArrayList<>();
    private final Address address;
    private final @Nullable String schema;
    private final @Nullable String oldTable;

    /** @param further the argument names that the driver accepts without listing them */
    UrlArguments(ConnectionSettings settings, Address address, Driver driver, Set<String> further) throws SQLException {
        this.address = address;
        this.properties = new LinkedHashMap<>(address.properties());
        Map<String, String> own = AddressBuilder.arguments(settings.get(Part.ARGUMENTS));
        own.forEach((name, value) -> {
            if (name.startsWith("x-")) {
                given.put(name, value);
            }
        });
        given.putAll(AddressBuilder.inJdbcUrl(address.url()));
        given.putAll(properties);
        schema = given.remove(SCHEMA);
        oldTable = given.remove(OLD_TABLE);
        properties.remove(SCHEMA);
        Set<String> known = new TreeSet<>();
        Stream.concat(
                        Stream.concat(further.stream(), Stream.of("user", "password")),
                        Stream.of(driver.getPropertyInfo(address.url(), new Properties()))
                                .map(info -> info.name))
                .forEach(known::add);
        boolean hasPlugin = Stream.concat(
                        own.keySet().stream(), AddressBuilder.inJdbcUrl(address.url()).keySet().stream())
                .map(UrlArguments::plain)
                .anyMatch(PLUGINS::contains);
        boolean ignoresCase = address.url().matches("jdbc:(mariadb|sqlserver):.*");
        for (Map.Entry<String, String> argument : given.entrySet()) {
            String name = argument.getKey();
            if (!known.contains(name) && !(ignoresCase && known.stream().anyMatch(name::equalsIgnoreCase))) {
                judge(name, argument.getValue(), known, hasPlugin);
            }
        }
    }

    private void judge(String name, String value, Set<String> known, boolean hasPlugin) {
        String plain = plain(name);
        String spelling = known.stream()
                .filter(other -> plain(other).equals(plain))
                .findFirst()
                .orElse(null);
        String meant = USUAL.stream()
                .filter(usual -> Excerpt.distance(usual, plain) <= 2 && plain.length() > 4)
                .findFirst()
                .orElse(null);
        boolean secures = SECURITY.matcher(plain).matches();
        boolean declines = DECLINING.contains(value.toLowerCase(Locale.ROOT));
        String shown = name.matches("[\\w.-]{1,40}") ? "the argument " + name : "an argument";
        if (secures && spelling != null && (!declines || !plain.equals("sslmode")) && !given.containsKey(spelling)) {
            properties.remove(name);
            properties.put(spelling, value);
        } else if (!declines && (meant != null || PLACE.matcher(plain).matches() || (secures && !hasPlugin))) {
            String near = spelling != null
                    ? spelling
                    : known.stream()
                            .filter(other -> plain(other).equals(meant))
                            .findFirst()
                            .orElse(null);
            if (plain.equals("sqlmode")) {
                throw NOTHING_CHANGED.wrongSetting(
                        "The driver does not know " + shown + " in the URL, and would drop it.",
                        "Write it as sessionVariables=sql_mode='...'.");
            }
            throw NOTHING_CHANGED.wrongSetting(
                    "The driver does not know " + shown
                            + " in the URL, and would drop it. It seems to ask for security or to name a place.",
                    (near != null && SECURITY.matcher(plain(near)).matches()
                                    ? "Write it as " + near + "."
                                    : "Use the driver's name for it, or a setting of Pilgrim's such as `schema`.")
                            + " If this database was migrated with that URL, it was without that argument.");
        } else if (!hasPlugin) {
            unknown.add("The driver does not know " + shown + " in the URL, and drops it");
        }
    }

    private static String plain(String name) {
        return name.toLowerCase(Locale.ROOT).replaceAll("[-_. ]", "");
    }

    Address address() {
        return new Address(address.url(), properties, address.driverClass(), address.artifact());
    }

    /** Returns a message for each argument that the driver ignores. */
    public List<String> unknown() {
        return unknown;
    }

    /** Returns the {@code schema} argument, which Prisma's URLs use, or null. */
    public @Nullable String schema() {
        return schema;
    }

    /** Returns the {@code x-migrations-table} argument, which names golang-migrate's history table, or null. */
    public @Nullable String oldTable() {
        return oldTable;
    }
}
