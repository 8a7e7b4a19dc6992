package dev.pilgrim.commands;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.Console;
import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.OutputStreamWriter;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.charset.Charset;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The user's terminal. Results go to stdout; logs and progress go to stderr. */
final class Terminal {
    static final String RED = "31";
    static final String GREEN = "32";
    static final String YELLOW = "33";
    private static final String CLEAR_LINE = "\r\u001b[K";

    private final PrintStream out;
    private final PrintStream err;
    private final boolean interactive;
    private final boolean colours;
    private final NextStepWording phrasing;
    private final boolean showsLogBesideResults;
    private boolean showsProgress;
    private @Nullable BufferedReader keyboard;

    Terminal(PrintStream out, PrintStream err, Map<String, String> environment, boolean interactive) {
        this(out, err, environment, interactive, NextStepWording.COMMAND_LINE, interactive);
    }

    Terminal(
            PrintStream out,
            PrintStream err,
            Map<String, String> environment,
            boolean interactive,
            NextStepWording phrasing,
            boolean showsLogBesideResults) {
        this.phrasing = phrasing;
        this.showsLogBesideResults = showsLogBesideResults;
        this.out = out;
        this.err = err;
        this.interactive = interactive && !"dumb".equals(environment.get("TERM"));
        this.colours =
                this.interactive && environment.getOrDefault("NO_COLOR", "").isEmpty();
    }

    @SuppressWarnings("SystemConsoleNull") // before JDK 22, only null shows that there is no terminal
    static boolean isInteractive() {
        Console console = System.console();
        try {
            return console != null
                    && (Runtime.version().feature() < 22
                            || (boolean) Console.class.getMethod("isTerminal").invoke(console));
        } catch (ReflectiveOperationException e) {
            return false;
        }
    }

    boolean interactive() {
        return interactive;
    }

    NextStepWording phrasing() {
        return phrasing;
    }

    boolean showsLogBesideResults() {
        return showsLogBesideResults;
    }

    /**
     * Opens the terminal device to read answers. In a process that a build starts, standard input is a pipe from the
     * build.
     */
    void openKeyboard() {
        try {
            keyboard = new BufferedReader(new InputStreamReader(
                    new FileInputStream(File.separatorChar == '/' ? "/dev/tty" : "CONIN$"), Charset.defaultCharset()));
        } catch (IOException noTerminal) {
            keyboard = null;
        }
    }

    /** Asks a question, and returns the answer, or null if there is no terminal. */
    @Nullable
    String ask(String question, boolean secret) {
        if (keyboard != null) {
            err.println(question);
            try {
                return keyboard.readLine();
            } catch (IOException e) {
                return null;
            }
        }
        Console console = interactive ? System.console() : null;
        if (console == null) {
            return null;
        }
        char[] typed = secret ? console.readPassword("%s", question) : null;
        return typed != null
                ? new String(typed)
                : secret ? "" : Objects.requireNonNullElse(console.readLine("%s", question), "");
    }

    String coloured(String colour, String text) {
        return colours ? "\u001b[" + colour + "m" + text + "\u001b[0m" : text;
    }

    synchronized void result(String text) {
        clearProgress();
        out.println(text);
    }

    interface LongText {
        void writeTo(Appendable out) throws IOException;
    }

    synchronized void result(LongText text) {
        clearProgress();
        try {
            text.writeTo(out);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        out.println();
    }

    /** Returns a writer to stdout, for a result that is too large for memory and must be written unchanged. */
    Writer results() {
        return new OutputStreamWriter(out, UTF_8);
    }

    synchronized void log(String text) {
        clearProgress();
        out.flush();
        err.println(text);
    }

    synchronized void progress(String line) {
        err.print(CLEAR_LINE + line);
        err.flush();
        showsProgress = true;
    }

    synchronized void clearProgress() {
        if (showsProgress) {
            err.print(CLEAR_LINE);
            err.flush();
            showsProgress = false;
        }
    }

    /** Returns whether all results were written. */
    boolean flush() {
        return !out.checkError();
    }

    /**
     * Replaces control characters, except newline and tab, so that text from a file or a database cannot control the
     * terminal.
     */
    static String harmless(String text) {
        StringBuilder clean = new StringBuilder(text);
        for (int i = 0; i < clean.length(); i++) {
            char c = clean.charAt(i);
            if (Character.isISOControl(c) && c != '\n' && c != '\t') {
                clean.setCharAt(i, ' ');
            }
        }
        return clean.toString();
    }
}
