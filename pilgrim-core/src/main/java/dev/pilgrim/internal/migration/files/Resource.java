package dev.pilgrim.internal.migration.files;

import java.io.IOException;
import java.io.InputStream;

/** The bytes of a script, whether on disk, in a jar or in memory. */
public interface Resource {
    InputStream open() throws IOException;

    long size() throws IOException;

    /** Whether the bytes are valid UTF-8 and must be sent unchanged, including any carriage returns. */
    default boolean isVerbatim() {
        return false;
    }

    /** Returns the resource's location, for messages and to recognise a file that two locations both contain. */
    String origin();
}
