package dev.pilgrim.internal.flyway;

import java.util.function.Function;
import java.util.function.UnaryOperator;

/**
 * A script as Flyway sees it.
 *
 * @param path the column {@code script}: the path below its location, or the name of its class
 * @param checksum gives the column {@code checksum}, or "" for NULL, with each line passed through the argument
 */
public record FlywayScript(
        FlywayName name,
        String type,
        String path,
        Function<UnaryOperator<String>, String> checksum,
        boolean replacesPlaceholders,
        boolean hasTransaction) {
    public static final String JAVA = "JDBC";

    /** A migration that is a class or a program, and has no text. */
    public static FlywayScript ofCode(FlywayName name, String type, String path, String checksum) {
        return new FlywayScript(name, type, path, unused -> checksum, false, true);
    }

    /** Of the text as it is in the file. */
    public String plainChecksum() {
        return checksum.apply(UnaryOperator.identity());
    }

    public boolean isSql() {
        return type.startsWith("SQL");
    }
}
