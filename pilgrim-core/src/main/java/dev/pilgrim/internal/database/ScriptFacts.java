package dev.pilgrim.internal.database;

import dev.pilgrim.internal.catalog.Catalog;
import dev.pilgrim.internal.files.Sources;
import dev.pilgrim.internal.flyway.FlywaySettings;
import dev.pilgrim.internal.layout.Origin;
import dev.pilgrim.internal.layout.Role;
import dev.pilgrim.internal.script.Header;
import dev.pilgrim.internal.script.QuickHasher;
import dev.pilgrim.internal.script.Script;
import dev.pilgrim.internal.sql.Splitter;
import dev.pilgrim.internal.status.ScriptFile;
import dev.pilgrim.internal.status.States;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Answers the status' questions about a script from its file. */
public final class ScriptFacts implements ScriptFile {
    private final Script script;
    private final Splitter.Lexers lexers;
    private final QuickHasher hasher;

    private ScriptFacts(Script script, Splitter.Lexers lexers, QuickHasher hasher) {
        this.script = script;
        this.lexers = lexers;
        this.hasher = hasher;
    }

    public static States statesOf(Catalog catalog, Sources sources, Splitter.Lexers lexers) {
        QuickHasher hasher = new QuickHasher();
        List<ScriptFile> files = new ArrayList<>(catalog.scripts().size());
        for (Script script : catalog.scripts()) {
            files.add(new ScriptFacts(script, lexers, hasher));
        }
        return new States(
                files,
                catalog.isFixed() ? null : sources.env(),
                sources.javaMigrations() != null,
                catalog.isFixed() ? FlywaySettings.NONE : sources.flyway());
    }

    @Override
    public String id() {
        return script.id();
    }

    @Override
    public Role role() {
        return script.role();
    }

    @Override
    public String checksum() {
        script.hashQuickly(hasher);
        return script.checksum();
    }

    @Override
    public Header header() {
        return script.header();
    }

    @Override
    public @Nullable Origin origin() {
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
