package dev.pilgrim.liquibase.internal;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.internal.tools.liquibase.ChangelogRunner;
import dev.pilgrim.internal.tools.liquibase.RenderedChangeset;
import dev.pilgrim.internal.tools.liquibase.RenderedChangeset.Outcome;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.regex.Pattern;
import liquibase.change.Change;
import liquibase.change.core.LoadDataChange;
import liquibase.changelog.ChangeSet;
import liquibase.changelog.DatabaseChangeLog;
import liquibase.changelog.visitor.AbstractChangeExecListener;
import liquibase.database.Database;
import liquibase.database.ObjectQuotingStrategy;
import liquibase.database.core.PostgresDatabase;
import liquibase.exception.LiquibaseException;
import liquibase.exception.PreconditionErrorException;
import liquibase.exception.PreconditionFailedException;
import liquibase.precondition.core.PreconditionContainer;
import org.jspecify.annotations.Nullable;

/**
 * Listens to a Liquibase update, and records the statements of each change. Rollback statements are generated, but not
 * sent.
 */
final class UpdateRecorder extends AbstractChangeExecListener {
    private static final Pattern ON_OWN_TABLE = Pattern.compile(
            "(?is)\\s*(update|delete\\s+from|insert\\s+into|alter\\s+table|create\\s+(unique\\s+)?index\\s+\\S+\\s+on|grant\\s[^;]*?\\son(\\s+table)?)"
                    + "\\s+(\\S+\\.)?\\W?databasechangelog(lock)?\\b[^;]*;?\\s*");
    private static final Pattern CHANGES_ROWS = Pattern.compile("(?i)\\s*(insert|update|delete|merge|replace)\\b");

    private final Changelog changelog;
    private final KeptPlaceholders placeholders;
    private final RecordingConnection connection;
    private final Database database;
    private final IdentityHashMap<ChangeSet, RenderedChangeset.Result> results = new IdentityHashMap<>();
    private final List<RenderedChangeset.Change> changes = new ArrayList<>();
    private @Nullable ChangeSet current;
    private @Nullable Change change;
    private @Nullable List<String> ofTwin;
    private @Nullable PilgrimException refusal;
    private boolean isPostponed;

    private interface Work {
        void run() throws LiquibaseException;
    }

    UpdateRecorder(
            Changelog changelog, KeptPlaceholders placeholders, RecordingConnection connection, Database database) {
        this.changelog = changelog;
        this.placeholders = placeholders;
        this.connection = connection;
        this.database = database;
    }

    @Override
    public void willRun(ChangeSet changeSet, DatabaseChangeLog log, Database unused, ChangeSet.RunStatus status) {
        endSkipped();
        current = changeSet;
        isPostponed = false;
        changes.clear();
    }

    @Override
    public void preconditionFailed(PreconditionFailedException error, PreconditionContainer.FailOption onFail) {
        isPostponed = onFail == PreconditionContainer.FailOption.CONTINUE;
    }

    @Override
    public void preconditionErrored(PreconditionErrorException error, PreconditionContainer.ErrorOption onError) {
        isPostponed = onError == PreconditionContainer.ErrorOption.CONTINUE;
    }

    @Override
    public void willRun(Change next, ChangeSet changeSet, DatabaseChangeLog log, Database unused) {
        ChangeSet twin = placeholders.twinOf(changeSet);
        int index = changeSet.getChanges().indexOf(next);
        ofTwin = twin == null ? null : statementsOf(twin, index);
        change = next;
        connection.record(database, true);
    }

    @Override
    public void ran(Change done, ChangeSet changeSet, DatabaseChangeLog log, Database unused) {
        List<String> statements = done instanceof LoadDataChange
                ? portable(changeSet, asData(connection.take()), ofTwin == null ? null : asData(ofTwin))
                : portable(changeSet, connection.take(), ofTwin);
        List<String> kept = statements.stream()
                .filter(ON_OWN_TABLE.asMatchPredicate().negate())
                .toList();
        if (!kept.isEmpty() || statements.isEmpty()) {
            changes.add(new RenderedChangeset.Change(changelog.nameOf(done), kept, changelog.isCode(done)));
        }
        if (kept.size() < statements.size()) {
            changes.add(new RenderedChangeset.Change("change to Liquibase's own table", List.of(), false));
        }
        change = null;
    }

    @Override
    public void ran(ChangeSet changeSet, DatabaseChangeLog log, Database unused, ChangeSet.ExecType type) {
        if (type == ChangeSet.ExecType.FAILED) {
            if (change != null) {
                ran(change, changeSet, log, database);
            }
            results.put(changeSet, new RenderedChangeset.Result(Outcome.FAILED, inEffectAfterFailure(changeSet), null));
        } else if (type == ChangeSet.ExecType.MARK_RAN) {
            results.put(changeSet, skipped(changeSet));
        } else {
            results.put(
                    changeSet, new RenderedChangeset.Result(Outcome.RAN, List.copyOf(changes), rollback(changeSet)));
        }
        current = null;
    }

