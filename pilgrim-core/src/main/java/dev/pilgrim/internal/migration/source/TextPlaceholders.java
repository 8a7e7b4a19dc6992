package dev.pilgrim.internal.migration.source;

import java.io.InputStream;
import java.util.List;

/** Replaces placeholders in the text of a script, before it is split into statements. */
public interface TextPlaceholders {
    byte[] replace(byte[] lines);

    InputStream replace(InputStream text);

    /** Returns the names of the placeholders in a statement that have no value. */
    List<String> unsetIn(String statement);
}
