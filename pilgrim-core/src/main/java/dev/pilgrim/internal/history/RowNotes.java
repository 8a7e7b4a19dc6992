package dev.pilgrim.internal.history;

import java.util.ArrayList;
import java.util.HexFormat;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Extra data in the column {@code origin}, stored as words that other readers of this history format can ignore.
 *
 * @param kept whether the script counts as ahead, and not as missing, wherever its file is absent
 * @param earlier the prefixes of a repeatable script's earlier checksums, newest first; null if Pilgrim's first
 *     release wrote the row
 * @param trying the checksum prefix of a new text that is being applied or has failed, or null
 * @param damaged whether a part of such a new text may be in effect
 */
public record RowNotes(
        boolean kept,
        @Nullable List<String> earlier,
        @Nullable String trying,
        boolean damaged) {
    public static final RowNotes NONE = new RowNotes(false, null, null, false);

    static final String KEPT = "kept";
    static final String EARLIER = "earlier";
    private static final String TRYING = "trying:";
    private static final String DAMAGED = "damaged";
    private static final int DIGITS = 12;
    // The number of checksum prefixes that fit into the column.
    private static final int MAX_EARLIER = 42;

    static RowNotes fromColumn(String stored) {
        if (!stored.startsWith(EARLIER)) {
            return stored.endsWith(KEPT) ? new RowNotes(true, null, null, false) : NONE;
        }
        List<String> earlier = new ArrayList<>();
        String trying = null;
        for (String word : stored.split(" ", -1)) {
            if (word.startsWith(TRYING) && isHex(word.substring(TRYING.length()))) {
                trying = word.substring(TRYING.length());
            } else if (word.length() == DIGITS && isHex(word)) {
                earlier.add(word);
            }
        }
        return new RowNotes(false, earlier, trying, stored.endsWith(DAMAGED));
    }

    static String originIn(String stored) {
        return stored.startsWith(EARLIER)
                ? ""
                : stored.endsWith(KEPT)
                        ? stored.substring(0, stored.length() - KEPT.length()).strip()
                        : stored;
    }

    String toColumn(String origin) {
        return earlier == null
                ? (origin + (kept ? " " + KEPT : "")).strip()
                : (EARLIER + " " + String.join(" ", earlier)).strip()
                        + (trying == null ? "" : " " + TRYING + trying)
                        + (damaged ? " " + DAMAGED : "");
    }

    private static String shortened(String checksum) {
        return checksum.substring(0, Math.min(DIGITS, checksum.length()));
    }

    public boolean hasHad(@Nullable String checksum) {
        return checksum != null && earlier != null && earlier.contains(shortened(checksum));
    }

    public boolean isTrying(@Nullable String checksum) {
        return checksum != null && shortened(checksum).equals(trying);
    }

    public RowNotes whileTrying(String checksum) {
        return new RowNotes(false, Objects.requireNonNullElse(earlier, List.of()), shortened(checksum), damaged);
    }

    /** Returns the notes after an attempt to apply a new text has failed. */
    public RowNotes afterFailure(boolean tookEffect) {
        return damaged || tookEffect
                ? new RowNotes(false, earlier, trying, true)
                : new RowNotes(false, earlier, null, false);
    }

    /** Returns the notes after a new text has replaced the text with this checksum. A null checksum adds no entry. */
    public RowNotes afterReplacing(@Nullable String checksum) {
        Set<String> all = new LinkedHashSet<>(checksum == null ? List.of() : List.of(shortened(checksum)));
        all.addAll(Objects.requireNonNullElse(earlier, List.of()));
        return new RowNotes(false, List.copyOf(all).subList(0, Math.min(all.size(), MAX_EARLIER)), null, false);
    }

    private static boolean isHex(String word) {
        for (int i = 0; i < word.length(); i++) {
            if (!HexFormat.isHexDigit(word.charAt(i))) {
                return false;
            }
        }
        return true;
    }
}
