package dev.pilgrim.internal.migration.source;

import dev.pilgrim.api.JavaMigration;

/** A Java migration that stands for a class which was written for another tool. */
public interface WrappedMigration extends JavaMigration {
    /** Returns the class that the user wrote. */
    Class<?> type();
}
