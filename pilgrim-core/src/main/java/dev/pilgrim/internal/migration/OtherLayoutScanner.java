package dev.pilgrim.internal.migration;

import dev.pilgrim.internal.migration.files.FoundFile;
import dev.pilgrim.internal.migration.layout.Layouts;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.script.ScriptId;
import dev.pilgrim.internal.migration.source.Layout;
import dev.pilgrim.internal.migration.source.ScriptRole;
import dev.pilgrim.internal.migration.source.Sources;
import dev.pilgrim.internal.migration.source.ToolRules;
import dev.pilgrim.internal.migration.source.ToolScript;
import dev.pilgrim.internal.migration.source.TranslatedScript;
import dev.pilgrim.internal.sql.text.Excerpt;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;

/**
 * Handles the files that are not in Pilgrim's layout. {@code read} reads them in another tool's layout, and {@code
 * refuse} reports them as problems. Both methods return the advice to show with the problems.
 */
final class OtherLayoutScanner {
    private final Sources sources;
    private final String vendor;

    private final ScanResult found;

    OtherLayoutScanner(Sources sources, String vendor, ScanResult found) {
        this.sources = sources;
        this.vendor = vendor;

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

    String read(List<Script> versioned, List<Script> last) {
        Layout layout = Layouts.of(sources);
        ToolRules.Code code = sources.rules().scan(sources, vendor, found.others, found.passedOver);
        code.migrations().forEach(migration -> JavaPlacement.add(migration, sources, found));
        found.callbacks.addAll(code.callbacks());
        List<FoundFile> files = new ArrayList<>();
        for (FoundFile file : found.others.values()) {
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
            ToolScript known = draft.origin().inTool();
            Script twin = known == null ? null : found.coded.get(known.key());
            if (twin != null && known != null && known.isClass()) {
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
            scripts.sort(
                    Comparator.comparing(Script::inTool, Comparator.nullsLast(Comparator.<ToolScript>naturalOrder())));
        }
        if (found.byLowerCaseId.isEmpty() && found.coded.isEmpty()) {
            found.problems.add("no script was found in " + sources.locations());
        }
        return "Fix these files, or check the `layout` and `directory` settings.";
    }
}
