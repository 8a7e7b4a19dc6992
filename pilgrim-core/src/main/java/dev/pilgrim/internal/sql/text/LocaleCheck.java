package dev.pilgrim.internal.sql.text;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;

/**
 * Detects arguments and environment variables that Java could not decode. Java decodes them by the locale, and silently
 * replaces each invalid byte.
 */
public final class LocaleCheck {
    private LocaleCheck() {}

    /** Returns the value, or throws if the value contains the Unicode replacement character. */
    public static String require(String setting, String value) {
        if (value.indexOf('\uFFFD') >= 0) {
            throw NOTHING_CHANGED.wrongSetting(
                    setting + " has a character that Java could not decode.",
                    "Write the value in UTF-8, and start Java with a locale for that, such as LC_ALL=C.UTF-8.");
        }
        return value;
    }
}
