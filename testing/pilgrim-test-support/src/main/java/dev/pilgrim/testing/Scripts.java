package dev.pilgrim.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.UnaryOperator;

/** A folder of scripts that a test writes. */
public record Scripts(Path folder, UnaryOperator<String> translation) {
    public Scripts(Path folder) {
        this(folder, UnaryOperator.identity());
    }

    /** Returns a new folder whose plain SQL is translated for this server. */
    public static Scripts on(Server server) {
        return new Scripts(Folders.temporary("migrations"), sql -> PlainSql.on(server, sql));
    }

    public static Scripts create() {
        return new Scripts(Folders.temporary("migrations"));
    }

    public Scripts add(String id, String up, String down) {
        return write(id, "-- PILGRIM::UP\n" + up + "\n-- PILGRIM::DOWN\n" + down + "\n");
    }

    /** Adds a script that creates one table, and drops the table when reverted. */
    public Scripts table(String id, String table) {
        return add(id, "CREATE TABLE " + table + " (id INT PRIMARY KEY);", "DROP TABLE " + table + ";");
    }

    public Scripts write(String id, String text) {
        return write(id, translation.apply(text).getBytes(UTF_8));
    }

    public Scripts write(String id, byte[] bytes) {
        try {
            Path file = folder.resolve(id);
            Files.createDirectories(file.getParent());
            Files.write(file, bytes);
            return this;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public Scripts delete(String id) {
        Folders.delete(folder.resolve(id));
        return this;
    }

    public String location() {
        return folder.toString();
    }
}
