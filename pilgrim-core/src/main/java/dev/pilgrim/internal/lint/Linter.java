package dev.pilgrim.internal.lint;

import dev.pilgrim.api.Direction;
import dev.pilgrim.api.Finding;
import dev.pilgrim.api.Findings;
import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.ScriptState;
import dev.pilgrim.internal.catalog.Catalog;
import dev.pilgrim.internal.catalog.Ties;
import dev.pilgrim.internal.database.OpenDatabase;
import dev.pilgrim.internal.database.ScriptLoader;
import dev.pilgrim.internal.dialect.Dialect;
import dev.pilgrim.internal.findings.Found;
import dev.pilgrim.internal.findings.FoundAll;
import dev.pilgrim.internal.rules.CommonRules;
import dev.pilgrim.internal.rules.LintContext;
import dev.pilgrim.internal.rules.Rule;
import dev.pilgrim.internal.rules.Rules;
import dev.pilgrim.internal.script.Outline;
import dev.pilgrim.internal.script.Script;
import dev.pilgrim.internal.script.ScriptNames;
import dev.pilgrim.internal.script.Section;
import dev.pilgrim.internal.script.SectionReader;
import dev.pilgrim.internal.settings.Configuration;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.status.Entry;
import dev.pilgrim.internal.text.Excerpt;
import dev.pilgrim.internal.text.TextException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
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
    public static Findings lint(Configuration configuration, @Nullable String since) {
        Dialect dialect = configuration.connector().dialect();
        Set<String> due = null;
        if (dialect == null || (since == null && configuration.connector().hasDatabase())) {
            try (OpenDatabase database = OpenDatabase.open(configuration, null, true)) {
                dialect = database.checkout().dialect();
                due = database.status().read().entries().stream()
                        .filter(entry -> entry.isDue()
                                || entry.state() == ScriptState.IGNORED
                                || entry.state() == ScriptState.FAILED)
                        .map(Entry::script)
                        .collect(Collectors.toSet());
            } catch (SQLException e) {
                throw OpenDatabase.failure(configuration, e);
            }
        }
        Catalog catalog = new ScriptLoader(configuration, null)
                .catalog()
                .requireScripts(configuration.sources())
                .writtenIn(dialect.schemaSyntax());
        List<String> ids = catalog.scripts().stream().map(Script::id).toList();

        if (since != null || due == null) {
            int last = since == null ? -1 : ids.indexOf(ScriptNames.normalized(since));
            if (since != null && last < 0) {
                throw ScriptNames.unknown(since, ids);
            }
            due = Set.copyOf(ids.subList(last + 1, ids.size()));
        }
        return new Linter(dialect, !configuration.limits().lockTimeout().isZero()).lint(catalog, due);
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
                TextException fault = e instanceof TextException.InScript inScript ? inScript.fault() : null;
                add(
                        script,
                        "cannot-run",
                        true,
                        fault == null ? 1 : fault.line(),
                        (fault == null ? e.problem() : fault.problem()).replaceFirst("\\.$", ""),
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
        if (script.header().isSquash()) {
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
            section.requireOneMeaning();
        } catch (TextException e) {
            throw e.in(script.id());
        }
        return accepted;
    }

    private void add(Script script, String rule, boolean isError, int line, String reason, String advice) {
        findings.add(new Found(rule, isError, script.id(), script.file(), line, reason, advice));
    }
}
