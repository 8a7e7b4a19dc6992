package dev.pilgrim.maven;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Properties;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.apache.maven.project.MavenProject;

/** Pilgrim's process. The request goes to its standard input, where no other user can read it. */
record JavaProcess(MavenProject project, Path java) {
    private static final long STOP_SECONDS = 40;

    /** Returns the exit code. */
    int run(List<String> classPath, Properties request) throws IOException {
        // A class path may be longer than a command line.
        Path arguments = Files.createTempFile("pilgrim", ".args");
        try {
            Files.writeString(
                    arguments,
                    "-cp \"" + String.join(File.pathSeparator, classPath).replace("\\", "\\\\") + "\"",
                    // The launcher reads it in the system's encoding, which from JDK 18 on is not the default one.
                    Charset.forName(System.getProperty(
                            "sun.jnu.encoding", Charset.defaultCharset().name())));
            Process process = new ProcessBuilder(
                            java.toString(),
                            "-XX:TieredStopAtLevel=1",
                            "@" + arguments,
                            "dev.pilgrim.commands.BuildMain")
                    .directory(project.getBasedir())
                    .start();
            Thread stop = new Thread(() -> stop(process));
            Runtime.getRuntime().addShutdownHook(stop);
            CompletableFuture<Void> log = CompletableFuture.runAsync(
                    () -> copy(process.getErrorStream(), System.err), task -> new Thread(task).start());
            try (OutputStream in = process.getOutputStream()) {
                request.store(in, null);
            }
            copy(process.getInputStream(), System.out);
            log.join();
            try {
                Runtime.getRuntime().removeShutdownHook(stop);
            } catch (IllegalStateException shuttingDown) {
                // The hook is what has ended the process.
            }
            return process.onExit().join().exitValue();
        } finally {
            Files.delete(arguments);
        }
    }

    /** Leaves the process its output, and the time to roll back and clean up. */
    private static void stop(Process process) {
        process.toHandle().destroy();
        process.onExit()
                .completeOnTimeout(process, STOP_SECONDS, TimeUnit.SECONDS)
                .join();
    }

    private static void copy(InputStream from, PrintStream to) {
        try (from) {
            from.transferTo(to);
            to.flush();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
