package dev.pilgrim.internal.sql;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.pilgrim.internal.sql.text.TextException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The tokens of a statement, without comments. For a long list of rows, only the first tokens are kept. An index past
 * the end matches nothing.
 */
public final class Tokens {

    private static final Token[] KINDS = Token.values();
    // A token count high enough that no lexer looks for the start of a statement or for a client command.
    private static final int INSIDE_A_STATEMENT = 100;

    // Kind, start and end of each token.
    private int[] spans = new int[3 * 32];
    private int size;
    private byte[] text = new byte[0];
    private int @Nullable [] lines;
    private final int limit;

    Tokens(int limit) {
        this.limit = limit;
    }

    @SuppressWarnings("EnumOrdinal") // only an index into KINDS
    void add(Token kind, int start, int end) {
        if (size == limit) {
            return;
        }
        if (3 * size == spans.length) {
            spans = Arrays.copyOf(spans, 2 * spans.length);
        }
        spans[3 * size] = kind.ordinal();
        spans[3 * size + 1] = start;
        spans[3 * size + 2] = end;
        size++;
    }

    void copyTextFrom(Cursor in) {
        text = in.bytes(size == 0 ? 0 : spans[3 * size - 1]);
    }

    /** Returns all tokens that the lexer can read in any text, including semicolons. */
    public static Tokens of(String text, Splitter.Lexers lexers) {
        Tokens tokens = new Tokens(Integer.MAX_VALUE);
        Cursor in = new Cursor(text.getBytes(UTF_8), 1);
        Lexer lexer = lexers.newLexer();
        while (in.beginToken(false)) {
            Token token;
            try {
                token = lexer.scan(in, INSIDE_A_STATEMENT);
            } catch (TextException noSql) {
                token = Token.FILLER;
            }
            if (in.offset() == in.tokenStart()) {
                in.advance();
            } else if (token != Token.FILLER && token != Token.LINE_COMMENT && token != Token.BLOCK_COMMENT) {
                tokens.add(token == Token.TERMINATOR ? Token.SYMBOL : token, in.tokenStart(), in.offset());
            }
        }
        tokens.copyTextFrom(in);
        return tokens;
    }

    /** Returns the number of characters before this token. */
    public int offset(int index) {
        return new String(text, 0, spans[3 * index + 1], UTF_8).length();
    }

    /** Returns the number of line breaks before this token. */
    public int linesBefore(int index) {
        if (lines == null) {
            lines = new int[size];
            for (int token = 0, at = 0, count = 0; token < size; token++) {
                for (; at < spans[3 * token + 1]; at++) {
                    count += text[at] == '\n' ? 1 : 0;
                }
                lines[token] = count;
            }
        }
        return index < size ? lines[index] : 0;
    }

    /** Returns the number of line breaks before the end of this token. */
    public int linesThrough(int index) {
        return linesBefore(index)
                + (int) text(index).chars().filter(letter -> letter == '\n').count();
    }

    public int size() {
        return size;
    }

    /** Whether the statement may have more tokens than are kept here. */
    public boolean isCut() {
        return size == limit;
    }

    public boolean is(int index, Token kind) {
        return index >= 0 && index < size && KINDS[spans[3 * index]] == kind;
    }

    /** Whether the token is this keyword or symbol. */
    public boolean is(int index, String upperCase) {
        return index >= 0
                && index < size
                && spans[3 * index + 2] - spans[3 * index + 1] == upperCase.length()
                && Cursor.matches(text, spans[3 * index + 1], upperCase);
    }

    public boolean isAny(int index, String... upperCase) {
        for (String word : upperCase) {
            if (is(index, word)) {
                return true;
            }
        }
        return false;
    }

    public boolean follow(int index, String... upperCase) {
        for (int i = 0; i < upperCase.length; i++) {
            if (!is(index + i, upperCase[i])) {
                return false;
            }
        }
        return true;
    }

    /** Returns the index after these words if they start at {@code index}, otherwise {@code index}. */
    public int skip(int index, String... upperCase) {
        return follow(index, upperCase) ? index + upperCase.length : index;
    }

    public int indexOf(String... upperCase) {
        for (int i = 0; i < size; i++) {
            if (follow(i, upperCase)) {
                return i;
            }
        }
        return -1;
    }

    public boolean contains(String... upperCase) {
        return indexOf(upperCase) >= 0;
    }

