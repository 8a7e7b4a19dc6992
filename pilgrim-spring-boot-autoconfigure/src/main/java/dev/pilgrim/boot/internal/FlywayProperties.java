package dev.pilgrim.boot.internal;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.PilgrimBuilder;
import dev.pilgrim.api.ConnectionSettings;
import dev.pilgrim.api.ConnectionSettings.Part;
import dev.pilgrim.boot.PilgrimTargetProperties;
import java.time.temporal.ChronoUnit;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.convert.DurationStyle;
import org.springframework.core.env.Environment;

/** Reads {@code spring.flyway.*} for the default target. Where Pilgrim has the same setting, the higher source wins, and Pilgrim's in a tie. */
final class FlywayProperties {
    private static final String PREFIX = "spring.flyway.";

    /** All that Spring Boot gives to Flyway, but for the connection and the placeholders. The core decides what it can obey. */
    static final List<String> LISTS = words(
            "callback-locations error-overrides ignore-migration-patterns init-sqls locations loggers schemas sql-migration-suffixes");

    static final List<String> FLAGS = words(
            "baseline-on-migrate batch clean-disabled clean-on-validation-error community-db-support-enabled"
                    + " create-schemas detect-encoding execute-in-transaction fail-on-missing-locations group mixed oracle.sqlplus oracle-sqlplus"
                    + " oracle.sqlplus-warn out-of-order output-query-results placeholder-replacement postgresql.transactional-lock"
                    + " skip-default-callbacks skip-default-resolvers skip-executing-migrations stream validate-migration-naming validate-on-migrate");
    static final List<String> TEXTS =
            words("baseline-description baseline-version connect-retries connect-retries-interval default-schema"
                    + " dry-run-output encoding installed-by kerberos-config-file lock-retry-count oracle.kerberos-cache-file oracle-kerberos-cache-file"
                    + " oracle.wallet-location oracle-wallet-location placeholder-prefix placeholder-separator placeholder-suffix powershell-executable"
                    + " repeatable-sql-migration-prefix script-placeholder-prefix script-placeholder-suffix sql-migration-prefix sql-migration-separator"
                    + " sqlserver.kerberos-login-file sql-server-kerberos-login-file table tablespace target");
    /** Flyway takes no JDBC properties for the DataSource that Spring Boot gives it, and the URL names the driver. */
    static final List<String> OTHERS =
            words("enabled url user password placeholders driver-class-name jdbc-properties");

    private static final Map<String, List<String>> COUNTERPARTS = Map.of(
            "locations", List.of("directory"),
            "table", List.of("adopt-table"),
            "schemas", List.of("schema", "schemas"),
            "default-schema", List.of("schema", "schemas"),
            "encoding", List.of("encoding"),
            "out-of-order", List.of("strict-ordering"),
            "validate-on-migrate", List.of("disable-checksum-validation"),
            "group", List.of("on-failure"),
            "connect-retries", List.of("wait-timeout"),
            "create-schemas", List.of("create-schema"));

    private final Environment environment;
    private final Binder binder;
    private final SourceOrder order;

    private FlywayProperties(Environment environment) {
        this.environment = environment;
        this.binder = Binder.get(environment);
        this.order = new SourceOrder(environment);
    }

    private static List<String> words(String text) {
        return List.of(text.split(" "));
    }

    /** Null unless the default target has Flyway's layout. */
    static @Nullable FlywayProperties of(Environment environment) {
        return "flyway".equalsIgnoreCase(environment.getProperty("pilgrim.layout"))
                ? new FlywayProperties(environment)
                : null;
    }

    /** Whether a source above the one that chose the layout turns Flyway off, and so means that nothing is migrated here. */
    static boolean forbidMigration(Environment environment) {
        FlywayProperties flyway = of(environment);
        return flyway != null
                && !flyway.binder.bind(PREFIX + "enabled", Boolean.class).orElseGet(() -> true)
                && flyway.isAbove("enabled", List.of("layout", "enabled", "up", "down", "migrate-and-exit"))
                && !flyway.binder.bind("pilgrim.validate-only", Boolean.class).orElseGet(() -> false);
    }

    private boolean isAbove(String name, List<String> counterparts) {
        return order.isAbove(
                PREFIX + name,
                counterparts.stream().map(own -> "pilgrim." + own).toList());
    }

    /** Whether Flyway's target counts in place of a script id in Pilgrim's properties. */
    boolean hasTarget() {
        String up = environment.getProperty("pilgrim.up", "");
        return isAbove("target", up.matches("(?i)|true|false|latest") ? List.of("script") : List.of("up", "script"));
    }

