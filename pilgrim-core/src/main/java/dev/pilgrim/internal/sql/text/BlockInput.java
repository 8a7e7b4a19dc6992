package dev.pilgrim.internal.sql.text;

import java.io.IOException;
import java.io.InputStream;

/** An input stream that produces its bytes one block at a time. */
public abstract class BlockInput extends InputStream {
    private byte[] block = new byte[0];
    private int position;
    private int limit;

    /** Passes the next block, which may be empty, to {@link #offer}. Returns false at the end. */
    protected abstract boolean produce() throws IOException;

    protected final void offer(byte[] bytes, int length) {
        block = bytes;
        position = 0;
        limit = length;
    }

    private boolean hasMore() throws IOException {
        while (position == limit) {
            if (!produce()) {
                return false;
            }
        }
        return true;
    }

    @Override
    public final int read() throws IOException {
        return hasMore() ? block[position++] & 0xFF : -1;
    }

    @Override
    public final int read(byte[] target, int offset, int length) throws IOException {
        if (length == 0) {
            return 0;
        }
        if (!hasMore()) {
            return -1;
        }
        int count = Math.min(length, limit - position);
        System.arraycopy(block, position, target, offset, count);
        position += count;
        return count;
    }
}
