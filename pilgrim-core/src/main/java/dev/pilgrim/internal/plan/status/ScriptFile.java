package dev.pilgrim.internal.plan.status;

import dev.pilgrim.internal.migration.script.ScriptHeader;
import dev.pilgrim.internal.migration.source.ScriptOrigin;
import dev.pilgrim.internal.migration.source.ScriptRole;
import org.jspecify.annotations.Nullable;

/**
 * The view of a script's file that the status calculation needs. The results never change. Each call may read the file,
 * so an applied file is only hashed.
 */
public interface ScriptFile {
    String id();

    ScriptRole role();

    /** Returns the checksum. Throws if the file cannot be decoded. */
    String checksum();

    ScriptHeader header();

    /** Returns the script's present or former identity in another tool's layout, or null if there is none. */
    @Nullable
    ScriptOrigin origin();

    /** Returns the checksum that a converted file had before conversion. */
    String formerChecksum();

    /** Returns why the script is never run, or null. Throws if the text cannot be split. */
    @Nullable
    String ignoredBecause();
}
