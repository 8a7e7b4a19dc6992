package dev.pilgrim.internal.tools.replay;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.Direction;
import dev.pilgrim.api.Finding;
import dev.pilgrim.api.Findings;
import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.ScriptFailedException;
import dev.pilgrim.api.ScriptState;
import dev.pilgrim.api.Verdict;
import dev.pilgrim.internal.migration.MigrationSet;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.source.ScriptRole;
import dev.pilgrim.internal.plan.Goal;
import dev.pilgrim.internal.plan.status.MigrationStatus;
import dev.pilgrim.internal.plan.status.ProblemReport;
import dev.pilgrim.internal.plan.status.StatusEntry;
import dev.pilgrim.internal.run.database.ScriptLoader;
import dev.pilgrim.internal.run.settings.Configuration;
import dev.pilgrim.internal.schema.Difference;
import dev.pilgrim.internal.schema.SchemaModel;
import dev.pilgrim.internal.tools.findings.ToolFailure;
import dev.pilgrim.internal.tools.findings.ToolFinding;
import dev.pilgrim.internal.tools.findings.ToolFindings;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** Runs every script up, down and up again on a scratch database, and compares the schema after each step. */
public final class Rehearsal {
    private static final String FIX = "Fix the DOWN section, or mark it irreversible.";

    private final ScratchDatabase scratch;
    private final List<Finding> findings = new ArrayList<>();

    private Rehearsal(ScratchDatabase scratch) {
        this.scratch = scratch;
    }

    public static Findings rehearse(Configuration configuration) {
        MigrationSet catalog = new ScriptLoader(configuration, null).catalog().requireScripts(configuration.sources());
        try (ScratchDatabase scratch = ScratchDatabase.open(
                configuration,
                catalog,
                List.of(Direction.UP, Direction.DOWN, Direction.UP),
                ScratchServer.defaultsOf(configuration))) {
            Rehearsal rehearsal = new Rehearsal(scratch);
            rehearsal.rehearse(catalog);
            return new ToolFindings(List.copyOf(rehearsal.findings));
        } catch (SQLException e) {
            throw ToolFailure.failure(configuration, "The rehearsal", e);
        }
    }

    /**
     * Applies one pending script and rehearses it. If there is a finding, the state of the scratch database is unknown.
     */
    static List<Finding> ofOne(ScratchDatabase scratch, Script script) throws SQLException {
        Rehearsal rehearsal = new Rehearsal(scratch);
        SchemaModel before = scratch.model();
        scratch.run(Goal.upOnly(List.of(script.id())));
        rehearsal.comesBack(script, before, scratch.model());
        return rehearsal.findings;
    }

    private void rehearse(MigrationSet catalog) throws SQLException {
        SchemaModel before = scratch.model();
        findings.addAll(DifferenceReporter.gapsOf(before));
        new ProblemReport().blocked(scratch.status()).throwIfAny();
        for (StatusEntry entry : scratch.status().entries(ScriptState.PENDING)) {
            Script script = requireNonNull(catalog.find(entry.script()));
            try {
                scratch.run(Goal.upOnly(List.of(script.id())));
            } catch (PilgrimException e) {
                add(script, "up-fails", e, "Fix it. The scripts after it were not rehearsed.");
                return;
            }
            SchemaModel after = scratch.model();
            if (entry.role() == ScriptRole.VERSIONED && !comesBack(script, before, after)) {
                scratch.startOver();
                scratch.run(Goal.up(script.id()));
            }
            before = after;
        }
        revertUnderRepeatables(catalog);
    }

    /**
     * Rolls the scripts back while the repeatable scripts' objects exist, as a real {@code down} would. A failure is an
     * error only for the newest script, since {@code down} without arguments reverts that script.
     */
    private void revertUnderRepeatables(MigrationSet catalog) {
        MigrationStatus status = scratch.status();
        if (status.repeatables().rows().isEmpty() || findings.stream().anyMatch(Finding::isError)) {
            return;
        }
        for (int i = status.recorded().size() - 1; i >= 0; i--) {
            Script script = requireNonNull(catalog.find(status.recorded().get(i).script()));
            try {
                if (scratch.isIrreversible(script)) {
                    return;
                }
                scratch.run(Goal.down(1, Goal.Scope.SCRATCH));
            } catch (ScriptFailedException e) {
                findings.add(new ToolFinding(
                        "down-blocked-by-repeatable",
                        i == status.recorded().size() - 1,
                        script.id(),
                        script.file(),
                        e.line(),
                        "once the repeatable scripts have run: " + e.problem(),
                        "Have the DOWN section first drop what depends on it, with IF EXISTS."));
                return;
            }
        }
    }

    /**
     * Runs the script down and up again. Returns whether the scratch database is then as the script's first run left
     * it.
     */
    private boolean comesBack(Script script, SchemaModel before, SchemaModel after) throws SQLException {
        if (scratch.isIrreversible(script)) {
            return true;
        }
        try {
            scratch.run(Goal.down(1, Goal.Scope.SCRATCH));
        } catch (PilgrimException e) {
            add(script, "down-fails", e, FIX);
            return scratch.status().verdict() != Verdict.FAILED;
        }
        if (differs(
                script,
                "down-leaves-difference",
                "after its DOWN, the schema is not as it was before its UP:",
                before)) {
            return false;
        }
        try {
            scratch.run(Goal.upOnly(List.of(script.id())));
        } catch (PilgrimException e) {
            add(script, "second-up-fails", e, "Make the DOWN section undo the script's data too.");
            return false;
        }
        return !differs(script, "second-up-differs", "its second run gives another schema than its first:", after);
    }

    private boolean differs(Script script, String rule, String heading, SchemaModel expected) throws SQLException {
        List<Difference> differences = DifferenceReporter.betweenRuns(expected, scratch.model(), scratch.scripts());
        if (!differences.isEmpty()) {
            String lines = differences.stream()
                    .map(difference -> "\n" + difference.object() + " "
                            + DifferenceReporter.describe(difference, scratch.secrets()))
                    .collect(Collectors.joining());
            findings.add(new ToolFinding(rule, true, script.id(), script.file(), 0, heading + lines, FIX));
        }
        return !differences.isEmpty();
    }

    private void add(Script script, String rule, PilgrimException failure, String advice) {
        if (failure instanceof LeavesScratchException) {
            throw failure;
        }
        findings.add(new ToolFinding(
                rule,
                true,
                script.id(),
                script.file(),
                failure instanceof ScriptFailedException failed ? failed.line() : 0,
                failure.problem(),
                advice));
    }
}
