package dev.pilgrim.internal.flyway.script;

/** The callback events of Flyway's migrate command, in order. */
public enum FlywayEvent {
    AFTER_CONNECT("afterConnect"),
    BEFORE_VALIDATE("beforeValidate"),
    AFTER_VALIDATE("afterValidate"),
    CREATE_SCHEMA("createSchema"),
    BEFORE_CREATE_SCHEMA("beforeCreateSchema"),
    BEFORE_BASELINE("beforeBaseline"),
    AFTER_BASELINE("afterBaseline"),
    BEFORE_MIGRATE("beforeMigrate"),
    BEFORE_EACH("beforeEachMigrate"),
    BEFORE_STATEMENT("beforeEachMigrateStatement"),
    AFTER_STATEMENT("afterEachMigrateStatement"),
    AFTER_EACH("afterEachMigrate"),
    AFTER_VERSIONED("afterVersioned"),
    BEFORE_REPEATABLES("beforeRepeatables"),
    AFTER_APPLIED("afterMigrateApplied"),
    AFTER_MIGRATE("afterMigrate"),
    FINISH("afterMigrateOperationFinish"),
    VALIDATE_ERROR("afterValidateError"),
    STATEMENT_ERROR("afterEachMigrateStatementError"),
    EACH_ERROR("afterEachMigrateError"),
    MIGRATE_ERROR("afterMigrateError");

    /**
     * A regular expression for the events of Flyway's other commands, and for two events that never reach a SQL file.
     */
    static final String OTHERS =
            "(before|after)(Clean|Info|Repair|Undo|EachUndo|EachUndoStatement)(Error|OperationFinish)?"
                    + "|beforeConnect|afterBaselineError|after(Validate|Baseline)OperationFinish";

    private final String id;

    FlywayEvent(String id) {
        this.id = id;
    }

    public String id() {
        return id;
    }

    public boolean precedesScripts() {
        return compareTo(BEFORE_STATEMENT) <= 0;
    }

    /** Whether the event fires for each script or statement, on the script's connection. */
    public boolean surroundsScript() {
        return compareTo(BEFORE_EACH) >= 0 && compareTo(AFTER_EACH) <= 0;
    }
}
