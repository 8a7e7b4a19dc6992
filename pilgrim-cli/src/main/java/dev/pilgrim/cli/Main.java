package dev.pilgrim.cli;

import dev.pilgrim.commands.CommandProcess;

/** Starts the command line. */
public final class Main {
    private Main() {}

    /** Runs the command and exits: 0 if done or valid, 1 if failed or invalid, 2 for wrong usage. */
    public static void main(String[] arguments) {
        CommandProcess.run(arguments);
    }
}
