package dev.pilgrim.internal.migration.script;

import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.StatementKind;

/**
 * How a section is sent: in one transaction, or statement by statement as it is written. A run, a callback, a dry run and a squash all
 * follow it. Only what the database shows at run time, which {@code StepPreparer} knows, can take a section out of its transaction.
 */
public record TransactionMode(Section section, boolean isAtomic) {
    /** Gets the statements that are to be sent, in their order. */
    public interface Receiver<E extends Exception> {
        /** A statement that no transaction of Pilgrim's may hold. */
        void alone(SqlStatement statement) throws E;

        /** Comes once for an atomic section, even an empty one. The section's own BEGIN and COMMIT are left out. */
        void begin() throws E;

        void inTransaction(SqlStatement statement) throws E;

        /** A setting after the last work that has no effect in a transaction. It matters only where no reset follows. */
        default void afterTransaction(SqlStatement statement) throws E {}
    }

    /** Java code may send anything, so it is atomic only where everything rolls back. */
    public static TransactionMode of(Script script, Section section, boolean ddlRollsBack) {
        return new TransactionMode(
                section, section.fitsOneTransaction() && (ddlRollsBack || (section.onlyData() && !script.isCode())));
    }

    /** Whether a transaction that is open already can hold all of it. */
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
