package dev.pilgrim.spi;

import java.util.List;
import java.util.Map;

/** Takes the schema that an application's entities need. Names are as they stand in SQL. Pilgrim implements it, and methods may be added. */
public interface EntityDescription {
    /** Returns the database that it is for, as JDBC names the product. */
    String product();

    /** Returns the first number of that database's version. */
    int majorVersion();

    /** Returns the second number of that database's version. */
    int minorVersion();

    /** Takes one statement of the script that would create the schema. All come before the other calls. */
    void statement(String sql);

    /** Takes an entity, and the table that has its rows. */
    void entity(String name, String table, boolean isReadOnly);

    /** Takes a column, and the entity's field whose values it stores, as in {@code Book.place.zip}. */
    void field(String table, String column, String path);

    /** Takes a column whose field cannot read NULL, and the SQL for the value that such a field starts with, or "" if that is not sure. */
    void zero(String table, String column, String value);

    /** Takes a column that holds the position of an enum's constant. */
    void ordinals(String table, String column, List<String> constants);

    /** Takes a column that tells a row's class, and the SQL for the value of each entity. */
    void discriminator(String table, String column, Map<String, String> values);

    /** Takes a column that holds a position in a list. */
    void position(String table, String column);

    /** Takes a column that is numbered from a sequence, or from a table that stands for one. */
    void sequence(String table, String column, String sequence, int increment);
}
