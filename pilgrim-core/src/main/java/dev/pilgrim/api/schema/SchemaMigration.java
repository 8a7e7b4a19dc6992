package dev.pilgrim.api.schema;

import dev.pilgrim.api.JavaMigration;
import dev.pilgrim.api.MigrationContext;

/**
 * A Java migration that only describes its changes. Pilgrim turns them into a script, and so can show it in a dry run,
 * lint it, resume it and derive its DOWN. The checksum comes from the calls, unless {@link #checksum} gives one.
 */
public interface SchemaMigration extends JavaMigration {
    /** Describes the changes. It is called at each start, and must make the same calls each time. */
    void change(Schema schema);

    /** Describes the way back, where it cannot be derived. If it makes no call, Pilgrim derives it. */
    default void revert(Schema schema) {}

    /** Is never called. A class that overrides it, or {@code down}, is refused. */
    @Override
    default void up(MigrationContext context) {
        throw new UnsupportedOperationException("Pilgrim runs the SQL of " + id() + " itself");
    }
}
