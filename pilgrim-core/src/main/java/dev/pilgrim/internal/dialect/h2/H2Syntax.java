package dev.pilgrim.internal.dialect.h2;

import dev.pilgrim.internal.migration.builder.SchemaSyntax;

/** The schema builder's SQL for H2. */
final class H2Syntax extends SchemaSyntax {
    private final boolean upperCase;

    H2Syntax(boolean upperCase) {
        this.upperCase = upperCase;
    }

    @Override
    protected boolean foldsToUpperCase() {
        return upperCase;
    }
}
