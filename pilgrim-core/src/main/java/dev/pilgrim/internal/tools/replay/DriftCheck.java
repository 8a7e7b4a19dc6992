package dev.pilgrim.internal.tools.replay;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.Direction;
import dev.pilgrim.api.Finding;
import dev.pilgrim.api.Findings;
import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.ScriptFailedException;
import dev.pilgrim.api.ScriptState;
import dev.pilgrim.api.SettingsException;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.guard.ApplicationSchema;
import dev.pilgrim.internal.guard.CreatedObjects;
import dev.pilgrim.internal.history.HistoryRow;
import dev.pilgrim.internal.history.RowKind;
import dev.pilgrim.internal.migration.MigrationSet;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.plan.status.MigrationStatus;
import dev.pilgrim.internal.plan.status.ProblemReport;
import dev.pilgrim.internal.plan.status.StatusEntry;
import dev.pilgrim.internal.run.database.OpenDatabase;
import dev.pilgrim.internal.run.settings.Configuration;
import dev.pilgrim.internal.run.supervision.TimeLimitedRead;
import dev.pilgrim.internal.schema.Difference;
import dev.pilgrim.internal.schema.SchemaModel;
import dev.pilgrim.internal.schema.SchemaObject;
import dev.pilgrim.internal.sql.SecretMasker;
import dev.pilgrim.internal.tools.findings.ToolFailure;
import dev.pilgrim.internal.tools.findings.ToolFinding;
import dev.pilgrim.internal.tools.findings.ToolFindings;
import java.sql.SQLException;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Compares the live schema with the schema that the applied scripts build on a scratch database. The live database is
 * only read.
 */
public final class DriftCheck {
    private static final Logger LOG = LoggerFactory.getLogger(DriftCheck.class);

    private final Configuration target;
    private final List<Finding> findings = new ArrayList<>();
    private final MigrationSet applied;
    private final SchemaModel live;
    private final Map<String, String> defaults;
    private final List<Map<String, String>> formerDefaults;
    private final Set<String> scripted = new HashSet<>();
    private final String historySchema;
    private final String product;

    private record Replay(SchemaModel expected, List<Difference> differences, boolean imitates, String product) {
        boolean differsInTimeOrCollation() {
            return differences.stream()
                    .anyMatch(difference ->
                            String.valueOf(difference.found()).matches("(?is).*(\\+00'|collate|charset).*"));
        }

        long size() {
            return differences.stream()
                    .filter(difference -> !difference.isOfEventTime())
                    .count();
        }
    }

    private DriftCheck(OpenDatabase database) throws SQLException {
        Session session = database.session();
        target = database.configuration();
        applied = applied(database, findings);
        live = TimeLimitedRead.run(
                session,
                target,
                watchdog -> ApplicationSchema.of(
                        session, target.adoptTable(), target.tools().grants()));
        defaults = session.schemas().defaults();
        formerDefaults = session.schemas().formerDefaults();
        new CreatedObjects(applied.scripts(), session).all().forEach(definition -> scripted.add(definition.toString()));
        historySchema = session.location().historySchema();
        if (!session.schemas().nestsSchemas()
                && !target.location().otherSchemas().isEmpty()) {
            target.warnings()
                    .raise(
                            List.of("Only the database " + session.location().schema() + " is compared, and not "
                                    + String.join(" or ", target.location().otherSchemas())),
                            "Compare the others by other means.");
        }
        product = session.schemas().product();
    }

    public static Findings check(Configuration configuration) {
        try {
            DriftCheck drift;
            try (OpenDatabase database = OpenDatabase.open(configuration, null, true)) {
                LOG.info("Checking {}", database.borrowed().target());
                drift = new DriftCheck(database);
            }
            return drift.report(drift.closestReplay(), configuration.secrets());
        } catch (SQLException e) {
            throw ToolFailure.failure(configuration, "The drift check", e);
        }
    }

