package dev.pilgrim.internal.migration.layout;

import dev.pilgrim.internal.migration.files.FoundFile;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** How another tool keeps its scripts and its history. */
public interface Layout {
    /** The tool's default name for its table. */
    String historyTable();

    /** All tables that the tool keeps for itself. */
    default List<String> tables() {
        return List.of(historyTable());
    }

    /** A regular expression that is found in a file's name, a line end and its first text, if it is the tool's. */
    String signature();

    /** Where the tool looks by default, beside Pilgrim's default location; null if that is the same. */
    default @Nullable String defaultFolder() {
        return null;
    }

    /** Turns the files into scripts, in the tool's order. A misnamed one is added to {@code problems}. */
    List<TranslatedScript> read(List<FoundFile> files, Charset encoding, List<String> problems);

    /** Says what the tool's table holds. Columns are in lower case. */
    List<ExternalEntry> entries(List<Map<String, String>> rows, List<ScriptOrigin> scripts);

    /** The command that makes its table, if scripts are known to expect that; otherwise "". */
    default String emptyTable() {
        return "";
    }

    /** The placeholders that the tool has built in, from what a script can be told about its connection. */
    default Map<String, String> placeholders(ScriptOrigin script, Map<String, String> facts) {
        return Map.of();
    }

    /** Whether the tool passes over this file, although it has the ending of a script. */
    default boolean passesOver(FoundFile file) {
        return false;
    }

    /** False if its table holds only the latest version. */
    default boolean listsEachScript() {
        return true;
    }

    default boolean readsSubfolders() {
        return false;
    }

    /** The columns by which its table is known. */
    List<String> columns();
}
