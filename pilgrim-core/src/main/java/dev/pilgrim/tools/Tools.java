package dev.pilgrim.tools;

import dev.pilgrim.api.Finding;
import dev.pilgrim.api.Findings;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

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

    /**
     * Has the Liquibase on the class path render a changelog of any format on the scratch database, and writes the scripts into a new
     * directory once they are proved to do the same. Returns the new id of each changeset, by its old one.
     *
     * @param changelog its path from one of the configured directories, or on the class path
     * @param notes gets what was decided, left out or cannot be converted
     */
    Map<String, String> convertChangelog(String changelog, Path directory, Consumer<Finding> notes);

    /** Writes one script that replaces all up to and including this one, and returns its file. It deletes nothing. */
    Path squash(String script);

    /** Writes an empty script with the next number of today's folder, and returns its file. */
    Path newScript(String name);

    /** Writes the skeleton of a Java migration under a source folder, with today's next number, and returns its file. */
    Path newJavaMigration(String className, Path sourceFolder);

    /**
     * Writes the scripts that bring the schema up to the application's entities, after it has tried them on the scratch database.
     * Returns their files in order, and then that of the entities' snapshot if it has changed.
     *
     * @param name the name for the new scripts, such as AddIsbn. It may be "" if no script is needed.
     * @param answers the flags of {@code pilgrim generate}, as in {@code Map.of("rename", "book.title=name")}. The keys are rename,
     *     no-rename, fill, drop, accept and fix; any other is refused.
     * @param user gets a question that the answers leave open, and returns the reply. If it returns null, nothing is written, and the
     *     exception names the answer to give.
     * @param notes gets what was held back, left as it is or could not be made safe
     */
    List<Path> generate(
            String name, Map<String, String> answers, Function<String, @Nullable String> user, Consumer<Finding> notes);

    /** Finds each change to the application's entities that no script has followed. */
    Findings checkEntities();

    /**
     * Returns a checksum of the scripts and of the settings that decide what they make, as the key for a cache of migrated databases.
     * With Java migrations, it also changes with any file on the class path. It is not meant to be equal on two machines.
     */
    String fingerprint();
}
