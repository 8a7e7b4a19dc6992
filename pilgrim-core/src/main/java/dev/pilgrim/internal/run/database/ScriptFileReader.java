package dev.pilgrim.internal.run.database;

import dev.pilgrim.internal.migration.MigrationSet;
import dev.pilgrim.internal.migration.script.QuickHasher;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.script.ScriptHeader;
import dev.pilgrim.internal.migration.source.ScriptOrigin;
import dev.pilgrim.internal.migration.source.ScriptRole;
import dev.pilgrim.internal.migration.source.Sources;
import dev.pilgrim.internal.migration.source.ToolRules;
import dev.pilgrim.internal.plan.status.ScriptFile;
import dev.pilgrim.internal.plan.status.StatusCalculator;
import dev.pilgrim.internal.sql.Splitter;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads from a script's file what {@link StatusCalculator} needs to know about the script. */
public final class ScriptFileReader implements ScriptFile {
    private final Script script;
    private final Splitter.Lexers lexers;
    private final QuickHasher hasher;

    private ScriptFileReader(Script script, Splitter.Lexers lexers, QuickHasher hasher) {
        this.script = script;
        this.lexers = lexers;
        this.hasher = hasher;
    }

    public static StatusCalculator statesOf(MigrationSet catalog, Sources sources, Splitter.Lexers lexers) {
        QuickHasher hasher = new QuickHasher();
        List<ScriptFile> files = new ArrayList<>(catalog.scripts().size());
        for (Script script : catalog.scripts()) {
            files.add(new ScriptFileReader(script, lexers, hasher));
        }
        return new StatusCalculator(
                files,
                catalog.isFixed() ? null : sources.env(),
                sources.javaMigrations() != null,
                catalog.isFixed() ? ToolRules.PILGRIMS : sources.rules());
    }

    @Override
    public String id() {
        return script.id();
    }

    @Override
    public ScriptRole role() {
        return script.role();
    }

    @Override
    public String checksum() {
        script.hashQuickly(hasher);
        return script.checksum();
    }

    @Override
    public ScriptHeader header() {
        return script.header();
    }

    @Override
    public @Nullable ScriptOrigin origin() {
        return script.origin();
    }

    @Override
    public String formerChecksum() {
        return script.formerChecksum();
    }

    @Override
    public @Nullable String ignoredBecause() {
        return script.outline(lexers).ignoredBecause();
    }
}
