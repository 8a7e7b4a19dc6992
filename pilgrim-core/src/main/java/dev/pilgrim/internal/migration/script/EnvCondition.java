package dev.pilgrim.internal.migration.script;

import dev.pilgrim.internal.sql.text.Excerpt;
import dev.pilgrim.internal.sql.text.TextException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * The parsed value of the option {@code env}.
 *
 * @param alternatives the script runs if all names of any alternative match; {@code !name} matches if that
 *     environment is not active
 */
public record EnvCondition(List<List<String>> alternatives) {
    static final EnvCondition ALL = new EnvCondition(List.of());

    static EnvCondition of(List<String> items, int line) {
        List<List<String>> alternatives = new ArrayList<>();
        int negative = 0;
        for (String item : items) {
            List<String> names = List.of(item.split("&", -1));
            boolean isNegative = true;
            for (String name : names) {
                isNegative &= name.startsWith("!");
                if (!isName(name.substring(name.startsWith("!") ? 1 : 0))) {
                    throw new TextException(
                            line,
                            "`" + Excerpt.line(name, 60) + "` is no name of an environment.",
                            "List names, as in env:dev,test or env:!prod.");
                }
            }
            negative += isNegative ? 1 : 0;
            alternatives.add(names);
        }
        if (negative > 1) {
            throw new TextException(
                    line,
                    "a comma in env means \"or\", so this script would run in each environment that it rules out.",
                    "To rule out all of them, write env:!prod&!staging.");
        }
        return new EnvCondition(alternatives);
    }

    public static boolean isName(String name) {
        return name.matches("[\\p{L}\\p{N}][\\p{L}\\p{N}_.+@-]*");
    }

    public static Set<String> inLowerCase(Set<String> names) {
        return names.stream().map(name -> name.toLowerCase(Locale.ROOT)).collect(Collectors.toSet());
    }

    public boolean areAll() {
        return alternatives.isEmpty();
    }

    public boolean include(Set<String> active) {
        for (List<String> names : alternatives) {
            if (names.stream().allMatch(name -> holds(name, active))) {
                return true;
            }
        }
        return areAll();
    }

    /**
     * Whether one name matches the active environments. A negated name ignores letter case, since test data that
     * excludes {@code prod} must not reach {@code PROD}.
     */
    private static boolean holds(String name, Set<String> active) {
        return name.startsWith("!")
                ? active.stream().noneMatch(name.substring(1)::equalsIgnoreCase)
                : active.contains(name);
    }

    /** Whether the two conditions are meant for different environments, with none in common. */
    public boolean exclude(EnvCondition other) {
        return !areAll() && !other.areAll() && !meet(other) && !other.meet(this);
    }

    private boolean meet(EnvCondition other) {
        return other.alternatives.stream()
                .anyMatch(names -> include(
                        names.stream().filter(name -> !name.startsWith("!")).collect(Collectors.toSet())));
    }
}
