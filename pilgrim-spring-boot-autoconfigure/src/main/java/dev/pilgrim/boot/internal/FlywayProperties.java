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
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.convert.DurationStyle;
import org.springframework.core.env.Environment;

/**
 * Reads {@code spring.flyway.*} for the default target. If Pilgrim has the same setting, the higher property source
 * wins. Within one source, Pilgrim's setting wins.
 */
final class FlywayProperties {
    private static final String PREFIX = "spring.flyway.";
    private static final String EXCLUDE = "spring.autoconfigure.exclude";
    private static final List<String> ASKING =
            List.of("pilgrim.enabled", "pilgrim.up", "pilgrim.down", "pilgrim.migrate-and-exit");

    /**
     * LISTS, FLAGS and TEXTS name all settings that Spring Boot gives to Flyway, except the connection and the
     * placeholders. The core decides which of them it supports.
     */
    static final List<String> LISTS = words(
            "callback-locations cherry-pick error-overrides ignore-migration-patterns init-sqls locations loggers schemas sql-migration-suffixes");

    static final List<String> FLAGS = words(
            "baseline-on-migrate batch clean-disabled clean-on-validation-error community-db-support-enabled"
                    + " create-schemas detect-encoding execute-in-transaction fail-on-missing-locations group mixed oracle.sqlplus oracle-sqlplus"
                    + " oracle.sqlplus-warn out-of-order output-query-results placeholder-replacement postgresql.transactional-lock"
                    + " skip-default-callbacks skip-default-resolvers skip-executing-migrations stream validate-migration-naming validate-on-migrate"
                    + " check-location ignore-missing-migrations ignore-ignored-migrations ignore-pending-migrations ignore-future-migrations oracle-sqlplus-warn");
    static final List<String> TEXTS =
            words("baseline-description baseline-version connect-retries connect-retries-interval default-schema"
                    + " dry-run-output encoding installed-by kerberos-config-file lock-retry-count oracle.kerberos-cache-file oracle-kerberos-cache-file"
                    + " oracle.wallet-location oracle-wallet-location placeholder-prefix placeholder-separator placeholder-suffix powershell-executable"
                    + " repeatable-sql-migration-prefix script-placeholder-prefix script-placeholder-suffix sql-migration-prefix sql-migration-separator"
                    + " sqlserver.kerberos-login-file sql-server-kerberos-login-file table tablespace target"
                    + " baseline-migration-prefix license-key undo-sql-migration-prefix");
    /**
     * The known properties that are read separately or ignored. Flyway applies no JDBC properties to the DataSource
     * from Spring Boot. The driver comes with the Flyway bean's DataSource.
     */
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

    /** Returns the properties, or null unless the default target has Flyway's layout. */
    static @Nullable FlywayProperties of(Environment environment) {
        return "flyway".equalsIgnoreCase(environment.getProperty("pilgrim.layout"))
                ? new FlywayProperties(environment)
                : null;
    }

    /**
     * Returns whether Flyway's off switch turns migration off here: {@code spring.flyway.enabled=false}, or the exclusion of its auto-configuration.
     */
    static boolean forbidMigration(Environment environment) {
        FlywayProperties flyway = of(environment);
        return flyway != null
                && ((!flyway.binder.bind(PREFIX + "enabled", Boolean.class).orElseGet(() -> true)
                                && flyway.isSwitch(PREFIX + "enabled"))
                        || (flyway.binder.bind(EXCLUDE, Bindable.listOf(String.class)).orElseGet(List::of).stream()
                                        .anyMatch(name -> name.strip().endsWith(".FlywayAutoConfiguration"))
                                && flyway.isSwitch(EXCLUDE)))
                && !flyway.binder.bind("pilgrim.validate-only", Boolean.class).orElseGet(() -> false);
    }

