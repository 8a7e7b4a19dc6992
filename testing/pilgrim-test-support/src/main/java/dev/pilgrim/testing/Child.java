package dev.pilgrim.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.abort;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/** A process that a test has started, with its output in files. Closing ends it. */
public final class Child implements AutoCloseable {
    private final Process process;
    private final Path out;
    private final Path err;

    public Child(Path directory, Map<String, String> environment, List<String> command) {
        Path logs = Folders.temporary("child");
        out = logs.resolve("out");
        err = logs.resolve("err");
        ProcessBuilder builder = new ProcessBuilder(command)
                .directory(directory.toFile())
                .redirectOutput(out.toFile())
                .redirectError(err.toFile());
        builder.environment()
                .keySet()
                .removeIf(name -> name.startsWith("PILGRIM_") || name.equals("JAVA_TOOL_OPTIONS"));
        builder.environment().putAll(environment);
        try {
            process = builder.start();
            process.getOutputStream().close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Returns the command that starts this JVM's {@code java}, tuned for a short-lived process. */
    public static List<String> java(String... arguments) {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC"));
        command.addAll(List.of(arguments));
        return command;
    }

    /** Finds a program, or skips the test. Under CI, which installs all needed programs, the test fails instead. */
    public static String program(String name) {
        for (String folder : (System.getenv("PATH") + File.pathSeparator + "/usr/sbin").split(File.pathSeparator, -1)) {
            if (Files.isExecutable(Path.of(folder, name))) {
                return Path.of(folder, name).toString();
            }
        }
        if (System.getenv("CI") != null) {
            throw new AssertionError(name + " is not installed");
        }
        return abort(name + " is not installed");
    }

    public static int freePort() {
        try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return socket.getLocalPort();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public int exitCode() {
        return process.onExit().orTimeout(15, TimeUnit.MINUTES).join().exitValue();
    }

    /** Waits until the process has written this text. Fails if the process ends without writing it. */
    public Child awaitOutput(String text) {
        await().pollInterval(Duration.ofMillis(5))
                .atMost(Duration.ofMinutes(3))
                .until(() -> !process.isAlive() || output().contains(text));
        assertThat(output()).contains(text);
        return this;
    }

    /** Ends the process when this JVM ends. */
    Child untilExit() {
        Runtime.getRuntime().addShutdownHook(new Thread(this::close));
        return this;
    }

    public boolean isAlive() {
        return process.isAlive();
    }

    public String out() {
        return read(out);
    }

    public String err() {
        return read(err);
    }

    public String output() {
        return out() + err();
    }

    private static String read(Path file) {
        try {
            return new String(Files.readAllBytes(file), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Sends a signal such as STOP, on Unix. */
    public void signal(String name) {
        try (Child kill = new Child(
                Path.of("").toAbsolutePath(), Map.of(), List.of("sh", "-c", "kill -" + name + " " + process.pid()))) {
            assertThat(kill.exitCode()).as(kill::output).isZero();
        }
    }

    /** Sends SIGTERM. */
    public void terminate() {
        process.destroy();
    }

    /** Sends SIGKILL. */
    @Override
    public void close() {
        process.destroyForcibly();
        exitCode();
    }
}
