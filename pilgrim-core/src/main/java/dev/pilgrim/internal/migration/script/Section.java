package dev.pilgrim.internal.migration.script;

import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.StatementKind;
import dev.pilgrim.internal.sql.StatementTrait;
import dev.pilgrim.internal.sql.Tokens;
import dev.pilgrim.internal.sql.text.TextException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/** The transaction needs of an UP or DOWN section, collected statement by statement. */
public final class Section {
    private static final int MAX_UNSET = 10;

    private final SectionOptions options;
    // Both collections are allocated on demand to save memory, since a run holds the sections of all its scripts.
    private Set<String> unsetPlaceholders = Set.of();
    private List<String> newEnumValues = List.of();
    private int statements;
    private int beforeTransaction;
    private int openedAt;
    private boolean manualCommit;
    private boolean worked;
    private boolean closed;
    private boolean outerSettingAfterWork;
    private boolean spansTransactions;
    private boolean onlyData = true;
    private boolean setsState;
    private boolean callsCode;
    private int transactionBoundLine;
    private int refusingLine;

    private boolean holdsState;
    private boolean bracketed = true;
    private boolean autoCommitIsOff;
    private boolean steersTransaction;
    private boolean rollsBackUnopened;
    private boolean callsRoutine;

    /** @param autoCommitIsOff whether the script is from a tool that keeps auto-commit off wherever it can */
    Section(SectionOptions options, boolean autoCommitIsOff) {
        this.options = options;
        this.autoCommitIsOff = autoCommitIsOff && options.transaction();
    }

    void add(SqlStatement statement) {
        statements++;
        if (statement.has(StatementTrait.REPORT)) {
            return;
        }
        StatementKind kind = statement.kind();
        noteTransactionNeeds(statement);
        autoCommitIsOff &= kind != StatementKind.STANDALONE && kind != StatementKind.OUTER_SETTING;
        steersTransaction |= kind == StatementKind.BEGIN
                || kind == StatementKind.COMMIT
                || kind == StatementKind.ROLLBACK
                || statement.has(StatementTrait.TRANSACTION_BOUND);
        rollsBackUnopened |= kind == StatementKind.ROLLBACK && openedAt == 0;
        callsRoutine |= statement.has(StatementTrait.OPAQUE);
        setsState |= kind == StatementKind.SETTING
                || kind == StatementKind.OUTER_SETTING
                || statement.has(StatementTrait.LOCAL_STATE);
        callsCode |= statement.has(StatementTrait.OPAQUE) || statement.tokens().isAny(0, "SELECT", "SET", "WITH");
        spansTransactions |= statement.has(StatementTrait.OPENS_TRANSACTION) || statement.has(StatementTrait.COMMITS);
        switch (kind) {
            case DATA, SCHEMA, STANDALONE -> {
                spansTransactions |= closed || outerSettingAfterWork || kind == StatementKind.STANDALONE;
                onlyData &= kind == StatementKind.DATA;
                worked = true;
                openedAt = manualCommit && openedAt == 0 && kind == StatementKind.DATA ? statement.line() : openedAt;
            }
            case BEGIN -> {
                spansTransactions |= worked || closed || openedAt > 0;
                openedAt = statement.line();
            }
            case COMMIT, ROLLBACK -> {
                spansTransactions |= kind == StatementKind.ROLLBACK;
                closed = true;
                openedAt = statement.has(StatementTrait.OPENS_TRANSACTION) ? statement.line() : 0;
            }
            case LOCK_TABLES, UNLOCK_TABLES -> {
                spansTransactions = true;
                openedAt = 0;
            }
            case OUTER_SETTING -> {
                outerSettingAfterWork |= worked;
                beforeTransaction = worked ? beforeTransaction : statement.number();
            }
            case SETTING -> {
                openedAt = statement.has(StatementTrait.COMMITS) && manualCommit ? 0 : openedAt;
                manualCommit = statement.leavesManualCommit(manualCommit);
            }
            case ENCODING -> {}
        }
    }

