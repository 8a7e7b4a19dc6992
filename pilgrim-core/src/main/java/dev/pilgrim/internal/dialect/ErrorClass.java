package dev.pilgrim.internal.dialect;

/** What kind of error the server has reported, with what a user has to do about it. */
public enum ErrorClass {
    LOCK("Wait until the transaction that holds the lock has ended, or end it"),
    CONFLICT("The script was in conflict with another transaction. Wait for a quieter moment"),
    PERMISSION("Give this user the right that the database names, or use a user who has it"),
    READ_ONLY("Connect to the primary server, since this connection may only read"),
    RESOURCES("Give the server more of what it lacks, such as room on its disk"),
    CANCELLED("Raise the server's own limit for a statement, or find out who has cancelled it"),
    CONNECTION("Check that the server is up"),
    DATA("Correct the rows that do not fit, or have the script handle them"),
    EXISTS("Find out what has made that object. Remove it, or take it out of the script"),
    MISSING("Check the name in the script, and that an earlier script creates it"),
    SYNTAX("Correct the statement"),
    OTHER("Fix the script or the database");

    private final String remedy;

    ErrorClass(String remedy) {
        this.remedy = remedy;
    }

    /** Classifies by the standard SQLSTATE, and by those that PostgreSQL and ODBC add. */
    static ErrorClass of(String state) {
        return switch (state) {
            case "42501", "90096" -> PERMISSION;
            case "25006" -> READ_ONLY;
            case "57014" -> CANCELLED;
            case "40001", "40P01" -> CONFLICT;
            case "57P01", "57P02", "57P03" -> CONNECTION;
            case "42601", "42001" -> SYNTAX;
            case "42P07", "42P06", "42701", "42710", "42723", "42S01", "42S11", "42S21" -> EXISTS;
            case "42P01", "42703", "42704", "42883", "3F000", "42S02", "42S03", "42S04", "42S12", "42S22" -> MISSING;
            default ->
                state.startsWith("22") || state.startsWith("23")
                        ? DATA
                        : state.startsWith("53") ? RESOURCES : state.startsWith("08") ? CONNECTION : OTHER;
        };
    }

    /** Returns a sentence, without its full stop. */
    public String remedy() {
        return remedy;
    }

    public boolean mayLieInScript() {
        return this == DATA || this == EXISTS || this == MISSING || this == SYNTAX || this == OTHER;
    }

    /** Whether the same statement may succeed later, with no change to the script, the rows or the grants. */
    public boolean passes() {
        return this == LOCK || this == CONFLICT || this == READ_ONLY || this == CONNECTION;
    }
}
