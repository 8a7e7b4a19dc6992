package dev.pilgrim.internal.flyway;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.Direction;
import dev.pilgrim.internal.flyway.script.FlywayBaselines;
import dev.pilgrim.internal.flyway.script.FlywayEvent;
import dev.pilgrim.internal.flyway.script.FlywayNaming;
import dev.pilgrim.internal.flyway.script.FlywayScript;
import dev.pilgrim.internal.flyway.settings.FlywaySettings;
import dev.pilgrim.internal.migration.MigrationSet;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.source.ScriptRole;
import dev.pilgrim.internal.migration.source.Sources;
import dev.pilgrim.internal.plan.status.ProblemReport;
import dev.pilgrim.internal.sql.Splitter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;

/** Says what keeps a script of Flyway's from being rewritten in Pilgrim's layout, by a conversion or a squash. */
public final class FlywayRewrites {
    private FlywayRewrites() {}

    public static List<String> obstaclesToConversion(MigrationSet catalog, Sources sources) {
        FlywaySettings settings = FlywayTool.settingsOf(sources);
        List<String> problems = new ArrayList<>();
        if (!settings.hasUsualPlaceholders() || !settings.flag("executeintransaction", true)) {
            problems.add("Flyway's settings for placeholders or transactions would not hold for the converted scripts");
        }
        if (!settings.target().equals("latest")) {
            problems.add("Flyway's setting target would no longer hold back the later scripts");
        }
        for (Script script : catalog.scripts()) {
            if (script.inTool() instanceof FlywayScript known
                    && (script.draft() == null || !known.name().equals(FlywayNaming.USUAL.ofId(script.id())))) {
                problems.add(script.id() + " is a Java migration, or has a name that only Flyway's settings explain");
            }
        }
        return problems;
    }

    /** Reports why a squash cannot hold the script. Returns whether there is such a reason. */
    public static boolean reportObstacleToSquash(
            Script script, Sources sources, Splitter.Lexers lexers, ProblemReport problems) {
        Script written = script.isCode() ? null : script.splitAsWritten();
        if (FlywayBaselines.isOne(script.origin())) {
            problems.add(
                    script.id() + " is a baseline script of Flyway's, which only some databases have run",
                    "Squash without it: move it away, and keep the scripts that it stands for.");
            return true;
        } else if (written != null
                && (!FlywayTool.settingsOf(sources).hasUsualPlaceholders()
                        || unsetIn(written, lexers).stream()
                                .anyMatch(name -> !name.startsWith("flyway:")
                                        && !unsetIn(script, lexers).contains(name)))) {
            problems.add(
                    script.id() + " has placeholders that only Flyway's rules replace",
                    "Squash up to the script before it.");
            return true;
        }
        return false;
    }

    private static Set<String> unsetIn(Script script, Splitter.Lexers lexers) {
        return script.outline(lexers).section(Direction.UP).unsetPlaceholders();
    }

    /** Whether Flyway runs the script at the end of every migrate: as a callback, or as a repeatable script whose text has the time in it. */
    public static boolean runsAlways(Script script, Sources sources) {
        if (script.inTool() instanceof FlywayScript known) {
            return known.isRepeatable()
                    && known.replacesPlaceholders()
                    && String.valueOf(script.text()).toLowerCase(Locale.ROOT).contains("${flyway:timestamp}");
        }
        FlywayNaming naming = new FlywayNaming(FlywayTool.settingsOf(sources));
        return script.role() == ScriptRole.AFTER_RUN
                && naming.eventOf(requireNonNull(naming.stem(script.id()))) == FlywayEvent.AFTER_MIGRATE;
    }

    /** Returns a warning for each setting of Flyway's that decides what runs, and that the converted scripts do not obey. */
    public static List<String> settingsLostByConversion(Sources sources) {
        FlywaySettings settings = FlywayTool.settingsOf(sources);
        return Stream.of(
                        "table: set `adopt-table` to it, and `table` to Pilgrim's history of these scripts if the schema has several",
                        "baselineOnMigrate: record a database that has no history with `baseline ID`",
                        "ignoreMigrationPatterns: a late script runs unless `strict-ordering` is set, and a missing one needs `repair --keep`",
                        "initSql: move it into the URL or the pool",
                        "schemas: set `schema`",
                        "defaultSchema: set `schema`",
                        "group: set `on-failure` to rollback-run",
                        "outOfOrder: see `strict-ordering`",
                        "validateOnMigrate: see `disable-checksum-validation`")
                .filter(line ->
                        settings.has(line.substring(0, line.indexOf(':')).toLowerCase(Locale.ROOT)))
                .filter(line -> !line.startsWith("table:") || !settings.table().equals(FlywaySettings.DEFAULT_TABLE))
                .map(line -> "The converted scripts do not obey Flyway's " + line)
                .toList();
    }
}