    private void noteTransactionNeeds(SqlStatement statement) {
        StatementKind kind = statement.kind();
        if (statement.has(StatementTrait.TRANSACTION_BOUND) && openedAt == 0 && transactionBoundLine == 0) {
            transactionBoundLine = statement.line();
        }
        boolean refuses = kind == StatementKind.STANDALONE;
        for (String value : kind == StatementKind.DATA ? newEnumValues : List.<String>of()) {
            refuses |= statement.tokens().size() > 0 && statement.sql().contains(value);
        }
        refusingLine = refuses && refusingLine == 0 ? statement.line() : refusingLine;
        if (statement.has(StatementTrait.ADDS_ENUM_VALUE)) {
            Tokens tokens = statement.tokens();
            newEnumValues = newEnumValues.isEmpty() ? new ArrayList<>() : newEnumValues;
            newEnumValues.add(tokens.text(tokens.skip(tokens.indexOf("ADD", "VALUE") + 2, "IF", "NOT", "EXISTS")));
        }
        holdsState = !statement.isReset()
                && (holdsState || kind == StatementKind.SETTING || statement.has(StatementTrait.LOCAL_STATE));
        bracketed &= kind == StatementKind.BEGIN
                || (openedAt > 0 && kind != StatementKind.ROLLBACK && !(kind == StatementKind.COMMIT && holdsState));
    }

    /**
     * Returns the line of the first statement that needs a transaction, such as SET LOCAL, and is outside the section's
     * own transactions. Returns 0 if there is none.
     */
    public int transactionBoundLine() {
        return transactionBoundLine;
    }

    /**
     * Refuses a section in which one statement needs a transaction and another cannot run in a transaction. With {@code
     * transaction:false} the section is accepted, and runs as in the database's client.
     */
    public void requireOneMeaning() {
        if (options.transaction() && transactionBoundLine > 0 && refusingLine > 0) {
            throw new TextException(
                    transactionBoundLine,
                    "this holds only within a transaction, and line " + refusingLine
                            + " keeps the script from having one.",
                    "Split the script in two. Or put BEGIN and COMMIT around the statements that belong together.");
        }
    }

    /** Whether every statement is inside the section's own transactions, and no setting outlives its transaction. */
    public boolean isBracketed() {
        return bracketed;
    }

    void noteUnset(List<String> placeholders) {
        for (int i = 0; i < placeholders.size() && unsetPlaceholders.size() < MAX_UNSET; i++) {
            unsetPlaceholders = unsetPlaceholders.isEmpty() ? new TreeSet<>() : unsetPlaceholders;
            unsetPlaceholders.add(placeholders.get(i));
        }
    }

    /** Returns the first few placeholders that the section uses and that have no value. */
    public Set<String> unsetPlaceholders() {
        return unsetPlaceholders;
    }

    /** Whether the section is written for a connection without auto-commit, which commits at the section's end. */
    public boolean isWithoutAutoCommit() {
        return autoCommitIsOff;
    }

    /** Whether the section must run without auto-commit, since it, or a routine that it calls, may end a transaction. */
    public boolean needsManualCommit(boolean routinesMayEndIt) {
        return autoCommitIsOff && (steersTransaction || (callsRoutine && routinesMayEndIt));
    }

    /** Whether the database's own client, which has auto-commit on, is known to give another result. */
    public boolean differsInClient() {
        return autoCommitIsOff && (rollsBackUnopened || (openedAt > 0 && spansTransactions));
    }

    /** Refuses a section that leaves a transaction open, unless the end of the section commits it. */
    public void end(boolean canCommitAtEnd) {
        if (openedAt > 0 && !(autoCommitIsOff && canCommitAtEnd)) {
            throw new TextException(
                    openedAt,
                    "a transaction starts here and is never committed; the database's client would throw its work away.",
                    "End it with COMMIT.");
        }
    }

    public SectionOptions options() {
        return options;
    }

    public int statements() {
        return statements;
    }

    /**
     * Whether the section behaves the same when wrapped in one transaction. Its own BEGIN and COMMIT around all
     * statements are allowed.
     */
    public boolean fitsOneTransaction() {
        return options.transaction() && !spansTransactions;
    }

    /** Returns the number of leading statements that must run before the wrapping transaction starts. */
    int beforeTransaction() {
        return beforeTransaction;
    }

    public boolean onlyData() {
        return onlyData;
    }

    /** Whether the section has a setting, a block or a call. */
    public boolean hasSettingOrCall() {
        return setsState || callsCode;
    }

    /** Whether the section changes the connection's settings or creates temporary objects. */
    public boolean setsState() {
        return setsState;
    }
}
