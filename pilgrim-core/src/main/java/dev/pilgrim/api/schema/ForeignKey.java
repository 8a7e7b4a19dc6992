package dev.pilgrim.api.schema;

/** The other end of a foreign key. Not meant to be implemented by users: methods may be added. */
public interface ForeignKey {
    /** Names the parent table and its columns. */
    ForeignKey references(String table, String column, String... moreColumns);

    /** Deletes a row with its parent. */
    ForeignKey onDeleteCascade();

    /** Empties the key's columns when the parent is deleted. */
    ForeignKey onDeleteSetNull();
}
