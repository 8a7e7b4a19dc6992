package dev.pilgrim.internal.status;

import dev.pilgrim.internal.layout.FlywayName;
import dev.pilgrim.internal.layout.Origin;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Flyway's B files, each of which stands for the scripts up to its version on a database that starts from it. */
public final class FlywayBaselines {
    private FlywayBaselines() {}

    /** By the id alone, so that an ordinary start reads no file for it. */
    static boolean mayBeOne(String id) {
        return id.startsWith("B") || id.contains("_B__");
    }

    public static boolean isOne(@Nullable Origin origin) {
        String name = flywayName(origin);
        return name != null && name.startsWith("B");
    }

    private static @Nullable String flywayName(@Nullable Origin origin) {
        return origin != null && origin.layout().equals("flyway") ? origin.id() : null;
    }

    /** The scripts that count for a database in whose history these ids stand, present and former ones alike. */
    static List<ScriptFile> counting(List<ScriptFile> scripts, Set<String> recorded) {
        Map<String, ScriptFile> byName = new LinkedHashMap<>();
        Set<String> applied = new HashSet<>(recorded);
        for (ScriptFile script : scripts) {
            String name = flywayName(script.origin());
            if (name != null) {
                byName.put(name, script);
                if (recorded.contains(script.id())) {
                    applied.add(name);
                }
            }
        }
        Set<ScriptFile> counting = new LinkedHashSet<>(scripts);
        for (String replaced : FlywayName.replaced(List.copyOf(byName.keySet()), applied)) {
            counting.remove(byName.get(replaced));
        }
        return List.copyOf(counting);
    }
}
