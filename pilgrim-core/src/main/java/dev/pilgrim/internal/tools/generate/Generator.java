package dev.pilgrim.internal.tools.generate;

import static dev.pilgrim.internal.message.Effect.NOTHING_WRITTEN;

import dev.pilgrim.api.Finding;
import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.internal.message.Effect;
import dev.pilgrim.internal.message.Phrase;
import dev.pilgrim.internal.run.settings.Configuration;
import dev.pilgrim.internal.sql.text.Excerpt;
import dev.pilgrim.internal.tools.authoring.NewScript;
import dev.pilgrim.internal.tools.findings.ToolFailure;
import dev.pilgrim.internal.tools.generate.changes.Answer;
import dev.pilgrim.internal.tools.generate.changes.ChangePlanner;
import dev.pilgrim.internal.tools.generate.changes.DeferredDropPlanner;
import dev.pilgrim.internal.tools.generate.changes.DiffContext;
import dev.pilgrim.internal.tools.generate.changes.PromptSession;
import dev.pilgrim.internal.tools.generate.changes.RenameDetector;
import dev.pilgrim.internal.tools.generate.facts.Fact;
import dev.pilgrim.internal.tools.generate.facts.FactKind;
import dev.pilgrim.internal.tools.generate.facts.SnapshotFile;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Generates the next migration from the entities, in rounds. Each round is planned on the schema that the previous
 * round left on the scratch database.
 */
public final class Generator {
    private final Configuration configuration;
    private final GenerationSession bench;
    private final PromptSession prompts;
    private final DraftVerifier proof;
    private DiffContext diff;

    private Generator(Configuration configuration, GenerationSession bench, PromptSession prompts) throws SQLException {
        this.configuration = configuration;
        this.bench = bench;
        this.prompts = prompts;
        this.proof = new DraftVerifier(configuration, bench.catalog, bench.trial, prompts);
        this.diff = bench.diff(prompts);
    }

    public static List<Path> generate(
            Configuration configuration,
            String name,
            Map<String, String> answers,
            Function<String, @Nullable String> user,
            Consumer<Finding> notes) {
        String cleaned = name.isBlank() ? "" : NewScript.cleaned(name);
        PromptSession prompts = new PromptSession(answers, user);
        try (GenerationSession bench = GenerationSession.open(configuration)) {
            List<Path> files = new Generator(configuration, bench, prompts).generate(cleaned);
            bench.unseen.forEach(notes);
            prompts.findings().forEach(notes);
            return files;
        } catch (SQLException e) {
            throw ToolFailure.failure(configuration, "The generation", e);
        }
    }

    private List<Path> generate(String name) throws SQLException {
        new DeferredDropPlanner(diff).forgetWhatIsOver();
        new DeferredDropPlanner(diff).plan(label -> prompts.says(Answer.DROP, label));
        finishRound();
        new RenameDetector(diff).inPlace();
        finishRound();
        noteReadOnlyTables(ChangePlanner.plan(diff).keySet());
        finishRound();
        for (Fact early : new DeferredDropPlanner(diff).plan(label -> prompts.answer(Answer.DROP, label) != null)) {
            prompts.forget("held-back", early.label());
            prompts.note(
                    "stops-previous-release",
                    early.label(),
                    "it is dropped at once, and the previous release still has it",
                    "Stop that release first.");
        }
        prompts.refuseUnused();
        finishRound();
        SnapshotFile next = bench.nextSnapshot(diff);
        requireFit(next);
        if (name.isEmpty() && !proof.isEmpty()) {
            throw NOTHING_WRITTEN.wrongSetting(
                    "The migration needs a name.",
                    Phrase.of("Write it as in ", Phrase.command("generate", "AddIsbn"), "."));
        }
        if (!proof.isEmpty()
                && !configuration.sources().rules().writtenTable().isEmpty()
                && bench.catalog.ids().stream().noneMatch(id -> id.contains("/"))) {
            prompts.note(
                    "way-back",
                    "Flyway",
                    "it cannot see a script in a date folder, so it can no longer build this schema",
                    "To keep that way open, move each UP into a file that is named as Flyway does.");
        }
        return write(name, next);
    }

    private void finishRound() throws SQLException {
        prompts.throwIfRefused();
        List<DraftScript> drafts = DraftScript.of(diff.sql);
        for (DraftScript draft : drafts) {
            proof.prove(draft);
        }
        diff = drafts.isEmpty() ? diff : bench.diff(prompts);
    }

    private void noteReadOnlyTables(Set<Fact> due) {
        due.stream()
                .filter(fact -> fact.kind() == FactKind.TABLE && bench.isReadOnly(fact.owner()))
                .forEach(table -> prompts.note(
                        "maybe-view",
                        table.label(),
                        "its entity is immutable, and it is created as a table",
                        "If it is meant to be a view, create that in place of the table."));
    }

    /** Fails unless the next generation would find nothing left to do. */
    private void requireFit(SnapshotFile next) throws SQLException {
        PromptSession silent = new PromptSession(Map.of());
        DiffContext after = bench.situationAfter(next, silent);
        List<String> left = new ArrayList<>();
        ChangePlanner.plan(after).forEach((fact, reason) -> left.add(fact.label() + ": " + reason));
        silent.findings().stream()
                .filter(Finding::isError)
                .forEach(open -> left.add(open.subject() + ": " + open.reason()));
        after.sql.take().forEach(step -> left.add(Excerpt.line(step.up().get(0), 200)));
        if (!left.isEmpty()) {
            throw Effect.NOTHING_WRITTEN.failure(
                    "The generated scripts leave this undone:\n  - " + String.join("\n  - ", left),
                    "Write that change in a script of your own, and generate again.");
        }
    }

    /**
     * Writes the scripts and then the snapshot. If the snapshot is never written, the next generation still sees what
     * the scripts have done.
     */
    private List<Path> write(String name, SnapshotFile next) {
        List<Path> files = new ArrayList<>();
        try {
            proof.scripts(name)
                    .forEach((id, text) -> files.add(NewScript.create(
                            bench.tree.folder().resolve(id),
                            configuration.sources().encoding(),
                            out -> out.write(text))));
            Path snapshot = next.write(bench.tree.folder());
            return Stream.concat(files.stream(), Stream.ofNullable(snapshot)).toList();
        } catch (IOException | PilgrimException e) {
            files.forEach(file -> file.toFile().delete());
            throw new PilgrimException(
                    "Cannot write into " + bench.tree.folder() + ": " + e.getMessage(),
                    "Check the folder and its permissions.",
                    e);
        }
    }
}
