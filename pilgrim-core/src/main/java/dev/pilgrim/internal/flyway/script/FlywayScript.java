package dev.pilgrim.internal.flyway.script;

import java.util.function.Function;
import java.util.function.UnaryOperator;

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
        boolean hasTransaction) {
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
}
