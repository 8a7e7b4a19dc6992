package dev.pilgrim.internal.dialect.common.alter;

/** The phases of a generated migration, in the order in which their steps run. */
public enum AlterPhase {
    /** Drops that were postponed, and that the user has since requested. */
    DROP,
    RENAME,
    /** Adds enum values. This is a separate phase, since a transaction cannot use the enum values that it adds. */
    ENUM_VALUES,
    /** Drops the constraints that would block a later step. */
    UNLINK,
    TYPES,
    COLUMNS,
    TABLES,
    /** Adds constraints that apply only to new rows until they are validated. */
    EARLY_CONSTRAINTS,
    FILL,
    INDEXES,
    OLD_INDEXES,
    CONSTRAINTS,
    VALIDATE,
    REQUIRE,
    PRIMARY_KEYS
}
