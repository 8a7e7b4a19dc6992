package dev.pilgrim.internal.run.execution;

import dev.pilgrim.internal.dialect.Capability;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.history.Checkpoint;
import dev.pilgrim.internal.history.Progress;
import dev.pilgrim.internal.history.ResumeMode;
import dev.pilgrim.internal.migration.script.SectionReader;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.StatementKind;
import dev.pilgrim.internal.sql.StatementTrait;
import java.sql.SQLException;
import org.jspecify.annotations.Nullable;

/**
 * The state in which a section resumes, after reading past the statements that an earlier run has finished and sending
 * their settings again.
 *
 * @param next the first statement that is still to run
 * @param chained whether the last finished statement has started a new transaction
 */
record ResumePoint(@Nullable SqlStatement next, Checkpoint passed, boolean manualCommit, boolean chained) {
    static ResumePoint with(Progress recorded, SectionReader reader, Session session, StatementSender sender)
            throws SQLException {
        SqlStatement statement = reader.next();
        Checkpoint passed = Checkpoint.START;
        boolean manualCommit = session.capabilities().has(Capability.CLIENT_OPENS_TRANSACTIONS);
        boolean chained = false;
        StatementKind closing = null;
        for (;
                statement != null && (statement.number() <= recorded.done().statements() || closing != null);
                statement = reader.next()) {
            StatementKind kind = statement.kind();
            boolean wasSkipped =
                    statement.number() == recorded.done().statements() && recorded.resume() == ResumeMode.SKIPPED;
            if (wasSkipped && session.statements().mendsItself(statement)) {
                break;
            }
            if (kind == StatementKind.SETTING || kind == StatementKind.OUTER_SETTING) {
                sender.send(statement);
                manualCommit = statement.leavesManualCommit(manualCommit);
            }
            passed = passed.after(statement);
            chained = kind != StatementKind.SETTING
                    && kind != StatementKind.BEGIN
                    && statement.has(StatementTrait.OPENS_TRANSACTION);
            if (wasSkipped) {
                session.statements().checkEffect(statement);
                closing = kind == StatementKind.LOCK_TABLES
                        ? StatementKind.UNLOCK_TABLES
                        : kind == StatementKind.BEGIN ? StatementKind.COMMIT : null;
            } else if (kind == closing || (kind == StatementKind.ROLLBACK && closing == StatementKind.COMMIT)) {
                closing = null;
            }
        }
        return new ResumePoint(statement, passed, manualCommit, chained);
    }
}
