package dev.pilgrim.internal.migration;

import dev.pilgrim.internal.migration.files.FoundFile;
import dev.pilgrim.internal.migration.files.Resource;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.script.ScriptId;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The scripts, files and problems that a {@link MigrationScanner} has found so far. */
final class ScanResult {
    final Map<ScriptId, Script> dated = new TreeMap<>();
    final Map<String, Resource> byLowerCaseId = new HashMap<>();
    /** The files that are not in Pilgrim's layout, by their origin. */
    final Map<String, FoundFile> others = new LinkedHashMap<>();
    /** The Java migrations that are ordered among another tool's scripts, by their key in that tool. */
    final Map<String, Script> coded = new HashMap<>();

    /** The Java callbacks of another tool. */
    final List<Object> callbacks = new ArrayList<>();

    final List<String> problems = new ArrayList<>();
    final List<String> passedOver = new ArrayList<>();

    static String twins(String id, Resource one, Resource other) {
        return "two scripts have the id " + id + " (letter case aside): " + one.origin() + " and " + other.origin();
    }
}
