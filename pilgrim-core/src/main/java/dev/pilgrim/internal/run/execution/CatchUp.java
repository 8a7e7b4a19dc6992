package dev.pilgrim.internal.run.execution;

import dev.pilgrim.internal.dialect.Capability;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.history.Checkpoint;
import dev.pilgrim.internal.history.Progress;
import dev.pilgrim.internal.history.Resume;
import dev.pilgrim.internal.migration.script.SectionReader;
import dev.pilgrim.internal.sql.Kind;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.Trait;
import java.sql.SQLException;
import org.jspecify.annotations.Nullable;

/**
 * Where a section stands once the statements that an earlier run finished have been passed, and their settings made again.
 *
 * @param next the first statement that is still to run
 * @param chained whether the last one passed has started a new transaction
 */
record CatchUp(@Nullable SqlStatement next, Checkpoint passed, boolean manualCommit, boolean chained) {
    static CatchUp with(Progress recorded, SectionReader reader, Session session, Sender sender) throws SQLException {
        SqlStatement statement = reader.next();
        Checkpoint passed = Checkpoint.START;
        boolean manualCommit = session.capabilities().has(Capability.CLIENT_OPENS_TRANSACTIONS);
        boolean chained = false;
        Kind closing = null;
        for (;
                statement != null && (statement.number() <= recorded.done().statements() || closing != null);
                statement = reader.next()) {
            Kind kind = statement.kind();
            boolean wasSkipped =
                    statement.number() == recorded.done().statements() && recorded.resume() == Resume.SKIPPED;
            if (wasSkipped && session.statements().mendsItself(statement)) {
                break;
            }
            if (kind == Kind.SETTING || kind == Kind.OUTER_SETTING) {
                sender.send(statement);
                manualCommit = statement.leavesManualCommit(manualCommit);
            }
            passed = passed.after(statement);
            chained = kind != Kind.SETTING && kind != Kind.BEGIN && statement.has(Trait.OPENS_TRANSACTION);
            if (wasSkipped) {
                session.statements().checkEffect(statement);
                closing = kind == Kind.LOCK_TABLES ? Kind.UNLOCK_TABLES : kind == Kind.BEGIN ? Kind.COMMIT : null;
            } else if (kind == closing || (kind == Kind.ROLLBACK && closing == Kind.COMMIT)) {
                closing = null;
            }
        }
        return new CatchUp(statement, passed, manualCommit, chained);
    }
}
