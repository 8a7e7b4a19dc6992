package dev.pilgrim.internal.migration.builder;

/** The column types of the schema builder, with their names in standard SQL. */
public enum BuilderType {
    STRING("VARCHAR"),
    TEXT("TEXT"),
    INTEGER("INTEGER"),
    BIGINT("BIGINT"),
    DECIMAL("DECIMAL"),
    BOOL("BOOLEAN"),
    DATE("DATE"),
    TIMESTAMP("TIMESTAMP"),
    UUID("UUID"),
    BINARY("BLOB");

    final String standard;

    BuilderType(String standard) {
        this.standard = standard;
    }
}