    @Nullable
    String text(String name) {
        return binder.bind(PREFIX + name, String.class).orElse(null);
    }

    /** Sets them over what the builder has from Pilgrim's own properties. */
    void applyTo(PilgrimBuilder builder) {
        Map<String, String> settings = new LinkedHashMap<>();
        for (String name : LISTS) {
            binder.bind(PREFIX + name, Bindable.listOf(String.class))
                    .ifBound(items -> settings.put(name, String.join(name.equals("init-sqls") ? "\n" : ",", items)));
        }
        for (String name : FLAGS) {
            binder.bind(PREFIX + name, Boolean.class).ifBound(flag -> settings.put(name, flag.toString()));
        }
        for (String name : TEXTS) {
            binder.bind(PREFIX + name, String.class).ifBound(text -> settings.put(name, text));
        }
        settings.keySet()
                .removeIf(name ->
                        COUNTERPARTS.containsKey(name) && !isAbove(name, requireNonNull(COUNTERPARTS.get(name))));
        if (!hasTarget()) {
            settings.remove("target");
        }
        settings.computeIfPresent(
                "connect-retries-interval",
                (name, time) -> String.valueOf(
                        DurationStyle.detectAndParse(time, ChronoUnit.SECONDS).toSeconds()));
        if (settings.containsKey("create-schemas")) {
            builder.createSchema(false);
        } else {
            binder.bind("pilgrim.create-schema", Boolean.class)
                    .ifBound(flag -> settings.put("create-schemas", flag.toString()));
        }
        order.entriesAbove(PREFIX + "placeholders", "pilgrim.placeholders")
                .forEach((name, value) -> settings.put("placeholders." + name, value));

        Map<String, String> spelled = new LinkedHashMap<>();
        settings.forEach((name, value) -> spelled.put(PREFIX + (name.equals("init-sqls") ? "init-sql" : name), value));
        builder.flyway(spelled);
        mentionUnknown();
    }

    /** Spring Boot passes over a name that it does not know, so such a property has never had an effect. */
    private void mentionUnknown() {
        List<String> known = Stream.of(LISTS, FLAGS, TEXTS, OTHERS)
                .flatMap(List::stream)
                .map(FlywayProperties::plain)
                .toList();
        for (String name : binder.bind("spring.flyway", Bindable.mapOf(String.class, String.class))
                .orElseGet(Map::of)
                .keySet()) {
            if (!known.contains(plain(name))
                    && !known.contains(plain(name.split("[.\\[]", 2)[0]))
                    && !name.matches("(?i)(jdbc.properties|placeholders)\\..*")) {
                LoggerFactory.getLogger(FlywayProperties.class)
                        .warn(
                                "{}{} is no property of Spring Boot's that Pilgrim knows, and has no effect",
                                PREFIX,
                                name);
            }
        }
    }

    private static String plain(String name) {
        return name.toLowerCase(Locale.ROOT).replaceAll("[^a-z]", "");
    }

    /** Whether Flyway's URL counts, and not Pilgrim's choice of a database. */
    boolean namesDatabase() {
        String url = text("url");
        return url != null && !url.isBlank() && isAbove("url", List.of("url", "data-source", "driver", "host"));
    }

    /** Pilgrim's connection settings, with Flyway's where those win. Without a URL of its own, Flyway's user has the pool's password by default. */
    ConnectionSettings over(ConnectionSettings own, PilgrimTargetProperties target) {
        ConnectionSettings settings = !namesDatabase()
                ? own
                : ConnectionSettings.ofUrl(text("url"))
                        .with(Part.USERNAME, target.getUsername())
                        .with(Part.PASSWORD, target.getPassword());
        // A URL of Pilgrim's that has its own user is that user's source too.
        boolean urlHasUser = ConnectionSettings.ofUrl(target.getUrl()).get(Part.USERNAME) != null && !namesDatabase();
        String user =
                isAbove("user", urlHasUser ? List.of("username", "url") : List.of("username")) ? text("user") : null;
        settings = settings.with(Part.USERNAME, user == null || user.isBlank() ? null : user);
        if (settings.get(Part.USERNAME) != null
                && isAbove("password", urlHasUser ? List.of("password", "url") : List.of("password"))) {
            return settings.with(Part.PASSWORD, text("password"));
        }
        return user != null
                        && !settings.namesDatabase()
                        && settings.get(Part.PASSWORD) == null
                        && settings.get(Part.USERNAME) != null
                ? settings.with(Part.PASSWORD, environment.getProperty("spring.datasource.password"))
                : settings;
    }
}
