package dev.pilgrim.internal.run.execution;

import dev.pilgrim.internal.dialect.Capability;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.StatementRunner;
import dev.pilgrim.internal.dialect.common.jdbc.TransactionEndedException;
import dev.pilgrim.internal.history.Checkpoint;
import dev.pilgrim.internal.history.History;
import dev.pilgrim.internal.history.HistoryRow;
import dev.pilgrim.internal.history.HistoryWriter;
import dev.pilgrim.internal.history.Progress;
import dev.pilgrim.internal.history.ResumeMode;
import dev.pilgrim.internal.migration.script.Section;
import dev.pilgrim.internal.migration.script.SectionReader;
import dev.pilgrim.internal.run.database.OpenDatabase;
import dev.pilgrim.internal.run.supervision.StoppedException;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.StatementKind;
import dev.pilgrim.internal.sql.StatementTrait;
import java.sql.SQLException;
import java.sql.SQLIntegrityConstraintViolationException;
import java.util.ArrayList;
import java.util.List;

/**
 * Runs a section that spans several transactions, and keeps its history row correct at every moment. Work that can roll
 * back commits together with the count of finished statements. Other work is marked as in doubt before it is sent.
 */
final class PerStatementExecution implements Execution {
    private static final int GROUP_SIZE = 1000;
    private static final int BATCH_SIZE = 100;
    // The SQLSTATE classes after which a database without transactional DDL has undone only the failed statement.
    private static final List<String> STATEMENT_ERRORS = List.of("21", "22", "23", "42", "44", "45");

    private final Session session;
    private final History history;
    private final StatementSender sender;
    private final PreparedStep step;
    private final ProgressWriter progress;
    private final boolean groups;
    // Whether auto-commit is off from the first statement on, as under the tool that the script is from.
    private final boolean startsManually;
    private Checkpoint passed = Checkpoint.START;
    private Checkpoint committed;
    private Mode mode = Mode.FREE;
    private int groupSize;
    private boolean hasCaughtUp;
    private boolean manualCommit;
    private boolean hasUncommittedWork;

    private enum Mode {
        /** No transaction is open. */
        FREE,
        /** A transaction that Pilgrim has started is open. */
        GROUP,
        /** A transaction that the script has started is open. */
        OWN,
        /** Like OWN, but a statement may have committed the transaction. */
        OWN_OR_FREE,
        /** LOCK TABLES is in effect, so the history table cannot be written. */
        LOCKED
    }

    PerStatementExecution(
            OpenDatabase database, StatementSender sender, HistoryWriter historyWriter, PreparedStep step) {
        this.session = database.session();
        this.history = database.history();
        this.sender = sender;
        this.step = step;
        this.groups = !session.capabilities().has(Capability.TRANSACTIONAL_DDL)
                && step.section().options().transaction();
        this.startsManually = needsManualCommit(step.section(), session);
        this.progress = new ProgressWriter(session, historyWriter, sender, step);
        this.committed = progress.last().done();
    }

    static boolean needsManualCommit(Section section, Session session) {
        return session.capabilities().has(Capability.MANUAL_COMMIT)
                && section.needsManualCommit(!session.capabilities().has(Capability.KEEPS_TRANSACTION_WHOLE));
    }

