package dev.pilgrim.internal.dialect.common.alter;

/** The order of the steps in a migration. */
public enum AlterPhase {
    /** What was held back, and is now asked for. */
    DROP,
    RENAME,
    /** A transaction cannot use the enum values that it adds. */
    ENUM_VALUES,
    /** The constraints that are in the way of a later step. */
    UNLINK,
    TYPES,
    COLUMNS,
    TABLES,
    /** Constraints that hold for new rows alone so far. */
    EARLY_CONSTRAINTS,
    FILL,
    INDEXES,
    OLD_INDEXES,
    CONSTRAINTS,
    VALIDATE,
    REQUIRE,
    PRIMARY_KEYS
}
