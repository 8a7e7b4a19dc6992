package dev.pilgrim.internal.run.database;

import dev.pilgrim.api.PilgrimException;

/** Another set of scripts has taken Pilgrim's default table while this command waited for the lock. A new start gets a table of its own. */
public final class HistoryTakenException extends PilgrimException {
    private static final long serialVersionUID = 1L;

    HistoryTakenException() {
        super(
                "Another set of scripts has started its history in the same table. Nothing was changed.",
                "Run the command again.");
    }
}
