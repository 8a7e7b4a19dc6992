package dev.pilgrim.internal.run.execution;

import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.StatementRunner;
import dev.pilgrim.internal.run.settings.Timeouts;
import dev.pilgrim.internal.run.supervision.StoppedException;
import dev.pilgrim.internal.run.supervision.Supervisor;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Decides whether a failed step is retried. A step is retried after a timeout on a table lock or a conflict with
 * another transaction. If a statement refuses to run in a transaction, the step is retried outside that transaction.
 */
public final class RetryPolicy {
    private static final Logger LOG = LoggerFactory.getLogger(RetryPolicy.class);
    private static final long FIRST_PAUSE_MILLIS = 250;
    private static final long LONGEST_PAUSE_MILLIS = 10_000;

    private final Session session;
    private final Timeouts limits;
    private final Supervisor supervisor;
    private final Map<String, Integer> counts = new HashMap<>();
    private final Set<String> refusedTransaction = new HashSet<>();
    private boolean anyRefusedTransaction;

    RetryPolicy(Session session, Timeouts limits, Supervisor supervisor) {
        this.session = session;
        this.limits = limits;
        this.supervisor = supervisor;
    }

    /** Returns the pause before a retry. The first retry has the number 1. */
    public static long pauseMillis(int retry) {
        return Math.min(FIRST_PAUSE_MILLIS << Math.min(retry - 1, 16), LONGEST_PAUSE_MILLIS);
    }

    /** Returns the steps in which a statement has refused the transaction, each as its direction followed by its id. */
    Set<String> refusedTransaction() {
        return refusedTransaction;
    }

    boolean anyRefusedTransaction() {
        return anyRefusedTransaction;
    }

    /**
     * Returns whether the step has to run again. If so, first waits for the pause before the retry, if there is one.
     */
    boolean await(StepFailure failure, boolean together) {
        SQLException error = failure.repeatableError();
        PreparedStep step = failure.step();
        if (error == null) {
            return false;
        }
        if (step.atomic()
                && !step.script().isCode()
                && session.statements().classify(error) == StatementRunner.Failure.IN_TRANSACTION) {
            if (!together && step.section().transactionBoundLine() > 0) {
                failure.noteNeedsTransaction();
                return false;
            }
            LOG.info(
                    "{} was rolled back, and runs again {}: a statement refuses the transaction",
                    step.id(),
                    together ? "by itself" : "statement by statement");
            anyRefusedTransaction = true;
            if (!together) {
                refusedTransaction.add(step.direction() + step.id());
            }
            supervisor.lock().pause();
            return true;
        }
        int retry = counts.merge(step.direction() + step.id(), 1, Integer::sum);
        StatementRunner.Failure kind = session.statements().classify(error);
        boolean isConflict = kind == StatementRunner.Failure.CONFLICT;
        if (!(isConflict
                        || (kind == StatementRunner.Failure.LOCK_TIMEOUT
                                && !step.lockTimeout(limits).isZero()))
                || retry > limits.lockRetries()) {
            return false;
        }
        long pause = pauseMillis(retry);
        LOG.warn(
                "{} {}; retry {} of {} in {}ms",
                step.id(),
                isConflict
                        ? "was in conflict with another transaction"
                        : "timed out on a table lock" + (failure.blockers() == null ? "" : " of " + failure.blockers()),
                retry,
                limits.lockRetries(),
                pause);
        supervisor.lock().pause();
        try {
            supervisor.watchdog().sleep(pause);
            return true;
        } catch (StoppedException noTimeLeft) {
            return false;
        }
    }
}
