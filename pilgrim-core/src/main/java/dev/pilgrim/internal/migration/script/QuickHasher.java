package dev.pilgrim.internal.migration.script;

import dev.pilgrim.internal.migration.files.Resource;
import dev.pilgrim.internal.sql.text.Checksum;
import dev.pilgrim.internal.sql.text.NormalizedText;
import dev.pilgrim.internal.sql.text.TextException;
import java.io.IOException;
import java.io.InputStream;
import java.security.MessageDigest;
import org.jspecify.annotations.Nullable;

/** Hashes small ASCII files, reusing one buffer and one digest. Not thread-safe. */
public final class QuickHasher {
    private final byte[] buffer = new byte[8192];
    private final MessageDigest digest = Checksum.newDigest();

    /** Returns the checksum, or null if the file is too large, needs normalising or cannot be read. */
    @Nullable
    String hash(Resource resource) {
        int length;
        try (InputStream in = resource.open()) {
            length = in.readNBytes(buffer, 0, buffer.length);
        } catch (IOException | TextException reportedByTheFullReading) {
            return null;
        }
        int end = length == buffer.length ? -1 : NormalizedText.lengthIfPlain(buffer, length);
        if (end < 0) {
            return null;
        }
        digest.update(buffer, 0, end);
        return Checksum.finish(digest);
    }
}
