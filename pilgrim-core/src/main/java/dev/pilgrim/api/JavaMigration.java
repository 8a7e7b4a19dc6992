package dev.pilgrim.api;

import org.jspecify.annotations.Nullable;

/**
 * A migration in Java, for what SQL cannot do. It shares order, history, lock and transaction with the SQL scripts.
 * One instance may run for several schemas at once, so it should keep no state.
 */
public interface JavaMigration {
    /** Returns its place among the scripts, as {@code 2024-09-28/2_FillSlugs}, or in the layout {@code flyway} as {@code V2__FillSlugs}. It must never change once applied. */
    String id();

    /** Applies it. Any exception fails the migration. */
    void up(MigrationContext context) throws Exception;

    /** Reverts it. Without this method the migration is irreversible. */
    default void down(MigrationContext context) throws Exception {
        throw new PilgrimException(id() + " has no down method.", "Write one, or go back no further.");
    }

    /** Returns what would follow a script's markers, such as {@code transaction:false timeout:5m}. */
    default String options() {
        return "";
    }

    /** Returns any text that changes when the migration does, so that an edit shows as drift; by default none. */
    default @Nullable String checksum() {
        return null;
    }
}
