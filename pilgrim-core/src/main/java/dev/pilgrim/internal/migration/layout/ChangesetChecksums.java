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
 * Liquibase's checksums of a changeset in formatted SQL, in its versions 8 and 9. They tell whether a {@code runOnChange} changeset has
 * changed since Liquibase ran it. They follow the changeset's logical path in its mark.
 */
final class ChangesetChecksums {
    private static final Pattern IN_MARK = Pattern.compile(" on change (8:\\w+) (9:\\w+)$");
    private static final Pattern DIRECTIVE =
            Pattern.compile("(?i)\\s*--\\s*(comment:?\\s|validCheckSum:?\\s|property\\s).*");

    private ChangesetChecksums() {}

    /** @param options the delimiter, and whether statements are split and comments stripped, as version 8 joins them */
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

    /** Liquibase takes a row without a checksum, or with one of an earlier version, for unchanged. */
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
