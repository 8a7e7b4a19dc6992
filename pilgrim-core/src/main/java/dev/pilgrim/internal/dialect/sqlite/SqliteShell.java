package dev.pilgrim.internal.dialect.sqlite;

import dev.pilgrim.internal.dialect.ClientScriptSyntax;

/** Scripts for the sqlite3 shell. */
final class SqliteShell extends ClientScriptSyntax {
    private final String foreignKeys;

    SqliteShell(String foreignKeys) {
        this.foreignKeys = foreignKeys;
    }

    @Override
    public String preamble() {
        return ".bail on\n";
    }

    @Override
    public String beforeScript() {
        return "PRAGMA foreign_keys = " + foreignKeys + ";\n";
    }

    @Override
    public String begin() {
        return "BEGIN IMMEDIATE;\n";
    }
}
