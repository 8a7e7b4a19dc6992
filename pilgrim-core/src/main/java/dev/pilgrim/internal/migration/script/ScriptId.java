package dev.pilgrim.internal.migration.script;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.pilgrim.internal.migration.files.FoundFile;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A script's id, which also defines the order: by date, then number, then name by code point. */
public final class ScriptId implements Comparable<ScriptId> {
    private static final int MAX_LENGTH = 512;

    private final String text;
    // The sort key: the date, the number's length and the number. One string comparison then decides most cases.
    private final String key;
    private final int nameStart;

    private ScriptId(String date, String file, int digits) {
        int zeros = 0;
        while (zeros < digits && file.charAt(zeros) == '0') {
            zeros++;
        }
        this.text = date + '/' + file;
        this.key = date + (char) (digits - zeros) + file.substring(zeros, digits);
        this.nameStart = date.length() + digits + 2;
    }

    /** Parses an id of the form {@code YYYY-MM-DD/number_name}. Returns null for any other text. */
    public static @Nullable ScriptId parse(String id) {
        return id.indexOf('/') == 10 && id.lastIndexOf('/') == 10 && isDate(id.substring(0, 10))
                ? of(id.substring(0, 10), id.substring(11))
                : null;
    }

    /** The id of a file in a date folder, or null if it is not named {@code number_name}. */
    public static @Nullable ScriptId of(String folder, String fileName) {
        String file = FoundFile.normalized(fileName);
        int digits = 0;
        while (digits < file.length() && isDigit(file.charAt(digits))) {
            digits++;
        }
        boolean named = digits > 0
                && file.startsWith("_", digits)
                && file.length() > digits + (FoundFile.isSql(file) ? "_.sql" : "_").length();
        return named && isStorable(file) ? new ScriptId(folder, file, digits) : null;
    }

    public static boolean isStorable(String file) {
        for (int i = 0; i < file.length(); i++) {
            char c = file.charAt(i);
            if (c < ' ' || (c >= 0x7F && c <= 0x9F) || c == '\uFFFD') {
                return false;
            }
        }
        return file.length() < MAX_LENGTH - "YYYY-MM-DD/".length();
    }

    public static boolean isDate(String folder) {
        if (folder.length() != 10) {
            return false;
        }
        for (int i = 0; i < 10; i++) {
            if ((i == 4 || i == 7) ? folder.charAt(i) != '-' : !isDigit(folder.charAt(i))) {
                return false;
            }
        }
        int year = Integer.parseInt(folder, 0, 4, 10);
        int month = Integer.parseInt(folder, 5, 7, 10);
        int day = Integer.parseInt(folder, 8, 10, 10);
        boolean leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
        boolean isShort = month == 4 || month == 6 || month == 9 || month == 11;
        int days = month == 2 ? (leap ? 29 : 28) : isShort ? 30 : 31;
        return month >= 1 && month <= 12 && day >= 1 && day <= days;
    }

    /** Whether both ids have the same date and number, so that only the name decides their order. */
    public boolean tiesWith(ScriptId other) {
        return key.equals(other.key);
    }

    @Override
    public int compareTo(ScriptId other) {
        int order = key.compareTo(other.key);
        order = order != 0
                ? order
                : Arrays.compareUnsigned(
                        text.substring(nameStart).getBytes(UTF_8),
                        other.text.substring(other.nameStart).getBytes(UTF_8));
        return order != 0 ? order : text.compareTo(other.text);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof ScriptId id && text.equals(id.text);
    }

    @Override
    public int hashCode() {
        return text.hashCode();
    }

    @Override
    public String toString() {
        return text;
    }

    // Duplicates Cursor.isDigit, to avoid loading that large class.
    private static boolean isDigit(char c) {
        return c >= '0' && c <= '9';
    }
}
