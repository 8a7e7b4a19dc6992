package dev.pilgrim.internal.review;

import dev.pilgrim.api.Direction;
import dev.pilgrim.api.Finding;
import dev.pilgrim.api.Findings;
import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.ScriptState;
import dev.pilgrim.internal.catalog.Catalog;
import dev.pilgrim.internal.catalog.Outline;
import dev.pilgrim.internal.catalog.Script;
import dev.pilgrim.internal.catalog.Section;
import dev.pilgrim.internal.catalog.SectionReader;
import dev.pilgrim.internal.catalog.Ties;
import dev.pilgrim.internal.dialect.Dialect;
import dev.pilgrim.internal.lint.CommonRules;
import dev.pilgrim.internal.lint.LintContext;
import dev.pilgrim.internal.lint.Rule;
import dev.pilgrim.internal.lint.Rules;
import dev.pilgrim.internal.plan.Entry;
import dev.pilgrim.internal.plan.FileFacts;
import dev.pilgrim.internal.plan.Snapshot;
import dev.pilgrim.internal.run.Inspection;
import dev.pilgrim.internal.run.Setup;
import dev.pilgrim.internal.run.Workspace;
import dev.pilgrim.internal.sql.Excerpt;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.TextException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Reads all scripts in order, so that it knows the tables, and reports on those that are asked for. */
public final class Linter {
    private final Dialect dialect;
    private final boolean hasLockTimeout;
    private final Map<String, String> known = new HashMap<>();
    private final List<Finding> findings = new ArrayList<>();

    private Linter(Dialect dialect, boolean hasLockTimeout) {
        this.dialect = dialect;
        this.hasLockTimeout = hasLockTimeout;
    }

    /** Reports on the scripts after {@code since}; without it on the pending ones or, with no database, on all. */
    public static Findings lint(Setup setup, @Nullable String since) {
        Dialect dialect = setup.connector().dialect();
        Set<String> due = null;
        if (dialect == null || (since == null && setup.connector().hasDatabase())) {
            try (Workspace workspace = Workspace.open(setup, null, true)) {
                dialect = workspace.checkout().dialect();
                due = workspace.observe().entries().stream()
                        .filter(entry -> entry.isDue()
                                || entry.state() == ScriptState.IGNORED
                                || entry.state() == ScriptState.FAILED)
                        .map(Entry::script)
                        .collect(Collectors.toSet());
            } catch (SQLException e) {
                throw Workspace.failure(setup, e);
            }
        }
        Catalog catalog = new Inspection(setup, null)
                .catalogAlone()
                .requireScripts(setup.sources())
                .writtenIn(dialect.schemaSyntax());
        List<String> ids = catalog.scripts().stream().map(Script::id).toList();

        if (since != null || due == null) {
            List<FileFacts> files = ids.stream().map(FileFacts::pending).toList();
            due = Set.copyOf(ids.subList(
                    since == null
                            ? 0
                            : ids.indexOf(new Snapshot(files, List.of(), Set.of())
                                            .named(since)
                                            .script())
                                    + 1,
                    ids.size()));
        }
        return new Linter(dialect, !setup.limits().lockTimeout().isZero()).lint(catalog, due);
    }

    private Findings lint(Catalog catalog, Set<String> due) {
        Map<String, List<String>> ties = new HashMap<>();
        Ties.in(catalog).forEach(tie -> tie.forEach(id -> ties.put(id, tie)));
        for (Script script : catalog.scripts()) {
            int before = findings.size();
            if (ties.containsKey(script.id())) {
                add(
                        script,
                        "tie",
                        false,
                        1,
                        String.join(" and ", ties.get(script.id())) + " have the same date and number",
                        "Renumber one that no database has applied yet.");
            }
            try {
                lint(script);
            } catch (PilgrimException e) {
                Matcher line = Pattern.compile(", line (\\d+): ").matcher(e.problem());
                boolean placed = line.find();
                add(
                        script,
                        "cannot-run",
                        true,
                        placed ? Integer.parseInt(line.group(1)) : 1,
                        e.problem().substring(placed ? line.end() : 0).replaceFirst("\\.$", ""),
                        e.nextStep());
            }
            findings.subList(before, findings.size()).sort(Comparator.comparingInt(Finding::line));
            if (!due.contains(script.id())) {
                findings.subList(before, findings.size()).clear();
            }
        }
        return new FoundAll(List.copyOf(findings));
    }

    private void lint(Script script) {
        Outline outline = script.outline(dialect);
        String ignored = outline.ignoredBecause();
        if (ignored != null) {
            add(script, "ignored-file", true, 1, "it is never run: " + ignored, "Add the marker, or remove the file.");
            return;
        }
        if (script.heading().isSquash()) {
            // It runs only on a new database, which nobody uses yet.
            return;
        }
        Acceptances accepted = lint(script, outline.section(Direction.UP), Direction.UP, known);
        Section down = outline.section(Direction.DOWN);
        if (down.statements() > 0) {
            lint(script, down, Direction.DOWN, new HashMap<>(known));
        } else if (!down.options().irreversible()
                && outline.section(Direction.UP).statements() > 0
                && !accepted.accepts(Acceptances.ANY, "empty-down")) {
            add(
                    script,
                    "empty-down",
                    false,
                    1,
                    "a rollback will count it as undone, and undo nothing",
                    "Write its DOWN, or mark it irreversible.");
        }
    }

    private Acceptances lint(Script script, Section section, Direction direction, Map<String, String> facts) {
        LintContext context = new LintContext(
                facts,
                section.fitsOneTransaction(),
                hasLockTimeout || section.options().lockTimeout() != null);
        List<Rules> rules = List.of(new CommonRules(), dialect.lintRules());
        Acceptances accepted = new Acceptances(dialect);
        try (SectionReader reader = script.open(direction, accepted)) {
            for (SqlStatement statement = reader.next(); statement != null; statement = reader.next()) {
                accepted.pass(statement);
                for (Rules each : rules) {
                    each.check(statement, context);
                }
            }
        }
        rules.forEach(each -> each.end(context));
        for (LintContext.Hit hit : context.hits()) {
            Rule rule = hit.rule();
            boolean up = direction == Direction.UP;
            if ((up || rule.harm() == Rule.Harm.LOCK)
                    && !accepted.accepts(hit.statement().number(), rule.name())) {
                String reason = (up ? "" : "in DOWN, ") + Excerpt.line(hit.about(), 130) + ": " + rule.reason();
                add(
                        script,
                        rule.name(),
                        up && rule.harm() != Rule.Harm.ADVICE,
                        hit.statement().line(),
                        reason,
                        rule.advice());
            }
        }
        try {
            section.end();
        } catch (TextException e) {
            throw e.in(script.id());
        }
        return accepted;
    }

    private void add(Script script, String rule, boolean isError, int line, String reason, String advice) {
        findings.add(new Found(rule, isError, script.id(), script.file(), line, reason, advice));
    }
}