    @Override
    public void run(SectionReader reader) throws SQLException {
        if (session.capabilities().has(Capability.CLIENT_OPENS_TRANSACTIONS)) {
            session.transactions().begin();
        }
        ResumePoint start = ResumePoint.with(progress.last(), reader, session, sender);
        hasCaughtUp = true;
        passed = start.passed();
        committed = passed;
        manualCommit = start.manualCommit() || startsManually;
        if (startsManually) {
            progress.clearDoubt(passed);
            session.transactions().begin();
            session.transactions().stayInTransaction();
        }
        mode = start.chained() || manualCommit ? Mode.OWN : Mode.FREE;
        if (start.chained()) {
            session.sql().execute("START TRANSACTION");
        }
        List<SqlStatement> batch = new ArrayList<>();
        for (SqlStatement statement = start.next(); statement != null; statement = reader.next()) {
            if (!statement.has(StatementTrait.BATCHED) || inOwnTransaction()) {
                send(batch);
                pass(statement);
            } else {
                batch.add(statement);
                if (batch.size() == BATCH_SIZE) {
                    send(batch);
                }
            }
        }
        send(batch);
        if (mode == Mode.OWN_OR_FREE
                && Boolean.TRUE.equals(session.transactions().isLeftOpen())) {
            throw new SQLException("The script begins a transaction that it never commits.");
        }
        if (mode == Mode.LOCKED && startsManually) {
            session.sql().execute("UNLOCK TABLES");
        } else if (mode
                == Mode.LOCKED) { // Releases the table locks. The database's own client would disconnect here, which
            // does the same.
            session.transactions().rollback();
        }
        if (mode != Mode.GROUP && !(startsManually && inOwnTransaction())) {
            session.transactions().begin();
        }
        mode = Mode.GROUP;
    }

    /**
     * Sends the statements as a batch. If the server refuses the batch, sends the rest one by one, to find the
     * statement that fails.
     */
    private void send(List<SqlStatement> batch) throws SQLException {
        int done = 0;
        if (batch.size() > 1) {
            closeGroup();
            progress.beforeBatch(passed, batch);
            done = sender.sendBatch(batch);
            for (SqlStatement statement : batch.subList(0, done)) {
                passed = passed.after(statement);
            }
            committed = passed;
            progress.done(passed);
        }
        for (SqlStatement statement : batch.subList(done, batch.size())) {
            pass(statement);
        }
        batch.clear();
    }

    private void pass(SqlStatement statement) throws SQLException {
        // Keeps the group open before changes() or row_count(). They report on the previous statement, which must not
        // be a history write.
        if (mode == Mode.GROUP
                && (!groups || groupSize >= GROUP_SIZE)
                && !statement.mentions("changes(")
                && !statement.mentions("row_count(")) {
            closeGroup();
        }
        take(statement);
        passed = passed.after(statement);
        groupSize++;
        if (mode == Mode.FREE || (mode == Mode.LOCKED && !manualCommit)) {
            committed = passed;
        }
        if (mode == Mode.FREE || mode == Mode.GROUP) {
            sender.checkLock();
        }
    }

    private void take(SqlStatement statement) throws SQLException {
        switch (statement.kind()) {
            case ENCODING -> {}
            case SETTING, OUTER_SETTING -> set(statement);
            case BEGIN -> begin(statement);
            case COMMIT, ROLLBACK -> end(statement);
            case LOCK_TABLES -> {
                closeGroup();
                if (mode != Mode.LOCKED) {
                    progress.doubt(passed, statement, "the block under ");
                }
                sender.send(statement);
                committed = passed;
                mode = Mode.LOCKED;
            }
            case UNLOCK_TABLES -> {
                sender.send(statement);
                if (mode == Mode.LOCKED) {
                    afterCommit(statement);
                    progress.doneNow(committed);
                }
            }
            default -> {
                work(statement);
                followServer();
            }
        }
    }

    /**
     * Asks the server whether the script's transaction is open, and sets the mode. Where a statement is a whole batch,
     * only the server knows whether a transaction spans several statements.
     */
    private void followServer() throws SQLException {
        Boolean isOpen = mode == Mode.GROUP ? null : session.transactions().isLeftOpen();
        if (isOpen != null) {
            mode = isOpen ? Mode.OWN_OR_FREE : Mode.FREE;
        }
    }

    private boolean inOwnTransaction() {
        return mode == Mode.OWN || mode == Mode.OWN_OR_FREE;
    }

    private void set(SqlStatement setting) throws SQLException {
        boolean switchesMode = setting.has(StatementTrait.COMMITS) || setting.has(StatementTrait.OPENS_TRANSACTION);
        if (switchesMode || setting.kind() == StatementKind.OUTER_SETTING) {
            closeGroup();
        }
        if (setting.has(StatementTrait.COMMITS) && manualCommit && inOwnTransaction()) {
            progress.done(passed.after(setting));
        } else if (setting.has(StatementTrait.OPENS_TRANSACTION) && mode == Mode.FREE) {
            progress.clearDoubt(passed);
        }
        sender.send(setting);
        boolean wasManual = manualCommit;
        manualCommit = setting.leavesManualCommit(manualCommit);
        if (wasManual != manualCommit && mode != Mode.LOCKED) {
            afterCommit(setting);
        }
    }

