package dev.pilgrim.internal.migration;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;

import dev.pilgrim.api.JavaMigration;
import dev.pilgrim.internal.migration.files.FoundFile;
import dev.pilgrim.internal.migration.files.Resource;
import dev.pilgrim.internal.migration.layout.Layouts;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.script.ScriptId;
import dev.pilgrim.internal.migration.source.Locations;
import dev.pilgrim.internal.migration.source.Sources;
import dev.pilgrim.internal.sql.text.Excerpt;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;

/** Finds and orders the scripts: another tool's first, then Pilgrim's by date, then all repeatable scripts. */
public final class MigrationScanner {
    public static final String REPEATABLE = "repeatable";

    private final Sources sources;
    private final String vendor;

    private final ScanResult found = new ScanResult();
    private final Map<String, Script> repeatable = new TreeMap<>();

    private String lastFolder = "";
    private boolean lastFolderIsDate;

    MigrationScanner(Sources sources, String vendor) {
        this.sources = sources;
        this.vendor = vendor;
    }

    MigrationSet find() {
        for (FoundFile file : Locations.list(sources.at(sources.ownLocations(), false), vendor)) {
            takeAsOwn(file);
        }
        for (FoundFile file : Locations.list(sources, vendor)) {
            if (takeAsOwn(file)) {
                continue;
            }
            if (file.isSql() || !sources.areOwn()) {
                found.others.put(file.resource().origin(), file);
            }
            if (!file.isSql() && MisnamedScriptDetector.is(file)) {
                found.passedOver.add(
                        Excerpt.line(file.resource().origin(), 1000) + " is never run: its name does not end in .sql");
            }
        }
        for (JavaMigration migration : Objects.requireNonNullElse(sources.javaMigrations(), List.<JavaMigration>of())) {
            JavaPlacement.add(migration, sources, found);
        }
        List<Script> ordered = new ArrayList<>();
        List<Script> last = new ArrayList<>();

        if (!sources.areOwn() || !found.others.isEmpty() || !found.problems.isEmpty()) {
            OtherLayoutScanner others = new OtherLayoutScanner(sources, vendor, found);
            String nextStep = sources.areOwn() ? others.refuse() : others.read(ordered, last);
            if (!found.problems.isEmpty()) {
                Collections.sort(found.problems);
                throw NOTHING_CHANGED.invalid(found.problems, nextStep);
            }
        }
        ordered.addAll(found.dated.values());
        ordered.addAll(last);
        ordered.addAll(repeatable.values());
        return new MigrationSet(ordered, found.passedOver, found.callbacks);
    }

    private boolean takeAsOwn(FoundFile file) {
        if (sources.rules().takes(file.name()) && !MisnamedScriptDetector.hasMarker(file)) {
            return false;
        }
        if (!file.folder().equals(lastFolder)) {
            lastFolder = file.folder();
            lastFolderIsDate = ScriptId.isDate(lastFolder);
        }
        ScriptId place = lastFolderIsDate && file.isSql() ? ScriptId.of(file.folder(), file.name()) : null;
        if (place != null) {
            if (isNew(place.toString(), file.resource())) {
                found.dated.put(place, Script.own(place.toString(), place, file.resource(), sources));
            }
            return true;
        }
        // Check the file's layout too, since another tool's files may also be in a folder named "repeatable".
        if (!file.isSql() || !file.folder().equals(REPEATABLE) || (!sources.areOwn() && Layouts.guess(file) != null)) {
            return false;
        }
        String id = REPEATABLE + "/" + FoundFile.normalized(file.name());
        if (isNew(id, file.resource())) {
            repeatable.put(id, Script.own(id, null, file.resource(), sources));
        }
        return true;
    }

    private boolean isNew(String id, Resource resource) {
        Resource twin = found.byLowerCaseId.putIfAbsent(id.toLowerCase(Locale.ROOT), resource);
        if (twin != null && !twin.origin().equals(resource.origin())) {
            found.problems.add(ScanResult.twins(id, twin, resource));
        }
        return twin == null;
    }
}
