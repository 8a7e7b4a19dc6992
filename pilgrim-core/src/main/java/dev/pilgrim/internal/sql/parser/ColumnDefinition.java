package dev.pilgrim.internal.sql.parser;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A column as defined by CREATE TABLE or ALTER TABLE.
 *
 * @param isNumbered whether the server numbers the rows, as with AUTO_INCREMENT, an identity or a serial type
 * @param generation the expression of a generated column, or null
 * @param constraints the constraints written inside the column definition
 * @param after the column named by AFTER, "" for FIRST, or null for neither
 */
public record ColumnDefinition(
        String name,
        ColumnType type,
        boolean isRequired,
        boolean isNumbered,
        @Nullable Expression defaultValue,
        @Nullable Expression generation,
        boolean isStored,
        List<Constraint> constraints,
        @Nullable String after) {
    /** A column of which only the name is known. */
    public static ColumnDefinition named(String name) {
        return new ColumnDefinition(name, ColumnType.UNKNOWN, false, false, null, null, false, List.of(), null);
    }

    public boolean has(Constraint.Kind kind) {
        return constraints.stream().anyMatch(constraint -> constraint.kind() == kind && constraint.isValidated());
    }

    /** Whether the column gets a value other than NULL when an INSERT omits the column. */
    public boolean isFilled() {
        return isNumbered || generation != null || (defaultValue != null && !defaultValue.isNull());
    }

    public String generationText() {
        return generation == null ? "" : generation.text();
    }

    public ColumnDefinition withType(ColumnType other) {
        return new ColumnDefinition(
                name, other, isRequired, isNumbered, defaultValue, generation, isStored, constraints, after);
    }

    public ColumnDefinition withRequired(boolean required) {
        return new ColumnDefinition(
                name, type, required, isNumbered, defaultValue, generation, isStored, constraints, after);
    }

    public ColumnDefinition withDefault(@Nullable Expression other) {
        return new ColumnDefinition(
                name, type, isRequired, isNumbered, other, generation, isStored, constraints, after);
    }

    public ColumnDefinition withoutConstraints() {
        return new ColumnDefinition(
                name, type, isRequired, isNumbered, defaultValue, generation, isStored, List.of(), null);
    }
}
