package dev.pilgrim.internal.flyway.script;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;
import static java.util.Objects.requireNonNull;

import dev.pilgrim.internal.flyway.settings.FlywaySettings;
import java.math.BigInteger;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/**
 * Finds the scripts that Flyway's settings leave out: scripts above the target, and out-of-order scripts that Flyway is
 * set to ignore.
 */
public final class FlywayScriptFilter {
    private FlywayScriptFilter() {}

    /** Returns the id of each script that is left out, with the reason. */
    public static Map<String, String> leftOut(List<String> versioned, Set<String> recorded, FlywaySettings settings) {
        Map<String, String> leftOut = new HashMap<>();

        FlywayNaming naming = new FlywayNaming(settings);
        List<BigInteger> current = recorded.stream()
                .map(naming::ofId)
                .filter(Objects::nonNull)
                .map(FlywayName::version)
                .max(FlywayName.VERSIONS)
                .orElse(List.of());
        List<BigInteger> target = switch (settings.target()) {
            case "latest" -> null;
            case "current" -> current;
            default -> FlywayName.version(settings.target());
        };

        boolean reachesTarget = settings.target().matches("latest|current|.*\\?")
                || FlywayName.VERSIONS.compare(current, requireNonNull(target)) >= 0;
        boolean isCut = false;
        for (String id : versioned) {
            FlywayName name = naming.ofId(id);
            reachesTarget |= name != null && name.version().equals(target);
            if (recorded.contains(id)) {
                continue;
            }
            if (name == null ? isCut : target != null && name.isAfter(target)) {
                leftOut.put(id, "it comes after Flyway's target " + settings.target());
                isCut |= name == null || name.prefix() == 'V';
            } else if (name != null
                    && settings.skipsLateScripts()
                    && FlywayName.VERSIONS.compare(name.version(), current) < 0) {
                leftOut.put(id, "it is late, and Flyway's settings leave late scripts out");
            }
        }
        if (!reachesTarget) {
            throw NOTHING_CHANGED.wrongSetting(
                    "No script has the version of Flyway's target " + settings.target() + ".",
                    "Name a script's version, or put ? after it to stop at the last one before.");
        }
        return leftOut;
    }
}
