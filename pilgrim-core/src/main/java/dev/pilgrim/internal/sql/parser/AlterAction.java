package dev.pilgrim.internal.sql.parser;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** One action of an ALTER. */
public sealed interface AlterAction {
    /** Returns the other objects that the action changes, or the new name that the action gives. */
    default List<Name> targets() {
        return List.of();
    }

    /** An action on one existing column. */
    sealed interface OnColumn extends AlterAction {
        String column();

        default boolean renames() {
            return this instanceof RenameColumn
                    || (this instanceof RedefineColumn change
                            && !change.definition().name().equals(column()));
        }
    }

    /** ADD COLUMN. */
    record AddColumn(ColumnDefinition definition, boolean ifAbsent) implements AlterAction {}

    /** DROP COLUMN, or DROP ATTRIBUTE of a type. */
    record DropColumn(String column, boolean ifExists) implements OnColumn {}

    /** RENAME COLUMN, or RENAME ATTRIBUTE of a type. */
    record RenameColumn(String column, String to) implements OnColumn {}

    /** MySQL's MODIFY and CHANGE, which replace the whole definition. */
    record RedefineColumn(String column, ColumnDefinition definition) implements OnColumn {}

    /** A change of a column's type. {@code using} is the expression after USING, or null. */
    record SetType(String column, ColumnType type, @Nullable Expression using) implements OnColumn {}

    /** SET NOT NULL or DROP NOT NULL. */
    record SetRequired(String column, boolean isRequired) implements OnColumn {}

    /** SET DEFAULT, or DROP DEFAULT if the value is null. */
    record SetDefault(String column, @Nullable Expression value) implements OnColumn {}

    /** A change to a column's identity or generating expression that an INSERT would notice. */
    record ChangeGeneration(String column, boolean setsExpression) implements OnColumn {}

    /** A change that keeps a column's values and meaning, such as SET STATISTICS. */
    record SetColumnOption(String column) implements OnColumn {}

    /** ADD of a constraint or an index. */
    record AddConstraint(Constraint constraint) implements AlterAction {}

    /** DROP of a constraint or an index. The kind is OTHER for a plain DROP CONSTRAINT. */
    record DropConstraint(Constraint.Kind kind, String name) implements AlterAction {}

    /** RENAME of a constraint or an index. */
    record RenameConstraint(String name, String to) implements AlterAction {}

    /** VALIDATE CONSTRAINT, or an ALTER that makes a constraint ENFORCED. */
    record ValidateConstraint(String name, boolean startsEnforcing) implements AlterAction {}

    /** A new name for the whole object. With an unqualified name, the object stays in its schema, except on MySQL. */
    record Rename(Name to) implements AlterAction {
        @Override
        public List<Name> targets() {
            return List.of(to);
        }
    }

    /** SET SCHEMA. */
    record SetSchema(String schema) implements AlterAction {}

    /** ATTACH PARTITION. */
    record Attach(Name partition) implements AlterAction {
        @Override
        public List<Name> targets() {
            return List.of(partition);
        }
    }

    /** DETACH PARTITION. */
    record Detach(Name partition, boolean isConcurrent) implements AlterAction {}

    /** INHERIT, after which queries on the parent also return this table's rows. */
    record Inherit(Name parent) implements AlterAction {}

    /** DROP PARTITION or TRUNCATE PARTITION. */
    record EmptyPartition(boolean drops) implements AlterAction {}

    /** A new engine or default character set. CONVERT TO changes the columns too. */
    record SetOptions(TableOptions options, boolean convertsColumns) implements AlterAction {}

    /** ADD VALUE for an enum. {@code isPlaced} is true with BEFORE or AFTER. */
    record AddValue(boolean isPlaced) implements AlterAction {}

    /** VOLATILE, STABLE or IMMUTABLE for a function. */
    record SetVolatility(boolean isVolatile) implements AlterAction {}

    /** A change to a domain that adds a constraint or sets its default. */
    record ChangeDomain(Definition.Domain change) implements AlterAction {}

    /** The actions without details. None of them removes a row or a column. */
    enum Simple implements AlterAction {
        /** Rewrites the rows, as SET TABLESPACE does. */
        MOVE,
        /** MySQL rebuilds the table in place. */
        REBUILD,
        /** MySQL copies the table, for example to change its partitioning. */
        COPY,
        /** Sets a storage parameter. PostgreSQL blocks neither reads nor writes for this. */
        SET_PARAMETER,
        RENAME_VALUE,
        SET_PASSWORD,
        SET_OWNER,
        /** Sets the next value of a sequence, an identity column or an AUTO_INCREMENT column. */
        SET_COUNTER,
        /** Any other action, such as setting a comment. */
        OTHER
    }

    /** An action on a table that the parser does not understand, with the object names that the action may affect. */
    record Unknown(List<Name> targets) implements AlterAction {}
}