    /** The token as written, or "". */
    public String text(int index) {
        if (index < 0 || index >= size) {
            return "";
        }
        int start = spans[3 * index + 1];
        return new String(text, start, spans[3 * index + 2] - start, UTF_8);
    }

    /** The token in upper case if it is a word, or "". */
    public String keyword(int index) {
        return is(index, Token.WORD) ? text(index).toUpperCase(Locale.ROOT) : "";
    }

    /** Returns the token without its first and last character if it is a string or a quoted name. */
    public String unquoted(int index) {
        String token = text(index);
        if (is(index, Token.QUOTED_NAME) && token.startsWith("&\"", 1) && Character.isLetter(token.charAt(0))) {
            return withoutUnicodeEscapes(token.substring(3, token.length() - 1));
        }
        return is(index, Token.STRING) || is(index, Token.QUOTED_NAME) ? token.substring(1, token.length() - 1) : token;
    }

    /** Decodes the text of PostgreSQL's {@code U&"..."}. */
    private static String withoutUnicodeEscapes(String text) {
        return Pattern.compile("\\\\(?:\\\\|(\\p{XDigit}{4})|\\+((?:0\\p{XDigit}|10)\\p{XDigit}{4}))")
                .matcher(text)
                .replaceAll(escape -> {
                    String digits = escape.group(1) != null ? escape.group(1) : escape.group(2);
                    return Matcher.quoteReplacement(
                            digits == null ? "\\" : Character.toString(Integer.parseInt(digits, 16)));
                });
    }

    /** The name that starts at {@code index}, with its qualifiers and quotes as written. */
    public String qualifiedName(int index) {
        StringBuilder name = new StringBuilder(text(index));
        for (int i = index + 1; is(i, "."); i += 2) {
            name.append('.').append(text(i + 1));
        }
        return name.toString();
    }

    /** Joins the tokens from {@code from} up to {@code to}, with one space in place of any whitespace or comments. */
    public String joined(int from, int to) {
        StringBuilder joined = new StringBuilder();
        for (int i = from; i < Math.min(to, size); i++) {
            joined.append(i > from && spans[3 * i + 1] > spans[3 * i - 1] ? " " : "")
                    .append(text(i));
        }
        return joined.toString();
    }

    /** Returns the whitespace and comments before this token. */
    public String gapBefore(int index) {
        int start = index == 0 ? 0 : spans[3 * index - 1];
        return new String(text, start, spans[3 * index + 1] - start, UTF_8);
    }

    /** Returns the token as a name: without the enclosing quotes, and with doubled quotes unescaped. */
    public String name(int index) {
        String token = text(index);
        String quote =
                is(index, Token.QUOTED_NAME) || is(index, Token.STRING) ? token.substring(token.length() - 1) : "";
        return quote.isEmpty() ? token : unquoted(index).replace(quote + quote, quote);
    }

    /** Returns the index after this token or, if the token opens a bracket, after the closing bracket. */
    public int after(int index) {
        int end = index;
        for (int depth = 0; end < size && (end == index || depth > 0); end++) {
            depth += isAny(end, "(", "[") ? 1 : isAny(end, ")", "]") ? -1 : 0;
        }
        return Math.max(end, index + 1);
    }

    /** Returns the index of the first of these words outside brackets, or else {@code to}. */
    public int nextOf(int from, int to, String... upperCase) {
        int index = from;
        while (index < to && (!isAny(index, upperCase) || isQualified(index))) {
            index = after(index);
        }
        return Math.min(index, to);
    }

    /** Whether the token is a word after a name and a dot. Such a word is a name, even if it is spelled like a keyword. */
    boolean isQualified(int index) {
        return is(index, Token.WORD)
                && is(index - 1, ".")
                && !is(index - 2, Token.SYMBOL)
                && !text(index - 2).matches("\\d*");
    }

    /** Returns the comma-separated items in the bracket that opens at this index. */
    public List<Range> itemsOf(int bracket) {
        List<Range> items = new ArrayList<>();
        int end = after(bracket) - 1;
        for (int from = bracket + 1;
                from < end;
                from = items.get(items.size() - 1).to() + 1) {
            items.add(new Range(from, nextOf(from, end, ",")));
        }
        return items;
    }

    /** The tokens from {@code from} (inclusive) to {@code to} (exclusive). */
    public record Range(int from, int to) {}
}
