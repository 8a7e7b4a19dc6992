package dev.pilgrim.internal.flyway;

import dev.pilgrim.api.JavaMigration;
import dev.pilgrim.internal.flyway.callback.RunCallbacks;
import dev.pilgrim.internal.flyway.callback.SqlCallbacks;
import dev.pilgrim.internal.flyway.code.AdaptedMigration;
import dev.pilgrim.internal.flyway.code.FlywayCode;
import dev.pilgrim.internal.flyway.history.FlywayHistorySync;
import dev.pilgrim.internal.flyway.script.FlywayLayout;
import dev.pilgrim.internal.flyway.script.FlywayLocations;
import dev.pilgrim.internal.flyway.script.FlywayName;
import dev.pilgrim.internal.flyway.script.FlywayNaming;
import dev.pilgrim.internal.flyway.script.FlywayPlaceholders;
import dev.pilgrim.internal.flyway.script.FlywayScript;
import dev.pilgrim.internal.flyway.script.FlywayScriptFilter;
import dev.pilgrim.internal.flyway.settings.FlywaySettings;
import dev.pilgrim.internal.migration.files.FoundFile;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.source.Layout;
import dev.pilgrim.internal.migration.source.Locations;
import dev.pilgrim.internal.migration.source.ScriptOrigin;
import dev.pilgrim.internal.migration.source.Sources;
import dev.pilgrim.internal.migration.source.TextPlaceholders;
import dev.pilgrim.internal.migration.source.ToolRules;
import dev.pilgrim.internal.migration.source.ToolScript;
import dev.pilgrim.internal.plan.status.ProblemReport;
import dev.pilgrim.internal.run.database.ExternalHistory;
import dev.pilgrim.internal.run.database.OpenDatabase;
import dev.pilgrim.internal.run.execution.PreparedStep;
import dev.pilgrim.internal.run.execution.RunHooks;
import dev.pilgrim.internal.run.supervision.Watchdog;
import dev.pilgrim.internal.sql.text.Excerpt;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Flyway's rules, its history and its callbacks, under a project's settings. The engine knows Flyway only through this class. */
public final class FlywayTool extends ToolRules implements ExternalHistory.Provider, RunHooks.Provider {
    private final FlywaySettings settings;
    private final FlywayNaming naming;
    private final List<Object> instances;

    /** @param instances the Java migrations and callbacks that the caller provides */
    private FlywayTool(FlywaySettings settings, List<Object> instances) {
        this.settings = settings;
        this.naming = new FlywayNaming(settings);
        this.instances = instances;
    }

    /** Creates an instance. The return type is the supertype, so that the JVM can verify the caller without loading this class. */
    public static ToolRules of(FlywaySettings settings, List<Object> instances) {
        return new FlywayTool(settings, instances);
    }

    /** Returns the settings that the scripts have, or Flyway's defaults under another layout. */
    public static FlywaySettings settingsOf(Sources sources) {
        return sources.rules() instanceof FlywayTool tool ? tool.settings : FlywaySettings.NONE;
    }

    @Override
    public Layout layout() {
        return new FlywayLayout(settings);
    }

    @Override
    public String writtenTable() {
        return settings.table();
    }

    @Override
    public Map<String, String> settings() {
        return settings.values();
    }

    @Override
    public ToolRules onScratch() {
        return new FlywayTool(settings.onScratch(), instances);
    }

    @Override
    public boolean list(String location, ClassLoader loader, List<FoundFile> files) throws IOException {
        return FlywayLocations.list(location, loader, files);
    }

    @Override
    public boolean hasWildcard(String location) {
        return FlywayLocations.hasWildcard(location);
    }

    @Override
    public boolean takes(String file) {
        return naming.knows(file);
    }

    @Override
    public boolean hasGivenCode() {
        return !instances.isEmpty();
    }

