package dev.pilgrim.internal.run.execution;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.Durations;
import dev.pilgrim.internal.dialect.Capability;
import dev.pilgrim.internal.dialect.ReplaySandbox;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.common.jdbc.BatchFailedException;
import dev.pilgrim.internal.dialect.common.jdbc.LockLostException;
import dev.pilgrim.internal.run.database.OpenDatabase;
import dev.pilgrim.internal.run.supervision.StoppedException;
import dev.pilgrim.internal.run.supervision.Watchdog;
import dev.pilgrim.internal.sql.SecretMasker;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.StatementKind;
import dev.pilgrim.internal.sql.StatementTrait;
import dev.pilgrim.internal.sql.text.Excerpt;
import java.sql.SQLException;
import java.sql.SQLWarning;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Sends a script's statements under the watchdog, logs the server's notices, and remembers which statement failed. */
public final class StatementSender {
    private static final Logger LOG = LoggerFactory.getLogger(StatementSender.class);
    private static final int BATCH_STATEMENTS = 1000;
    private static final int BATCH_CHARACTERS = 1 << 20;

    private final Session session;
    private final Watchdog watchdog;
    private final SecretMasker secrets;
    private final String script;
    private final boolean batches;
    private final @Nullable ReplaySandbox sandbox;
    private final List<SqlStatement> batch = new ArrayList<>();
    private long batchCharacters;
    private @Nullable SqlStatement inFlight;
    private @Nullable ScriptHooks hooks;
    private boolean lockInQuestion;

    public StatementSender(OpenDatabase database, Watchdog watchdog, String script) {
        this.session = database.session();
        this.watchdog = watchdog;
        this.secrets = database.configuration().secrets();
        this.script = script;
        this.sandbox = database.configuration().sandbox();
        // Batching is off with a statement timeout or debug logging, since timing each statement needs a round trip for
        // each.
        this.batches = database.configuration().limits().statement().isZero() && !LOG.isDebugEnabled();
    }

    void surroundWith(ScriptHooks around) {
        hooks = around.surroundStatements() ? around : null;
    }

    /** The statement that has failed, or null if the failure came between statements. */
    @Nullable
    public SqlStatement failed() {
        return inFlight;
    }

    /** Forgets a failure after which the statement is tried again. */
    void clearFailure() {
        inFlight = null;
    }

    /** Sends the statement, or holds it in a batch until {@link #flush}. Only for use inside a transaction. */
    void queue(SqlStatement statement) throws SQLException {
        if (!batches
                || hooks != null
                || !statement.has(StatementTrait.PIPELINED)
                || (sandbox != null && sandbox.watches(statement))) {
            flush();
            send(statement);
            return;
        }
        batch.add(admitted(statement));
        batchCharacters += statement.sql().length();
        if (batch.size() == BATCH_STATEMENTS || batchCharacters >= BATCH_CHARACTERS) {
            flush();
        }
    }

    void flush() throws SQLException {
        if (batch.isEmpty()) {
            return;
        }
        watchdog.about(script, batch.size() == 1 ? batch.get(0).sql() : "");
        watchdog.enterStatement();
        showNoticesOf(List.copyOf(batch));
        try {
            session.statements().executeAll(batch);
        } catch (BatchFailedException e) {
            inFlight = e.index() < 0 ? null : batch.get(e.index());
            throw (SQLException) requireNonNull(e.getCause());
        } finally {
            watchdog.leaveStatement();
            logNotices(batch);
        }
        batch.clear();
        batchCharacters = 0;
    }

    /** Sends the statements as one batch. Returns how many took effect before the server refused a statement. */
    int sendBatch(List<SqlStatement> statements) throws SQLException {
        watchdog.enterStatement();
        try {
            for (SqlStatement statement : statements) {
                admitted(statement);
            }
            return session.statements().executeBatch(statements);
        } finally {
            watchdog.leaveStatement();
        }
    }

    public void send(SqlStatement statement) throws SQLException {
        if (statement.sql().equals(SqlStatement.RESET)) {
            session.connectionState().reset();
            return;
        }
        if (hooks != null) {
            inFlight = statement;
            hooks.beforeStatement(statement);
        }
        long start = System.nanoTime();
        long rows;
        boolean cancelled;
        watchdog.about(script, statement.sql());
        watchdog.enterStatement();
        inFlight = statement;
        showNoticesOf(List.of(statement));
        try {
            rows = sandbox == null ? session.statements().execute(statement) : sendBehind(sandbox, statement);
        } finally {
            cancelled = watchdog.leaveStatement();
            logNotices(List.of(statement));
        }
        if (cancelled && statement.kind() == StatementKind.DATA) {
            // Fails although the statement has returned. Some functions, such as MySQL's SLEEP, answer a cancel with a
            // result and no error.
            throw new StoppedException(String.valueOf(watchdog.reason()));
        }
        if (hooks != null) {
            // Keeps inFlight set during the callback. If the callback fails, the statement's work outside a transaction
            // is in doubt.
            hooks.afterStatement(statement);
        }
        inFlight = null;
        lockInQuestion |= statement.has(StatementTrait.OPAQUE)
                || (statement.tokens().isAny(0, "SELECT", "DO") && statement.mentions("lock"));
        if (LOG.isDebugEnabled()) {
            LOG.debug(
                    "{}:{} {} ({}, {})",
                    script,
                    statement.line(),
                    Excerpt.line(secrets.mask(statement.written()), 200),
                    Durations.format(Duration.ofNanos(System.nanoTime() - start)),
                    rows == 1 ? "1 row" : rows + " rows");
        }
    }

    private SqlStatement admitted(SqlStatement statement) throws SQLException {
        inFlight = statement;
        SqlStatement admitted = sandbox == null ? statement : sandbox.admit(session, statement);
        inFlight = null;
        return admitted;
    }

    private long sendBehind(ReplaySandbox behind, SqlStatement statement) throws SQLException {
        SqlStatement admitted = behind.admit(session, statement);
        return behind.watch(session, admitted, () -> session.statements().execute(admitted));
    }

    /** Stops the run if a statement since the last check has released the migration lock. */
    void checkLock() throws SQLException {
        if (lockInQuestion && !session.lock().isHeld()) {
            throw new LockLostException();
        }
        lockInQuestion = false;
    }

    String excerpt(SqlStatement statement) {
        return Excerpt.line(secrets.mask(statement.written()), 120);
    }

    /** Logs notices while the statements run. */
    void showNoticesOf(List<SqlStatement> statements) {
        if (session.capabilities().has(Capability.LIVE_NOTICES)) {
            watchdog.duringStatements(() -> log(session.sql().noticesSoFar(), statements));
        }
    }

    void logNotices(List<SqlStatement> statements) {
        watchdog.duringStatements(null);
        log(session.sql().drainNotices(), statements);
    }

    private void log(List<SQLWarning> notices, List<SqlStatement> statements) {
        SecretMasker hidden = secrets;
        for (int i = 0; i < statements.size() && !notices.isEmpty(); i++) {
            hidden = hidden.and(statements.get(i));
        }
        for (SQLWarning notice : notices) {
            String text = Excerpt.line(hidden.mask(String.valueOf(notice.getMessage())), 1000);
            if (session.statements().reportsChangedValue(notice)) {
                LOG.warn("{}: {}", script, text);
            } else {
                LOG.info("{}: {}", script, text);
            }
        }
    }
}
