package dev.pilgrim.internal.tools.lint;

import dev.pilgrim.api.Direction;
import dev.pilgrim.api.Finding;
import dev.pilgrim.api.Findings;
import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.ScriptState;
import dev.pilgrim.internal.dialect.BatchAccess;
import dev.pilgrim.internal.dialect.BatchTable;
import dev.pilgrim.internal.dialect.Dialect;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.guard.JobReliance;
import dev.pilgrim.internal.guard.JobScript;
import dev.pilgrim.internal.message.Failure;
import dev.pilgrim.internal.message.Phrase;
import dev.pilgrim.internal.migration.MigrationSet;
import dev.pilgrim.internal.migration.TieFinder;
import dev.pilgrim.internal.migration.script.Placement;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.script.ScriptNames;
import dev.pilgrim.internal.migration.script.ScriptOutline;
import dev.pilgrim.internal.migration.script.Section;
import dev.pilgrim.internal.plan.status.MigrationStatus;
import dev.pilgrim.internal.plan.status.StatusEntry;
import dev.pilgrim.internal.run.batch.SmallWork;
import dev.pilgrim.internal.run.connection.BorrowedConnection;
import dev.pilgrim.internal.run.database.OpenDatabase;
import dev.pilgrim.internal.run.database.ScriptLoader;
import dev.pilgrim.internal.run.settings.Configuration;
import dev.pilgrim.internal.sql.SecretMasker;
import dev.pilgrim.internal.sql.analysis.ExistingSchema;
import dev.pilgrim.internal.sql.analysis.SqlWalker;
import dev.pilgrim.internal.sql.parser.Name;
import dev.pilgrim.internal.sql.text.Excerpt;
import dev.pilgrim.internal.sql.text.TextException;
import dev.pilgrim.internal.tools.findings.ToolFinding;
import dev.pilgrim.internal.tools.findings.ToolFindings;
import dev.pilgrim.internal.tools.lint.rules.CommonRuleTexts;
import dev.pilgrim.internal.tools.lint.rules.LintContext;
import dev.pilgrim.internal.tools.lint.rules.Rule;
import dev.pilgrim.internal.tools.lint.rules.RuleSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Lints scripts. It reads all scripts in order to learn the tables, but reports only on the requested ones. */
public final class Linter {
    private static final Rule TIE = Rule.advice(
            "tie", "two scripts have the same date and number", "Renumber one that no database has applied yet.");
    private static final Rule EMPTY_DOWN = Rule.advice(
            "empty-down",
            "a rollback will count it as undone, and undo nothing",
            "Write its DOWN, or mark it irreversible.");
    private static final Rule IGNORED =
            Rule.breaks("ignored-file", "the file is never run", "Add the marker, or remove the file.");
    private static final Rule CANNOT_RUN = Rule.breaks(
            "cannot-run", "Pilgrim refuses to run the script as it is written", "Change it as the finding says.");

    private static final Set<String> HAVE_BATCHES = Set.of("postgresql", "mysql", "mariadb", "sqlite", "h2");

    private final Dialect dialect;

    private final SecretMasker secrets;
    private final boolean hasLockTimeout;
    private final SqlWalker walker;
    private final List<Finding> findings = new ArrayList<>();
    private final Set<String> applied = new HashSet<>();
    private final Map<String, JobReliance> unfinished = new LinkedHashMap<>();
    private BigTableRules.Sizes sizes = BigTableRules.Sizes.UNKNOWN;

    private Linter(Dialect dialect, @Nullable String home, Configuration configuration) {
        this.dialect = dialect;
        this.walker = new SqlWalker(dialect, ExistingSchema.unknown(home)).withoutTriggers();
        this.secrets = configuration.secrets();
        this.hasLockTimeout = !configuration.limits().lockTimeout().isZero();
    }

    /**
     * Lints the scripts after {@code since}. If that is null, lints the pending scripts, or all scripts if no database
     * is configured.
     */
    public static Findings lint(Configuration configuration, @Nullable String since) {
        Dialect dialect = configuration.connector().dialect();
        if (dialect != null && (since != null || !configuration.connector().hasDatabase())) {
            return new Linter(dialect, configuration.schema(), configuration).lint(configuration, since, null);
        }
        try (OpenDatabase database = OpenDatabase.open(configuration, null, true)) {
            String home = database.session().location().schema();
            MigrationStatus status = database.status().read();
            Linter linter = new Linter(database.borrowed().dialect(), home.isEmpty() ? null : home, configuration);
            linter.sizes = table -> rowsOf(table, database.session());
            status.entries(ScriptState.APPLIED).forEach(entry -> linter.applied.add(entry.script()));
            return linter.lint(
                    configuration,
                    since,
                    status.entries().stream()
                            .filter(entry -> entry.isDue()
                                    || entry.state() == ScriptState.IGNORED
                                    || entry.state() == ScriptState.FAILED)
                            .map(StatusEntry::script)
                            .collect(Collectors.toSet()));
        } catch (SQLException e) {
            throw OpenDatabase.failure(configuration, e);
        }
    }

    /** Returns 0 for a table that a pending script creates, and -1 if this user cannot tell. */
    private static long rowsOf(Name name, Session session) {
        try {
            BatchAccess access = session.batches();
            BatchTable table = access == null ? null : access.table(name);
            if (access == null || table == null) {
                return access == null ? -1 : 0;
            }
            long count = access.count(table, "1 = 1", 10L * SmallWork.ROWS);
            long estimate = access.estimateRows(table);
            return estimate > 10L * SmallWork.ROWS ? estimate : count;
        } catch (SQLException denied) {
            return -1;
        }
    }

