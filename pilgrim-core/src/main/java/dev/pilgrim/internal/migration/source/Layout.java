package dev.pilgrim.internal.migration.source;

import dev.pilgrim.internal.migration.files.FoundFile;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Describes how another migration tool stores its scripts and its history. */
public interface Layout {
    /** Returns the tool's default name for its history table. */
    String historyTable();

    /** Returns all tables that the tool creates for its own use. */
    default List<String> tables() {
        return List.of(historyTable());
    }

    /**
     * Returns a regular expression that identifies the tool's files. It is searched in the file name, followed by a
     * newline and the start of the file's text.
     */
    String signature();

    /** Returns the tool's default folder, a sibling of Pilgrim's default location; null if both are the same. */
    default @Nullable String defaultFolder() {
        return null;
    }

    /** Translates the files into scripts, in the tool's order. Reports misnamed files in {@code problems}. */
    List<TranslatedScript> read(List<FoundFile> files, Charset encoding, List<String> problems);

    /** Converts the rows of the tool's history table to entries. Column names are in lower case. */
    List<ExternalEntry> entries(List<Map<String, String>> rows, List<ScriptOrigin> scripts);

    /** Returns the SQL that creates the tool's table if scripts may expect that table to exist; otherwise "". */
    default String emptyTable() {
        return "";
    }

    /** Returns the tool's built-in placeholders. {@code facts} holds connection details such as the default schema. */
    default Map<String, String> placeholders(ScriptOrigin script, Map<String, String> facts) {
        return Map.of();
    }

    /** Whether the tool ignores this file, although the file has a script's extension. */
    default boolean passesOver(FoundFile file) {
        return false;
    }

    /** Whether the history table lists every applied script. False if it holds only the latest version. */
    default boolean listsEachScript() {
        return true;
    }

    default boolean readsSubfolders() {
        return false;
    }

    /** Returns the columns that identify the tool's history table. */
    List<String> columns();

    /** Whether a file of the tool holds only SQL to apply, with no markers and no part that reverts it. */
    default boolean hasPlainFiles() {
        return false;
    }

    /** Whether the tool connects through JDBC, so that scripts rely on what the driver sets. */
    default boolean usesJdbc() {
        return false;
    }

    /** Whether the tool keeps auto-commit off for a whole script, and commits at its end. A ROLLBACK then undoes what came before it. */
    default boolean turnsAutoCommitOff() {
        return false;
    }

    /**
     * Returns the unapplied scripts that this database never gets, because of the tool's baseline scripts.
     *
     * @param isNew whether the database has had no script at all
     */
    default List<ScriptOrigin> superseded(List<ScriptOrigin> applied, List<ScriptOrigin> unapplied, boolean isNew) {
        return List.of();
    }
}
