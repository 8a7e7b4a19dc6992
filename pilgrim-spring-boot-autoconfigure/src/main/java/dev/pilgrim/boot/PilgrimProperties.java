package dev.pilgrim.boot;

import dev.pilgrim.api.OnFailure;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.convert.DurationUnit;

/** The {@code pilgrim.*} properties. A misspelt one fails the start, since it might have been validate-only. */
@ConfigurationProperties(prefix = "pilgrim", ignoreUnknownFields = false)
public class PilgrimProperties extends PilgrimTargetProperties {
    /** Whether Pilgrim is on at all. */
    private boolean enabled = true;

    /** Whether to apply pending scripts at start (true or false), or the id of the last one to apply. On unless down is set. */
    private @Nullable String up;

    /** Id of the script to go back to at start, or true to take that id from the script property. */
    private @Nullable String down;

    /** Id of the script that up or down goes to. */
    private String script = "latest";

    /** Environments whose env: scripts run too. By default the active Spring profiles. */
    private @Nullable List<String> env;

    /** Whether to write nothing, and fail the start on a pending, drifted, failed or missing script. */
    private boolean validateOnly;

    /** How long validate-only waits for another process to apply pending scripts. */
    @DurationUnit(ChronoUnit.SECONDS)
    private Duration validateWait = Duration.ZERO;

    /** The server on which tests with MigratedDatabase get their databases. */
    private @Nullable String testUrl;

    /** Whether to start no web server, and end the process after the run. */
    private boolean migrateAndExit;

    /** Command to run in place of the start, as on the command line, such as "repair --retry" or "up --dry-run". The process ends after it. */
    private @Nullable String command;

    /** Name of the target that the command is for, where there are several. */
    private @Nullable String commandTarget;

    /** Name of a migration to write from the JPA entities, in place of a start. The process exits afterwards. */
    private @Nullable String generate;

    /** For generate: the tables and columns that have a new name, as in book.title=name. */
    private @Nullable String rename;

    /** For generate: the tables and columns that are gone, and whose values nothing new takes. */
    private @Nullable String noRename;

    /** For generate: the SQL for the value of the rows that have none, as in book.pages=0. */
    private @Nullable String fill;

    /** For generate: what was held back and may now be dropped, or all. */
    private @Nullable String drop;

    /** For generate: where the schema may stay different from the entities. */
    private @Nullable String accept;

    /** For generate: the differences that were left and are now to be removed. */
    private @Nullable String fix;

    /** For development: whether a start reverts an edited script and those after it, and applies the files. Their data is lost. */
    private boolean redoEdited;

    /** Whether to go on although scripts are drifted or missing. */
    private boolean disableChecksumValidation;

    /** Whether to refuse a late script, and scripts with the same date and number. */
    private boolean strictOrdering;

    /** Whether to refuse what may be a mistake, such as an ignored file or no scripts at all, in place of a warning. */
    private boolean strictChecks;

    /** Whether to fail on scripts with the same date and number. */
    private boolean validateMigrationOrder;

    /** Whether to fail unless every script is applied after the run. */
    private boolean validateLatest;

    /** Whether to fail on drifted and missing scripts, even without a run. */
    private boolean validateChecksums;

    /** What becomes of a run's earlier scripts when one fails. */
    private OnFailure onFailure = OnFailure.STOP;

    /** How long to keep trying to connect to a database that is still starting. */
    @DurationUnit(ChronoUnit.SECONDS)
    private Duration waitTimeout = Duration.ZERO;

    /** How long to wait for another run's migration lock. */
    @DurationUnit(ChronoUnit.SECONDS)
    private Duration lockWait = Duration.ofMinutes(10);

    /** Limit for each wait on a table lock. Zero sets none. */
    @DurationUnit(ChronoUnit.SECONDS)
    private Duration lockTimeout = Duration.ZERO;

    /** How often a script is tried again after a lock timeout. */
    private int lockRetries = 5;

