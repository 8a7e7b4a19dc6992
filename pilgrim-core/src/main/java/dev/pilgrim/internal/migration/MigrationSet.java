package dev.pilgrim.internal.migration;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;

import dev.pilgrim.internal.migration.builder.SchemaSyntax;
import dev.pilgrim.internal.migration.script.JavaMigrationText;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.source.ScriptOrigin;
import dev.pilgrim.internal.migration.source.ScriptRole;
import dev.pilgrim.internal.migration.source.Sources;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** All scripts of the locations, in order. A file in Pilgrim's layout is read only when its content is needed. */
public final class MigrationSet {
    private static final long MAX_REMEMBERED_BYTES = 16 << 20;

    private final Map<String, Script> scripts = new LinkedHashMap<>();
    private final List<Script> callbacks = new ArrayList<>();
    private final List<JavaMigrationText> javaMigrations = new ArrayList<>();
    private final List<String> passedOver;

    private final List<Object> javaCallbacks;
    private boolean fixed;

    public MigrationSet(List<Script> ordered) {
        this(ordered, List.of(), List.of());
    }

    MigrationSet(List<Script> ordered, List<String> passedOver, List<Object> javaCallbacks) {
        this.javaCallbacks = javaCallbacks;
        this.passedOver = passedOver;
        for (Script script : ordered) {
            if (script.role() == ScriptRole.BEFORE_RUN || script.role() == ScriptRole.AFTER_RUN) {
                callbacks.add(script);
            } else {
                scripts.put(script.id(), script);
                if (script.javaMigration() != null) {
                    javaMigrations.add(script.javaMigration());
                }
            }
        }
    }

    public static MigrationSet load(Sources sources, String vendor) {
        return new MigrationScanner(sources, vendor).find();
    }

    /** Returns a copy with the given scripts inserted after the last versioned script. */
    public MigrationSet with(List<Script> further) {
        List<Script> all = new ArrayList<>(scripts.values());
        int end = all.size();
        while (end > 0 && all.get(end - 1).role() != ScriptRole.VERSIONED) {
            end--;
        }
        all.addAll(end, further);
        all.addAll(callbacks);
        return new MigrationSet(all, passedOver, javaCallbacks);
    }

    /** Caches small files in memory when they are first read, for work that runs the scripts many times. */
    public MigrationSet remembering() {
        AtomicLong budget = new AtomicLong(MAX_REMEMBERED_BYTES);
        for (Script script : scripts.values()) {
            script.remember(budget);
        }
        return this;
    }

    /** Makes all scripts of this set run in the given order, whatever their options say. */
    public MigrationSet fixed() {
        fixed = true;
        return this;
    }

    public boolean isFixed() {
        return fixed;
    }

    public boolean hasJavaMigrations() {
        return !javaMigrations.isEmpty();
    }

    /** Sets the SQL syntax that the schema builder migrations are written in. */
    public MigrationSet writtenIn(@Nullable SchemaSyntax syntax) {
        for (JavaMigrationText javaMigration : javaMigrations) {
            javaMigration.writeIn(syntax);
        }
        return this;
    }

    public MigrationSet requireScripts(Sources sources) {
        if (scripts.isEmpty()) {
            throw NOTHING_CHANGED.failure(
                    "No script was found in " + sources.locations() + ".", "Check the `directory` setting.");
        }
        return this;
    }

    public Set<String> ids() {
        return scripts.keySet();
    }

    public Collection<Script> scripts() {
        return scripts.values();
    }

    /** Returns a message for each file that looks like a script but is skipped. */
    public List<String> passedOver() {
        return passedOver;
    }

    /**
     * Returns the layout that the scripts are in or were converted from. The first script decides, since converted
     * scripts sort first.
     */
    public String formerLayout(Sources sources) {
        ScriptOrigin origin =
                scripts.isEmpty() ? null : scripts.values().iterator().next().origin();
        return origin == null ? sources.layout() : origin.layout();
    }

    public List<Script> callbacks() {
        return callbacks;
    }

    public List<Object> javaCallbacks() {
        return javaCallbacks;
    }

    public boolean hasCallbacks() {
        return !callbacks.isEmpty() || !javaCallbacks.isEmpty();
    }

    public @Nullable Script find(String id) {
        return scripts.get(id);
    }

    public boolean hasScriptThatRunsAlways() {
        for (Script script : scripts.values()) {
            if (script.role() == ScriptRole.REPEATABLE
                    && script.header().placement().always()) {
                return true;
            }
        }
        return false;
    }
}
