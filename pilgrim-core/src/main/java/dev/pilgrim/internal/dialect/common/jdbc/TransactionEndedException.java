package dev.pilgrim.internal.dialect.common.jdbc;

import java.sql.SQLException;
import org.jspecify.annotations.Nullable;

/** The script ended Pilgrim's transaction from within a statement, so a rollback may not undo all of it. */
public final class TransactionEndedException extends SQLException {
    private static final long serialVersionUID = 1L;

    public TransactionEndedException(@Nullable Throwable cause) {
        super(
                "The statement ended the transaction around the script."
                        + (cause == null ? "" : " " + cause.getMessage()),
                cause);
    }
}
