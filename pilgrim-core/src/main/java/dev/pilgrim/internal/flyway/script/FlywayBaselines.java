package dev.pilgrim.internal.flyway.script;

import dev.pilgrim.internal.migration.source.ScriptOrigin;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Handles Flyway's baseline migrations (B files). On a database that starts from a B file, that file replaces all
 * scripts up to its version.
 */
public final class FlywayBaselines {
    private FlywayBaselines() {}

    public static boolean isOne(@Nullable ScriptOrigin origin) {
        FlywayName name = origin == null ? null : FlywayScript.nameOf(origin);
        return name != null && name.prefix() == 'B';
    }

    /**
     * Returns the unapplied scripts that do not count. A B file replaces all scripts up to its version if the database
     * started from that file or is new. Any other database ignores the B file.
     */
    static List<ScriptOrigin> superseded(List<ScriptOrigin> applied, List<ScriptOrigin> unapplied, boolean isNew) {
        FlywayName baseline = (isNew ? unapplied : applied)
                .stream()
                        .map(FlywayScript::nameOf)
                        .filter(name -> name != null && name.prefix() == 'B')
                        .max(FlywayName.ORDER)
                        .orElse(null);
        return unapplied.stream()
                .filter(origin -> {
                    FlywayName name = FlywayScript.nameOf(origin);
                    return name != null
                            && !name.isRepeatable()
                            && !name.equals(baseline)
                            && (name.prefix() == 'B' || (baseline != null && !name.isAfter(baseline.version())));
                })
                .toList();
    }
}