    /** Limit for each statement. Zero sets none. */
    @DurationUnit(ChronoUnit.SECONDS)
    private Duration statementTimeout = Duration.ZERO;

    /** Limit for each script. Zero sets none. */
    @DurationUnit(ChronoUnit.SECONDS)
    private Duration scriptTimeout = Duration.ZERO;

    /** Limit for a whole run. Zero sets none. */
    @DurationUnit(ChronoUnit.SECONDS)
    private Duration runTimeout = Duration.ZERO;

    /** Whether this service does the work that is left to the background. By default it does, unless it only validates or `up` is off. */
    private @Nullable Boolean backgroundWork;

    /** Pause after each batch. By default 100 ms in the background, and none in the foreground. */
    @DurationUnit(ChronoUnit.SECONDS)
    private @Nullable Duration batchRest;

    /** Query that holds batches and background work back while it gives true or a number other than 0. */
    private @Nullable String holdWhile;

    /** How many schemas are worked on at a time. */
    private int parallelism = 4;

    /** How long the endpoint, health and metrics wait for a database. */
    @DurationUnit(ChronoUnit.SECONDS)
    private Duration statusTimeout = Duration.ofSeconds(5);

    /** How long health and metrics reuse a status. */
    @DurationUnit(ChronoUnit.SECONDS)
    private Duration statusCache = Duration.ofSeconds(30);

    /** Further databases, by name. */
    private final Map<String, PilgrimTargetProperties> targets = new LinkedHashMap<>();

    public boolean isEnabled() {
        return enabled;
    }

    public void setEnabled(boolean enabled) {
        this.enabled = enabled;
    }

    public @Nullable String getUp() {
        return up;
    }

    public void setUp(@Nullable String up) {
        this.up = up;
    }

    public @Nullable String getDown() {
        return down;
    }

    public void setDown(@Nullable String down) {
        this.down = down;
    }

    public String getScript() {
        return script;
    }

    public void setScript(String script) {
        this.script = script;
    }

    public @Nullable List<String> getEnv() {
        return env;
    }

    public void setEnv(@Nullable List<String> env) {
        this.env = env;
    }

    public boolean isValidateOnly() {
        return validateOnly;
    }

    public void setValidateOnly(boolean validateOnly) {
        this.validateOnly = validateOnly;
    }

    public Duration getValidateWait() {
        return validateWait;
    }

    public void setValidateWait(Duration validateWait) {
        this.validateWait = validateWait;
    }

    public @Nullable String getTestUrl() {
        return testUrl;
    }

    public void setTestUrl(@Nullable String testUrl) {
        this.testUrl = testUrl;
    }

    public boolean isMigrateAndExit() {
        return migrateAndExit;
    }

    public void setMigrateAndExit(boolean migrateAndExit) {
        this.migrateAndExit = migrateAndExit;
    }

    public boolean isDisableChecksumValidation() {
        return disableChecksumValidation;
    }

    public void setDisableChecksumValidation(boolean disableChecksumValidation) {
        this.disableChecksumValidation = disableChecksumValidation;
    }

    public boolean isStrictOrdering() {
        return strictOrdering;
    }

    public void setStrictOrdering(boolean strictOrdering) {
        this.strictOrdering = strictOrdering;
    }

    public boolean isValidateMigrationOrder() {
        return validateMigrationOrder;
    }

    public void setValidateMigrationOrder(boolean validateMigrationOrder) {
        this.validateMigrationOrder = validateMigrationOrder;
    }

    public boolean isValidateLatest() {
        return validateLatest;
    }

    public void setValidateLatest(boolean validateLatest) {
        this.validateLatest = validateLatest;
    }

    public boolean isValidateChecksums() {
        return validateChecksums;
    }

    public void setValidateChecksums(boolean validateChecksums) {
        this.validateChecksums = validateChecksums;
    }

    public OnFailure getOnFailure() {
        return onFailure;
    }

    public void setOnFailure(OnFailure onFailure) {
        this.onFailure = onFailure;
    }

    public Duration getWaitTimeout() {
        return waitTimeout;
    }

