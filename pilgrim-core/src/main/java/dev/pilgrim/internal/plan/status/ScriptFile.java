package dev.pilgrim.internal.plan.status;

import dev.pilgrim.internal.migration.layout.ScriptOrigin;
import dev.pilgrim.internal.migration.layout.ScriptRole;
import dev.pilgrim.internal.migration.script.ScriptHeader;
import org.jspecify.annotations.Nullable;

/** What the status may ask of a script's file. The answers never change. Each may cost a reading, so an applied file is only hashed. */
public interface ScriptFile {
    String id();

    ScriptRole role();

    /** Fails if the file cannot be decoded. */
    String checksum();

    ScriptHeader header();

    /** Its name in another tool's layout, present or former; null if it never had one. */
    @Nullable
    ScriptOrigin origin();

    /** The checksum that a converted file had before. */
    String formerChecksum();

    /** Why it is never run, or null. Fails if its text cannot be split. */
    @Nullable
    String ignoredBecause();
}
