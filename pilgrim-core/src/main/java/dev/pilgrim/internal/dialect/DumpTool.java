package dev.pilgrim.internal.dialect;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.pilgrim.api.ConnectionSettings;
import dev.pilgrim.api.ConnectionSettings.Part;
import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.SettingsException;
import dev.pilgrim.internal.dialect.common.location.Address;
import dev.pilgrim.internal.dialect.common.location.AddressBuilder;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Runs a database's own dump program. The password is passed in the environment, never in the arguments. */
public final class DumpTool {
    private static final Pattern URL = Pattern.compile("[^?]*//(\\[[^]]*]|[^/:?,]*)(?::(\\d+))?/[^?]*(?:\\?(.*))?");

    private static final long POLL_NANOS = 20_000_000;

    private DumpTool() {}

    /** Returns the address's properties and URL arguments in one map, together with {@code host} and {@code port}. */
    public static Map<String, String> settingsOf(@Nullable Address address) {
        Matcher url = URL.matcher(address == null ? "" : address.url());
        if (address == null || !url.matches()) {
            throw new SettingsException(
                    "A dump needs the URL of one server, to hand to the dump program.",
                    "Give it with the `url` setting.");
        }
        Map<String, String> settings =
                AddressBuilder.properties(ConnectionSettings.empty().with(Part.ARGUMENTS, url.group(3)));
        settings.putAll(address.properties());
        settings.put("host", url.group(1).replaceAll("[\\[\\]]", ""));
        AddressBuilder.putIfSet(settings, "port", url.group(2));
        return settings;
    }

    /** Runs the first of these programs that is installed, and returns its output. */
    public static byte[] run(
            List<String> programs, List<String> arguments, Map<String, String> environment, BooleanSupplier isStopped)
            throws SQLException {
        for (String program : programs) {
            ProcessBuilder builder = new ProcessBuilder(
                    Stream.concat(Stream.of(program), arguments.stream()).toList());
            builder.environment().putAll(environment);
            try {
                return outputOf(program, builder.start(), isStopped);
            } catch (IOException notInstalled) {
                LoggerFactory.getLogger(DumpTool.class).debug("Cannot start {}", program);
            }
        }
        throw new PilgrimException(
                "A dump of this database needs the program " + String.join(" or ", programs)
                        + ", which is not on the PATH.",
                "Install the database's client tools, in a version no older than the server's.");
    }

    private static byte[] outputOf(String program, Process process, BooleanSupplier isStopped) throws SQLException {
        CompletableFuture<byte[]> errors = readAll(process.getErrorStream());
        CompletableFuture<byte[]> printed = readAll(process.getInputStream());
        while (process.isAlive()) {
            if (isStopped.getAsBoolean()) {
                // On this signal the program cancels its query, which may be waiting for a lock.
                process.toHandle().destroy();
            }
            LockSupport.parkNanos(POLL_NANOS);
        }
        if (process.exitValue() != 0) {
            throw new SQLException(program + " failed: " + new String(errors.join(), UTF_8).strip());
        }
        byte[] output = printed.join();
        // On Windows the program writes CR LF for each LF, so remove that CR. Any other CR is part of the schema.
        String text = new String(output, ISO_8859_1);
        return text.startsWith("\r\n", text.indexOf('\n') - 1)
                ? text.replace("\r\n", "\n").getBytes(ISO_8859_1)
                : output;
    }

    private static CompletableFuture<byte[]> readAll(InputStream stream) {
        return CompletableFuture.supplyAsync(
                () -> {
                    try (stream) {
                        return stream.readAllBytes();
                    } catch (IOException e) {
                        throw new UncheckedIOException(e);
                    }
                },
                task -> new Thread(task).start());
    }
}