    /**
     * Replays the scripts under each likely set of database defaults, such as the character set, and returns the replay
     * closest to the live schema. Nothing records the defaults that the scripts ran under. The target's are the most
     * likely, but the target may have been restored into another database since, so the scratch database's own defaults
     * are tried too.
     */
    private Replay closestReplay() throws SQLException {
        Set<Map<String, String>> tries = new LinkedHashSet<>(List.of(defaults));
        tries.addAll(formerDefaults);
        tries.add(Map.of());
        Replay closest = null;
        boolean imitated = false;
        ScriptFailedException failure = null;
        for (Map<String, String> under : tries) {
            if (closest != null
                    && !(under.isEmpty() ? closest.size() > 0 && imitated : closest.differsInTimeOrCollation())) {
                continue;
            }
            try {
                Replay replay = replay(under);
                imitated |= replay.imitates() && under.equals(defaults);
                closest = closest == null || replay.size() < closest.size() ? replay : closest;
            } catch (ScriptFailedException e) {
                failure = failure == null ? e : failure;
            } catch (SQLException | PilgrimException e) {
                if (under.isEmpty() || e instanceof LeavesScratchException || e instanceof SettingsException) {
                    throw e;
                }
                LOG.debug("The scratch database does not take the target's defaults");
            }
        }
        if (closest == null) {
            throw new PilgrimException(
                    "The scripts cannot be replayed on the scratch database, so nothing was compared. The target was only read.\n"
                            + requireNonNull(failure)
                                    .problem()
                                    .replaceFirst("(?s)(The database says: .*?)\n(?! ).*", "$1"),
                    "Give the scratch database what that script needs, such as an extension, a role or a character set.",
                    failure);
        }
        return closest;
    }

    private Replay replay(Map<String, String> under) throws SQLException {
        try (ScratchDatabase scratch = ScratchDatabase.open(target, applied, List.of(Direction.UP), under)) {
            // Objects that an administrator has put into the scratch database are not reported as missing from the
            // target.
            Map<String, SchemaObject> fixtures = scratch.model().objects();
            fixtures.keySet().removeAll(scripted);
            scratch.runAll();
            SchemaModel expected = scratch.model();
            List<Difference> differences = new ArrayList<>(expected.differencesTo(live));
            differences.removeIf(difference -> difference.found() == null
                    ? fixtures.containsKey(difference.object())
                            && !difference.object().startsWith(SchemaObject.GRANTS)
                    : difference.object().equals("schema " + historySchema));
            return new Replay(expected, differences, scratch.imitates(), scratch.product());
        }
    }

    private Findings report(Replay replay, SecretMasker secrets) {
        for (Difference difference : replay.differences()) {
            if (!difference.isOfEventTime() || isMoved(difference)) {
                findings.add(ToolFinding.error(
                        difference.kind(),
                        difference.object(),
                        DifferenceReporter.describe(difference, secrets),
                        "Put it into a script. If it was a mistake, save its data and undo it."));
            }
        }
        if (replay.size() > 0 && !product.equals(replay.product())) {
            findings.add(ToolFinding.warning(
                    "other-version",
                    "schema",
                    "the target is " + product + " and the scratch database is " + replay.product()
                            + ", which may print the same definition in another way",
                    "Use a scratch database of the target's version."));
        }
        findings.addAll(DifferenceReporter.gapsOf(live, replay.expected()));
        return new ToolFindings(List.copyOf(findings));
    }

    /**
     * Returns whether a different event time is real drift. If no script contains the date, it came from the clock, and
     * it counts only if it is more than a day later than in the replay.
     */
    private boolean isMoved(Difference time) {
        String expected = time.expected();
        String found = time.found();
        if (expected == null || found == null) {
            return false;
        }
        String day = expected.split(" ", 2)[0];
        return DifferenceReporter.isSpelledOut(time, applied.scripts())
                || LocalDate.parse(found.split(" ", 2)[0])
                        .isAfter(LocalDate.parse(day).plusDays(1));
    }

    /**
     * Returns the applied scripts, with the text and in the order in which they ran. If a file has changed or is gone,
     * its text comes from the history.
     */
    private static MigrationSet applied(OpenDatabase database, List<Finding> findings) throws SQLException {
        MigrationStatus status = database.status().read();
        new ProblemReport().unfinished(status).halfMade(status).throwIfAny();
        List<Script> scripts = new ArrayList<>(database.catalog().callbacks());
        for (StatusEntry entry : status.entries()) {
            HistoryRow row = entry.row();
            if (row == null) {
                continue;
            }
            Script here =
                    entry.state() == ScriptState.APPLIED ? database.catalog().find(entry.script()) : null;
            Script file =
                    here != null && (row.kind() != RowKind.EXTERNAL || here.javaMigration() != null) ? here : null;
            String text = file != null || row.kind() == RowKind.EXTERNAL
                    ? null
                    : database.history().text(row.script());
            if (file != null) {
                scripts.add(file);
            } else if (text != null) {
                scripts.add(Script.stored(
                        entry.script(),
                        entry.role(),
                        text,
                        database.configuration().sources()));
            } else {
                findings.add(ToolFinding.warning(
                        "not-replayed",
                        entry.script(),
                        "its text or class is neither here nor in the history, so its changes show as drift",
                        "Restore it."));
            }
        }
        return new MigrationSet(scripts).fixed();
    }
}
