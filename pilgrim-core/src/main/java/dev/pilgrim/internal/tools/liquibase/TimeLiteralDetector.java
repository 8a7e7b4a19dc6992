package dev.pilgrim.internal.tools.liquibase;

import java.time.LocalDate;
import java.time.ZoneId;

/** Liquibase works out {@code now} and {@code today} by itself, so its SQL may hold the time of the conversion. */
final class TimeLiteralDetector {
    private TimeLiteralDetector() {}

    /** The text with any time of day taken out that stands after today's date. */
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
