package dev.pilgrim.internal.dialect.mssql;

import dev.pilgrim.internal.dialect.Client;

/** Scripts for sqlcmd, to be run with -x so that $(...) stays text, and with -f 65001. */
final class Sqlcmd extends Client {
    @Override
    public String preamble() {
        return ":on error exit\n";
    }

    @Override
    public String beforeScript() {
        return command("SET XACT_ABORT ON; SET QUOTED_IDENTIFIER ON; SET ANSI_NULLS ON");
    }

    @Override
    public String begin() {
        return command("BEGIN TRANSACTION");
    }

    @Override
    public String commit() {
        return command("IF @@TRANCOUNT > 0 COMMIT");
    }

    @Override
    public String command(String sql) {
        return sql + "\nGO\n";
    }

    @Override
    public String literal(String text) {
        return "N" + super.literal(text);
    }

    /** A GO line inside the text would end the batch. */
    @Override
    public boolean takes(String text) {
        return false;
    }
}
