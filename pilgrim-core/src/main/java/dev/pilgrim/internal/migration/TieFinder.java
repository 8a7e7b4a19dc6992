package dev.pilgrim.internal.migration;

import dev.pilgrim.internal.migration.script.Placement;
import dev.pilgrim.internal.migration.script.Script;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Finds scripts with the same date and number, whose order depends only on their names. */
public final class TieFinder {
    private TieFinder() {}

    /**
     * Returns the groups of ids that share a date and a number. A group is left out if each pair in it is resolved by
     * {@code requires}, {@code env} or a squash.
     */
    public static List<List<String>> in(MigrationSet catalog) {
        List<List<Script>> groups = new ArrayList<>();
        Script previous = null;
        for (Script script : catalog.scripts()) {
            if (previous == null || !script.tiesWith(previous)) {
                groups.add(new ArrayList<>());
            }
            groups.get(groups.size() - 1).add(script);
            previous = script;
        }
        return groups.stream()
                .filter(group -> group.stream()
                        .anyMatch(a -> group.stream().anyMatch(b -> a != b && !isResolved(catalog, a, b))))
                .map(group -> group.stream().map(Script::id).toList())
                .toList();
    }

    private static boolean isResolved(MigrationSet catalog, Script a, Script b) {
        Placement other = b.header().placement();
        return a.header().isSquash()
                || b.header().isSquash()
                || other.env().exclude(a.header().placement().env())
                || requires(catalog, a, b, new HashSet<>()) != requires(catalog, b, a, new HashSet<>());
    }

    private static boolean requires(MigrationSet catalog, Script script, Script wanted, Set<String> seen) {
        for (String id : script.header().placement().requires()) {
            Script required = catalog.find(id);
            if (required == wanted || (required != null && seen.add(id) && requires(catalog, required, wanted, seen))) {
                return true;
            }
        }
        return false;
    }
}
