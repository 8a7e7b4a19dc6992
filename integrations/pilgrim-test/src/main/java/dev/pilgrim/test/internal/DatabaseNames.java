package dev.pilgrim.test.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.LocalDate;
import java.time.format.DateTimeFormatter;
import java.util.HexFormat;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Builds and parses the names of test databases. Each name ends in a checksum, so that a name that a person chose is
 * never taken for a test database.
 */
final class DatabaseNames {
    private static final String PREFIX = "pilgrim_test_";
    private static final Pattern OURS =
            Pattern.compile("(" + PREFIX + "(?:r([0-9a-f]{12})_\\d+|t(\\d{8})_[0-9a-f]{24}))_([0-9a-f]{8})");

    private DatabaseNames() {}

    static String newRun() {
        return hash(UUID.randomUUID().toString(), 12);
    }

    static String ofCopy(String run, int number) {
        return signed("r" + run + "_" + number);
    }

    static String ofTemplate(LocalDate day, String key) {
        return signed("t" + day.format(DateTimeFormatter.BASIC_ISO_DATE) + "_" + hash(key, 24));
    }

    /** Returns the run that made this copy, or null if the name is not that of a copy. */
    static @Nullable String runOf(String name) {
        return part(name, 2);
    }

    /** Returns the day of this template, or null if the name is not that of a template. */
    static @Nullable LocalDate dayOf(String name) {
        String day = part(name, 3);
        return day == null ? null : LocalDate.parse(day, DateTimeFormatter.BASIC_ISO_DATE);
    }

    private static @Nullable String part(String name, int group) {
        Matcher parts = OURS.matcher(name);
        return parts.matches() && parts.group(4).equals(hash(parts.group(1), 8)) ? parts.group(group) : null;
    }

    private static String signed(String middle) {
        return PREFIX + middle + "_" + hash(PREFIX + middle, 8);
    }

    static String hash(String text, int digits) {
        try {
            return HexFormat.of()
                    .formatHex(MessageDigest.getInstance("SHA-256").digest(text.getBytes(UTF_8)))
                    .substring(0, digits);
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException(e);
        }
    }
}
