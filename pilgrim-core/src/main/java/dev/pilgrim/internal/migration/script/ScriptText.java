package dev.pilgrim.internal.migration.script;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.pilgrim.internal.migration.files.Resource;
import dev.pilgrim.internal.migration.source.TextPlaceholders;
import dev.pilgrim.internal.sql.Cursor;
import dev.pilgrim.internal.sql.text.Checksum;
import dev.pilgrim.internal.sql.text.NormalizedText;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.SequenceInputStream;
import java.nio.charset.Charset;
import java.security.MessageDigest;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * One pass over a script's normalised text. A small text is held in memory, and a large text is hashed while it is
 * streamed.
 */
final class ScriptText implements AutoCloseable {
    // Larger than the stored limit, since UTF-16 and CRLF make a file larger than its normalised text.
    private static final int MAX_FILE_IN_MEMORY = 4 * Script.MAX_STORED_BYTES + 8;
    private static final int BUFFER = 64 * 1024;

    private final Script script;
    private final InputStream file;
    private final MessageDigest digest = Checksum.newDigest();
    private final byte @Nullable [] text;
    private final InputStream stream;
    private volatile long position;

    ScriptText(Script script, Resource resource, Charset encoding) throws IOException {
        this.script = script;
        this.file = resource.open();
        try {
            byte[] head = head();
            if (head.length <= MAX_FILE_IN_MEMORY) {
                text = resource.isVerbatim() ? head : NormalizedText.of(head, encoding);
                position = text.length;
                stream = InputStream.nullInputStream();
                digest.update(text);
            } else {
                text = null;
                InputStream whole = new SequenceInputStream(new ByteArrayInputStream(head), file);
                stream = resource.isVerbatim() ? whole : NormalizedText.of(whole, encoding);
            }
        } catch (IOException | RuntimeException e) {
            file.close();
            throw e;
        }
    }

    private byte[] head() throws IOException {
        byte[] head = new byte[Math.min(Math.max(file.available(), 64), MAX_FILE_IN_MEMORY) + 1];
        int length = file.readNBytes(head, 0, head.length);
        while (length == head.length && length <= MAX_FILE_IN_MEMORY) {
            head = Arrays.copyOf(head, Math.min(4 * length, MAX_FILE_IN_MEMORY + 1));
            length += file.readNBytes(head, length, head.length - length);
        }
        return length == head.length ? head : Arrays.copyOf(head, length);
    }

    /** Whether the first line may be a "Converted by Pilgrim" header. This is only a quick test. */
    boolean mayBeConverted() {
        return text == null || (text.length > 4 && text[3] == 'C' && text[4] == 'o');
    }

    boolean isInMemory() {
        return text != null;
    }

    @Nullable
    String whole() {
        return text == null || text.length > Script.MAX_STORED_BYTES ? null : new String(text, UTF_8);
    }

    Cursor cursor(@Nullable TextPlaceholders placeholders) {
        if (placeholders == null) {
            return cursor();
        }
        return text != null
                ? new Cursor(placeholders.replace(text), 1)
                : new Cursor(placeholders.replace(new Hashed()), BUFFER);
    }

    Cursor cursor() {
        return text != null ? new Cursor(text, 1) : new Cursor(new Hashed(), BUFFER);
    }

    /** Returns the number of bytes read so far. Any thread may call this. */
    long position() {
        return position;
    }

    /** Reads the rest of the text, and returns the checksum of the whole text. Call this only once. */
    String checksum() {
        try {
            if (text == null) {
                new Hashed().transferTo(OutputStream.nullOutputStream());
            }
        } catch (IOException e) {
            throw script.unreadable(e);
        }
        return Checksum.finish(digest);
    }

    @Override
    public void close() {
        try {
            file.close();
        } catch (IOException e) {
            throw script.unreadable(e);
        }
    }

    private final class Hashed extends InputStream {
        @Override
        public int read() throws IOException {
            byte[] one = new byte[1];
            return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
        }

        @Override
        public int read(byte[] target, int offset, int length) throws IOException {
            int count = stream.read(target, offset, length);
            if (count > 0) {
                digest.update(target, offset, count);
                long read = position;
                position = read + count;
            }
            return count;
        }
    }
}