    public void setWaitTimeout(Duration waitTimeout) {
        this.waitTimeout = waitTimeout;
    }

    public Duration getLockWait() {
        return lockWait;
    }

    public void setLockWait(Duration lockWait) {
        this.lockWait = lockWait;
    }

    public Duration getLockTimeout() {
        return lockTimeout;
    }

    public void setLockTimeout(Duration lockTimeout) {
        this.lockTimeout = lockTimeout;
    }

    public int getLockRetries() {
        return lockRetries;
    }

    public void setLockRetries(int lockRetries) {
        this.lockRetries = lockRetries;
    }

    public Duration getStatementTimeout() {
        return statementTimeout;
    }

    public void setStatementTimeout(Duration statementTimeout) {
        this.statementTimeout = statementTimeout;
    }

    public Duration getScriptTimeout() {
        return scriptTimeout;
    }

    public void setScriptTimeout(Duration scriptTimeout) {
        this.scriptTimeout = scriptTimeout;
    }

    public @Nullable Boolean getBackgroundWork() {
        return backgroundWork;
    }

    public void setBackgroundWork(@Nullable Boolean backgroundWork) {
        this.backgroundWork = backgroundWork;
    }

    public @Nullable Duration getBatchRest() {
        return batchRest;
    }

    public void setBatchRest(@Nullable Duration batchRest) {
        this.batchRest = batchRest;
    }

    public @Nullable String getHoldWhile() {
        return holdWhile;
    }

    public void setHoldWhile(@Nullable String holdWhile) {
        this.holdWhile = holdWhile;
    }

    public Duration getRunTimeout() {
        return runTimeout;
    }

    public void setRunTimeout(Duration runTimeout) {
        this.runTimeout = runTimeout;
    }

    public int getParallelism() {
        return parallelism;
    }

    public void setParallelism(int parallelism) {
        this.parallelism = parallelism;
    }

    public Duration getStatusTimeout() {
        return statusTimeout;
    }

    public void setStatusTimeout(Duration statusTimeout) {
        this.statusTimeout = statusTimeout;
    }

    public Duration getStatusCache() {
        return statusCache;
    }

    public void setStatusCache(Duration statusCache) {
        this.statusCache = statusCache;
    }

    public Map<String, PilgrimTargetProperties> getTargets() {
        return targets;
    }

    public boolean isStrictChecks() {
        return strictChecks;
    }

    public void setStrictChecks(boolean strictChecks) {
        this.strictChecks = strictChecks;
    }

    public @Nullable String getCommand() {
        return command;
    }

    public void setCommand(@Nullable String command) {
        this.command = command;
    }

    public @Nullable String getCommandTarget() {
        return commandTarget;
    }

    public void setCommandTarget(@Nullable String commandTarget) {
        this.commandTarget = commandTarget;
    }

    public boolean isRedoEdited() {
        return redoEdited;
    }

    public void setRedoEdited(boolean redoEdited) {
        this.redoEdited = redoEdited;
    }

    public @Nullable String getGenerate() {
        return generate;
    }

    public void setGenerate(@Nullable String generate) {
        this.generate = generate;
    }

    public @Nullable String getRename() {
        return rename;
    }

    public void setRename(@Nullable String rename) {
        this.rename = rename;
    }

    public @Nullable String getNoRename() {
        return noRename;
    }

    public void setNoRename(@Nullable String noRename) {
        this.noRename = noRename;
    }

    public @Nullable String getFill() {
        return fill;
    }

    public void setFill(@Nullable String fill) {
        this.fill = fill;
    }

    public @Nullable String getDrop() {
        return drop;
    }

    public void setDrop(@Nullable String drop) {
        this.drop = drop;
    }

    public @Nullable String getAccept() {
        return accept;
    }

    public void setAccept(@Nullable String accept) {
        this.accept = accept;
    }

    public @Nullable String getFix() {
        return fix;
    }

    public void setFix(@Nullable String fix) {
        this.fix = fix;
    }
}
