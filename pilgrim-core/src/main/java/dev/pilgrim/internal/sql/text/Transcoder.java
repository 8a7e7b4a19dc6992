package dev.pilgrim.internal.sql.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;

/**
 * Converts a stream from any encoding to UTF-8. All text before an undecodable byte is delivered first, so the reader
 * can report the line.
 */
final class Transcoder extends BlockInput {
    private final InputStream source;
    private final CharsetDecoder decoder;
    private final ByteBuffer bytes = ByteBuffer.allocate(8192);
    private final CharBuffer chars = CharBuffer.allocate(4 * 8192);
    private CoderResult result = CoderResult.UNDERFLOW;
    private boolean ended;

    Transcoder(InputStream source, Charset charset) {
        this.source = source;
        this.decoder = charset.newDecoder();
    }

    @Override
    @SuppressWarnings("ByteBufferBackingArray") // allocated above, so the array starts at 0
    protected boolean produce() throws IOException {
        if (result.isError()) {
            result.throwException();
        }
        if (ended) {
            return false;
        }
        int count = source.read(bytes.array(), bytes.position(), bytes.remaining());
        ended = count < 0;
        bytes.position(bytes.position() + Math.max(count, 0)).flip();
        result = decoder.decode(bytes, chars.clear(), ended);
        bytes.compact();
        byte[] utf8 = chars.flip().toString().getBytes(UTF_8);
        offer(utf8, utf8.length);
        return true;
    }

    @Override
    public void close() throws IOException {
        source.close();
    }
}
