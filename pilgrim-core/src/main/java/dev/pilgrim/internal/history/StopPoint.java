package dev.pilgrim.internal.history;

import org.jspecify.annotations.Nullable;

/**
 * Where an unfinished script stopped. The column {@code problem} holds {@code where} and {@code detail}, separated by a
 * colon.
 *
 * @param where a description that anyone may read; it must not contain a colon
 * @param isProvable whether the catalog can show the outcome of the statement in doubt, because the statement's
 *     effect was absent when it was sent
 * @param detail the statement and the error, for readers who may see SQL; or ""
 */
public record StopPoint(String where, String detail, boolean isProvable) {
    private static final String PROVABLE = ", whose outcome the next run reads from the catalog";
    private static final String SEPARATOR = ": ";

    public StopPoint(String where, String detail) {
        this(where, detail, false);
    }

    public static StopPoint at(String where) {
        return new StopPoint(where, "");
    }

    static @Nullable StopPoint fromColumn(@Nullable String stored) {
        String[] parts = stored == null ? null : stored.split(SEPARATOR, 2);
        return parts == null
                ? null
                : new StopPoint(
                        parts[0].replace(PROVABLE, ""), parts.length > 1 ? parts[1] : "", parts[0].endsWith(PROVABLE));
    }

    public String inFull() {
        return where + (isProvable ? PROVABLE : "") + (detail.isEmpty() ? "" : SEPARATOR + detail);
    }
}
