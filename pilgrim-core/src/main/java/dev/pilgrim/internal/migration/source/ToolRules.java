package dev.pilgrim.internal.migration.source;

import dev.pilgrim.api.JavaMigration;
import dev.pilgrim.internal.migration.files.FoundFile;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The rules of the tool whose scripts are read in place, with the project's settings for it. The defaults are Pilgrim's own rules. */
public class ToolRules {
    public static final ToolRules PILGRIMS = new ToolRules();

    /** The Java code that the tool would run. Only the tool's own hooks know the type of the callbacks. */
    public record Code(List<JavaMigration> migrations, List<Object> callbacks) {}

    protected ToolRules() {}

    /** Returns the layout as the settings change it, or null if they change nothing. */
    public @Nullable Layout layout() {
        return null;
    }

    /** Returns the name of the tool's history table if Pilgrim writes that table, and otherwise "". */
    public String writtenTable() {
        return "";
    }

    /** Returns the settings that decide what the scripts do. */
    public Map<String, String> settings() {
        return Map.of();
    }

    /** Returns the rules for a scratch database. */
    public ToolRules onScratch() {
        return this;
    }

    /** Adds the files of a location, and returns whether the location exists. */
    public boolean list(String location, ClassLoader loader, List<FoundFile> files) throws IOException {
        return Locations.list(location, loader, files);
    }

    public boolean hasWildcard(String location) {
        return false;
    }

    /** Whether the tool takes a file of this name, even from a folder of Pilgrim's layout. */
    public boolean takes(String file) {
        return false;
    }

    /** Whether the caller has provided instances of the tool's Java migrations or callbacks. */
    public boolean hasGivenCode() {
        return false;
    }

    /**
     * Finds the tool's Java code, and corrects the files to those that the tool reads as scripts.
     *
     * @param files the files of the locations, by their origin
     */
    public Code scan(Sources sources, String vendor, Map<String, FoundFile> files, List<String> warnings) {
        return new Code(List.of(), List.of());
    }

    /** Returns the place of a Java migration among the tool's scripts, or null if it has none there. */
    public @Nullable ScriptOrigin originOf(JavaMigration migration, String className) {
        return null;
    }

    /** Whether the tool replaces placeholders before a script is split into statements. */
    public boolean replacesBeforeSplitting() {
        return false;
    }

    /** Returns what replaces a script's placeholders before it is split, or null if they stay as they are. */
    public @Nullable TextPlaceholders placeholders(
            String id, @Nullable ToolScript script, Map<String, String> values, Map<String, String> facts) {
        return null;
    }

    /** Returns the advice for a script with a placeholder that has no value, or null if the tool lets that pass. */
    public @Nullable String refusalOfUnsetPlaceholder(String id) {
        return null;
    }

    /** Whether {@link #leftOut} may leave out a script. */
    public boolean leavesOut() {
        return false;
    }

    /** Returns the id of each versioned script that the settings leave out, with the reason. */
    public Map<String, String> leftOut(List<String> versioned, Set<String> recorded) {
        return Map.of();
    }

    /** Whether an applied script without a file is accepted if it follows all the files. */
    public boolean acceptsNewer() {
        return true;
    }

    /** Whether any applied script without a file is accepted. */
    public boolean acceptsMissing() {
        return false;
    }
}