    private void begin(SqlStatement begin) throws SQLException {
        closeGroup();
        if (mode == Mode.FREE && session.transactions().hasTablesWithoutRollback()) {
            progress.doubt(passed, begin, "the transaction from ");
        } else if (mode == Mode.FREE) {
            progress.clearDoubt(passed);
        } else if (mode != Mode.LOCKED && !session.capabilities().has(Capability.TRANSACTIONAL_DDL)) {
            // Records the progress first, so that it commits too where BEGIN commits the open transaction.
            progress.done(passed);
        }
        boolean mayCommit = mode != Mode.FREE && !session.capabilities().has(Capability.TRANSACTIONAL_DDL);
        sender.send(begin);
        mode = mayCommit ? Mode.OWN_OR_FREE : Mode.OWN;
    }

    private void end(SqlStatement end) throws SQLException {
        closeGroup();
        if (end.kind() == StatementKind.COMMIT && inOwnTransaction()) {
            progress.done(passed.after(end));
        }
        if (mode != Mode.FREE) {
            sender.send(end);
        }
        if (inOwnTransaction()) {
            afterCommit(end);
            if (end.kind() == StatementKind.ROLLBACK && mode == Mode.FREE) {
                progress.doneNow(committed);
            }
        }
    }

    private void afterCommit(SqlStatement statement) {
        committed = passed.after(statement);
        hasUncommittedWork = false;
        mode = manualCommit || statement.has(StatementTrait.OPENS_TRANSACTION) ? Mode.OWN : Mode.FREE;
    }

    private void work(SqlStatement statement) throws SQLException {
        boolean mayWrap = !statement.has(StatementTrait.OPAQUE)
                || step.section().options().transaction()
                || session.capabilities().has(Capability.KEEPS_TRANSACTION_WHOLE);
        if (mode == Mode.LOCKED) {
            sender.send(statement);
        } else if (inOwnTransaction()) {
            workInOwnTransaction(statement);
        } else if (mayWrap && session.transactions().rollsBack(statement)) {
            inGroup(statement);
        } else {
            closeGroup();
            alone(statement);
        }
    }

    private void workInOwnTransaction(SqlStatement statement) throws SQLException {
        boolean refusedAnyway = statement.kind() == StatementKind.STANDALONE;
        boolean isFirstWork = !hasUncommittedWork;
        hasUncommittedWork = true;
        if (refusedAnyway || (mode == Mode.OWN && session.transactions().rollsBack(statement))) {
            sender.send(statement);
            return;
        }
        // Writes the in-doubt mark in the script's transaction. Any commit of the work before this statement then
        // commits the mark too.
        mode = Mode.OWN_OR_FREE;
        if (isFirstWork
                && statement.has(StatementTrait.OPAQUE)
                && session.capabilities().has(Capability.CLIENT_OPENS_TRANSACTIONS)) {
            // Commits the mark first. A block may roll the mark back and then commit, or commit in an autonomous
            // transaction.
            progress.doubt(passed, statement, "");
            session.transactions().commitIfOpen();
            sender.send(statement);
        } else {
            alone(statement);
        }
        if (session.transactions().commitsImplicitly(statement)) {
            afterCommit(statement);
            progress.doneNow(committed);
        } else {
            progress.done(passed.after(statement));
        }
    }

    private void inGroup(SqlStatement statement) throws SQLException {
        if (mode == Mode.FREE) {
            progress.clearDoubt(passed);
            session.transactions().begin();
            mode = Mode.GROUP;
            groupSize = 0;
        }
        try {
            sender.send(statement);
        } catch (SQLException e) {
            if (groups || groupSize > 0 || session.statements().classify(e) != StatementRunner.Failure.IN_TRANSACTION) {
                throw e;
            }
            session.transactions().rollback();
            mode = Mode.FREE;
            alone(statement);
        }
    }

