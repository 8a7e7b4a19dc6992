package dev.pilgrim.internal.tools.page;

import java.util.ArrayList;
import java.util.List;

/** Builds HTML from trusted templates, with every value escaped. */
final class Html {
    private static final int PIECE = 8192;

    // Holds the output in pieces, so that a long page is not copied when it grows or when it is added to another Html.
    private final List<String> pieces = new ArrayList<>();
    private final StringBuilder out = new StringBuilder();

    /**
     * Appends the template with each {@code {}} replaced by the next value. Values are escaped, unless they are {@code
     * Html} themselves.
     */
    Html add(String template, Object... values) {
        int from = 0;
        for (Object value : values) {
            int hole = template.indexOf("{}", from);
            out.append(template, from, hole);
            if (value instanceof Html markup) {
                if (!markup.pieces.isEmpty()) {
                    endPiece();
                    pieces.addAll(markup.pieces);
                }
                out.append(markup.out);
            } else {
                escape(value.toString());
            }
            from = hole + 2;
        }
        out.append(template, from, template.length());
        if (out.length() > PIECE) {
            endPiece();
        }
        return this;
    }

    private void endPiece() {
        pieces.add(out.toString());
        out.setLength(0);
    }

    List<String> pieces() {
        endPiece();
        return pieces;
    }

    /** Converts a sentence to HTML. Text between backticks becomes a {@code code} element. */
    static Html prose(String text) {
        Html html = new Html();
        String[] parts = text.split("`", -1);
        for (int i = 0; i < parts.length; i++) {
            html.add(i % 2 == 1 && i < parts.length - 1 ? "<code>{}</code>" : "{}", parts[i]);
        }
        return html;
    }

    private void escape(String text) {
        text.codePoints().forEach(c -> {
            if (c > '~' || "<>&\"'".indexOf(c) >= 0) {
                out.append("&#").append(c).append(';');
            } else {
                out.append(c < ' ' && c != '\n' && c != '\t' ? ' ' : (char) c);
            }
        });
    }

    @Override
    public String toString() {
        return String.join("", pieces) + out;
    }
}
