package dev.pilgrim.internal.flyway.settings;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;

import dev.pilgrim.api.SettingsException;
import dev.pilgrim.internal.message.Phrase;
import dev.pilgrim.internal.sql.text.Excerpt;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Classifies Flyway's settings as obeyed, harmless or refused. Keys are in lower case, without separators. */
final class FlywayKeys {
    static final Set<String> FLAGS = words(
            "baselineonmigrate createschemas executeintransaction failonmissinglocations group"
                    + " outoforder placeholderreplacement skipdefaultcallbacks validatemigrationnaming validateonmigrate postgresqltransactionallock cleandisabled detectencoding"
                    + " ignoremissingmigrations ignoreignoredmigrations ignorependingmigrations ignorefuturemigrations");
    private static final Set<String> OBEYED = words(
            "url user password locations callbacklocations callbacks table schemas defaultschema"
                    + " encoding initsql installedby target baselineversion baselinedescription ignoremigrationpatterns connectretries"
                    + " connectretriesinterval placeholderprefix placeholdersuffix placeholderseparator sqlmigrationprefix"
                    + " repeatablesqlmigrationprefix undosqlmigrationprefix sqlmigrationseparator sqlmigrationsuffixes workingdirectory driver");
    private static final Set<String> HARMLESS = words(
            "batch stream mixed loggers outputqueryresults lockretrycount"
                    + " communitydbsupportenabled powershellexecutable scriptplaceholderprefix scriptplaceholdersuffix licensekey"
                    + " email token color outputtype outputprogress reportenabled reportfilename oraclesqlpluswarn configfileencoding checklocation");
    /** The settings that are refused unless they have the listed value, which has no effect. */
    private static final Map<String, String> IDLE = Map.of(
            "skipexecutingmigrations",
            "false",
            "skipdefaultresolvers",
            "false",
            "cleanonvalidationerror",
            "false",
            "oraclesqlplus",
            "false",
            "enabled",
            "true",
            "provisioner",
            "none",
            "baselinemigrationprefix",
            "B");

    private static final Map<String, CharSequence> COUNTERPARTS = Map.of(
            "skipexecutingmigrations",
            Phrase.of("To record scripts without running them, use ", Phrase.command("baseline"), "."),
            "cleanonvalidationerror",
            Phrase.of("To rebuild a database, use ", Phrase.command("fresh"), "."),
            "dryrunoutput",
            Phrase.of("To see the SQL first, use ", Phrase.command("up", "--dry-run"), "."),
            "jardirs",
            "Name the jars with --classpath.",
            "configfiles",
            Phrase.of("Name those files in ", Phrase.flag("flyway-conf"), "."),
            "skip",
            "To skip a goal of the Maven plugin, set pilgrim.skip.");

    private FlywayKeys() {}

    private static Set<String> words(String text) {
        return Set.of(text.split(" "));
    }

    static void requireSupported(String key, String spelling, String value) {
        if (FLAGS.contains(key) && !value.strip().matches("(?i)true|false|")) {
            throw new SettingsException(Excerpt.line(spelling, 100) + " is neither true nor false.", "Correct it.");
        } else if (!FLAGS.contains(key)
                && !OBEYED.contains(key)
                && !HARMLESS.contains(key)
                && !value.isBlank()
                && !value.strip().equalsIgnoreCase(IDLE.get(key))) {
            throw NOTHING_CHANGED.wrongSetting(
                    "Pilgrim cannot obey " + Excerpt.line(spelling, 100) + ", and would run without it.",
                    Phrase.join(" ", List.of("Remove it.", COUNTERPARTS.getOrDefault(key, ""))));
        }
    }
}
