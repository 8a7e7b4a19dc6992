package dev.pilgrim.internal.sql.text;

import dev.pilgrim.api.PilgrimException;

/**
 * An error in a script's text. The caller that knows the file's name converts the error to a {@link PilgrimException}.
 */
public final class TextException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final int line;
    private final String problem;
    private final String advice;

    public TextException(int line, String problem, String advice) {
        super("line " + line + ": " + problem);
        this.line = line;
        this.problem = problem;
        this.advice = advice;
    }

    public static TextException clientCommand(int line, String client, String command) {
        return new TextException(
                line,
                command + " is a command of the " + client + " client, which Pilgrim does not support.",
                "Remove it, or put the SQL that it stands for in its place.");
    }

    public PilgrimException in(String script) {
        return new InScript(script, this);
    }

    public int line() {
        return line;
    }

    public String problem() {
        return problem;
    }

    /** The error with the script's name, as shown to the user. */
    public static final class InScript extends PilgrimException {
        private static final long serialVersionUID = 1L;

        private final TextException fault;

        private InScript(String script, TextException fault) {
            super(script + ", line " + fault.line + ": " + fault.problem, fault.advice);
            this.fault = fault;
        }

        public TextException fault() {
            return fault;
        }
    }
}
