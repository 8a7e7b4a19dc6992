package dev.pilgrim.internal.tools.lint.rules;

/** The lint rules for every database, each with its name, its reason and the safe alternative. */
public final class CommonRuleTexts {
    private static final String STOP_FIRST =
            "Stop using it a release earlier, then accept this finding with a comment `-- lint:accept RULE`.";
    private static final String IF_MEANT = "Accept this finding if that is meant.";

    static final Rule DROP_TABLE =
            Rule.breaks("drop-table", "its data is lost, and code that still uses it breaks", STOP_FIRST);
    static final Rule DROP_COLUMN = Rule.breaks("drop-column", DROP_TABLE.reason(), STOP_FIRST);
    static final Rule DROP_SCHEMA = Rule.breaks("drop-schema", "all data in it is lost", IF_MEANT);
    static final Rule DROP_VIEW = Rule.breaks("drop-view", "code that still uses it breaks", STOP_FIRST);
    static final Rule DROP_OBJECT = Rule.advice("drop-object", DROP_VIEW.reason(), STOP_FIRST);
    static final Rule DROP_CASCADE = Rule.breaks(
            "drop-cascade",
            "CASCADE also drops all that depends on it, such as columns with their data, views and triggers",
            "Drop those by name, and leave out CASCADE.");
    public static final Rule DROP_REFERENCED = Rule.breaks(
            "drop-cascade",
            "where foreign keys are on, dropping the old table deletes or changes the rows that refer to it",
            "Start the script with PRAGMA foreign_keys=OFF.");
    static final Rule ROUND_VALUES = Rule.breaks(
            "round-values", "the new type may be less exact, and the copy then rounds or cuts its values", IF_MEANT);
    static final Rule SWAP_COLUMNS = Rule.breaks(
            "swap-columns",
            "the copy goes by position, and puts its values into another column",
            "List the columns in the INSERT and in the SELECT, in the same order.");
    static final Rule TRUNCATE =
            Rule.breaks("truncate", "all rows are lost, and with CASCADE those of other tables too", IF_MEANT);
    static final Rule DELETE_ALL = Rule.advice("delete-all", "without WHERE, all rows are lost", IF_MEANT);
    static final Rule RENAME = Rule.breaks(
            "rename",
            "the release that is still running uses the old name",
            "Add the new one, move the code and the data over, and drop the old one a release later.");
    static final Rule REQUIRED_COLUMN = Rule.breaks(
            "add-required-column",
            "NOT NULL without a default fails or fills in zeros where rows exist, and breaks the running release's inserts",
            "Give it a constant default, or add it as nullable and fill it first.");
    static final Rule DROP_GUARANTEE = Rule.advice(
            "drop-guarantee", "clients may rely on this NOT NULL or constraint", "Change the clients first.");
    static final Rule CHANGE_FILLING = Rule.advice(
            "change-filling",
            "the running release's inserts may rely on how this column gets its value",
            DROP_GUARANTEE.advice());
    static final Rule UNIQUE_DATA = Rule.advice(
            "unique-over-data",
            "duplicates that only production has will fail it",
            "Look for duplicates and clean them up first.");
    static final Rule NESTED_BEGIN = Rule.breaks(
            "nested-transaction",
            "a BEGIN inside a transaction does not nest, so the first COMMIT commits all",
            "Leave transactions to Pilgrim.");

    static final Rule NO_TIMEOUT = Rule.advice(
            "no-lock-timeout",
            "traffic queues behind this statement while it waits for its lock",
            "Give the marker lock-timeout:5s, or set lock-timeout for all scripts.");
    static final Rule MADE_REQUIRED = Rule.breaks(
            "set-not-null",
            "it fails or fills in zeros where a row has NULL, and breaks the running release's inserts that leave the column out",
            "Have every release write the column, and fill the old rows. Then accept this finding with a comment `-- lint:accept RULE`.");
    static final Rule ALTER_IGNORE = Rule.breaks(
            "alter-ignore",
            "IGNORE deletes the rows that break a unique key, and cuts the values that do not fit",
            "Clean up the rows first, and leave out IGNORE.");

    private CommonRuleTexts() {}
}
