package dev.pilgrim.internal.migration.files;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** A resource that caches its bytes on the first read, if the memory budget shared by all scripts allows. */
public final class CachedResource implements Resource {
    private final Resource source;
    private final AtomicLong budget;
    private byte @Nullable [] bytes;

    private final int maxSize;

    public CachedResource(Resource source, AtomicLong budget, int maxSize) {
        this.maxSize = maxSize;
        this.source = source;
        this.budget = budget;
    }

    @Override
    public synchronized InputStream open() throws IOException {
        if (bytes == null) {
            long size = source.size();
            if (size < 0 || size > maxSize || budget.addAndGet(-size) < 0) {
                return source.open();
            }
            try (InputStream in = source.open()) {
                bytes = in.readAllBytes();
            }
        }
        return new ByteArrayInputStream(bytes);
    }

    @Override
    public long size() throws IOException {
        return source.size();
    }

    @Override
    public String origin() {
        return source.origin();
    }
}
