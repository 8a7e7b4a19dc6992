package dev.pilgrim.internal.sql;

import org.jspecify.annotations.Nullable;

/** How a layout writes its markers. */
public interface MarkerSyntax {
    /**
     * Parses a line comment as a marker. Returns null for an ordinary comment.
     *
     * @throws TextException if the comment looks like a mistyped marker
     */
    @Nullable
    Marker read(String comment, int line, boolean startsLine);

    /**
     * Checks a word outside comments and strings. The cursor is just after the word.
     *
     * @throws TextException if the word is a marker without its comment prefix
     */
    void checkWord(Cursor in);

    /** Returns the line in the user's file that corresponds to a section marker. */
    default int lineOf(Marker marker) {
        return marker.line();
    }
}
