package dev.pilgrim.internal.sql.text;

/** Makes user text safe for a log or a terminal, so that the text cannot forge a line or send a control sequence. */
public final class Excerpt {
    private Excerpt() {}

    /** Returns the text on one line, truncated after {@code limit} characters. */
    public static String line(String text, int limit) {
        StringBuilder line = new StringBuilder();
        int i = 0;
        for (; i < text.length() && (line.length() < limit || Character.isLowSurrogate(text.charAt(i))); i++) {
            char c = text.charAt(i);
            boolean blank = Character.isWhitespace(c) || Character.isISOControl(c);
            if (!blank || (!line.isEmpty() && line.charAt(line.length() - 1) != ' ')) {
                line.append(blank ? ' ' : c);
            }
        }
        return line.toString().strip() + (i < text.length() ? " ..." : "");
    }

    /** Returns the text with each line after the first indented, truncated after {@code limit} characters. */
    public static String block(String text, int limit) {
        StringBuilder block = new StringBuilder();
        int i = 0;
        for (; i < text.length() && (i < limit || Character.isLowSurrogate(text.charAt(i))); i++) {
            char c = text.charAt(i);
            if (c == '\n') {
                block.append("\n    ");
            } else {
                block.append(Character.isISOControl(c) ? ' ' : c);
            }
        }
        return block.toString().stripTrailing() + (i < text.length() ? " ..." : "");
    }

    /** Returns the edit distance: how many characters must be added, removed or replaced to turn a into b. */
    public static int distance(String a, String b) {
        int[] row = new int[b.length() + 1];
        for (int j = 0; j < row.length; j++) {
            row[j] = j;
        }
        for (int i = 1; i <= a.length(); i++) {
            int diagonal = row[0];
            row[0] = i;
            for (int j = 1; j < row.length; j++) {
                int replaced = diagonal + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
                diagonal = row[j];
                row[j] = Math.min(replaced, Math.min(row[j], row[j - 1]) + 1);
            }
        }
        return row[b.length()];
    }
}
