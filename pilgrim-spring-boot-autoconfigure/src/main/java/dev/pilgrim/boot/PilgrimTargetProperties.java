package dev.pilgrim.boot;

import dev.pilgrim.api.Pooler;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One database and its scripts: the default one under {@code pilgrim}, or a named one under {@code pilgrim.targets}. */
public class PilgrimTargetProperties {
    /** Name of the DataSource bean to migrate. By default the application's. */
    private @Nullable String dataSource;

    /** URL of the database, as driver://user:password@host:port/database or as a jdbc: URL. */
    private @Nullable String url;

    /** Kind of database, such as postgres, mysql or sqlite. */
    private @Nullable String driver;

    /** User to migrate as. Without a URL, on the application's database. */
    private @Nullable String username;

    /** Password of that user. */
    private @Nullable String password;

    /** Host of the database. */
    private @Nullable String host;

    /** Port of the database. By default the driver's usual one. */
    private @Nullable Integer port;

    /** Path of the URL: the database, or the file. */
    private @Nullable String segments;

    /** Query of the URL, with its arguments. */
    private @Nullable String arguments;

    /** Locations of the scripts, on disk or with classpath:. By default classpath:migrations. */
    private List<String> directory = new ArrayList<>();

    /** Schema in which scripts start, and which also holds the history table. By default the connection's. */
    private @Nullable String schema;

    /** Schema that holds the history table alone. The scripts do not move. */
    private @Nullable String historySchema;

    /** Whether to create the schema, the schemas and the history schema if they are missing. */
    private boolean createSchema;

    /** Whether a first run may drop or empty tables that no history accounts for, and run beside the history of another application. */
    private boolean allowExistingTables;

    /** Schemas that each get all the scripts, with a history of their own. */
    private List<String> schemas = new ArrayList<>();

    /** Name of the history table. */
    private String table = "pilgrim_migrations";

    /** Encoding of scripts without a byte order mark. */
    private Charset encoding = StandardCharsets.UTF_8;

    /** Layout of the directory: pilgrim, flyway, dbmate, goose, golang-migrate, sql-migrate, mig or liquibase. */
    private String layout = "pilgrim";

    /** History table of that layout's tool, if it is not the tool's default. */
    private @Nullable String adoptTable;

    /** Whether, under the layout flyway, to leave the table and the lock of Flyway alone. Going back to Flyway then repeats scripts. */
    private boolean disableFlywaySync;

    /** URL of an empty database for rehearsals and drift checks. One that does not exist is created, and dropped afterwards. SQLite and H2 need none. */
    private @Nullable String scratchUrl;

    /** Whether drift checks and rehearsals compare grants, and a dump holds them. */
    private boolean grants;

    /** Values of the placeholders in scripts, by name. */
    private final Map<String, String> placeholders = new LinkedHashMap<>();

    /** Options that only some kinds of database have, such as lease-time, by name. */
    private final Map<String, String> databaseOptions = new LinkedHashMap<>();

    /** What stands between the application and a PostgreSQL server. */
    private Pooler pooler = Pooler.AUTO;

    public @Nullable String getDataSource() {
        return dataSource;
    }

    public void setDataSource(@Nullable String dataSource) {
        this.dataSource = dataSource;
    }

    public @Nullable String getUrl() {
        return url;
    }

    public void setUrl(@Nullable String url) {
        this.url = url;
    }

    public @Nullable String getDriver() {
        return driver;
    }

    public void setDriver(@Nullable String driver) {
        this.driver = driver;
    }

    public @Nullable String getUsername() {
        return username;
    }

    public void setUsername(@Nullable String username) {
        this.username = username;
    }

    public @Nullable String getPassword() {
        return password;
    }

    public void setPassword(@Nullable String password) {
        this.password = password;
    }

    public @Nullable String getHost() {
        return host;
    }

    public void setHost(@Nullable String host) {
        this.host = host;
    }

    public @Nullable Integer getPort() {
        return port;
    }

    public void setPort(@Nullable Integer port) {
        this.port = port;
    }

    public @Nullable String getSegments() {
        return segments;
    }

    public void setSegments(@Nullable String segments) {
        this.segments = segments;
    }

    public @Nullable String getArguments() {
        return arguments;
    }

    public void setArguments(@Nullable String arguments) {
        this.arguments = arguments;
    }

    public List<String> getDirectory() {
        return directory;
    }

    public void setDirectory(List<String> directory) {
        this.directory = directory;
    }

    public @Nullable String getSchema() {
        return schema;
    }

    public void setSchema(@Nullable String schema) {
        this.schema = schema;
    }

    public List<String> getSchemas() {
        return schemas;
    }

    public void setSchemas(List<String> schemas) {
        this.schemas = schemas;
    }

    public String getTable() {
        return table;
    }

    public void setTable(String table) {
        this.table = table;
    }

    public Charset getEncoding() {
        return encoding;
    }

    public void setEncoding(Charset encoding) {
        this.encoding = encoding;
    }

    public @Nullable String getAdoptTable() {
        return adoptTable;
    }

    public void setAdoptTable(@Nullable String adoptTable) {
        this.adoptTable = adoptTable;
    }

    public @Nullable String getScratchUrl() {
        return scratchUrl;
    }

    public void setScratchUrl(@Nullable String scratchUrl) {
        this.scratchUrl = scratchUrl;
    }

    public boolean isGrants() {
        return grants;
    }

    public void setGrants(boolean grants) {
        this.grants = grants;
    }

    public String getLayout() {
        return layout;
    }

    public void setLayout(String layout) {
        this.layout = layout;
    }

    public Map<String, String> getPlaceholders() {
        return placeholders;
    }

    public Map<String, String> getDatabaseOptions() {
        return databaseOptions;
    }

    public Pooler getPooler() {
        return pooler;
    }

    public void setPooler(Pooler pooler) {
        this.pooler = pooler;
    }

    public boolean isCreateSchema() {
        return createSchema;
    }

    public void setCreateSchema(boolean createSchema) {
        this.createSchema = createSchema;
    }

    public @Nullable String getHistorySchema() {
        return historySchema;
    }

    public void setHistorySchema(@Nullable String historySchema) {
        this.historySchema = historySchema;
    }

    public boolean isAllowExistingTables() {
        return allowExistingTables;
    }

    public void setAllowExistingTables(boolean allowExistingTables) {
        this.allowExistingTables = allowExistingTables;
    }

    public boolean isDisableFlywaySync() {
        return disableFlywaySync;
    }

    public void setDisableFlywaySync(boolean disableFlywaySync) {
        this.disableFlywaySync = disableFlywaySync;
    }
}
