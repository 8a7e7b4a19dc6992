package dev.pilgrim.internal.dialect.common.alter;

import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Statements, and those that undo them. They have no semicolon at their end.
 *
 * @param comment for the script's reader, or ""
 * @param down null if nothing can undo them
 * @param unavoidable the rules of lint that they may break, since the database has no safer form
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
