package dev.pilgrim.internal.guard;

import dev.pilgrim.api.Direction;
import dev.pilgrim.api.ValidationException;
import dev.pilgrim.internal.effects.Effect;
import dev.pilgrim.internal.effects.Name;
import dev.pilgrim.internal.effects.NestedSql;
import dev.pilgrim.internal.script.Script;
import dev.pilgrim.internal.script.SectionReader;
import dev.pilgrim.internal.settings.Doubts;
import dev.pilgrim.internal.sql.Splitter;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.Tokens;
import dev.pilgrim.internal.text.Excerpt;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/** Finds the work that would be done twice, because a DOWN leaves the first time in place. */
public final class RedoRepeats {
    private final List<String> certain = new ArrayList<>();
    // The DOWN does not name the table, but may reach it through a cascade or a trigger.
    private final List<String> likely = new ArrayList<>();
    private final List<String> possible = new ArrayList<>();

    /** From the scripts as they were applied, and as they would be applied again. */
    public RedoRepeats(List<Script> reverted, List<Script> again, Splitter.Lexers lexers) throws SQLException {
        List<Script> staying = reverted.stream()
                .filter(script -> !script.isCode()
                        && script.outline(lexers).section(Direction.DOWN).statements() == 0)
                .toList();
        Set<List<String>> written = new HashSet<>();
        for (Script script : reverted) {
            leftBy(script, script, lexers).forEach(table -> written.add(List.of(script.id(), table)));
        }
        ScriptEffects.walk(
                reverted, Direction.DOWN, lexers, (script, statement, effect, entered) -> clear(written, effect));
        ScriptEffects.walk(again, lexers, (script, statement, effect, entered) -> {
            clear(written, effect);
            if (effect.type() == Effect.Type.CREATE_TABLE && !statement.tokens().contains("IF", "NOT", "EXISTS")) {
                written.remove(List.of(script.id(), effect.target().name()));
            }
            boolean addsUp = effect.type() == Effect.Type.ADD_ROWS
                    ? !ScriptEffects.looksFirst(statement)
                    : effect.type() == Effect.Type.CHANGE_ROWS
                            && NestedSql.in(statement, lexers).stream()
                                    .anyMatch(text -> buildsOn(effect.columns(), text));
            if (addsUp && written.remove(List.of(script.id(), effect.target().name()))) {
                boolean isEmpty = staying.stream().anyMatch(one -> one.id().equals(script.id()));
                (isEmpty ? certain : likely)
                        .add(script.id() + (isEmpty ? " has an empty DOWN" : " has a DOWN that leaves the rows")
                                + ", so line " + statement.line() + " would change "
                                + Excerpt.line(effect.target().name(), 200) + " a second time");
            }
        });
        staying.forEach(script -> findCall(script, lexers));
    }

    /** The tables whose rows the one script's UP changes, and which the other's DOWN does not name. */
    public static Set<String> leftBy(Script applied, Script withDown, Splitter.Lexers lexers) throws SQLException {
        Set<String> tables = new HashSet<>();
        if (applied.isCode() || withDown.isCode()) {
            return tables;
        }
        ScriptEffects.walk(List.of(applied), lexers, (script, statement, effect, entered) -> {
            if (effect.type() == Effect.Type.ADD_ROWS || effect.type() == Effect.Type.CHANGE_ROWS) {
                tables.add(effect.target().name());
            }
        });
        try (SectionReader reader = withDown.open(Direction.DOWN, lexers)) {
            for (SqlStatement statement = reader.next(); statement != null; statement = reader.next()) {
                for (Tokens text : NestedSql.in(statement, lexers)) {
                    IntStream.range(0, text.size()).forEach(i -> tables.remove(Name.plain(text, i)));
                }
            }
        }
        return tables;
    }

    /** What a routine does is not in the script. */
    private void findCall(Script script, Splitter.Lexers lexers) {
        try (SectionReader reader = script.open(Direction.UP, lexers)) {
            for (SqlStatement statement = reader.next(); statement != null; statement = reader.next()) {
                Tokens tokens = statement.tokens();
                if (tokens.isAny(0, "CALL", "EXEC")
                        || (tokens.is(0, "SELECT") && tokens.is(2, "(") && !tokens.contains("FROM"))) {
                    possible.add(script.id() + " has an empty DOWN, so the call in line " + statement.line()
                            + " would be made a second time");
                    return;
                }
            }
        }
    }

    public void refuseRedo(Doubts doubts) {
        possible.addAll(likely);
        refuse(doubts, "Undo that work by hand, then run `pilgrim down` and `pilgrim up`.");
    }

    /** The edit loop takes a DOWN that was written after the script was applied. */
    public void refuseEdit(Doubts doubts) {
        certain.addAll(likely);
        refuse(doubts, "Write a DOWN that undoes what was applied. It is then used.");
    }

    private void refuse(Doubts doubts, String advice) {
        if (!certain.isEmpty()) {
            throw new ValidationException(certain, advice + " Nothing was run.");
        }
        doubts.raise(possible, advice);
    }

    /** A down repeats nothing by itself, and is the way out of a refused redo. */
    public void warnOfDown(Doubts doubts) {
        doubts.raise(
                certain,
                "Before the script is applied again, undo that work by hand, or record the script with `pilgrim baseline ID`.");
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
        boolean assigns = false;
        for (int i = 0; i < tokens.size(); i++) {
            assigns = tokens.is(i, "SET") || (assigns && !tokens.isAny(i, "WHERE", ";"));
            if (assigns
                    && columns.contains(Name.plain(tokens, i))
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
