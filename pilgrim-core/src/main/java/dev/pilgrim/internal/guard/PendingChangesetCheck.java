package dev.pilgrim.internal.guard;

import static dev.pilgrim.internal.message.Effect.NOTHING_RUN;
import static java.util.Objects.requireNonNull;

import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.history.ExternalHistoryTable;
import dev.pilgrim.internal.history.HistoryRow;
import dev.pilgrim.internal.message.Phrase;
import dev.pilgrim.internal.migration.MigrationSet;
import dev.pilgrim.internal.migration.layout.ChangesetMark;
import dev.pilgrim.internal.migration.layout.LiquibaseLayout;
import dev.pilgrim.internal.migration.script.EnvCondition;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.source.ScriptOrigin;
import dev.pilgrim.internal.plan.status.MigrationStatus;
import dev.pilgrim.internal.plan.status.StatusEntry;
import dev.pilgrim.internal.sql.text.Excerpt;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Checks the pending scripts that come from Liquibase for changesets that Liquibase might not have run on this
 * database.
 */
public final class PendingChangesetCheck {
    private final Session session;
    private final MigrationSet catalog;
    private final MigrationStatus status;

    public PendingChangesetCheck(Session session, MigrationSet catalog, MigrationStatus status) {
        this.session = session;
        this.catalog = catalog;
        this.status = status;
    }

    /**
     * Refuses scripts that Liquibase might not have run on this database. The script that the user {@code named} by id
     * is allowed, since the user has decided to run it.
     */
    public void refuseUndecided(List<StatusEntry> planned, @Nullable String named, boolean hasForeignTables) {
        boolean isNew = !hasForeignTables
                && rows().allMatch(row -> row.origin().isEmpty() || row.origin().equals(HistoryRow.SKIPPED));
        Set<String> passedOver = passedOver();
        List<String> problems = new ArrayList<>();
        for (StatusEntry entry : isNew ? List.<StatusEntry>of() : planned) {
            Script script = requireNonNull(catalog.find(entry.script()));
            if (entry.row() != null || script.id().equals(named)) {
                continue;
            }
            if (standsForLostFile(script)) {
                throw NOTHING_RUN.failure(
                        script.id()
                                + " may stand for a changeset that Liquibase has run here, and whose converted file is gone.",
                        "Restore that file. Its first line tells Pilgrim which changeset it is.");
            }
            String filter = passedOver.contains(script.id()) ? filterOf(script) : null;
            if (script.header().placement().assumesNewDatabase()) {
                problems.add(nameOf(script) + " was decided as on a new database, and this one existed before");
            } else if (filter != null) {
                problems.add(nameOf(script) + " " + filter + ", and Liquibase has passed over it on this database");
            }
        }
        if (!problems.isEmpty()) {
            boolean onlyLiquibaseHasRun = rows().findAny().isPresent()
                    && rows().allMatch(row -> row.origin().equals(LiquibaseLayout.NAME));
            throw NOTHING_RUN.invalid(
                    problems,
                    Phrase.of(
                            (onlyLiquibaseHasRun
                                            ? "Check the `env` setting, and let Liquibase bring this database up to date. Or take"
                                            : "Take")
                                    + " these scripts in order, and read each one's header. If what it says holds for this database too, run ",
                            Phrase.command("up", "ID"),
                            ". Otherwise go up to the script before it, do by hand what the changeset would do here, and run ",
                            Phrase.command("baseline", "ID"),
                            "."));
        }
    }

    private boolean standsForLostFile(Script script) {

        if (!script.id().startsWith(ScriptOrigin.FOLDER) || script.origin() != null) {
            return false;
        }
        ChangesetMark mark =
                ChangesetMark.of(catalog.scripts().iterator().next().origin());
        return mark != null
                && catalog.scripts().stream()
                                .filter(any -> any.origin() != null)
                                .count()
                        < mark.scripts();
    }

    private Stream<HistoryRow> rows() {
        return status.entries().stream().map(StatusEntry::row).filter(Objects::nonNull);
    }

    /** Returns the unapplied scripts that come before a script that Liquibase applied. */
    private Set<String> passedOver() {
        Set<String> passed = new HashSet<>();
        List<String> open = new ArrayList<>();
        for (StatusEntry entry : status.executionOrder()) {
            HistoryRow row = entry.row();
            if (row == null) {
                open.add(entry.script());
            } else if (row.origin().equals(LiquibaseLayout.NAME)) {
                passed.addAll(open);
                open.clear();
            }
        }
        return passed;
    }

    /** Describes what may have kept Liquibase from running the script, or returns null. */
    private static @Nullable String filterOf(Script script) {
        ChangesetMark mark = ChangesetMark.of(script.origin());
        if (mark == null) {
            return script.id().endsWith(LiquibaseLayout.PLAIN_FILE) ? "may be no part of the changelog" : null;
        }
        return mark.hasLabels()
                ? "has labels"
                : script.header().placement().env().areAll() ? null : "has a context";
    }

    private static String nameOf(Script script) {
        ScriptOrigin origin = script.origin();
        return script.id()
                + (origin == null || origin.id().equals(script.id())
                        ? ""
                        : " (" + Excerpt.line(origin.id(), 600) + ")");
    }

    /**
     * Refuses pending changesets while Liquibase holds its lock. Liquibase may be running one of them, or may have
     * crashed partway.
     */
    public void refuseWhileLocked(List<StatusEntry> planned) throws SQLException {
        if (planned.stream()
                .noneMatch(entry -> entry.row() == null
                        && ChangesetMark.of(requireNonNull(catalog.find(entry.script()))
                                        .origin())
                                != null)) {
            return;
        }
        ExternalHistoryTable lock = ExternalHistoryTable.find(session, "DATABASECHANGELOGLOCK");
        List<Map<String, String>> rows = lock == null ? null : lock.rowsIfReadable(session, List.of("locked"));
        if (rows != null
                && rows.stream().anyMatch(row -> row.getOrDefault("locked", "").matches("(?i)1|t|true|b'1'"))) {
            throw NOTHING_RUN.failure(
                    "Liquibase holds its lock on this database, so it may be running the same changesets.",
                    "Wait until it has ended. If it has died, check that no changeset is half applied, and use its command release-locks.");
        }
    }

    /**
     * Reports changesets that {@code env} excludes but Liquibase would run. Liquibase runs every changeset if no
     * context is set, and ignores the case of context names.
     */
    public void checkEnvironments(Set<String> env, WarningPolicy warnings) {
        List<Script> leftOut = catalog.scripts().stream()
                .filter(script -> status.leftOutBecause(script.id()) != null
                        && !script.header().placement().env().include(env)
                        && ChangesetMark.of(script.origin()) != null)
                .toList();
        Set<String> lower = EnvCondition.inLowerCase(env);
        for (Script script : leftOut) {
            if (script.header().placement().env().include(lower)) {
                throw NOTHING_RUN.wrongSetting(
                        script.id() + " would not run, only because of the letter case of " + new TreeSet<>(env) + ".",
                        "Set `env` to " + String.join(",", new TreeSet<>(lower)) + ".");
            }
        }
        List<String> left = leftOut.stream().map(Script::id).toList();
        if (!left.isEmpty() && Set.of("default").containsAll(env)) {
            warnings.raise(
                    List.of("No environment is named, so " + left.get(0)
                            + (left.size() > 1 ? " and " + (left.size() - 1) + " more" : "")
                            + " will not run. Liquibase without contexts has run such changesets"),
                    "Name this database's environments in `env`.");
        }
    }
}
