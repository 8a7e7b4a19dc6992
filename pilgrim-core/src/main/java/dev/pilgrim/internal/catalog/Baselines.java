package dev.pilgrim.internal.catalog;

import dev.pilgrim.internal.layout.FlywayName;
import dev.pilgrim.internal.layout.Origin;
import dev.pilgrim.internal.script.Script;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Flyway's B files, each of which stands for the scripts up to its version on a database that starts from it. */
public final class Baselines {
    private Baselines() {}

    /** By the id alone, so that an ordinary start reads no file for it. */
    static boolean mayBeOne(String id) {
        return id.startsWith("B") || id.contains("_B__");
    }

    public static boolean isOne(Script script) {
        String name = flywayName(script);
        return name != null && name.startsWith("B");
    }

    private static @Nullable String flywayName(Script script) {
        Origin origin = script.origin();
        return origin != null && origin.layout().equals("flyway") ? origin.id() : null;
    }

    /** The scripts that count for a database in whose history these ids stand, present and former ones alike. */
    static Collection<Script> counting(Collection<Script> scripts, Set<String> recorded) {
        Map<String, Script> byName = new LinkedHashMap<>();
        Set<String> applied = new HashSet<>(recorded);
        for (Script script : scripts) {
            String name = flywayName(script);
            if (name != null) {
                byName.put(name, script);
                if (recorded.contains(script.id())) {
                    applied.add(name);
                }
            }
        }
        Set<Script> counting = new LinkedHashSet<>(scripts);
        for (String replaced : FlywayName.replaced(List.copyOf(byName.keySet()), applied)) {
            counting.remove(byName.get(replaced));
        }
        return counting;
    }
}
