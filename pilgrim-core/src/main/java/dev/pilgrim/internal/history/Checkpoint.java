package dev.pilgrim.internal.history;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.text.Checksum;

/** A position in a section: the number of statements before the position, and a chained hash of their text. */
public record Checkpoint(int statements, String checksum) {
    public static final Checkpoint START = new Checkpoint(0, "");

    /** Returns the checkpoint after the statement. The history stores the hash, so this formula must never change. */
    public Checkpoint after(SqlStatement statement) {
        return new Checkpoint(statements + 1, Checksum.of((checksum + statement.written()).getBytes(UTF_8)));
    }
}
