package dev.pilgrim.internal.flyway.script;

import dev.pilgrim.internal.flyway.settings.FlywaySettings;
import dev.pilgrim.internal.migration.files.FoundFile;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.StringTokenizer;

/**
 * The parsed name of a Flyway script. Versions are compared part by part as numbers, so 1.0 equals 01.
 *
 * @param prefix V, U, B or R, whatever prefixes the settings define
 * @param versionText the version as in Flyway's table, or "" for a repeatable script
 */
public record FlywayName(char prefix, String versionText, String description) {
    public static final Comparator<List<BigInteger>> VERSIONS =
            (a, b) -> Arrays.compare(a.toArray(new BigInteger[0]), b.toArray(new BigInteger[0]));
    /** The execution order. A B file follows the V file of the same version. */
    public static final Comparator<FlywayName> ORDER = Comparator.comparing(FlywayName::isRepeatable)
            .thenComparing(FlywayName::version, VERSIONS)
            .thenComparing(name -> name.isRepeatable() ? name.description : name.prefix == 'B' ? "2" : "1");

    private static final int LONGEST_DESCRIPTION = 200;

    public static List<BigInteger> version(String text) {
        List<BigInteger> parts = new ArrayList<>();
        for (StringTokenizer words = new StringTokenizer(text, "._?"); words.hasMoreTokens(); ) {
            String word = words.nextToken();
            parts.add(FlywaySettings.isVersion(word) ? new BigInteger(word) : BigInteger.ZERO);
        }
        while (!parts.isEmpty() && parts.get(parts.size() - 1).signum() == 0) {
            parts.remove(parts.size() - 1);
        }
        return parts;
    }

    public List<BigInteger> version() {
        return version(versionText);
    }

    public boolean isRepeatable() {
        return prefix == 'R';
    }

    public boolean isAfter(List<BigInteger> other) {
        return VERSIONS.compare(version(), other) > 0;
    }

    /** Returns the description, shortened to fit into Flyway's table. */
    public String storedDescription() {
        return description.length() <= LONGEST_DESCRIPTION
                ? description
                : description.substring(0, LONGEST_DESCRIPTION - 3) + "...";
    }

    /** Returns a key that is equal for all names that Flyway treats as the same script. */
    public String key() {
        return prefix
                + (isRepeatable()
                        ? FoundFile.normalized(storedDescription())
                        : version().toString());
    }
}