    @Override
    public Code scan(Sources sources, String vendor, Map<String, FoundFile> files, List<String> warnings) {
        FlywayCode code = new FlywayCode(
                settings,
                instances,
                sources,
                vendor,
                files.values().stream().anyMatch(file -> file.name().endsWith(".class")));
        files.keySet().removeAll(code.understood);
        for (String location : sources.locations()) {
            if (hasWildcard(location)
                    && Locations.list(sources.at(List.of(location), false), vendor)
                            .isEmpty()) {
                warnings.add("The location " + Excerpt.line(location, 600) + " matches no file, as in Flyway");
            }
        }
        List<String> locations = settings.locations("callbacklocations");
        boolean skips = settings.flag("skipdefaultcallbacks", false);
        Predicate<FoundFile> isCallback = file -> naming.isCallback(file.name().replaceFirst("\\.conf$", ""));
        if (skips || !locations.isEmpty()) {
            files.values().removeIf(isCallback);
            Locations.list(sources.at(skips ? List.of() : locations, false), vendor).stream()
                    .filter(isCallback)
                    .forEach(file -> files.put(file.resource().origin(), file));
        }
        return new Code(code.migrations, List.copyOf(code.callbacks));
    }

    @Override
    public @Nullable ScriptOrigin originOf(JavaMigration migration, String className) {
        FlywayName name = migration instanceof AdaptedMigration adapted
                ? adapted.name()
                : FlywayNaming.USUAL.ofStem(String.valueOf(migration.id()));
        if (name == null || (name.prefix() != 'V' && !name.isRepeatable())) {
            return null;
        }
        String given = migration.checksum();
        String checksum = given == null
                ? ""
                : String.valueOf(given.matches("-?\\d{1,10}") ? (int) Long.parseLong(given) : given.hashCode());
        return FlywayScript.ofCode(name, FlywayScript.JAVA, className.replaceFirst("\\$\\$.*", ""), checksum)
                .asOrigin(migration.id());
    }

    @Override
    public boolean replacesBeforeSplitting() {
        return true;
    }

    @Override
    public @Nullable TextPlaceholders placeholders(
            String id, @Nullable ToolScript script, Map<String, String> values, Map<String, String> facts) {
        if (!(script instanceof FlywayScript known
                ? known.replacesPlaceholders()
                : settings.flag("placeholderreplacement", true))) {
            return null;
        }
        Map<String, String> all =
                new HashMap<>(layout().placeholders(ScriptOrigin.of(FlywaySettings.LAYOUT, id), facts));
        all.putAll(values);
        return new FlywayPlaceholders(settings, all);
    }

    @Override
    public @Nullable String refusalOfUnsetPlaceholder(String id) {
        return settings.areGiven()
                ? "Set it. If the text is meant, put placeholderReplacement=false into " + id + ".conf."
                : null;
    }

    @Override
    public boolean leavesOut() {
        return !settings.target().equals("latest") || settings.skipsLateScripts();
    }

    @Override
    public Map<String, String> leftOut(List<String> versioned, Set<String> recorded) {
        return FlywayScriptFilter.leftOut(versioned, recorded, settings);
    }

    @Override
    public boolean acceptsNewer() {
        return settings.ignores("future");
    }

    @Override
    public boolean acceptsMissing() {
        return settings.ignores("missing");
    }

    @Override
    public ExternalHistory history(OpenDatabase database) {
        return new FlywayHistorySync(database, settings);
    }

    @Override
    public RunHooks hooks(OpenDatabase database, Watchdog watchdog) {
        return new RunCallbacks(new SqlCallbacks(database, settings), watchdog);
    }

    @Override
    public List<List<Script>> hooksInDryRun(OpenDatabase database, List<PreparedStep> steps, ProblemReport problems) {
        return new SqlCallbacks(database, settings).inDryRun(steps, problems);
    }

    @Override
    public boolean setsUpEachScript(OpenDatabase database) {
        return new SqlCallbacks(database, settings).setUpEachScript();
    }
}
