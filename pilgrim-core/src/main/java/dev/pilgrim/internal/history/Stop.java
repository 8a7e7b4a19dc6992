package dev.pilgrim.internal.history;

import org.jspecify.annotations.Nullable;

/**
 * Where an unfinished script stopped. The column {@code problem} holds both parts, with a colon between them.
 *
 * @param where words that anyone may read, and that have no colon
 * @param detail the statement and the error, for readers who may see SQL; or ""
 */
public record Stop(String where, String detail) {
    private static final String SEPARATOR = ": ";

    public static Stop at(String where) {
        return new Stop(where, "");
    }

    static @Nullable Stop fromColumn(@Nullable String stored) {
        String[] parts = stored == null ? null : stored.split(SEPARATOR, 2);
        return parts == null ? null : new Stop(parts[0], parts.length > 1 ? parts[1] : "");
    }

    public String inFull() {
        return detail.isEmpty() ? where : where + SEPARATOR + detail;
    }
}
