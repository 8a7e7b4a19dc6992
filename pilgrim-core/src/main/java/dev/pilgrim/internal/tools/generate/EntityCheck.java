package dev.pilgrim.internal.tools.generate;

import dev.pilgrim.api.Finding;
import dev.pilgrim.api.Findings;
import dev.pilgrim.internal.dialect.common.alter.AlterStep;
import dev.pilgrim.internal.run.settings.Configuration;
import dev.pilgrim.internal.sql.text.Excerpt;
import dev.pilgrim.internal.tools.findings.ToolFailure;
import dev.pilgrim.internal.tools.findings.ToolFinding;
import dev.pilgrim.internal.tools.findings.ToolFindings;
import dev.pilgrim.internal.tools.generate.changes.ChangePlanner;
import dev.pilgrim.internal.tools.generate.changes.DeferredDropPlanner;
import dev.pilgrim.internal.tools.generate.changes.DiffContext;
import dev.pilgrim.internal.tools.generate.changes.PromptSession;
import dev.pilgrim.internal.tools.generate.facts.Fact;
import dev.pilgrim.internal.tools.generate.facts.FactKind;
import dev.pilgrim.internal.tools.generate.facts.SnapshotFile;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Finds each change to the entities that no script covers yet. It plans as the generator does, but writes nothing. */
public final class EntityCheck {
    private static final String GENERATE = "Run Pilgrim's goal or task generate, and commit what it writes.";

    private EntityCheck() {}

    public static Findings check(Configuration configuration) {
        try (GenerationSession bench = GenerationSession.open(configuration)) {
            return new ToolFindings(check(bench));
        } catch (SQLException e) {
            throw ToolFailure.failure(configuration, "The check of the entities", e);
        }
    }

    private static List<Finding> check(GenerationSession bench) throws SQLException {
        // Answers "no rename" to all questions, so a rename shows as a missing table or column. Without a snapshot no
        // difference has been accepted yet, so all are reported.
        PromptSession prompts = new PromptSession(Map.of("no-rename", "all", "fix", bench.isFirstUse() ? "all" : ""));
        DiffContext diff = bench.diff(prompts);
        new DeferredDropPlanner(diff).forgetWhatIsOver();
        Map<String, Finding> errors = new LinkedHashMap<>();
        ChangePlanner.plan(diff).forEach((fact, reason) -> {
            boolean comesWithOwner =
                    !fact.columns().isEmpty() && diff.isOfSomethingNew(Fact.of(FactKind.TABLE, fact.owner(), ""));
            if (!comesWithOwner) {
                errors.putIfAbsent(fact.label(), ToolFinding.error("no-script", fact.label(), reason, GENERATE));
            }
        });
        for (Finding found : prompts.findings()) {
            boolean isDecision = List.of("held-back", "removed-value", "stays-wider", "in-use-again")
                    .contains(found.rule());
            if (found.isError() || isDecision || found.rule().equals("schema-too-narrow")) {
                errors.putIfAbsent(
                        found.subject(),
                        ToolFinding.error(
                                found.isError() ? found.rule() : "no-script",
                                found.subject(),
                                found.reason(),
                                GENERATE));
            }
        }
        List<AlterStep> steps = diff.sql.take();
        List<Finding> findings = new ArrayList<>(errors.values());
        if (findings.isEmpty()) {
            steps.forEach(step -> findings.add(ToolFinding.error(
                    "no-script", "schema", "it lacks `" + Excerpt.line(step.up().get(0), 200) + "`", GENERATE)));
        }
        if (findings.isEmpty() && !bench.isCurrent(bench.nextSnapshot(diff))) {
            findings.add(ToolFinding.warning(
                    "snapshot-behind",
                    SnapshotFile.NAME,
                    "the schema fits the entities, but "
                            + (bench.isFirstUse() ? "there is no snapshot" : "the snapshot is older than they are")
                            + ", so a later rename or a reordered enum may go unseen",
                    GENERATE));
        }
        findings.addAll(bench.unseen);
        return findings;
    }
}
