package dev.pilgrim.internal.sql.parser;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** One action of an ALTER. */
public sealed interface AlterAction {
    /** The objects that it changes or names anew, beside the one that is altered. */
    default List<Name> targets() {
        return List.of();
    }

    /** An action on one column that is there already. */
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

    /** A new type, with the expression after USING or null. */
    record SetType(String column, ColumnType type, @Nullable Expression using) implements OnColumn {}

    /** SET NOT NULL or DROP NOT NULL. */
    record SetRequired(String column, boolean isRequired) implements OnColumn {}

    /** SET DEFAULT, or DROP DEFAULT if the value is null. */
    record SetDefault(String column, @Nullable Expression value) implements OnColumn {}

    /** A change to a column's identity or generating expression that an INSERT would notice. */
    record ChangeGeneration(String column, boolean setsExpression) implements OnColumn {}

    /** A change to a column that keeps its values and its meaning, such as its statistics. */
    record SetColumnOption(String column) implements OnColumn {}

    /** ADD of a constraint or an index. */
    record AddConstraint(Constraint constraint) implements AlterAction {}

    /** DROP of a constraint or an index. The kind is OTHER where it says only CONSTRAINT. */
    record DropConstraint(Constraint.Kind kind, String name) implements AlterAction {}

    /** RENAME of a constraint or an index. */
    record RenameConstraint(String name, String to) implements AlterAction {}

    /** VALIDATE CONSTRAINT, or an ALTER that makes one ENFORCED. */
    record ValidateConstraint(String name, boolean startsEnforcing) implements AlterAction {}

    /** A new name for the whole object. A bare one stays in its schema, except on MySQL. */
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

    /** INHERIT, after which the parent shows the table's rows too. */
    record Inherit(Name parent) implements AlterAction {}

    /** DROP PARTITION or TRUNCATE PARTITION. */
    record EmptyPartition(boolean drops) implements AlterAction {}

    /** A new engine or default character set. CONVERT TO changes the columns too. */
    record SetOptions(TableOptions options, boolean convertsColumns) implements AlterAction {}

    /** A new value of an enum. It is placed if it says BEFORE or AFTER. */
    record AddValue(boolean isPlaced) implements AlterAction {}

    /** VOLATILE, STABLE or IMMUTABLE for a function. */
    record SetVolatility(boolean isVolatile) implements AlterAction {}

    /** A change to a domain that adds a constraint or sets its default. */
    record ChangeDomain(Definition.Domain change) implements AlterAction {}

    /** The actions that have no details. None of them loses a row or a column. */
    enum Simple implements AlterAction {
        /** The rows are written anew, as for another tablespace. */
        MOVE,
        /** MySQL builds the table anew, in place. */
        REBUILD,
        /** MySQL copies the table, as for another partitioning. */
        COPY,
        /** A storage parameter, for which PostgreSQL stops neither reads nor writes. */
        SET_PARAMETER,
        RENAME_VALUE,
        SET_PASSWORD,
        SET_OWNER,
        /** The next value of a sequence, an identity or an AUTO_INCREMENT column. */
        SET_COUNTER,
        /** Such as a comment. */
        OTHER
    }

    /** An action on a table that the parser does not understand, with the names in it. */
    record Unknown(List<Name> targets) implements AlterAction {}
}
