package dev.pilgrim;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.Findings;
import dev.pilgrim.internal.catalog.Converter;
import dev.pilgrim.internal.catalog.NewScript;
import dev.pilgrim.internal.review.Diagram;
import dev.pilgrim.internal.review.Drift;
import dev.pilgrim.internal.review.Linter;
import dev.pilgrim.internal.review.Rehearsal;
import dev.pilgrim.internal.review.SchemaFile;
import dev.pilgrim.internal.review.Squasher;
import dev.pilgrim.internal.run.Inspection;
import dev.pilgrim.internal.run.Setup;
import dev.pilgrim.tools.Tools;
import java.nio.file.Path;
import java.util.Map;

/** Joins each tool to its implementation. */
record WiredTools(Setup setup) implements Tools {
    /** Returns the supertype, so that verifying the caller does not load this class. */
    static Tools of(Setup setup) {
        return new WiredTools(setup);
    }

    private String vendor() {
        return new Inspection(setup, null).vendor();
    }

    @Override
    public Findings lint() {
        return Linter.lint(setup, null);
    }

    @Override
    public Findings lintSince(String script) {
        return Linter.lint(setup, requireNonNull(script));
    }

    @Override
    public Findings rehearse() {
        return Rehearsal.rehearse(setup);
    }

    @Override
    public Findings drift() {
        return Drift.check(setup);
    }

    @Override
    public void dump(Path file) {
        SchemaFile.dump(setup, file);
    }

    @Override
    public void load(Path file) {
        SchemaFile.load(setup, file);
    }

    @Override
    public String diagram() {
        return Diagram.of(setup);
    }

    @Override
    public Map<String, String> convert() {
        return Converter.convert(setup.sources(), vendor(), null);
    }

    @Override
    public Map<String, String> convertInto(Path directory) {
        return Converter.convert(setup.sources(), vendor(), requireNonNull(directory));
    }

    @Override
    public Path squash(String script) {
        return Squasher.squash(setup, requireNonNull(script));
    }

    @Override
    public Path newScript(String name) {
        return NewScript.empty(setup.sources(), vendor(), name);
    }

    @Override
    public Path newJavaMigration(String className, Path sourceFolder) {
        return NewScript.java(setup.sources(), vendor(), sourceFolder, className);
    }
}
