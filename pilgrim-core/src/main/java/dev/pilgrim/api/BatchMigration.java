package dev.pilgrim.api;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A migration in Java that visits each row of a table once, a batch at a time. Each batch commits together with the
 * position in the table, so a run that was killed goes on where it stopped. With the option {@code background} it runs
 * after the start.
 */
public interface BatchMigration extends JavaMigration {
    /** Returns the table's name as SQL has it, with its schema and quotes if it needs them. */
    String table();

    /**
     * Migrates one batch. The rows are locked, and are in the order of their keys. Each maps a column's name, in any
     * letter case, to its value. Change no key and no other row of the table. A batch may be rolled back and given
     * again, so do nothing outside the database.
     */
    void up(MigrationContext context, List<Map<String, @Nullable Object>> rows) throws Exception;

    /** Is never called. */
    @Override
    default void up(MigrationContext context) {
        throw new UnsupportedOperationException("Pilgrim runs " + id() + " in batches");
    }
}
