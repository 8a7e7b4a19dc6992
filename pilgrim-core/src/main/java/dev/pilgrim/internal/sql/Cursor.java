package dev.pilgrim.internal.sql;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.pilgrim.internal.sql.text.NormalizedText;
import dev.pilgrim.internal.sql.text.TextException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A read position in normalised text, with a buffer that keeps only the current statement. The cursor works on UTF-8
 * bytes: all SQL punctuation is ASCII, and every non-ASCII character belongs to a word.
 */
public final class Cursor {
    public static final int END = -1;
    public static final int MAX_STATEMENT_BYTES = 256 << 20;

    // The extra bytes are for the terminator and for looking ahead.
    private static final int MAX_BUFFER = MAX_STATEMENT_BYTES + 4096;

    private final @Nullable InputStream source;
    private byte[] buffer;
    private int kept;
    private int token;
    private int position;
    private int limit;
    private int line = 1;
    private int keptLine = 1;
    private int tokenLine = 1;
    private boolean startsLine = true;
    private boolean atStart = true;

    public Cursor(InputStream source, int bufferSize) {
        this.source = source;
        this.buffer = new byte[bufferSize];
    }

    public Cursor(byte[] text, int firstLine) {
        this.source = null;
        this.buffer = text;
        this.limit = text.length;
        this.line = firstLine;
    }

    public static boolean isBlank(int b) {
        return NormalizedText.isBlank(b);
    }

    public static boolean isDigit(int b) {
        return b >= '0' && b <= '9';
    }

    public static boolean isWordPart(int b) {
        return ((b | 0x20) >= 'a' && (b | 0x20) <= 'z') || isDigit(b) || b == '_' || b >= 0x80;
    }

    static int upper(int b) {
        return b >= 'a' && b <= 'z' ? b - 0x20 : b;
    }

    public int peek() {
        return position < limit ? buffer[position] & 0xFF : peek(0);
    }

    public int peek(int ahead) {
        while (position + ahead >= limit) {
            if (!fill()) {
                return END;
            }
        }
        return buffer[position + ahead] & 0xFF;
    }

    /** Consumes one byte. The caller must have peeked at this byte, so that it is in the buffer. */
    public void advance() {
        if (buffer[position++] == '\n') {
            line++;
        }
    }

    public void advance(int count) {
        for (int i = 0; i < count; i++) {
            advance();
        }
    }

    public boolean lookingAt(byte[] text) {
        for (int i = 0; i < text.length; i++) {
            if (peek(i) != (text[i] & 0xFF)) {
                return false;
            }
        }
        return true;
    }

    /** Whether the text at {@code ahead} is {@code upperCase} in any letter case. */
    public boolean lookingAt(int ahead, String upperCase) {
        for (int i = 0; i < upperCase.length(); i++) {
            if (upper(peek(ahead + i)) != upperCase.charAt(i)) {
                return false;
            }
        }
        return true;
    }

    /** Returns the offset of the first byte at or after {@code ahead} that is not a space or a tab. */
    public int afterSpaces(int ahead) {
        int offset = ahead;
        while (peek(offset) == ' ' || peek(offset) == '\t') {
            offset++;
        }
        return offset;
    }

    public boolean endsLine(int ahead) {
        int b = peek(afterSpaces(ahead));
        return b == '\n' || b == END;
    }

    public Token symbol() {
        advance();
        return Token.SYMBOL;
    }

    /** Consumes a keyword, name or number. {@code $} counts as a letter. */
    public Token word() {
        do {
            position++;
        } while (isWordPart(peek()) || peek() == '$');
        return Token.WORD;
    }

    public Token wordOrSymbol() {
        return isWordPart(peek()) ? word() : symbol();
    }

    public Token lineComment() {
        skipLine();
        return Token.LINE_COMMENT;
    }

    /** Moves to the end of the line, without consuming the line break. */
    public void skipLine() {
        for (int b = peek(); b != '\n' && b != END; b = peek()) {
            position++;
        }
    }

    public Token blockComment(boolean nests) {
        advance(2);
        for (int depth = 1; depth > 0; ) {
            int b = peek();
            if (b == END) {
                throw unclosed("comment");
            } else if (b == '*' && peek(1) == '/') {
                depth--;
                advance();
            } else if (nests && b == '/' && peek(1) == '*') {
                depth++;
                advance();
            }
            advance();
        }
        return Token.BLOCK_COMMENT;
    }

