package dev.pilgrim;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.Check;
import dev.pilgrim.api.ConnectionSettings;
import dev.pilgrim.api.JavaMigration;
import dev.pilgrim.api.OnFailure;
import dev.pilgrim.api.PilgrimListener;
import dev.pilgrim.api.Pooler;
import dev.pilgrim.api.SettingsException;
import dev.pilgrim.internal.dialect.common.location.LocationSettings;
import dev.pilgrim.internal.flyway.FlywayTool;
import dev.pilgrim.internal.flyway.settings.FlywaySettings;
import dev.pilgrim.internal.guard.WarningPolicy;
import dev.pilgrim.internal.migration.layout.Layouts;
import dev.pilgrim.internal.migration.source.Sources;
import dev.pilgrim.internal.migration.source.ToolRules;
import dev.pilgrim.internal.plan.JobPolicy;
import dev.pilgrim.internal.plan.RunPolicy;
import dev.pilgrim.internal.run.connection.Connector;
import dev.pilgrim.internal.run.connection.UrlArguments;
import dev.pilgrim.internal.run.settings.Configuration;
import dev.pilgrim.internal.run.settings.Timeouts;
import dev.pilgrim.internal.run.settings.ToolSettings;
import dev.pilgrim.internal.sql.text.LocaleCheck;
import dev.pilgrim.spi.EntityDescription;
import java.nio.charset.Charset;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/** The settings of a {@link Pilgrim}. Building checks them and touches nothing. */
public final class PilgrimBuilder {
    private static final int LONGEST_TABLE_NAME = 58;

    private final Map<String, String> placeholders = new LinkedHashMap<>();
    private final Set<Check> checks = new HashSet<>();
    private final List<PilgrimListener> listeners = new ArrayList<>();
    private final Map<String, String> databaseOptions = new LinkedHashMap<>();
    private @Nullable List<JavaMigration> javaMigrations;
    private Set<String> env = Set.of();
    private @Nullable DataSource dataSource;
    private ConnectionSettings connection = ConnectionSettings.empty();
    private List<String> locations = List.of();
    private String defaultLocation = "./migrations";
    private @Nullable ClassLoader classLoader;
    private String layout = Sources.OWN_LAYOUT;
    private @Nullable String adoptTable;
    private FlywaySettings flyway = FlywaySettings.NONE;
    private List<Object> flywayCode = List.of();
    private boolean flywaySync = true;
    private boolean locationsAreFlyways;
    private boolean schemaIsFlyways;
    private @Nullable String scratchUrl;
    private boolean grants;
    private @Nullable Consumer<EntityDescription> entities;
    private boolean redoEdited;
    private Charset encoding = UTF_8;
    private @Nullable String schema;
    private @Nullable String historySchema;
    private boolean createSchema;
    private String table = LocationSettings.DEFAULT_TABLE;
    private boolean checksumValidation = true;
    private boolean strictOrdering;
    private boolean strictChecks;
    private boolean allowExistingTables;
    private OnFailure onFailure = OnFailure.STOP;
    private Pooler pooler = Pooler.AUTO;
    private Duration waitTimeout = Duration.ZERO;
    private Duration lockWait = Duration.ofMinutes(10);
    private Duration lockTimeout = Duration.ZERO;
    private int lockRetries = 5;
    private Duration statementTimeout = Duration.ZERO;
    private Duration scriptTimeout = Duration.ZERO;
    private Duration runTimeout = Duration.ZERO;
    private @Nullable Duration batchRest;
    private @Nullable String holdWhile;

    PilgrimBuilder() {}

    /** Borrows connections from this source, unless {@link #connection} names a database. */
    public PilgrimBuilder dataSource(DataSource dataSource) {
        this.dataSource = dataSource;
        return this;
    }

    /** Connects to this URL: {@code driver://user:password@host:port/database}, or a {@code jdbc:} URL. */
    public PilgrimBuilder url(String url) {
        return connection(ConnectionSettings.ofUrl(url));
    }

    /** Connects with these settings. */
    public PilgrimBuilder connection(ConnectionSettings connection) {
        this.connection = connection;
        return this;
    }

    /** Reads scripts from these locations, on disk or with {@code classpath:}. Each must exist. */
    public PilgrimBuilder directory(String... locations) {
        this.locations = List.of(locations);
        this.locationsAreFlyways = false;
        return this;
    }

    /** Reads scripts from here if no {@link #directory} is set; by default {@code ./migrations}. It may be absent. */
    public PilgrimBuilder defaultDirectory(String location) {
        this.defaultLocation = location;
        return this;
    }

