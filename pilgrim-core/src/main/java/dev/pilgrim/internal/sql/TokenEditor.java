package dev.pilgrim.internal.sql;

/** Replaces tokens of a text. All else stays as it is, with its blanks and comments. */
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

    /** The tokens as they were before any change. */
    public Tokens tokens() {
        return tokens;
    }

    /** Puts the text in place of the tokens from one index up to another. */
    public void replace(int from, int to, String text) {
        for (int i = from; i < to; i++) {
            words[i] = i == from ? text : "";
            gaps[i] = i > from && gaps[i].isBlank() ? "" : gaps[i];
        }
    }

    /** Takes out whole words, with the blanks before them. */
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
