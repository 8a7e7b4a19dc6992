package dev.pilgrim.tools;

import dev.pilgrim.api.Findings;
import java.nio.file.Path;
import java.util.Map;

/**
 * The work on scripts and schemas that is no migration. An ordinary start loads none of it. Not meant to be
 * implemented by users: methods may be added.
 */
public interface Tools {
    /** Looks for dangerous statements in the pending scripts or, if only a driver is set, in all. */
    Findings lint();

    /** Looks for dangerous statements in the scripts after this one. It needs only a driver. */
    Findings lintSince(String script);

    /** Runs every script up, down and up on a scratch database, and finds each DOWN that fails or leaves a difference. */
    Findings rehearse();

    /** Finds each change to the schema that no applied script made. The database is only read. */
    Findings drift();

    /** Writes the schema and the history's rows to a file, which is the same for the same schema. */
    void dump(Path file);

    /** Fills an empty database from a file that {@link #dump} wrote. */
    void load(Path file);

    /** Returns the tables and their keys as a Mermaid diagram. */
    String diagram();

    /** Rewrites the directory in Pilgrim's layout, and returns the new id of each old one. The old files move to a hidden folder. */
    Map<String, String> convert();

    /** Writes the scripts in Pilgrim's layout into a new directory, and returns the new id of each old one. */
    Map<String, String> convertInto(Path directory);

    /** Writes one script that replaces all up to and including this one, and returns its file. It deletes nothing. */
    Path squash(String script);

    /** Writes an empty script with the next number of today's folder, and returns its file. */
    Path newScript(String name);

    /** Writes the skeleton of a Java migration under a source folder, with today's next number, and returns its file. */
    Path newJavaMigration(String className, Path sourceFolder);
}