    private Findings lint(Configuration configuration, @Nullable String since, @Nullable Set<String> pending) {
        Set<String> due = pending;
        MigrationSet catalog = new ScriptLoader(configuration, null)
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
        return lint(catalog, due);
    }

    /** Lints one script of the catalog, with the rules for this connection's database. */
    public static Findings lintOne(
            Configuration configuration, BorrowedConnection borrowed, MigrationSet catalog, String script) {
        String home = borrowed.session().location().schema();
        return new Linter(borrowed.dialect(), home.isEmpty() ? null : home, configuration)
                .lint(catalog, Set.of(script));
    }

    private Findings lint(MigrationSet catalog, Set<String> due) {
        Map<String, List<String>> ties = new HashMap<>();
        TieFinder.in(catalog).forEach(tie -> tie.forEach(id -> ties.put(id, tie)));
        for (Script script : catalog.scripts()) {
            int before = findings.size();
            if (ties.containsKey(script.id())) {
                add(
                        script,
                        TIE,
                        false,
                        1,
                        String.join(" and ", ties.get(script.id())) + " have the same date and number",
                        TIE.advice());
            }
            check(script);
            if (!due.contains(script.id())) {
                findings.subList(before, findings.size()).clear();
            }
        }
        if (!due.isEmpty()) {
            catalog.callbacks().forEach(callback -> walker.schema().log().tentatively(() -> check(callback)));
        }
        return new ToolFindings(List.copyOf(findings));
    }

    private void check(Script script) {
        int before = findings.size();
        try {
            lint(script);
        } catch (PilgrimException e) {
            TextException fault = e instanceof TextException.InScript inScript ? inScript.fault() : null;
            add(
                    script,
                    CANNOT_RUN,
                    true,
                    fault == null ? 1 : fault.line(),
                    (fault == null ? e.problem() : fault.problem()).replaceFirst("\\.$", ""),
                    Failure.of(e).nextStep());
        }
        findings.subList(before, findings.size()).sort(Comparator.comparingInt(Finding::line));
    }

    private void lint(Script script) {
        Placement placement = script.header().placement();
        if (!placement.background()) {
            placement.requires().forEach(unfinished::remove);
        }
        JobScript job = placement.isJob() && script.outline(dialect).ignoredBecause() == null
                ? JobScript.of(script, dialect)
                : null;
        // The workers keep background scripts in order by themselves.
        List<RuleSet> more = HAVE_BATCHES.contains(dialect.vendor())
                ? List.of(new BigTableRules(
                        sizes, placement.batch() != null, placement.background() ? Map.of() : unfinished))
                : List.of();
        if (job != null && placement.background() && !applied.contains(script.id())) {
            unfinished.put(script.id(), new JobReliance(job, dialect));
        }
        if (script.isCode()) {
            add(script, Rule.NOT_CHECKED, false, 1, "Java code: " + Rule.NOT_CHECKED.reason(), "Review it.");
            return;
        }
        ScriptOutline outline = script.outline(dialect);
        String ignored = outline.ignoredBecause();
        if (ignored != null) {
            add(script, IGNORED, true, 1, "it is never run: " + ignored, IGNORED.advice());
            return;
        }
        Section up = outline.section(Direction.UP);
        Section down = outline.section(Direction.DOWN);
        SectionLint ofUp = lintOf(up, more);
        if (script.header().isSquash()) {
            // Reads a squash only to learn its tables, and drops the findings. A squash runs only on a new database,
            // which nobody uses yet.
            ofUp.run(script, Direction.UP);
            return;
        }
        report(script, up, ofUp, Direction.UP);
        if (down.statements() > 0) {
            walker.schema().log().tentatively(() -> report(script, down, lintOf(down, List.of()), Direction.DOWN));
        } else if (!down.options().irreversible() && up.statements() > 0 && !ofUp.acceptsAnywhere(EMPTY_DOWN)) {
            add(script, EMPTY_DOWN, false, 1, EMPTY_DOWN.reason(), EMPTY_DOWN.advice());
        }
    }

    private SectionLint lintOf(Section section, List<RuleSet> more) {
        return new SectionLint(
                dialect,
                walker,
                section.fitsOneTransaction(),
                hasLockTimeout || section.options().lockTimeout() != null,
                more);
    }

    private void report(Script script, Section section, SectionLint lint, Direction direction) {
        boolean up = direction == Direction.UP;
        for (LintContext.Hit hit : lint.run(script, direction)) {
            Rule rule = hit.rule();
            if (up || rule.harm() == Rule.Harm.LOCK || rule.equals(CommonRuleTexts.DROP_REFERENCED)) {
                String reason =
                        (up ? "" : "in DOWN, ") + Excerpt.line(secrets.mask(hit.about()), 130) + ": " + rule.reason();
                add(
                        script,
                        rule,
                        up && rule.harm() != Rule.Harm.ADVICE,
                        hit.location().line(),
                        reason,
                        rule.advice());
            }
        }
        try {
            section.end(true);
            section.requireOneMeaning();
        } catch (TextException e) {
            throw e.in(script.id());
        }
    }

    private void add(Script script, Rule rule, boolean isError, int line, String reason, CharSequence advice) {
        findings.add(new ToolFinding(
                rule.name(), isError, script.id(), script.file(), line, reason, Phrase.of(advice), rule));
    }
}
