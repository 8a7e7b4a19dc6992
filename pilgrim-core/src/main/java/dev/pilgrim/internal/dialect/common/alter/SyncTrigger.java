package dev.pilgrim.internal.dialect.common.alter;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A trigger that keeps the writes of the application's previous release valid. All names are SQL text.
 *
 * @param fill the value that the column gets in place of NULL; or "" if the column is renamed, and is kept equal to
 *     the old column
 * @param others the columns that {@code fill} reads; or, for a rename, the old column
 * @param sources how many of {@code others}, counted from the start, are source columns; see {@link #followed}
 */
public record SyncTrigger(String name, String table, String column, String fill, List<String> others, int sources) {
    /**
     * Returns the source columns. Only the previous release writes them, and each change to them updates the column.
     */
    public List<String> followed() {
        return others.subList(0, sources);
    }

    public boolean isForRename() {
        return fill.isEmpty();
    }

    public String former() {
        return others.get(0);
    }

    /** Returns the table's name without its schema. The fill expression refers to the new row by this name. */
    public String bareTable() {
        return bare(table);
    }

    /** Returns the name without its schema. */
    public static String bare(String name) {
        return name.substring(schemaOf(name).length());
    }

    /** Returns the schema part of the name, including the dot, or "" if there is none. */
    public static String schemaOf(String name) {
        Matcher schema = Pattern.compile("(\"[^\"]*\"|`[^`]*`|[^\"`.]+)\\.").matcher(name);
        return schema.lookingAt() ? schema.group() : "";
    }
}
