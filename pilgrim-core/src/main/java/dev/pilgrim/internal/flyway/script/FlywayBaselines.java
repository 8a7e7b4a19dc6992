package dev.pilgrim.internal.flyway.script;

import dev.pilgrim.internal.migration.source.ScriptOrigin;
import dev.pilgrim.internal.plan.status.ScriptFile;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Handles Flyway's baseline migrations (B files). On a database that starts from a B file, that file replaces all
 * scripts up to its version.
 */
public final class FlywayBaselines {
    private FlywayBaselines() {}

    public static boolean isOne(@Nullable ScriptOrigin origin) {
        FlywayName name = origin == null ? null : origin.flywayName();
        return name != null && name.prefix() == 'B';
    }

    /**
     * Returns the scripts that apply to a database whose history has these ids, present or former. A B file replaces
     * all scripts up to its version if the database started from that file or is empty. Any other database ignores the
     * B file.
     */
    public static List<ScriptFile> counting(List<ScriptFile> scripts, Set<String> recorded) {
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
