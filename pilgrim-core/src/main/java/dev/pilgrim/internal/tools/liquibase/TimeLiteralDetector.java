package dev.pilgrim.internal.tools.liquibase;

import java.time.LocalDate;
import java.time.ZoneId;

/**
 * Finds today's date in SQL. Liquibase evaluates {@code now} and {@code today} itself, so its SQL may contain the time
 * of the conversion.
 */
final class TimeLiteralDetector {
    private TimeLiteralDetector() {}

    /** Removes each time of day that follows today's date in the text. */
    static String without(String text) {
        return text.replaceAll(today() + "[ T][\\d:.]+", today());
    }

    static boolean isIn(String text) {
        return text.contains(today());
    }

    private static String today() {
        return LocalDate.now(ZoneId.systemDefault()).toString();
    }
}
