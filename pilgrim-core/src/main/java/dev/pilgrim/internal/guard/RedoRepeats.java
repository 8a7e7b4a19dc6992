package dev.pilgrim.internal.guard;

import dev.pilgrim.api.Direction;
import dev.pilgrim.api.ValidationException;
import dev.pilgrim.internal.effects.Effect;
import dev.pilgrim.internal.effects.Name;
import dev.pilgrim.internal.script.Script;
import dev.pilgrim.internal.sql.Splitter;
import dev.pilgrim.internal.sql.Tokens;
import dev.pilgrim.internal.text.Excerpt;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Finds the work that a redo would do twice, because an empty DOWN leaves the first time in place. */
public final class RedoRepeats {
    private RedoRepeats() {}

    /** From the scripts as they were applied, and as they are to be applied again. */
    public static void refuse(List<Script> reverted, List<Script> again, Splitter.Lexers lexers) throws SQLException {
        List<Script> staying = reverted.stream()
                .filter(script -> !script.isCode()
                        && script.outline(lexers).section(Direction.DOWN).statements() == 0)
                .toList();
        if (staying.isEmpty()) {
            return;
        }
        Set<List<String>> written = new HashSet<>();
        ScriptEffects.walk(staying, lexers, (script, statement, effect, entered) -> {
            if (effect.type() == Effect.Type.ADD_ROWS || effect.type() == Effect.Type.CHANGE_ROWS) {
                written.add(List.of(script.id(), effect.target().name()));
            }
        });
        ScriptEffects.walk(
                reverted, Direction.DOWN, lexers, (script, statement, effect, entered) -> clear(written, effect));
        List<String> repeats = new ArrayList<>();
        ScriptEffects.walk(again, lexers, (script, statement, effect, entered) -> {
            clear(written, effect);
            boolean addsUp = effect.type() == Effect.Type.ADD_ROWS
                    ? !ScriptEffects.looksFirst(statement)
                    : effect.type() == Effect.Type.CHANGE_ROWS && buildsOn(effect.columns(), statement.tokens());
            if (addsUp && written.remove(List.of(script.id(), effect.target().name()))) {
                repeats.add(script.id() + " has an empty DOWN, so line " + statement.line() + " would change "
                        + Excerpt.line(effect.target().name(), 200) + " a second time");
            }
        });
        if (!repeats.isEmpty()) {
            throw new ValidationException(
                    repeats, "Undo that work by hand, then run `pilgrim down` and `pilgrim up`. Nothing was run.");
        }
    }

    private static void clear(Set<List<String>> written, Effect effect) {
        switch (effect.type()) {
            case DROP_TABLE, DROP_COLUMN, REMOVE_ROWS ->
                written.removeIf(write -> write.get(1).equals(effect.target().name()));
            case DROP_SCHEMA -> written.clear();
            default -> {}
        }
    }

    /** As in {@code cents = cents * 100}, which gives another value each time. */
    private static boolean buildsOn(Set<String> columns, Tokens tokens) {
        String[] operators = {"*", "/", "+", "-", "|"};
        for (int i = 0; i < tokens.size() && !tokens.is(i, "WHERE"); i++) {
            if (columns.contains(Name.plain(tokens, i))
                    && !tokens.is(i + 1, "=")
                    && (tokens.isAny(i - 1, operators)
                            || tokens.isAny(i + 1, operators)
                            || tokens.contains("CONCAT"))) {
                return true;
            }
        }
        return false;
    }
}