    /**
     * Runs these Java migrations among the scripts. Once they are set, even to none, an applied one that is not among
     * them counts as missing.
     */
    public PilgrimBuilder javaMigrations(Collection<? extends JavaMigration> migrations) {
        this.javaMigrations = List.copyOf(migrations);
        return this;
    }

    /** Also runs the scripts whose {@code env:} option names one of these; by default none. */
    public PilgrimBuilder env(String... names) {
        this.env = Set.copyOf(Arrays.asList(names));
        return this;
    }

    /** Sets an option that only some databases have, such as {@code lease-time}. One that the database lacks is an error. */
    public PilgrimBuilder databaseOption(String name, String value) {
        databaseOptions.put(name, value);
        return this;
    }

    /** Finds scripts and drivers with this loader instead of the thread's. */
    public PilgrimBuilder classLoader(ClassLoader classLoader) {
        this.classLoader = classLoader;
        return this;
    }

    /** Reads the directory in this tool's layout; by default {@code pilgrim}. */
    public PilgrimBuilder layout(String layout) {
        this.layout = layout.toLowerCase(Locale.ROOT).replace('_', '-');
        if (!this.layout.equals(Sources.OWN_LAYOUT)) {
            Layouts.named(this.layout);
        }
        return this;
    }

    /** Names the history table of the layout's tool, if it is not that tool's default. */
    public PilgrimBuilder adoptTable(String table) {
        this.adoptTable = table.isEmpty() ? null : table;
        return this;
    }

    /**
     * Reads the layout {@code flyway}, under these settings of Flyway's, such as {@code flyway.baselineOnMigrate} or
     * {@code placeholders.owner}. Where Pilgrim has the same setting, the later call wins.
     *
     * @throws SettingsException for a setting that Pilgrim cannot obey, and that could change the outcome
     */
    public PilgrimBuilder flyway(Map<String, String> settings) {
        FlywaySettings given = FlywaySettings.of(settings);
        flyway = flyway.and(given);
        layout = FlywaySettings.LAYOUT;
        if (given.has("locations")) {
            locations = given.locations("locations");
            locationsAreFlyways = true;
        }
        if (!given.schemas().isEmpty()) {
            schema = flyway.schemas().get(0);
            schemaIsFlyways = true;
        }
        FlywayCounterparts.set(given, connection, this);
        return this;
    }

    /** Runs these Java migrations and callbacks, which were written for Flyway, beside the classes that Flyway would find. */
    public PilgrimBuilder flywayCode(Collection<?> migrationsAndCallbacks) {
        this.flywayCode = List.copyOf(migrationsAndCallbacks);
        return this;
    }

    /** Whether, under the layout {@code flyway}, Flyway's table is kept in step and its lock is taken; by default they are. */
    public PilgrimBuilder flywaySync(boolean enabled) {
        this.flywaySync = enabled;
        return this;
    }

    /** For development: {@code up} first reverts an edited script and those after it, which loses their data. */
    public PilgrimBuilder redoEdited(boolean enabled) {
        this.redoEdited = enabled;
        return this;
    }

    /** Makes drift checks and rehearsals compare grants, and a dump hold them. By default only what was revoked from PUBLIC is dumped. */
    public PilgrimBuilder grants(boolean included) {
        this.grants = included;
        return this;
    }

    /** Sets the entities that {@code generate} writes migrations for. The starter sets those of its application. */
    public PilgrimBuilder entities(Consumer<EntityDescription> application) {
        this.entities = requireNonNull(application);
        return this;
    }

    /** Names an empty database for rehearsals and drift checks, or one to create and drop again. SQLite and H2 need none. */
    public PilgrimBuilder scratchUrl(String url) {
        this.scratchUrl = url.isBlank() ? null : url;
        return this;
    }

    /** Decodes files without a byte order mark in this encoding; by default UTF-8. */
    public PilgrimBuilder encoding(Charset encoding) {
        this.encoding = encoding;
        return this;
    }

    /** Replaces <code>${name}</code> in scripts with the value, as it is. */
    public PilgrimBuilder placeholder(String name, String value) {
        if (name.isEmpty() || name.contains("}") || name.startsWith("!")) {
            throw new SettingsException("A placeholder's name is empty, holds a } or starts with !.", "Rename it.");
        }
        if (layout.equals(FlywaySettings.LAYOUT) && flyway.areGiven()) {
            placeholders.keySet().removeIf(name::equalsIgnoreCase);
        }
        placeholders.put(name, LocaleCheck.require("The placeholder " + name, value));
        return this;
    }

