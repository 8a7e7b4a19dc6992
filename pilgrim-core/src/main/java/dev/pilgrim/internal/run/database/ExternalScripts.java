package dev.pilgrim.internal.run.database;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.internal.migration.MigrationSet;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.source.ExternalEntry;
import dev.pilgrim.internal.migration.source.ScriptOrigin;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The entries of another tool's history table, and the local scripts keyed by their names in that tool. */
public record ExternalScripts(String layout, String table, Map<String, Script> scripts, List<ExternalEntry> entries) {
    public static Map<String, Script> byOldName(MigrationSet catalog) {
        Map<String, Script> scripts = new LinkedHashMap<>();
        for (Script script : catalog.scripts()) {
            // Stops at the first script if it has no origin. Converted scripts sort first, so no later script has an
            // origin either.
            ScriptOrigin origin = script.origin();
            if (origin == null && scripts.isEmpty()) {
                break;
            } else if (origin != null) {
                scripts.put(origin.id(), script);
            }
        }
        return scripts;
    }

    public static List<ScriptOrigin> origins(Map<String, Script> scripts) {
        return scripts.values().stream()
                .map(script -> requireNonNull(script.origin()))
                .toList();
    }

    ExternalScripts only(List<ExternalEntry> some) {
        return new ExternalScripts(layout, table, scripts, some);
    }

    /** Returns the id that the entry has, or would have, in Pilgrim's history. */
    String idOf(ExternalEntry entry) {
        Script script = scripts.get(entry.id());
        return script == null ? entry.id() : script.id();
    }
}
