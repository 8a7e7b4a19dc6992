package dev.pilgrim.internal.migration.layout;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Computes Liquibase's checksums, versions 8 and 9, of a changeset in formatted SQL. They show whether a {@code
 * runOnChange} changeset has changed since Liquibase ran it. In {@link ScriptOrigin#mark} they follow the changeset's
 * logical path.
 */
final class ChangesetChecksums {
    private static final Pattern IN_MARK = Pattern.compile(" on change (8:\\w+) (9:\\w+)$");
    private static final Pattern DIRECTIVE =
            Pattern.compile("(?i)\\s*--\\s*(comment:?\\s|validCheckSum:?\\s|property\\s).*");

    private ChangesetChecksums() {}

    /**
     * Returns the changeset's mark: its logical path and both checksums.
     *
     * @param options the delimiter and the flags for splitting statements and stripping comments, joined as
     *     checksum version 8 joins them
     */
    static String mark(String logicalPath, List<String> lines, Map<String, String> properties, String options) {
        String sql =
                lines.stream().filter(DIRECTIVE.asMatchPredicate().negate()).collect(Collectors.joining("\n"));
        for (Map.Entry<String, String> property : properties.entrySet()) {
            sql = sql.replace("${" + property.getKey() + "}", property.getValue());
        }
        String spaced = sql.strip().replaceAll("[ \\t\\r\\n]+", " ");
        return logicalPath + " on change " + ofChangeset(8, options + spaced) + " "
                + ofChangeset(9, spaced.replace(" ", ""));
    }

    static String pathIn(String mark) {
        return IN_MARK.matcher(mark).replaceFirst("");
    }

    /**
     * Whether the stored checksum differs from both checksums in the mark. As in Liquibase, a row with no checksum, or
     * with a checksum older than version 8, counts as unchanged.
     */
    static boolean differ(String mark, String stored) {
        Matcher sums = IN_MARK.matcher(mark);
        return sums.find()
                && stored.matches("[89]:.*")
                && !stored.equals(sums.group(1))
                && !stored.equals(sums.group(2));
    }

    private static String ofChangeset(int version, String change) {
        return sum(version, sum(version, change) + ":");
    }

    private static String sum(int version, String text) {
        try {
            return version + ":"
                    + HexFormat.of().formatHex(MessageDigest.getInstance("MD5").digest(text.getBytes(UTF_8)));
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException(e);
        }
    }
}
