package dev.pilgrim.internal.sql;

import java.util.Collections;
import java.util.EnumSet;
import java.util.Set;

/**
 * A lexer's classification of a statement. {@code repeats} is how many times the database's client would send the
 * statement.
 */
public record StatementProfile(StatementKind kind, Set<StatementTrait> traits, int repeats) {
    public static StatementProfile of(StatementKind kind, StatementTrait... traits) {
        Set<StatementTrait> set = EnumSet.noneOf(StatementTrait.class);
        Collections.addAll(set, traits);
        return new StatementProfile(kind, set, 1);
    }

    public StatementProfile with(StatementTrait trait) {
        Set<StatementTrait> set = EnumSet.of(trait);
        set.addAll(traits);
        return new StatementProfile(kind, set, repeats);
    }

    public StatementProfile withIf(boolean condition, StatementTrait trait) {
        return condition ? with(trait) : this;
    }
}
