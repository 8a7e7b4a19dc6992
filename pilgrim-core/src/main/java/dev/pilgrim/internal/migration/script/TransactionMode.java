package dev.pilgrim.internal.migration.script;

import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.StatementKind;

/**
 * How a section is sent: in one transaction, or statement by statement as written. Runs, callbacks, dry runs and
 * squashes all use this decision. Only facts that {@code StepPreparer} reads from the database at run time can take a
 * section out of its transaction.
 */
public record TransactionMode(Section section, boolean isAtomic) {
    /** Receives the statements to send, in order. */
    public interface Receiver<E extends Exception> {
        /** Receives a statement that must run outside any transaction that Pilgrim opens. */
        void alone(SqlStatement statement) throws E;

        /**
         * Signals the start of the transaction, once for each atomic section, even if the section is empty. The
         * section's own BEGIN and COMMIT are left out.
         */
        void begin() throws E;

        void inTransaction(SqlStatement statement) throws E;

        /**
         * Receives a setting that follows the last data or schema statement and has no effect inside a transaction. The
         * setting matters only if the connection is not reset afterwards.
         */
        default void afterTransaction(SqlStatement statement) throws E {}
    }

    /** Chooses the mode of a section. Java code may send any statement, so it is atomic only if DDL rolls back too. */
    public static TransactionMode of(Script script, Section section, boolean ddlRollsBack) {
        return new TransactionMode(
                section, section.fitsOneTransaction() && (ddlRollsBack || (section.onlyData() && !script.isCode())));
    }

    /** Whether the whole section can run in a transaction that is already open. */
    public boolean startsInTransaction() {
        return isAtomic && section.beforeTransaction() == 0;
    }

    public TransactionMode statementByStatement() {
        return new TransactionMode(section, false);
    }

    public <E extends Exception> void deliver(SectionReader reader, Receiver<E> receiver) throws E {
        boolean begun = !isAtomic;
        for (SqlStatement statement = reader.next(); statement != null; statement = reader.next()) {
            StatementKind kind = statement.kind();
            if (kind == StatementKind.ENCODING
                    || (isAtomic && (kind == StatementKind.BEGIN || kind == StatementKind.COMMIT))) {
                continue;
            }
            if (!isAtomic || statement.number() <= section.beforeTransaction()) {
                receiver.alone(statement);
            } else if (kind == StatementKind.OUTER_SETTING) {
                receiver.afterTransaction(statement);
            } else {
                if (!begun) {
                    receiver.begin();
                    begun = true;
                }
                receiver.inTransaction(statement);
            }
        }
        if (!begun) {
            receiver.begin();
        }
    }
}
