package dev.pilgrim.internal.migration;

import dev.pilgrim.internal.flyway.code.FlywayCode;
import dev.pilgrim.internal.flyway.script.FlywayLocations;
import dev.pilgrim.internal.flyway.script.FlywayName;
import dev.pilgrim.internal.flyway.script.FlywayNaming;
import dev.pilgrim.internal.flyway.script.FlywayScript;
import dev.pilgrim.internal.migration.files.FoundFile;
import dev.pilgrim.internal.migration.layout.Layouts;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.script.ScriptId;
import dev.pilgrim.internal.migration.source.Layout;
import dev.pilgrim.internal.migration.source.Locations;
import dev.pilgrim.internal.migration.source.ScriptRole;
import dev.pilgrim.internal.migration.source.Sources;
import dev.pilgrim.internal.migration.source.TranslatedScript;
import dev.pilgrim.internal.sql.text.Excerpt;
import dev.pilgrim.spi.FlywayAdapter;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Handles the files that are not in Pilgrim's layout. {@code read} reads them in another tool's layout, and {@code
 * refuse} reports them as problems. Both methods return the advice to show with the problems.
 */
final class OtherLayoutScanner {
    private final Sources sources;
    private final String vendor;
    private final @Nullable FlywayNaming flyway;
    private final ScanResult found;

    OtherLayoutScanner(Sources sources, String vendor, @Nullable FlywayNaming flyway, ScanResult found) {
        this.sources = sources;
        this.vendor = vendor;
        this.flyway = flyway;
        this.found = found;
    }

    String refuse() {
        String layout = null;
        for (FoundFile file : found.others.values()) {
            boolean inDateFolder = ScriptId.isDate(file.folder());
            layout = layout == null && !inDateFolder ? Layouts.guess(file) : layout;
            found.problems.add(Excerpt.line(file.resource().origin(), 1000)
                    + (inDateFolder
                            ? " is not named <number>_<name>.sql"
                            : " is not in a folder named for a real date, YYYY-MM-DD"));
        }
        return layout != null
                ? "These look like files of " + layout + ": read them with --layout " + layout + " or pilgrim.layout="
                        + layout + "."
                : "Name each script YYYY-MM-DD/<number>_<name>.sql, as in 2024-09-28/1_CreateTableA.sql, and each differently."
                        + (sources.locations().toString().contains("classpath")
                                ? " A build may keep a renamed file until it is cleaned."
                                : "");
    }

    /** Returns the files, after replacing or removing SQL callbacks as Flyway's callback settings require. */
    private Collection<FoundFile> withCallbacks(FlywayNaming naming) {
        List<String> locations = sources.flyway().locations("callbacklocations");
        boolean skips = sources.flyway().flag("skipdefaultcallbacks", false);
        Predicate<FoundFile> isCallback = file -> naming.isCallback(file.name().replaceFirst("\\.conf$", ""));
        if (skips || !locations.isEmpty()) {
            found.others.values().removeIf(isCallback);
            Locations.list(sources.at(skips ? List.of() : locations, false), vendor).stream()
                    .filter(isCallback)
                    .forEach(file -> found.others.put(file.resource().origin(), file));
        }
        return found.others.values();
    }

    String read(List<Script> versioned, List<Script> last) {
        Layout layout = Layouts.of(sources);
        if (flyway != null) {
            noteEmptyWildcards();
        }
        List<FoundFile> files = new ArrayList<>();
        for (FoundFile file : flyway == null ? found.others.values() : withCallbacks(flyway)) {
            if (layout.passesOver(file) && MisnamedScriptDetector.hasMarker(file)) {
                found.problems.add(Excerpt.line(file.resource().origin(), 1000)
                        + " has Pilgrim's markers, and is not named YYYY-MM-DD/<number>_<name>.sql");
            } else if (layout.passesOver(file)) {
                found.passedOver.add(Excerpt.line(file.resource().origin(), 1000) + " is never run: " + sources.layout()
                        + " takes no file of such a name");
            } else if (layout.readsSubfolders() || file.above().isEmpty()) {
                files.add(file);
            } else if (file.isSql() && ScriptId.isDate(file.folder())) {
                found.problems.add(Excerpt.line(file.resource().origin(), 1000) + " is not named <number>_<name>.sql");
            } else if (file.isSql()) {
                found.passedOver.add(Excerpt.line(file.above() + file.name(), 600) + " is not read: " + sources.layout()
                        + " reads no subfolders");
            }
        }
        for (TranslatedScript draft : layout.read(files, sources.encoding(), found.problems)) {
            String id = draft.origin().id();
            FlywayScript known = draft.origin().flyway();
            Script twin = known == null ? null : found.coded.get(known.name().key());
            if (twin != null && known != null && known.type().equals(FlywayScript.JAVA)) {
                continue;
            } else if (twin != null) {
                found.problems.add(id + " and " + twin.file() + " have the same version");
            }
            // Withdraw the warning about the file extension, since some tools also accept extensions other than .sql.
            found.passedOver.removeIf(line -> line.contains(id + " is never run: its name"));
            if (found.byLowerCaseId.put(id.toLowerCase(Locale.ROOT), draft.text()) != null
                    || !ScriptId.isStorable(id)) {
                found.problems.add(
                        "the id " + Excerpt.line(id, 600) + " stands twice, is too long or has a control character");
            }
            (draft.role() == ScriptRole.VERSIONED ? versioned : last).add(Script.of(draft, sources));
        }
        for (Script script : found.coded.values()) {
            (script.role() == ScriptRole.VERSIONED ? versioned : last).add(script);
        }
        for (List<Script> scripts : found.coded.isEmpty() ? List.<List<Script>>of() : List.of(versioned, last)) {
            scripts.sort(Comparator.comparing(
                    Script::inFlyway,
                    Comparator.nullsLast(Comparator.comparing(FlywayScript::name, FlywayName.ORDER))));
        }
        if (found.byLowerCaseId.isEmpty() && found.coded.isEmpty()) {
            found.problems.add("no script was found in " + sources.locations());
        }
        return "Fix these files, or check the `layout` and `directory` settings.";
    }

    /**
     * Places Flyway's Java migrations in the order, and returns Flyway's Java callbacks. Their class files are removed
     * from the list of files.
     */
    List<FlywayAdapter.Callback> takeFlywayCode() {
        FlywayCode code = new FlywayCode(
                sources,
                vendor,
                found.others.values().stream().anyMatch(file -> file.name().endsWith(".class")));
        code.migrations.forEach(migration -> JavaPlacement.add(migration, sources, found));
        found.others.keySet().removeAll(code.understood);
        return code.callbacks;
    }

    private void noteEmptyWildcards() {
        for (String location : sources.locations()) {
            if (FlywayLocations.hasWildcard(location)
                    && Locations.list(sources.at(List.of(location), false), vendor)
                            .isEmpty()) {
                found.passedOver.add("The location " + Excerpt.line(location, 600) + " matches no file, as in Flyway");
            }
        }
    }
}
