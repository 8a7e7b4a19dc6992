package dev.pilgrim.api;

import org.jspecify.annotations.Nullable;

/** A script was started and did not finish. The message says what stays applied. */
public final class ScriptFailedException extends PilgrimException {
    private static final long serialVersionUID = 1L;

    private final String script;
    private final int line;

    /** Creates the failure. */
    public ScriptFailedException(String script, int line, String problem, String nextStep, @Nullable Throwable cause) {
        super(problem, nextStep, cause);
        this.script = script;
        this.line = line;
    }

    /** Returns the script's id. */
    public String script() {
        return script;
    }

    /** Returns the line of the fault if the server tells it, otherwise the first line of the failed statement, or 0 if no statement is at fault. */
    public int line() {
        return line;
    }
}
