package dev.pilgrim.internal.dialect.common.alter;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What keeps the writes of the previous release valid. All names are SQL.
 *
 * @param fill the value that the column gets in place of NULL; or "" if it is kept equal to its former self
 * @param others the columns that the fill reads, or else the former one
 * @param sources how many of those it follows
 */
public record SyncTrigger(String name, String table, String column, String fill, List<String> others, int sources) {
    /** The first of the others are its sources: only the previous release writes them, and the column follows each change. */
    public List<String> followed() {
        return others.subList(0, sources);
    }

    public boolean isForRename() {
        return fill.isEmpty();
    }

    public String former() {
        return others.get(0);
    }

    /** Under this name the fill finds the new row. */
    public String bareTable() {
        return bare(table);
    }

    /** Without its schema. */
    public static String bare(String name) {
        return name.substring(schemaOf(name).length());
    }

    /** With its dot, or "". */
    public static String schemaOf(String name) {
        Matcher schema = Pattern.compile("(\"[^\"]*\"|`[^`]*`|[^\"`.]+)\\.").matcher(name);
        return schema.lookingAt() ? schema.group() : "";
    }
}
