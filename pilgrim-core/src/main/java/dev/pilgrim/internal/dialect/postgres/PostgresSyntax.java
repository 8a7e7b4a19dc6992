package dev.pilgrim.internal.dialect.postgres;

import dev.pilgrim.internal.migration.builder.BuilderType;
import dev.pilgrim.internal.migration.builder.ColumnSpec;
import dev.pilgrim.internal.migration.builder.SchemaSyntax;
import dev.pilgrim.internal.sql.Quoting;

/** The schema builder's SQL for PostgreSQL. */
public class PostgresSyntax extends SchemaSyntax {
    /**
     * Creates an instance. The return type is the supertype, so that the JVM can verify the caller without loading this
     * class.
     */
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