    private void alone(SqlStatement statement) throws SQLException {
        progress.doubt(passed, statement, "");
        if (manualCommit
                && statement.kind() == StatementKind.DATA
                && !session.transactions().rollsBack(statement)) {
            // Commits the in-doubt mark, since the statement's rows cannot be rolled back.
            session.sql().execute("COMMIT");
        }
        sender.send(statement);
    }

    private void closeGroup() throws SQLException {
        if (mode == Mode.GROUP) {
            progress.done(passed);
            session.transactions().commit();
            committed = passed;
            mode = Mode.FREE;
        }
    }

    @Override
    public Progress abandon(Throwable failure) throws SQLException {
        SqlStatement failed = sender.failed();
        String state = failure instanceof SQLException e ? String.valueOf(e.getSQLState()) : "";
        boolean refused = failed != null && state.length() == 5 && STATEMENT_ERRORS.contains(state.substring(0, 2));
        // A script that is written for manual commit loses its open work, as it would under its own tool.
        if (mode == Mode.GROUP
                && groups
                && refused
                && !step.section().isWithoutAutoCommit()
                && !session.capabilities().has(Capability.ERROR_SPOILS_TRANSACTION)) {
            closeGroup();
        }
        session.transactions().rollback();
        if (progress.last().resume() == ResumeMode.BLOCKED
                || (!hasCaughtUp && progress.last().resume() == ResumeMode.SKIPPED)) {
            // Keeps the recorded progress: a blocked script stays blocked, and the next run has to check a skipped
            // statement again.
            return progress.last();
        } else if (failure instanceof TransactionEndedException) {
            return Progress.stopped(committed, failed, true);
        }
        // Blocks the resume. Resuming would bypass a final constraint check that has failed, or repeat work that the
        // rollback could not undo.
        if ((failed == null && failure instanceof SQLIntegrityConstraintViolationException)
                || ((mode == Mode.GROUP || mode == Mode.OWN)
                        && session.transactions().lastRollbackWasPartial())) {
            return new Progress(committed, ResumeMode.BLOCKED, null, null);
        }
        boolean didNothing = failed == null || didNothing(failed, failure);
        if (mode == Mode.OWN_OR_FREE || (mode == Mode.LOCKED && manualCommit)) {
            // Reads the progress from the history. The marks that survived the rollback show which work survived it.
            HistoryRow row = history.find(step.rowId());
            Progress left = row == null ? progress.last() : row.progress();
            boolean doubtsFailed = failed != null && left.done().statements() + 1 == failed.number();
            if (!doubtsFailed && failed != null && !didNothing && failed.mentions("autonomous_transaction")) {
                return Progress.stopped(left.done(), failed, true);
            }
            return doubtsFailed
                    ? Progress.stopped(left.done(), failed, left.resume() == ResumeMode.DOUBT && !didNothing)
                    : left;
        }
        boolean wasAlone = failed != null
                && mode == Mode.FREE
                && progress.last().resume() == ResumeMode.DOUBT
                && progress.last().done().statements() + 1 == failed.number();
        return Progress.stopped(committed, failed, (wasAlone || mode == Mode.LOCKED) && !didNothing);
    }

    /**
     * Whether the failed statement certainly had no effect. Only the server's own refusal of an indivisible statement
     * proves that.
     */
    private boolean didNothing(SqlStatement failed, Throwable failure) throws SQLException {
        return failure instanceof SQLException error
                && session.statements().classify(error) != StatementRunner.Failure.UNKNOWN
                && !(failure instanceof StoppedException)
                && !failed.has(StatementTrait.OPAQUE)
                && !(failed.has(StatementTrait.DROPS_FIRST)
                        && !session.statements().isSyntaxError(error))
                && (failed.kind() != StatementKind.DATA
                        || session.transactions().rollsBack(failed));
    }

    @Override
    public Progress recorded() {
        return progress.last();
    }
}
