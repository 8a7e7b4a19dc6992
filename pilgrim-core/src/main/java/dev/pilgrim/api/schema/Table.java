package dev.pilgrim.api.schema;

/**
 * The parts of a new table, or the changes to an existing one. A column may hold NULL unless it says otherwise. No drop
 * has an inverse. Not meant to be implemented by users: methods may be added.
 */
public interface Table {
    /** Adds the generated 64-bit primary key {@code id} to a new table. The key's name is {@code <table>_pkey}. */
    void id();

    /** Adds {@code created_at} and {@code updated_at}, which default to the time of the insert. */
    void timestamps();

    /** Adds a column for text of at most this many characters. */
    Column string(String name, int length);

    /** Adds a column for text of any length. */
    Column text(String name);

    /** Adds a column for 32-bit numbers. */
    Column integer(String name);

    /** Adds a column for 64-bit numbers. */
    Column bigint(String name);

    /** Adds a column for exact numbers with this many digits, {@code scale} of them after the point. */
    Column decimal(String name, int precision, int scale);

    /** Adds a column for true and false. */
    Column bool(String name);

    /** Adds a column for dates. */
    Column date(String name);

    /** Adds a column for a date and a time, without a time zone where the database has such a type. */
    Column timestamp(String name);

    /** Adds a column for UUIDs. */
    Column uuid(String name);

    /** Adds a column for bytes. */
    Column binary(String name);

    /** Renames a column. */
    void renameColumn(String from, String to);

    /** Drops a column. */
    void dropColumn(String name);

    /** Adds the primary key. Its columns must be {@link Column#notNull}. */
    void primaryKey(String name, String column, String... moreColumns);

    /** Adds a unique key. */
    void uniqueKey(String name, String column, String... moreColumns);

    /** Adds a foreign key, which must be told what it {@link ForeignKey#references}. */
    ForeignKey foreignKey(String name, String column, String... moreColumns);

    /** Adds an index. */
    void index(String name, String column, String... moreColumns);

    /** Drops the primary key. */
    void dropPrimaryKey(String name);

    /** Drops a unique key. */
    void dropUniqueKey(String name);

    /** Drops a foreign key. */
    void dropForeignKey(String name);

    /** Drops an index. */
    void dropIndex(String name);
}
