package dev.pilgrim.internal.migration;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;
import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.JavaMigration;
import dev.pilgrim.internal.migration.files.Resource;
import dev.pilgrim.internal.migration.script.JavaMigrationText;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.script.ScriptId;
import dev.pilgrim.internal.migration.source.ScriptOrigin;
import dev.pilgrim.internal.migration.source.Sources;
import dev.pilgrim.internal.sql.text.Excerpt;
import java.util.Locale;

/** Places a Java migration in the order of the script files. */
final class JavaPlacement {
    private JavaPlacement() {}

    static void add(JavaMigration migration, Sources sources, ScanResult found) {
        String id = String.valueOf(migration.id());
        JavaMigrationText javaMigration = new JavaMigrationText(migration);
        ScriptOrigin origin = sources.rules().originOf(migration, javaMigration.origin());
        if (origin != null) {
            Script script = Script.of(origin, javaMigration);
            Script twin = found.coded.put(requireNonNull(origin.inTool()).key(), script);
            if (twin != null) {
                found.problems.add(twin.file() + " and " + script.file() + " have the same version");
            }
            return;
        }
        ScriptId place = ScriptId.parse(id);
        if (place == null) {
            throw NOTHING_CHANGED.failure(
                    "The id `" + Excerpt.line(id, 600) + "` of "
                            + migration.getClass().getName() + " has no place in the order.",
                    "Write it as YYYY-MM-DD/<number>_<name>, as in 2024-09-28/2_FillSlugs. One such as V2__FillSlugs needs the layout flyway.");
        }
        ScriptId ofFile = ScriptId.parse(id.endsWith(".sql") ? id : id + ".sql");
        Script file = ofFile == null ? null : found.dated.get(ofFile);
        if (ofFile != null && file != null && file.header().placement().needsJava()) {
            if (file.javaMigration() != null) {
                found.problems.add(ScanResult.twins(id, file.javaMigration(), javaMigration));
            }
            found.dated.put(ofFile, Script.standingIn(file, javaMigration));
            return;
        }
        Resource twin = found.byLowerCaseId.putIfAbsent(place.toString().toLowerCase(Locale.ROOT), javaMigration);
        if (twin != null) {
            found.problems.add(ScanResult.twins(id, twin, javaMigration));
        }
        found.dated.put(place, Script.of(place, javaMigration));
    }
}
