package dev.pilgrim.internal.text;

import dev.pilgrim.api.SettingsException;

/** Java decodes arguments and environment variables by the locale, and silently replaces each byte that does not fit it. */
public final class Decoded {
    private Decoded() {}

    /** Returns the value, unless it has lost a character that way. */
    public static String require(String setting, String value) {
        if (value.indexOf('\uFFFD') >= 0) {
            throw new SettingsException(
                    setting + " has a character that Java could not decode. Nothing was changed.",
                    "Write the value in UTF-8, and start Java with a locale for that, such as LC_ALL=C.UTF-8.");
        }
        return value;
    }
}
