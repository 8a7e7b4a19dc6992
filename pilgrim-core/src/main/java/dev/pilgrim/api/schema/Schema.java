package dev.pilgrim.api.schema;

import java.util.function.Consumer;

/**
 * Takes the changes of a {@link SchemaMigration}, in order. Every name is quoted; one in lower case takes the letter
 * case that the database gives to unquoted names. Not meant to be implemented by users: methods may be added.
 */
public interface Schema {
    /** Creates a table. */
    void createTable(String name, Consumer<Table> definition);

    /** Changes a table. */
    void alterTable(String name, Consumer<Table> changes);

    /** Renames a table. */
    void renameTable(String from, String to);

    /** Drops a table. This has no inverse. */
    void dropTable(String name);

    /**
     * Inserts reference rows, or updates those whose key is there already. This has no inverse, unless the same
     * migration creates the table.
     */
    Rows upsert(String table, String keyColumn, String... moreKeyColumns);
}
