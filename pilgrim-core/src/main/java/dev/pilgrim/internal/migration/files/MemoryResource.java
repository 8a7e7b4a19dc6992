package dev.pilgrim.internal.migration.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.InputStream;

/** A resource whose text is held in memory. */
public final class MemoryResource implements Resource {
    private final byte[] bytes;
    private final String origin;

    public MemoryResource(String text, String origin) {
        this.bytes = text.getBytes(UTF_8);
        this.origin = origin;
    }

    @Override
    public InputStream open() {
        return new ByteArrayInputStream(bytes);
    }

    @Override
    public long size() {
        return bytes.length;
    }

    @Override
    public String origin() {
        return origin;
    }
}
