package dev.pilgrim.internal.history;

import java.util.List;

/**
 * How far a job has come. Each batch commits its position together with its work.
 *
 * @param keyColumns the key that the position is in
 * @param lastKey the key of the last row that is done, as text; empty before the first batch
 * @param endKey the highest key when the work began
 * @param batchRows the size of the next batch
 * @param workMillis the time spent in batches, without the rests
 */
public record JobPosition(
        Phase phase,
        String keyColumns,
        List<String> lastKey,
        List<String> endKey,
        long rowsDone,
        long rowsTotal,
        long batchRows,
        long rowsPerSecond,
        long workMillis) {

    /** Where the work stands. */
    public enum Phase {
        QUEUED,
        /** The batches have their end. Or the statement was sent, and its effect shows in the catalog or is rolled back. */
        STARTED,
        /** The statement was sent, and only its sender learns whether it took effect. */
        UNCERTAIN,
        /** Only the history row is still to be written. */
        DONE
    }

    public static JobPosition queued(long rowsTotal) {
        return new JobPosition(Phase.QUEUED, "", List.of(), List.of(), 0, rowsTotal, 0, 0, 0);
    }

    public JobPosition in(Phase other, long moreMillis) {
        return new JobPosition(
                other,
                keyColumns,
                lastKey,
                endKey,
                rowsDone,
                rowsTotal,
                batchRows,
                rowsPerSecond,
                workMillis + moreMillis);
    }
}
