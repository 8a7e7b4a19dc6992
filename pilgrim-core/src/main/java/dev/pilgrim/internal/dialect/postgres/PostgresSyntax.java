package dev.pilgrim.internal.dialect.postgres;

import dev.pilgrim.internal.migration.builder.BuilderType;
import dev.pilgrim.internal.migration.builder.ColumnSpec;
import dev.pilgrim.internal.migration.builder.SchemaSyntax;
import dev.pilgrim.internal.sql.Quoting;

/** The schema builder's SQL for PostgreSQL. */
public class PostgresSyntax extends SchemaSyntax {
    /** Returns the supertype, so that verifying the caller does not load this class. */
    static SchemaSyntax create() {
        return new PostgresSyntax();
    }

    @Override
    protected String string(String text) {
        return Quoting.postgresLiteral(text);
    }

    @Override
    protected String type(ColumnSpec column) {
        return column.type() == BuilderType.BINARY ? "BYTEA" : super.type(column);
    }
}