    /**
     * Whether a property comes from a source above those that set the layout or ask Pilgrim to migrate. A value such as <code>${MIGRATE:true}</code> is a switch also beside the layout.
     */
    private boolean isSwitch(String property) {
        return (order.isComputed(property) || order.isAbove(property, List.of("pilgrim.layout")))
                && order.isAbove(property, ASKING);
    }

    /** Whether a property of Pilgrim's says what the start is to do. */
    boolean askPilgrim() {
        return ASKING.stream().anyMatch(property -> order.isAbove(property, List.of()))
                || binder.bind("pilgrim.validate-only", Boolean.class).orElseGet(() -> false)
                || order.isAbove("pilgrim.directory", List.of())
                || order.isAbove("pilgrim.command", List.of());
    }

    private boolean isAbove(String name, List<String> counterparts) {
        return order.isAbove(
                PREFIX + name,
                counterparts.stream().map(own -> "pilgrim." + own).toList());
    }

    /** Returns whether {@code spring.flyway.target} wins over a script id in Pilgrim's properties. */
    boolean hasTarget() {
        String up = environment.getProperty("pilgrim.up", "");
        return isAbove("target", up.matches("(?i)|true|false|latest") ? List.of("script") : List.of("up", "script"));
    }

    @Nullable
    String text(String name) {
        return binder.bind(PREFIX + name, String.class).orElse(null);
    }

    /** Applies Flyway's properties on top of the settings that the builder has from Pilgrim's properties. */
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
        settings.forEach((name, value) -> spelled.put(PREFIX + name, value));
        builder.flyway(spelled);
        mentionUnknown();
    }

    /** Whether a setting of Flyway's, such as {@code outOfOrder}, is given as a property. */
    boolean isSet(String setting) {
        return order.isAbove(PREFIX + dashed(setting), List.of());
    }

    private static String dashed(String setting) {
        return setting.replaceAll("(?<=[a-z])(?=[A-Z])", "-").toLowerCase(Locale.ROOT);
    }

    /** Returns those settings of a Flyway bean that no property of Pilgrim's wins over. */
    Map<String, String> withoutOverruled(Map<String, String> settings) {
        Map<String, String> kept = new LinkedHashMap<>(settings);
        COUNTERPARTS.forEach((name, own) -> {
            if (own.stream().anyMatch(each -> order.isAbove("pilgrim." + each, List.of())) && !isAbove(name, own)) {
                kept.keySet().removeIf(setting -> dashed(setting).equals(name));
            }
        });
        Set<String> higher = order.entriesAbove(PREFIX + "placeholders", "pilgrim.placeholders")
                .keySet();
        binder
                .bind("pilgrim.placeholders", Bindable.mapOf(String.class, String.class))
                .orElseGet(Map::of)
                .keySet()
                .stream()
                .filter(name -> higher.stream().noneMatch(name::equalsIgnoreCase))
                .forEach(name -> kept.keySet().removeIf(("placeholders." + name)::equalsIgnoreCase));
        if (isSet("target") && !hasTarget()) {
            kept.remove("target");
        }
        return kept;
    }

    /** Warns about unknown {@code spring.flyway.*} names. They are no error, since Spring Boot ignores them too. */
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

    /** Returns whether {@code spring.flyway.url} wins over Pilgrim's choice of a database. */
    boolean namesDatabase() {
        String url = text("url");
        return url != null && !url.isBlank() && isAbove("url", List.of("url", "data-source", "driver", "host"));
    }

    /**
     * Returns Pilgrim's connection settings, with Flyway's values where those win. If Flyway has a user but no URL, the
     * password defaults to the pool's password.
     */
    ConnectionSettings over(ConnectionSettings own, PilgrimTargetProperties target) {
        ConnectionSettings settings = !namesDatabase()
                ? own
                : ConnectionSettings.ofUrl(text("url"))
                        .with(Part.USERNAME, target.getUsername())
                        .with(Part.PASSWORD, target.getPassword());
        // If pilgrim.url holds a user, spring.flyway.user must also come from a higher source than that URL.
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
