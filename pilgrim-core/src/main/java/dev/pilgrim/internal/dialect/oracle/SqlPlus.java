package dev.pilgrim.internal.dialect.oracle;

import dev.pilgrim.internal.dialect.Client;

/** Scripts for SQL*Plus. */
final class SqlPlus extends Client {
    private final String quotedSchema;

    SqlPlus(String quotedSchema) {
        this.quotedSchema = quotedSchema;
    }

    @Override
    public String preamble() {
        return "WHENEVER SQLERROR EXIT FAILURE ROLLBACK\nSET DEFINE OFF\nSET SQLBLANKLINES ON\n";
    }

    @Override
    public String beforeScript() {
        return command("ALTER SESSION SET CURRENT_SCHEMA = " + quotedSchema);
    }

    @Override
    public String begin() {
        return "";
    }

    @Override
    public String command(String sql) {
        return sql + "\n/\n";
    }

    /** A literal ends at 4,000 bytes. */
    @Override
    public boolean takes(String text) {
        return false;
    }
}
