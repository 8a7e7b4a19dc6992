package dev.pilgrim.internal.migration.source;

/** A script as the tool that it was written for sees it. Scripts compare in that tool's order. */
public interface ToolScript extends Comparable<ToolScript> {
    /** Returns a key that is equal for all scripts that the tool treats as the same. */
    String key();

    boolean isRepeatable();

    boolean isClass();

    /** Whether the tool's settings let the script have a transaction. */
    boolean hasTransaction();
}
