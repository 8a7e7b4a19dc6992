package dev.pilgrim.internal.migration.script;

import dev.pilgrim.api.Durations;
import dev.pilgrim.api.SettingsException;
import dev.pilgrim.internal.sql.Marker;
import dev.pilgrim.internal.sql.text.Excerpt;
import dev.pilgrim.internal.sql.text.TextException;
import java.time.Duration;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.StringTokenizer;
import org.jspecify.annotations.Nullable;

/** The options after a section's marker. */
public record SectionOptions(
        boolean transaction,
        boolean placeholders,
        boolean irreversible,
        @Nullable Duration timeout,
        @Nullable Duration lockTimeout,
        Placement placement,
        @Nullable Precondition precondition) {

    static final SectionOptions NEVER = new SectionOptions(true, true, true, null, null, Placement.ANYWHERE, null);

    private static final SectionOptions NONE =
            new SectionOptions(true, true, false, null, null, Placement.ANYWHERE, null);

    static SectionOptions of(Marker marker) {
        if (marker.options().isEmpty()) {
            return NONE;
        }
        Map<String, String> given = new HashMap<>();
        for (StringTokenizer words = new StringTokenizer(marker.options()); words.hasMoreTokens(); ) {
            String word = words.nextToken();
            int colon = word.indexOf(':');
            String name = (colon < 0 ? word : word.substring(0, colon)).toLowerCase(Locale.ROOT);
            if (given.put(name, colon < 0 ? "" : word.substring(colon + 1)) != null) {
                throw new TextException(marker.line(), "the option " + name + " is given twice.", "Remove one.");
            }
        }
        SectionOptions options = new SectionOptions(
                flag(given, "transaction", marker),
                flag(given, "placeholders", marker),
                marker.type() == Marker.Type.DOWN && given.remove("irreversible", ""),
                duration(given, "timeout", marker),
                duration(given, "lock-timeout", marker),
                marker.type() == Marker.Type.UP ? Placement.of(given, marker.line()) : Placement.ANYWHERE,
                marker.type() == Marker.Type.UP ? Precondition.of(given, marker.line()) : null);
        if (!given.isEmpty()) {
            throw new TextException(
                    marker.line(),
                    "`" + Excerpt.line(given.keySet().iterator().next(), 60) + "` is no option of this marker.",
                    "The options are transaction:false, timeout:30s, lock-timeout:5s, placeholders:false; on UP also"
                            + " env:dev,test, requires:ID,ID, batch:TABLE, background, replaces:ID..ID, only-if:table(NAME), fail-unless:table(NAME) and always; on DOWN also irreversible.");
        }
        return options;
    }

    private static boolean flag(Map<String, String> given, String name, Marker marker) {
        String value = Objects.requireNonNullElse(given.remove(name), "true");
        if (!value.equalsIgnoreCase("true") && !value.equalsIgnoreCase("false")) {
            throw new TextException(
                    marker.line(), "the option " + name + " is neither true nor false.", "Write " + name + ":false.");
        }
        return value.equalsIgnoreCase("true");
    }

    private static @Nullable Duration duration(Map<String, String> given, String name, Marker marker) {
        String value = given.remove(name);
        try {
            return value == null ? null : Durations.parse(value);
        } catch (SettingsException e) {
            throw new TextException(marker.line(), "the option " + name + " is no duration.", e.nextStep());
        }
    }

    SectionOptions withoutPlaceholders() {
        return new SectionOptions(transaction, false, irreversible, timeout, lockTimeout, placement, precondition);
    }
}