    /** Starts each script in this schema, and keeps the history there too; by default the connection's. */
    public PilgrimBuilder schema(String schema) {
        this.schema = schema.isEmpty() ? null : LocaleCheck.require("`schema`", schema);
        this.schemaIsFlyways = false;
        return this;
    }

    /** Keeps the history table in this schema, and leaves the scripts where they are; by default it is beside them. */
    public PilgrimBuilder historySchema(String schema) {
        this.historySchema = schema.isEmpty() ? null : LocaleCheck.require("`history-schema`", schema);
        return this;
    }

    /** Whether a missing schema for the scripts or the history is created before the first write; by default it is an error. */
    public PilgrimBuilder createSchema(boolean enabled) {
        this.createSchema = enabled;
        return this;
    }

    /** Names the history table; by default {@code pilgrim_migrations}. */
    public PilgrimBuilder table(String table) {
        if (table.isBlank() || table.getBytes(UTF_8).length > LONGEST_TABLE_NAME) {
            throw new SettingsException(
                    "The history table's name is empty, or longer than " + LONGEST_TABLE_NAME + " bytes.",
                    "Choose another.");
        }
        this.table = LocaleCheck.require("`table`", table);
        return this;
    }

    /** Whether drifted and missing scripts block a run; by default they do. */
    public PilgrimBuilder checksumValidation(boolean enabled) {
        this.checksumValidation = enabled;
        return this;
    }

    /** Whether a run refuses a late script and scripts with the same date and number; by default it does not. */
    public PilgrimBuilder strictOrdering(boolean enabled) {
        this.strictOrdering = enabled;
        return this;
    }

    /**
     * Whether what may be a mistake is refused; by default it gets a warning. That is an ignored file, a file that nearly is a
     * script, no scripts at all, tables without a history, a placeholder without a value, and an unknown argument in the URL.
     */
    public PilgrimBuilder strictChecks(boolean enabled) {
        this.strictChecks = enabled;
        return this;
    }

    /** Whether a first run may drop or empty tables that no history accounts for, or run beside another application's history; by default it refuses. */
    public PilgrimBuilder allowExistingTables(boolean allowed) {
        this.allowExistingTables = allowed;
        return this;
    }

    /** Adds a check to every run and validation. */
    public PilgrimBuilder check(Check check) {
        checks.add(check);
        return this;
    }

    /** What becomes of a run's earlier scripts when one fails; by default they stay. */
    public PilgrimBuilder onFailure(OnFailure onFailure) {
        this.onFailure = onFailure;
        return this;
    }

    /** Says what stands before a PostgreSQL server; by default Pilgrim finds out. */
    public PilgrimBuilder pooler(Pooler pooler) {
        this.pooler = pooler;
        return this;
    }

    /** Keeps trying to connect for this long; by default it tries once. */
    public PilgrimBuilder waitTimeout(Duration wait) {
        this.waitTimeout = checked(wait);
        return this;
    }

    /** Waits this long for another run's migration lock; by default 10 minutes. */
    public PilgrimBuilder lockWait(Duration wait) {
        this.lockWait = checked(wait);
        return this;
    }

    /** Limits each wait for a table lock, so that traffic does not queue behind a script. Zero, the default, sets none. */
    public PilgrimBuilder lockTimeout(Duration timeout) {
        this.lockTimeout = checked(timeout);
        return this;
    }

    /** Tries a script again this often after a lock timeout, with growing pauses; by default 5 times. */
    public PilgrimBuilder lockRetries(int retries) {
        if (retries < 0) {
            throw new SettingsException("The number of lock retries is negative.", "Give zero or more.");
        }
        this.lockRetries = retries;
        return this;
    }

    /** Limits each statement. Zero, the default, sets no limit. */
    public PilgrimBuilder statementTimeout(Duration timeout) {
        this.statementTimeout = checked(timeout);
        return this;
    }

    /** Limits each script. Zero, the default, sets no limit. */
    public PilgrimBuilder scriptTimeout(Duration timeout) {
        this.scriptTimeout = checked(timeout);
        return this;
    }

    /** Sets the pause after each batch. Null, the default, means none in the foreground and 100 ms in the background. */
    public PilgrimBuilder batchRest(@Nullable Duration rest) {
        this.batchRest = rest == null ? null : checked(rest);
        return this;
    }

    /** Holds batches and background work back while this query gives true or a number other than 0. Null, the default, never does. */
    public PilgrimBuilder holdWhile(@Nullable String query) {
        this.holdWhile = query == null || query.isBlank() ? null : query;
        return this;
    }

    /** Limits a whole run, with its wait for the lock. Zero, the default, sets no limit. */
    public PilgrimBuilder runTimeout(Duration timeout) {
        this.runTimeout = checked(timeout);
        return this;
    }

