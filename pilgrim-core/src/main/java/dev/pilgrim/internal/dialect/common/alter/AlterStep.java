package dev.pilgrim.internal.dialect.common.alter;

import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One step of a generated migration: its statements, and the statements that undo them. No statement ends in a
 * semicolon.
 *
 * @param comment a comment for the script's reader, or ""
 * @param down null if the step cannot be undone
 * @param unavoidable the lint rules that the statements may break, since the database has no safer form
 */
public record AlterStep(
        AlterPhase phase,
        String comment,
        List<String> up,
        @Nullable List<String> down,
        Set<String> unavoidable) {
    public AlterStep(AlterPhase phase, List<String> up, @Nullable List<String> down) {
        this(phase, "", up, down, Set.of());
    }

    public AlterStep(AlterPhase phase, String up, String down) {
        this(phase, List.of(up), List.of(down));
    }

    public AlterStep saying(String text) {
        return new AlterStep(phase, text, up, down, unavoidable);
    }

    public AlterStep breaking(String... rules) {
        return new AlterStep(phase, comment, up, down, Set.of(rules));
    }
}
