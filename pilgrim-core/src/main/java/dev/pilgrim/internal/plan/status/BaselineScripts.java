package dev.pilgrim.internal.plan.status;

import dev.pilgrim.internal.migration.layout.Layouts;
import dev.pilgrim.internal.migration.source.ScriptOrigin;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** Applies the rules of another tool for baseline scripts, which stand for earlier scripts on a new database. */
final class BaselineScripts {
    private BaselineScripts() {}

    /** Returns the scripts that count for a database whose history has these ids, present or former. */
    static List<ScriptFile> counting(List<ScriptFile> scripts, Set<String> recorded) {
        List<ScriptOrigin> applied = new ArrayList<>();
        Map<ScriptOrigin, ScriptFile> unapplied = new LinkedHashMap<>();
        String layout = "";
        for (ScriptFile script : scripts) {
            ScriptOrigin origin = script.origin();
            if (origin != null && (recorded.contains(script.id()) || recorded.contains(origin.id()))) {
                applied.add(origin);
            } else if (origin != null) {
                unapplied.put(origin, script);
                layout = origin.layout();
            }
        }
        List<ScriptFile> counting = new ArrayList<>(scripts);
        if (Layouts.names().contains(layout)) {
            counting.removeAll(
                    Layouts.named(layout)
                            .superseded(applied, List.copyOf(unapplied.keySet()), recorded.isEmpty())
                            .stream()
                            .map(unapplied::get)
                            .collect(Collectors.toSet()));
        }
        return counting;
    }
}
