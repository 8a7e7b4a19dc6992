package dev.pilgrim.internal.sql.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/**
 * The normalised text of a file, which is both hashed and run: valid UTF-8, no byte order mark, LF line ends, and no
 * whitespace at the end.
 */
public final class NormalizedText extends BlockInput {
    private static final int BLOCK = 16 * 1024;

    private final InputStream source;
    private final Charset charset;
    private final byte[] input = new byte[BLOCK];
    private byte[] output = new byte[BLOCK];
    // output[blanksFrom..blanksTo) is whitespace, held back until more text shows that the file continues.
    private int blanksFrom;
    private int blanksTo;
    private int line = 1;
    private boolean afterCarriageReturn;
    private int continuationsDue;
    private int lowestContinuation = 0x80;
    private int highestContinuation = 0xBF;

    private NormalizedText(InputStream source, Charset charset) {
        this.source = charset.equals(UTF_8) ? source : new Transcoder(source, charset);
        this.charset = charset;
    }

    /**
     * Returns a normalising stream. A byte order mark overrides {@code encoding}. Reading throws {@link TextException}
     * for bytes that cannot be decoded.
     */
    public static InputStream of(InputStream file, Charset encoding) throws IOException {
        PushbackInputStream in = new PushbackInputStream(file, 4);
        byte[] head = in.readNBytes(4);
        Charset charset = encoding;
        int mark = 0;
        if (startsWith(head, 0xEF, 0xBB, 0xBF)) {
            charset = UTF_8;
            mark = 3;
        } else if (startsWith(head, 0xFF, 0xFE, 0, 0) || startsWith(head, 0, 0, 0xFE, 0xFF)) {
            charset = Charset.forName(head[0] == 0 ? "UTF-32BE" : "UTF-32LE");
            mark = 4;
        } else if (startsWith(head, 0xFF, 0xFE) || startsWith(head, 0xFE, 0xFF)) {
            charset = head[0] == (byte) 0xFF ? StandardCharsets.UTF_16LE : StandardCharsets.UTF_16BE;
            mark = 2;
        }
        in.unread(head, mark, head.length - mark);
        return new NormalizedText(in, charset);
    }

    public static byte[] of(byte[] file, Charset encoding) throws IOException {
        int end = encoding.equals(UTF_8) ? lengthIfPlain(file, file.length) : -1;
        if (end < 0) {
            return of(new ByteArrayInputStream(file), encoding).readAllBytes();
        }
        return end == file.length ? file : Arrays.copyOf(file, end);
    }

    /**
     * Returns the length without trailing whitespace if the file is ASCII with LF line ends, otherwise -1. Such a file
     * needs no other normalisation.
     */
    public static int lengthIfPlain(byte[] file, int length) {
        for (int i = 0; i < length; i++) {
            if (file[i] <= '\r' && file[i] != '\n' && file[i] != '\t') {
                return -1;
            }
        }
        int end = length;
        while (end > 0 && isBlank(file[end - 1])) {
            end--;
        }
        return end;
    }

    private static boolean startsWith(byte[] head, int... mark) {
        for (int i = 0; i < mark.length; i++) {
            if (i == head.length || head[i] != (byte) mark[i]) {
                return false;
            }
        }
        return true;
    }

    @Override
    protected boolean produce() throws IOException {
        int count;
        try {
            count = source.read(input);
        } catch (CharacterCodingException e) {
            throw undecodable();
        }
        if (count < 0) {
            if (continuationsDue > 0) {
                throw undecodable();
            }
            return false;
        }
        int held = blanksTo - blanksFrom;
        if (blanksFrom > 0) {
            System.arraycopy(output, blanksFrom, output, 0, held);
        }
        if (held + count > output.length) {
            output = Arrays.copyOf(output, 2 * (held + count));
        }
        blanksTo = copy(count, held);
        blanksFrom = blanksTo;
        while (blanksFrom > held && isBlank(output[blanksFrom - 1])) {
            blanksFrom--;
        }
        if (blanksFrom == held) {
            blanksFrom = 0;
        }
        offer(output, blanksFrom);
        return true;
    }

    private int copy(int count, int start) {
        int end = start;
        for (int i = 0; i < count; i++) {
            byte b = input[i];
            if (b <= '\r' || continuationsDue > 0) {
                checkUtf8(b & 0xFF);
                if (b == '\n' && afterCarriageReturn) {
                    afterCarriageReturn = false;
                    continue;
                }
                afterCarriageReturn = b == '\r';
                if (b == '\n' || b == '\r') {
                    line++;
                    b = '\n';
                }
            } else {
                afterCarriageReturn = false;
            }
            output[end++] = b;
        }
        return end;
    }

    /** Rejects NUL bytes and ill-formed UTF-8, including overlong forms, surrogates and values past U+10FFFF. */
    private void checkUtf8(int b) {
        if (continuationsDue > 0) {
            if (b < lowestContinuation || b > highestContinuation) {
                throw undecodable();
            }
            continuationsDue--;
            lowestContinuation = 0x80;
            highestContinuation = 0xBF;
        } else if (b >= 0xC2 && b <= 0xF4) {
            continuationsDue = b < 0xE0 ? 1 : b < 0xF0 ? 2 : 3;
            lowestContinuation = b == 0xE0 ? 0xA0 : b == 0xF0 ? 0x90 : 0x80;
            highestContinuation = b == 0xED ? 0x9F : b == 0xF4 ? 0x8F : 0xBF;
        } else if (b >= 0x80) {
            throw undecodable();
        } else if (b == 0) {
            throw new TextException(
                    line,
                    "the file holds a NUL byte; it may be UTF-16 without a byte order mark.",
                    "Save it as UTF-8, or name its encoding with the `encoding` setting (such as UTF-16LE).");
        }
    }

    private TextException undecodable() {
        return new TextException(
                line,
                "the file holds bytes that are not valid " + charset.name() + ".",
                "Save it as UTF-8, or name its encoding with the `encoding` setting (such as windows-1252)."
                        + " Dump binary data as hexadecimal (mysqldump --hex-blob).");
    }

    @Override
    public void close() throws IOException {
        source.close();
    }

    public static boolean isBlank(int b) {
        return b == ' ' || (b >= '\t' && b <= '\r');
    }
}