    /** Returns the SQL of a changeset that has not run, since its script may run on another database. */
    private RenderedChangeset.Result skipped(ChangeSet changeSet) {
        RenderedChangeset.Result empty = new RenderedChangeset.Result(Outcome.MARKED_RAN, List.of(), List.of());
        if (changelog.conditionOf(changeSet, placeholders).isEmpty()) {
            return empty;
        }
        ChangeSet twin = placeholders.twinOf(changeSet);
        for (int i = 0; i < changeSet.getChanges().size(); i++) {
            Change next = changeSet.getChanges().get(i);
            // The SQL of such a change depends on what the database holds, and this database is not as the changeset
            // expects.
            List<String> statements = next.generateStatementsVolatile(database) ? null : statementsOf(changeSet, i);
            if (statements == null) {
                return empty;
            }
            changes.add(new RenderedChangeset.Change(
                    changelog.nameOf(next),
                    portable(changeSet, statements, twin == null ? null : statementsOf(twin, i)).stream()
                            .filter(ON_OWN_TABLE.asMatchPredicate().negate())
                            .toList(),
                    false));
        }
        return new RenderedChangeset.Result(Outcome.SKIPPED, List.copyOf(changes), null);
    }

    private @Nullable List<String> statementsOf(ChangeSet changeSet, int change) {
        return withoutSending(() -> {
            database.setObjectQuotingStrategy(changeSet.getObjectQuotingStrategy());
            changeSet.getChanges().get(change).finishInitialization();
            database.executeStatements(
                    changeSet.getChanges().get(change), changeSet.getChangeLog(), changeSet.getSqlVisitors());
        });
    }

    @Override
    public void runFailed(ChangeSet changeSet, DatabaseChangeLog log, Database unused, Exception failure) {
        connection.take();
        current = null;
    }

    /**
     * Marks the placeholder syntax in loaded rows as plain data, since Liquibase replaces no parameter in a CSV file.
     */
    private static List<String> asData(List<String> statements) {
        return statements.stream()
                .map(sql -> sql.replace("${", ChangelogRunner.DATA_BRACE))
                .toList();
    }

    /**
     * Returns the statements that stay in effect after the changeset fails. Where DDL commits at once, only the row
     * changes since the last DDL statement roll back.
     */
    private List<RenderedChangeset.Change> inEffectAfterFailure(ChangeSet changeSet) {
        List<String> statements = new ArrayList<>(
                changes.stream().flatMap(each -> each.statements().stream()).toList());
        if (changeSet.isRunInTransaction() && !connection.commitsAtDdl()) {
            return List.of();
        }
        boolean rollsBack = (changeSet.isRunInTransaction() || !database.supportsDDLInTransaction())
                && CHANGES_ROWS.matcher(connection.lastTried()).lookingAt();
        while (rollsBack
                && !statements.isEmpty()
                && CHANGES_ROWS.matcher(statements.get(statements.size() - 1)).lookingAt()) {
            statements.remove(statements.size() - 1);
        }
        return List.of(new RenderedChangeset.Change("changes", statements, false));
    }

    private @Nullable List<String> rollback(ChangeSet changeSet) {
        if (Changelog.hasCodeInRollback(changeSet)) {
            return null;
        }
        List<String> sent = withoutSending(() -> changeSet.rollback(database));
        if (sent == null) {
            return changes.stream().allMatch(each -> each.statements().isEmpty()) ? List.of() : null;
        }
        ChangeSet twin = placeholders.twinOf(changeSet);
        return portable(changeSet, sent, twin == null ? null : withoutSending(() -> twin.rollback(database))).stream()
                .filter(ON_OWN_TABLE.asMatchPredicate().negate())
                .toList();
    }

    /** Returns the work's statements without sending them, or null if Liquibase cannot generate them. */
    private @Nullable List<String> withoutSending(Work work) {
        ObjectQuotingStrategy quoting = database.getObjectQuotingStrategy();
        connection.record(database, false);
        try {
            work.run();
            return connection.take();
        } catch (LiquibaseException | RuntimeException impossible) {
            connection.take();
            return null;
        } finally {
            database.setObjectQuotingStrategy(quoting);
        }
    }

    private List<String> portable(ChangeSet changeSet, List<String> sent, @Nullable List<String> twin) {
        try {
            return placeholders.restore(changeSet, sent, twin).stream()
                    .map(this::inAnySchema)
                    .toList();
        } catch (PilgrimException e) {
            // Keeps the error for end(). Liquibase would treat it as a failure of the changeset, and might continue.
            refusal = refusal == null ? e : refusal;
            return List.of();
        }
    }

    /**
     * Removes the default schema's name from the PostgreSQL block that Liquibase writes for a primary key without a
     * name.
     */
    private String inAnySchema(String sql) {
        String schema = database.getDefaultSchemaName();
        return database instanceof PostgresDatabase
                        && sql.startsWith("DO $$ DECLARE constraint_name")
                        && sql.contains("TABLE_SCHEMA = '" + schema + "'")
                ? sql.replace("TABLE_SCHEMA = '" + schema + "'", "TABLE_SCHEMA = current_schema()")
                        .replaceFirst("(?<=alter table )\"?" + Pattern.quote(schema) + "\"?\\.", "")
                : sql;
    }

    /**
     * Records the current changeset as skipped, if it is still open. Liquibase sends no event when it skips a changeset
     * that it has announced.
     */
    private void endSkipped() {
        if (current != null) {
            results.put(
                    current,
                    new RenderedChangeset.Result(isPostponed ? Outcome.POSTPONED : Outcome.RAN, List.of(), List.of()));
            current = null;
        }
    }

    void end() {
        endSkipped();
        if (refusal != null) {
            throw refusal;
        }
    }

    RenderedChangeset.@Nullable Result resultOf(ChangeSet changeSet) {
        return results.get(changeSet);
    }
}
