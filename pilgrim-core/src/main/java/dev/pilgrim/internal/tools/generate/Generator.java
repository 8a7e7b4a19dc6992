package dev.pilgrim.internal.tools.generate;

import static dev.pilgrim.internal.message.Effect.NOTHING_WRITTEN;

import dev.pilgrim.api.Finding;
import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.internal.message.Phrase;
import dev.pilgrim.internal.run.settings.Configuration;
import dev.pilgrim.internal.sql.text.Excerpt;
import dev.pilgrim.internal.tools.authoring.NewScript;
import dev.pilgrim.internal.tools.findings.ToolFailure;
import dev.pilgrim.internal.tools.generate.changes.Answer;
import dev.pilgrim.internal.tools.generate.changes.Changes;
import dev.pilgrim.internal.tools.generate.changes.Dialogue;
import dev.pilgrim.internal.tools.generate.changes.Drops;
import dev.pilgrim.internal.tools.generate.changes.Renames;
import dev.pilgrim.internal.tools.generate.changes.Situation;
import dev.pilgrim.internal.tools.generate.facts.Fact;
import dev.pilgrim.internal.tools.generate.facts.Kind;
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

/** Writes the next migration, in rounds. Each is planned on the schema that the one before has left on the scratch database. */
public final class Generator {
    private final Configuration configuration;
    private final Workbench bench;
    private final Dialogue dialogue;
    private final Proof proof;
    private Situation situation;

    private Generator(Configuration configuration, Workbench bench, Dialogue dialogue) throws SQLException {
        this.configuration = configuration;
        this.bench = bench;
        this.dialogue = dialogue;
        this.proof = new Proof(configuration, bench.catalog, bench.trial, dialogue);
        this.situation = bench.situation(dialogue);
    }

    public static List<Path> generate(
            Configuration configuration,
            String name,
            Map<String, String> answers,
            Function<String, @Nullable String> user,
            Consumer<Finding> notes) {
        String cleaned = name.isBlank() ? "" : NewScript.cleaned(name);
        Dialogue dialogue = new Dialogue(answers, user);
        try (Workbench bench = Workbench.open(configuration)) {
            List<Path> files = new Generator(configuration, bench, dialogue).generate(cleaned);
            bench.unseen.forEach(notes);
            dialogue.findings().forEach(notes);
            return files;
        } catch (SQLException e) {
            throw ToolFailure.failure(configuration, "The generation", e);
        }
    }

    private List<Path> generate(String name) throws SQLException {
        new Drops(situation).forgetWhatIsOver();
        new Drops(situation).plan(label -> dialogue.says(Answer.DROP, label));
        finishRound();
        new Renames(situation).inPlace();
        finishRound();
        noteReadOnlyTables(Changes.plan(situation).keySet());
        finishRound();
        for (Fact early : new Drops(situation).plan(label -> dialogue.answer(Answer.DROP, label) != null)) {
            dialogue.forget("held-back", early.label());
            dialogue.note(
                    "stops-previous-release",
                    early.label(),
                    "it is dropped at once, and the previous release still has it",
                    "Stop that release first.");
        }
        dialogue.refuseUnused();
        finishRound();
        SnapshotFile next = bench.nextSnapshot(situation);
        requireFit(next);
        if (name.isEmpty() && !proof.isEmpty()) {
            throw NOTHING_WRITTEN.wrongSetting(
                    "The migration needs a name.",
                    Phrase.of("Write it as in ", Phrase.command("generate", "AddIsbn"), "."));
        }
        if (!proof.isEmpty()
                && configuration.sources().areFlyways()
                && bench.catalog.ids().stream().noneMatch(id -> id.contains("/"))) {
            dialogue.note(
                    "way-back",
                    "Flyway",
                    "it cannot see a script in a date folder, so it can no longer build this schema",
                    "To keep that way open, move each UP into a file that is named as Flyway does.");
        }
        return write(name, next);
    }

    private void finishRound() throws SQLException {
        dialogue.throwIfRefused();
        List<Draft> drafts = Draft.of(situation.sql);
        for (Draft draft : drafts) {
            proof.prove(draft);
        }
        situation = drafts.isEmpty() ? situation : bench.situation(dialogue);
    }

    private void noteReadOnlyTables(Set<Fact> due) {
        due.stream()
                .filter(fact -> fact.kind() == Kind.TABLE && bench.isReadOnly(fact.owner()))
                .forEach(table -> dialogue.note(
                        "maybe-view",
                        table.label(),
                        "its entity is immutable, and it is created as a table",
                        "If it is meant to be a view, create that in place of the table."));
    }

    /** The next run has to find nothing to do. */
    private void requireFit(SnapshotFile next) throws SQLException {
        Dialogue silent = new Dialogue(Map.of());
        Situation after = bench.situationAfter(next, silent);
        List<String> left = new ArrayList<>();
        Changes.plan(after).forEach((fact, reason) -> left.add(fact.label() + ": " + reason));
        silent.findings().stream()
                .filter(Finding::isError)
                .forEach(open -> left.add(open.subject() + ": " + open.reason()));
        after.sql.take().forEach(step -> left.add(Excerpt.line(step.up().get(0), 200)));
        if (!left.isEmpty()) {
            throw new PilgrimException(
                    "Nothing was written, since the generated scripts leave this undone:\n  - "
                            + String.join("\n  - ", left),
                    "Write that change in a script of your own, and generate again.");
        }
    }

    /** The snapshot comes last. Without it, the next run sees what the scripts have done. */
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
