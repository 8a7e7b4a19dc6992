package dev.pilgrim.internal.flyway.script;

import dev.pilgrim.internal.flyway.settings.FlywaySettings;
import dev.pilgrim.internal.migration.source.ScriptOrigin;
import dev.pilgrim.internal.migration.source.ToolScript;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;

/**
 * A script as Flyway sees it.
 *
 * @param path the value of the column {@code script}: the path below the location, or the class name
 * @param checksum computes the column {@code checksum}, or "" for NULL; its argument transforms each line before
 *     hashing
 */
public record FlywayScript(
        FlywayName name,
        String type,
        String path,
        Function<UnaryOperator<String>, String> checksum,
        boolean replacesPlaceholders,
        boolean hasTransaction)
        implements ToolScript {
    public static final String JAVA = "JDBC";

    /** Describes a migration that is a class or a program, and has no SQL text. */
    public static FlywayScript ofCode(FlywayName name, String type, String path, String checksum) {
        return new FlywayScript(name, type, path, unused -> checksum, false, true);
    }

    /** Returns the checksum of the text as it is in the file, with no placeholders replaced. */
    public String plainChecksum() {
        return checksum.apply(UnaryOperator.identity());
    }

    public boolean isSql() {
        return type.startsWith("SQL");
    }

    /** Returns the parsed name of a script that is Flyway's or was converted from Flyway's, and otherwise null. */
    public static @Nullable FlywayName nameOf(ScriptOrigin origin) {
        return origin.inTool() instanceof FlywayScript script
                ? script.name
                : origin.layout().equals(FlywaySettings.LAYOUT) ? FlywayNaming.USUAL.ofId(origin.id()) : null;
    }

    public ScriptOrigin asOrigin(String id) {
        return new ScriptOrigin(FlywaySettings.LAYOUT, id, this::plainChecksum, "", this);
    }

    @Override
    public String key() {
        return name.key();
    }

    @Override
    public boolean isRepeatable() {
        return name.isRepeatable();
    }

    @Override
    public boolean isClass() {
        return type.equals(JAVA);
    }

    @Override
    public int compareTo(ToolScript other) {
        return FlywayName.ORDER.compare(name, ((FlywayScript) other).name);
    }

    /** Computes Flyway's checksum: a CRC-32 over all lines as UTF-8, without line endings or a byte order mark. */
    public static String checksumOf(BufferedReader lines, UnaryOperator<String> eachLine) throws IOException {
        CRC32 crc = new CRC32();
        String line = lines.readLine();
        for (line = line != null && line.startsWith("\uFEFF") ? line.substring(1) : line;
                line != null;
                line = lines.readLine()) {
            crc.update(eachLine.apply(line).replace("\n", "").replace("\r", "").getBytes(StandardCharsets.UTF_8));
        }
        return String.valueOf((int) crc.getValue());
    }
}
