package dev.pilgrim.internal.run.execution;

/** What a step does about the job of a script with the option {@code batch} or {@code background}. */
public enum JobMode {
    /** The step is an ordinary one. */
    NONE,
    /** The size of the work at the step's turn decides. */
    BY_SIZE,
    /** Runs the batches to their end. */
    FINISH,
    /** Runs the batches for a few seconds, and queues what is left. */
    TRY,
    QUEUE,
    /** Deletes the unfinished job, in place of a DOWN. */
    CANCEL
}
