package dev.pilgrim.internal.plan.status;

import dev.pilgrim.internal.flyway.FlywayName;
import dev.pilgrim.internal.migration.layout.ScriptOrigin;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Flyway's B files, each of which stands for the scripts up to its version on a database that starts from it. */
public final class FlywayBaselines {
    private FlywayBaselines() {}

    public static boolean isOne(@Nullable ScriptOrigin origin) {
        FlywayName name = origin == null ? null : origin.flywayName();
        return name != null && name.prefix() == 'B';
    }

    /**
     * The scripts that count for a database in whose history these ids stand, present and former ones alike. A B file stands
     * for all up to its version on a database that started from it or is empty, and for nothing on any other.
     */
    static List<ScriptFile> counting(List<ScriptFile> scripts, Set<String> recorded) {
        Map<ScriptFile, FlywayName> unapplied = new HashMap<>();
        ScriptFile chosen = null;
        FlywayName baseline = null;
        for (ScriptFile script : scripts) {
            ScriptOrigin origin = script.origin();
            FlywayName name = origin == null ? null : origin.flywayName();
            if (origin == null || name == null) {
                continue;
            }
            boolean applied = recorded.contains(script.id()) || recorded.contains(origin.id());
            if (name.prefix() == 'B'
                    && (applied || recorded.isEmpty())
                    && (baseline == null || name.isAfter(baseline.version()))) {
                chosen = script;
                baseline = name;
            }
            if (!applied) {
                unapplied.put(script, name);
            }
        }
        unapplied.remove(chosen);
        List<ScriptFile> counting = new ArrayList<>();
        for (ScriptFile script : scripts) {
            FlywayName name = unapplied.get(script);
            if (name == null
                    || name.isRepeatable()
                    || (name.prefix() == 'V' && (baseline == null || name.isAfter(baseline.version())))) {
                counting.add(script);
            }
        }
        return counting;
    }
}
