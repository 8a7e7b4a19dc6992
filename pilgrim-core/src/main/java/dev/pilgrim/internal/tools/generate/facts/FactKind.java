package dev.pilgrim.internal.tools.generate.facts;

import java.util.List;
import java.util.Locale;

/** What a {@link Fact} says. The words of these constants are stored in snapshots. */
public enum FactKind {
    /** Its detail is its options. */
    TABLE,
    /** The table has the rows of the entity in the detail. */
    ENTITY,
    /** Its detail is its type. */
    COLUMN,
    /** The column stores the field in the detail. */
    FIELD,
    REQUIRED,
    DEFAULT,
    IDENTITY,
    GENERATED,
    /** The rest of a column's definition. */
    OPTIONS,
    COMMENT,
    /** The field cannot read NULL, and starts with the value in the detail. */
    ZERO,
    /** The literals that a column may hold. */
    VALUES,
    /** An entity, and its value in a discriminator. */
    CLASS,
    /** As in {@code 1..9} or {@code 1..}. */
    RANGE,
    /** The constants of the enum whose positions a column holds. */
    ORDINALS,
    /** The sequence that numbers a column, and its increment. */
    NUMBERED,
    CHECK,
    PRIMARY_KEY,
    UNIQUE,
    /** Its detail is its parts. */
    INDEX,
    /** Its detail is what follows REFERENCES. */
    FOREIGN_KEY,
    SEQUENCE,
    /** A type of its own, with its literals. */
    ENUM,
    /** A statement that follows its owner's creation: a cast, or the first row of a table of counters. */
    SETUP,
    /** A statement that is not understood. */
    OTHER,

    /** A required column that no entity has. It is never stored. */
    UNMAPPED,
    /** A column that no entity has any more, or the table, view, sequence or type in the detail. */
    HELD,
    /** A trigger for the previous release: its name, how many columns it follows, and its fill. */
    TRIGGER,
    /** The column's default is only the fill that it got as a required one. */
    FILLED,
    /** The table or the column had the name in the detail. */
    RENAMED,
    /** The schema differs from the fact of the kind in the detail, and may. */
    ACCEPTED;

    public String word() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    /** Whether two such facts about the same columns can stand side by side. */
    public boolean isToldByDetail() {
        return List.of(ENTITY, FIELD, CLASS, CHECK, INDEX, SETUP, OTHER, HELD, TRIGGER, ACCEPTED)
                .contains(this);
    }

    /** Whether it remembers a decision, and says nothing of the entities. */
    public boolean isDecision() {
        return compareTo(UNMAPPED) > 0;
    }
}
