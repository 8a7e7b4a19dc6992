package dev.pilgrim.commands;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedOutputStream;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.PrintStream;
import java.nio.file.Path;

/** Runs one command and then ends the process. It is not public API. */
public final class CommandProcess {
    private CommandProcess() {}

    /** Runs the command and exits: 0 if done or valid, 1 if failed or invalid, 2 for wrong usage. */
    public static void run(String[] arguments) {
        PrintStream out = new PrintStream(
                new BufferedOutputStream(new FileOutputStream(FileDescriptor.out), 1 << 16), false, UTF_8);
        run(
                new Terminal(
                        out,
                        new PrintStream(new FileOutputStream(FileDescriptor.err), true, UTF_8),
                        System.getenv(),
                        Terminal.isInteractive()),
                arguments);
    }

    @SuppressWarnings("SystemExitOutsideMain") // each main method ends with this call
    static void run(Terminal terminal, String[] arguments) {
        StderrLogs.install();
        StderrLogs.writeTo(terminal);
        ShutdownHook shutdownHook = new ShutdownHook();
        int code;
        try {
            code = new Cli(terminal, System.getenv(), Path.of(""), shutdownHook).run(arguments);
        } finally {
            shutdownHook.spoken();
        }
        System.exit(code);
    }
}
