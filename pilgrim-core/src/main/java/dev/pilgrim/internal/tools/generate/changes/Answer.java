package dev.pilgrim.internal.tools.generate.changes;

import java.util.Locale;

/** The kinds of answers that the user can give. */
public enum Answer {
    RENAME,
    NO_RENAME,
    FILL,
    DROP,
    ACCEPT,
    FIX;

    String word() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