    /** Adds a listener. */
    public PilgrimBuilder listener(PilgrimListener listener) {
        listeners.add(listener);
        return this;
    }

    /** The tool's own default is read too, beside the default location. */
    private List<String> defaultLocations() {
        String folder =
                layout.equals(Sources.OWN_LAYOUT) ? null : Layouts.named(layout).defaultFolder();
        return folder == null
                ? List.of(defaultLocation)
                : List.of(defaultLocation, Sources.beside(defaultLocation, folder));
    }

    private static Duration checked(Duration duration) {
        if (duration.isNegative() || duration.toDays() > 365) {
            throw new SettingsException("A wait or a timeout is negative, or longer than a year.", "Correct it.");
        }
        return duration;
    }

    /**
     * Returns a Pilgrim with these settings.
     *
     * @throws SettingsException if they are malformed
     */
    public Pilgrim build() {
        ClassLoader loader =
                classLoader != null ? classLoader : Thread.currentThread().getContextClassLoader();
        loader = loader != null ? loader : requireNonNull(Pilgrim.class.getClassLoader());
        for (String location : locations) {
            if (location.isBlank()) {
                throw new SettingsException("A location is empty.", "Correct the `directory` setting.");
            }
        }
        if (!flywayCode.isEmpty() && !layout.equals(FlywaySettings.LAYOUT)) {
            throw new SettingsException(
                    "Flyway's Java migrations and callbacks have no place in the layout " + layout + ".",
                    "Set `layout` to flyway.");
        }
        boolean named = !locations.isEmpty();
        WarningPolicy warnings = new WarningPolicy(strictChecks);
        boolean isFlyway = layout.equals(FlywaySettings.LAYOUT);
        FlywaySettings flyway = !isFlyway ? FlywaySettings.NONE : flywaySync ? this.flyway : this.flyway.withoutSync();
        Connector connector = new Connector(dataSource, connection, loader, waitTimeout, Map.copyOf(databaseOptions))
                .startingWith(flyway.text("initsql", ""))
                .forLayout(layout);
        if (isFlyway) {
            connector.withDriver(flyway.text("driver", ""), flyway.jdbcProperties());
        }
        UrlArguments arguments = connector.urlArguments();
        String urlsSchema = null;
        String oldTable = adoptTable;
        if (arguments != null) {
            warnings.raise(arguments.unknown(), "Correct or remove it.");
            urlsSchema = schema == null ? arguments.schema() : null;
            oldTable = oldTable == null ? arguments.oldTable() : oldTable;
        }
        // Flyway creates the schema that it is given, or else the connection's. One that Pilgrim is given may be
        // misspelt.
        boolean byFlywaysRules = isFlyway
                && !createSchema
                && urlsSchema == null
                && historySchema == null
                && (schema == null || schemaIsFlyways);
        return new Pilgrim(
                new Configuration(
                        connector,
                        new Sources(
                                named ? locations : defaultLocations(),
                                named && (!locationsAreFlyways || flyway.flag("failonmissinglocations", false)),
                                layout,
                                encoding,
                                Map.copyOf(placeholders),
                                env,
                                javaMigrations,
                                loader,
                                isFlyway ? FlywayTool.of(flyway.withTable(oldTable), flywayCode) : ToolRules.PILGRIMS,
                                locationsAreFlyways ? List.of(defaultLocation) : List.of()),
                        new LocationSettings(
                                urlsSchema == null ? schema : urlsSchema,
                                historySchema,
                                table,
                                createSchema || (byFlywaysRules && flyway.flag("createschemas", true)),
                                byFlywaysRules
                                        ? LocationSettings.Naming.OTHER_TOOL
                                        : urlsSchema == null
                                                ? LocationSettings.Naming.SETTING
                                                : LocationSettings.Naming.URL,
                                isFlyway && schemaIsFlyways
                                        ? flyway.schemas()
                                                .subList(1, flyway.schemas().size())
                                        : List.of()),
                        oldTable,
                        new ToolSettings(scratchUrl, grants, entities),
                        pooler,
                        new RunPolicy(
                                checksumValidation,
                                strictOrdering,
                                Set.copyOf(checks),
                                onFailure,
                                strictChecks,
                                allowExistingTables,
                                redoEdited,
                                new JobPolicy(false, batchRest, holdWhile)),
                        warnings,
                        new Timeouts(
                                lockWait, lockTimeout, lockRetries, statementTimeout, scriptTimeout, runTimeout, null),
                        List.copyOf(listeners),
                        null,
                        null),
                null);
    }
}
