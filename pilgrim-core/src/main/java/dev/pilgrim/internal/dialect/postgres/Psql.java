package dev.pilgrim.internal.dialect.postgres;

import dev.pilgrim.internal.dialect.ClientScriptSyntax;
import dev.pilgrim.internal.sql.Quoting;

/** The syntax of scripts for psql. */
final class Psql extends ClientScriptSyntax {
    private final String searchPath;

    /**
     * Creates an instance. The return type is the supertype, so that the JVM can verify the caller without loading this
     * class.
     */
    static ClientScriptSyntax of(String quotedSchema, boolean schemaIsNamed) {
        return new Psql(quotedSchema, schemaIsNamed);
    }

    private Psql(String quotedSchema, boolean schemaIsNamed) {
        searchPath = schemaIsNamed
                ? "SELECT pg_catalog.set_config('search_path', " + literal(quotedSchema + ", ")
                        + " || pg_catalog.current_setting('search_path'), false);\n"
                : "";
    }

    @Override
    public String preamble() {
        return "\\set ON_ERROR_STOP on\n\\encoding UTF8\n";
    }

    @Override
    public String beforeScript() {
        return searchPath;
    }

    @Override
    public String beforeHistory() {
        return "SET CONSTRAINTS ALL IMMEDIATE; RESET SESSION AUTHORIZATION; RESET ROLE; RESET ALL; DISCARD TEMP; DEALLOCATE ALL; SET client_encoding = 'UTF8';\n";
    }

    @Override
    public String literal(String text) {
        return Quoting.postgresLiteral(text);
    }
}
