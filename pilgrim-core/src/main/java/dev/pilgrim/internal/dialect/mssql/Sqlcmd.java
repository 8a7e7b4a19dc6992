package dev.pilgrim.internal.dialect.mssql;

import dev.pilgrim.internal.dialect.ClientScriptSyntax;
import dev.pilgrim.internal.dialect.common.jdbc.HistoryWrite;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.StatementKind;
import dev.pilgrim.internal.sql.StatementTrait;
import java.util.regex.Pattern;

/** Scripts for sqlcmd, to be run with -x so that $(...) stays text, and with -f 65001. */
final class Sqlcmd extends ClientScriptSyntax {
    private static final Pattern LASTING =
            Pattern.compile("(?i)\\bSET\\s+(LANGUAGE|DATEFORMAT|DATEFIRST)\\b|\\bEXEC(UTE)?\\s+AS\\b");

    private final String quotedDatabase;

    Sqlcmd(String quotedDatabase) {
        this.quotedDatabase = quotedDatabase;
    }

    @Override
    public String preamble() {
        return "-- Run with sqlcmd -x -f 65001. Leave out -f for go-sqlcmd.\n:on error exit\n"
                + command("USE " + quotedDatabase);
    }

    @Override
    public String beforeScript() {
        return command(
                "USE " + quotedDatabase
                        + "; SET ROWCOUNT 0; SET IMPLICIT_TRANSACTIONS OFF; SET XACT_ABORT ON; SET QUOTED_IDENTIFIER ON; SET ANSI_NULLS ON;"
                        + " SET ANSI_PADDING ON; SET ANSI_WARNINGS ON; SET CONCAT_NULL_YIELDS_NULL ON; SET NUMERIC_ROUNDABORT OFF");
    }

    /**
     * Fails if the script left NOEXEC on or a transaction open. A temporary table detects NOEXEC, under which the table
     * is not created.
     */
    @Override
    public String beforeHistory() {
        return command("CREATE TABLE #pilgrim_reached (id int)")
                + command("SET NOEXEC OFF")
                + command(
                        "IF OBJECT_ID('tempdb..#pilgrim_reached') IS NULL THROW 50000, 'The script leaves NOEXEC on.', 1;"
                                + " DROP TABLE #pilgrim_reached; IF @@TRANCOUNT > 2 THROW 50000, 'The script begins a transaction that it never commits.', 1");
    }

    @Override
    public String checkTransaction() {
        return command(
                "IF @@TRANCOUNT = 0 THROW 50000, 'The script has ended the transaction around it. Check what it has left.', 1");
    }

    @Override
    public boolean outlastsScript(SqlStatement statement) {
        return (statement.kind() == StatementKind.SETTING || statement.has(StatementTrait.LOCAL_STATE))
                && LASTING.matcher(statement.sql()).find();
    }

    /** Makes the write fail if the history row is missing. A script's ROLLBACK also removes its history row. */
    @Override
    protected HistoryWrite spelled(HistoryWrite write, String table) {
        return write.needsOneRow()
                ? new HistoryWrite(
                        write.sql() + "; IF @@ROWCOUNT <> 1 THROW 50000, 'The history row is gone.', 1",
                        write.values(),
                        true)
                : write;
    }

    /** Begins the transaction twice, as {@link SqlServerTransactions#begin} does in a live run. */
    @Override
    public String begin() {
        return command("SET IMPLICIT_TRANSACTIONS OFF; BEGIN TRANSACTION; BEGIN TRANSACTION");
    }

    @Override
    public String commit() {
        return command("WHILE @@TRANCOUNT > 0 COMMIT");
    }

    @Override
    public String command(String sql) {
        return sql + "\nGO\n";
    }

    @Override
    public String literal(String text) {
        return "N" + super.literal(text);
    }

    /** Never writes a script's text as a literal, since a GO line in the text would end the batch. */
    @Override
    public boolean takes(String text) {
        return false;
    }
}
