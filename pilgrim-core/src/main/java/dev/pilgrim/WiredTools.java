package dev.pilgrim;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.Finding;
import dev.pilgrim.api.Findings;
import dev.pilgrim.internal.run.command.Fingerprint;
import dev.pilgrim.internal.run.database.ScriptLoader;
import dev.pilgrim.internal.run.settings.Configuration;
import dev.pilgrim.internal.run.settings.ToolCall;
import dev.pilgrim.internal.tools.authoring.Converter;
import dev.pilgrim.internal.tools.authoring.NewScript;
import dev.pilgrim.internal.tools.authoring.Squasher;
import dev.pilgrim.internal.tools.dump.Diagram;
import dev.pilgrim.internal.tools.dump.SchemaFile;
import dev.pilgrim.internal.tools.generate.EntityCheck;
import dev.pilgrim.internal.tools.generate.Generator;
import dev.pilgrim.internal.tools.lint.Linter;
import dev.pilgrim.internal.tools.liquibase.ChangelogConverter;
import dev.pilgrim.internal.tools.replay.DriftCheck;
import dev.pilgrim.internal.tools.replay.Rehearsal;
import dev.pilgrim.internal.tools.replay.SandboxPrecheck;
import dev.pilgrim.internal.tools.replay.TestDatabaseCheck;
import dev.pilgrim.tools.Tools;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Joins each tool to its implementation. */
record WiredTools(Configuration configuration) implements Tools, TestDatabaseCheck {
    /** Returns the supertype, so that verifying the caller does not load this class. */
    static Tools of(Configuration configuration) {
        return new WiredTools(configuration);
    }

    private String vendor() {
        return new ScriptLoader(configuration, null).vendor();
    }

    @Override
    public Findings lint() {
        return Linter.lint(configuration, null);
    }

    @Override
    public Findings lintSince(String script) {
        return Linter.lint(configuration, requireNonNull(script));
    }

    @Override
    public Findings rehearse() {
        return ToolCall.run(configuration, Rehearsal::rehearse);
    }

    @Override
    public Findings drift() {
        return ToolCall.run(configuration, DriftCheck::check);
    }

    @Override
    public void dump(Path file) {
        ToolCall.run(configuration, call -> {
            SchemaFile.dump(call, file);
            return file;
        });
    }

    @Override
    public void load(Path file) {
        SchemaFile.load(configuration, file);
    }

    @Override
    public String diagram() {
        return Diagram.of(configuration);
    }

    @Override
    public Map<String, String> convert() {
        return Converter.convert(configuration.sources(), vendor(), null);
    }

    @Override
    public Map<String, String> convertInto(Path directory) {
        return Converter.convert(configuration.sources(), vendor(), requireNonNull(directory));
    }

    @Override
    public Map<String, String> convertChangelog(String changelog, Path directory, Consumer<Finding> notes) {
        return ToolCall.run(configuration, call -> ChangelogConverter.convert(call, changelog, directory, notes));
    }

    @Override
    public Path squash(String script) {
        return ToolCall.run(configuration, call -> Squasher.squash(call, requireNonNull(script)));
    }

    @Override
    public Path newScript(String name) {
        return NewScript.empty(configuration.sources(), vendor(), name);
    }

    @Override
    public Path newJavaMigration(String className, Path sourceFolder) {
        return NewScript.java(configuration.sources(), vendor(), sourceFolder, className);
    }

    @Override
    public List<Path> generate(
            String name,
            Map<String, String> answers,
            Function<String, @Nullable String> user,
            Consumer<Finding> notes) {
        return ToolCall.run(configuration, call -> Generator.generate(call, name, answers, user, notes));
    }

    @Override
    public Findings checkEntities() {
        return ToolCall.run(configuration, EntityCheck::check);
    }

    @Override
    public String fingerprint() {
        return Fingerprint.of(configuration);
    }

    @Override
    public void requireConfinedTo(String database, boolean guardsServer) {
        SandboxPrecheck.refuse(configuration, database, guardsServer);
    }
}
