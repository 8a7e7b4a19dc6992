package dev.pilgrim.internal.migration.source;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The identity of a script in another tool's layout. A converted file stores it in its first line.
 *
 * @param mark extra data by which the tool's history identifies the script, such as a checksum, or "";
 *     computed on demand
 * @param converted Pilgrim's checksum of the text at conversion, or "" for an unconverted script
 * @param inTool the tool's view of the script; null if the script is converted, or the tool has no {@link ToolRules}
 */
public record ScriptOrigin(
        String layout,
        String id,
        Supplier<String> mark,
        String converted,
        @Nullable ToolScript inTool) {
    /** The folder of converted scripts. Its date sorts before all scripts written in Pilgrim's own layout. */
    public static final String FOLDER = "2000-01-01";

    public static final String PREFIX = "-- Converted by Pilgrim from ";

    public ScriptOrigin(String layout, String id, Supplier<String> mark, String converted) {
        this(layout, id, mark, converted, null);
    }

    public static ScriptOrigin of(String layout, String id) {
        return new ScriptOrigin(layout, id, () -> "", "");
    }

    /** The origin that a file's first line names, or null. */
    public static @Nullable ScriptOrigin inHeader(String line) {
        int open = line.indexOf(" [");
        int close = line.indexOf("]: ");
        int blank = line.lastIndexOf(' ', close);
        return line.startsWith(PREFIX) && open >= PREFIX.length() && blank > open
                ? new ScriptOrigin(
                        line.substring(PREFIX.length(), open),
                        line.substring(close + 3).strip(),
                        () -> line.substring(open + 2, blank),
                        line.substring(blank + 1, close))
                : null;
    }

    public String header(String checksum) {
        return PREFIX + layout + " [" + mark.get() + " " + checksum + "]: " + id + "\n";
    }
}
