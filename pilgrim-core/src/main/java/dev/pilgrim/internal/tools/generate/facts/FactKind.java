package dev.pilgrim.internal.tools.generate.facts;

import java.util.List;
import java.util.Locale;

/** The kinds of {@link Fact}. Snapshots store the {@link #word} of each constant. */
public enum FactKind {
    /** A table. The detail is its options. */
    TABLE,
    /** The table stores the entity named in the detail. */
    ENTITY,
    /** A column. The detail is its type. */
    COLUMN,
    /** The column stores the field named in the detail. */
    FIELD,
    REQUIRED,
    DEFAULT,
    IDENTITY,
    GENERATED,
    /** The rest of a column's definition. */
    OPTIONS,
    COMMENT,
    /** The field cannot hold NULL. The detail is its initial value. */
    ZERO,
    /** The literals that a column may hold. */
    VALUES,
    /** An entity class, and its value in a discriminator column. */
    CLASS,
    /** The range of values that a column may hold, such as {@code 1..9} or {@code 1..}. */
    RANGE,
    /** The constants of the enum whose ordinals a column holds. */
    ORDINALS,
    /** The sequence that generates a column's values, and its increment. */
    NUMBERED,
    CHECK,
    PRIMARY_KEY,
    UNIQUE,
    /** An index. The detail is its columns or expressions. */
    INDEX,
    /** A foreign key. The detail is the text after REFERENCES. */
    FOREIGN_KEY,
    SEQUENCE,
    /** A named enum type. The detail is its literals. */
    ENUM,
    /**
     * A statement that runs after its owner is created: a cast, or the insert of the first row of an id counter table.
     */
    SETUP,
    /** A statement of Hibernate's that Pilgrim does not understand. */
    OTHER,

    /** A required column that no entity maps. It is never stored in the snapshot. */
    UNMAPPED,
    /**
     * An object that no entity uses any more and whose drop is held back: a column, or a table, view, sequence or type,
     * as the detail says.
     */
    HELD,
    /**
     * A trigger for the previous release. The detail is its name, the number of source columns that it follows, and its
     * fill value.
     */
    TRIGGER,
    /** The column's default is only the fill value that it got as a required column. The entity declares no default. */
    FILLED,
    /** The table or column was renamed. The detail is its former name. */
    RENAMED,
    /** The schema may differ from a fact. The detail is the kind of that fact. */
    ACCEPTED;

    public String word() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    /**
     * Returns whether the detail is part of a fact's identity, so that the same columns can have several facts of this
     * kind.
     */
    public boolean isToldByDetail() {
        return List.of(ENTITY, FIELD, CLASS, CHECK, INDEX, SETUP, OTHER, HELD, TRIGGER, ACCEPTED)
                .contains(this);
    }

    /** Returns whether facts of this kind record a decision rather than describe the entities. */
    public boolean isDecision() {
        return compareTo(UNMAPPED) > 0;
    }
}