    /** Consumes quoted text, from the opening byte to {@code close}. A doubled {@code close} is an escape. */
    public Token quoted(Token kind, int close, boolean backslashEscapes) {
        advance();
        while (true) {
            int b = peek();
            if (b == END) {
                throw unclosed("quote");
            }
            advance();
            if (b == close && peek() != close) {
                return kind;
            }
            if ((b == close || (b == '\\' && backslashEscapes)) && peek() != END) {
                advance();
            }
        }
    }

    /** Consumes {@code opening} bytes, then all text through {@code close}. The text has no escapes. */
    public Token verbatim(Token kind, int opening, byte[] close) {
        advance(opening);
        while (!lookingAt(close)) {
            if (peek() == END) {
                throw unclosed("quote");
            }
            advance();
        }
        advance(close.length);
        return kind;
    }

    /** Consumes a string between two equal tags such as {@code $a$}, or only the {@code $} if no tag starts here. */
    public Token dollarQuote() {
        int length = 1;
        while (isWordPart(peek(length)) && !isDigit(peek(1))) {
            length++;
        }
        return peek(length) == '$'
                ? verbatim(Token.STRING, length + 1, Arrays.copyOfRange(buffer, position, position + length + 1))
                : symbol();
    }

    public TextException unclosed(String what) {
        return new TextException(tokenLine, "a " + what + " opens here and is never closed.", "Close it.");
    }

    /** Whether only blanks stand before the current token on its line. */
    public boolean startsLine() {
        return startsLine;
    }

    public int tokenLine() {
        return tokenLine;
    }

    public boolean tokenIs(String upperCase) {
        return position - token == upperCase.length() && matches(buffer, token, upperCase);
    }

    static boolean matches(byte[] bytes, int from, String upperCase) {
        for (int i = 0; i < upperCase.length(); i++) {
            if (upper(bytes[from + i]) != upperCase.charAt(i)) {
                return false;
            }
        }
        return true;
    }

    public String tokenText() {
        return new String(buffer, token, position - token, UTF_8);
    }

    /**
     * Skips whitespace and starts a token. With {@code forget}, also discards all text before the token. Returns false
     * at the end of the input.
     */
    public boolean beginToken(boolean forget) {
        int before = line;
        boolean passedNothing = position == token;
        for (int b = peek(); isBlank(b); b = peek()) {
            advance();
            if (forget) {
                forget();
            }
        }
        // A terminator may be empty. The token after an empty terminator is still at the start of its line.
        startsLine = atStart || line > before || (startsLine && passedNothing);
        atStart = false;
        if (forget) {
            forget();
        }
        token = position;
        tokenLine = line;
        return peek() != END;
    }

    void forget() {
        kept = position;
        token = position;
        keptLine = line;
    }

    void renumber(int presentLine) {
        line = presentLine;
    }

    int line() {
        return line;
    }

    int keptLine() {
        return keptLine;
    }

    /** Returns the offset of the current token, counted from the first byte that is kept. */
    int tokenStart() {
        return token - kept;
    }

    int offset() {
        return position - kept;
    }

    byte[] bytes(int length) {
        return Arrays.copyOfRange(buffer, kept, kept + length);
    }

    String text(int length) {
        return new String(buffer, kept, length, UTF_8);
    }

    private boolean fill() {
        if (source == null) {
            return false;
        }
        if (limit == buffer.length) {
            makeRoom();
        }
        try {
            int count = source.read(buffer, limit, buffer.length - limit);
            limit += Math.max(count, 0);
            return count >= 0;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void makeRoom() {
        int used = limit - kept;
        if (used >= MAX_BUFFER) {
            throw tooLong("the limit of 256 MiB", "Split it into smaller statements");
        }
        byte[] target = buffer;
        if (used > buffer.length / 2 && buffer.length < MAX_BUFFER) {
            long doubled = 2L * buffer.length;
            try {
                target = new byte[doubled >= MAX_STATEMENT_BYTES ? MAX_BUFFER : (int) doubled];
            } catch (OutOfMemoryError e) {
                throw tooLong("the heap allows", "Raise -Xmx, or split it into smaller statements");
            }
        }
        System.arraycopy(buffer, kept, target, 0, used);
        buffer = target;
        token -= kept;
        position -= kept;
        limit = used;
        kept = 0;
    }

    private TextException tooLong(String bound, String remedy) {
        return new TextException(
                keptLine,
                "the statement that starts here is longer than " + bound + ".",
                remedy + ". If it should be short, look for an unclosed quote or comment on line " + tokenLine + ".");
    }
}
