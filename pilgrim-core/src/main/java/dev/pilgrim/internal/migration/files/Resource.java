package dev.pilgrim.internal.migration.files;

import java.io.IOException;
import java.io.InputStream;

/** The bytes of a script, wherever they are. */
public interface Resource {
    InputStream open() throws IOException;

    long size() throws IOException;

    /** Whether its bytes are valid UTF-8 that is to be sent as it is, with any CR in it. */
    default boolean isVerbatim() {
        return false;
    }

    /** Where it is, for messages and to know the same file when two locations lead to it. */
    String origin();
}
