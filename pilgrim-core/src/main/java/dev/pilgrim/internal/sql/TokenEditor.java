package dev.pilgrim.internal.sql;

/** Replaces tokens in a text, and keeps the rest unchanged, including whitespace and comments. */
public final class TokenEditor {
    private final Tokens tokens;
    private final String[] gaps;
    private final String[] words;
    private final String end;

    public TokenEditor(String text, Splitter.Lexers lexers) {
        tokens = Tokens.of(text, lexers);
        gaps = new String[tokens.size()];
        words = new String[tokens.size()];
        int length = 0;
        for (int i = 0; i < words.length; i++) {
            gaps[i] = tokens.gapBefore(i);
            words[i] = tokens.text(i);
            length += gaps[i].length() + words[i].length();
        }
        end = text.substring(length);
    }

    /** Returns the tokens of the original text. */
    public Tokens tokens() {
        return tokens;
    }

    /** Replaces the tokens from {@code from} (inclusive) to {@code to} (exclusive) with the text. */
    public void replace(int from, int to, String text) {
        for (int i = from; i < to; i++) {
            words[i] = i == from ? text : "";
            gaps[i] = i > from && gaps[i].isBlank() ? "" : gaps[i];
        }
    }

    /** Removes tokens, and the whitespace before them. */
    public void remove(int from, int to) {
        replace(from, to, "");
        gaps[from] = gaps[from].isBlank() ? "" : gaps[from];
    }

    @Override
    public String toString() {
        StringBuilder text = new StringBuilder();
        for (int i = 0; i < words.length; i++) {
            text.append(gaps[i]).append(words[i]);
        }
        return text.append(end).toString();
    }
}
