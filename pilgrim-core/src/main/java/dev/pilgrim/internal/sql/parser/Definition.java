package dev.pilgrim.internal.sql.parser;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** The definition of an object in a CREATE statement. */
public sealed interface Definition {
    /**
     * A table or a materialized view.
     *
     * @param like the table whose columns are copied with LIKE, or null
     * @param parents the tables that this table inherits from, or is a partition of
     * @param query the query that fills the table, or null
     */
    record Table(
            List<ColumnDefinition> columns,
            List<Constraint> constraints,
            @Nullable Name like,
            List<Name> parents,
            @Nullable Query query,
            TableOptions options)
            implements Definition {}

    /**
     * A view or a synonym. {@code tables} are the tables that a write reaches, and {@code operations} are what a read
     * does.
     */
    record View(List<Name> tables, List<Operation> operations) implements Definition {}

    /** An object that belongs to a table. */
    sealed interface OfTable extends Definition {
        Name table();
    }

    /** An index. With ON ONLY, the index is not built on the table's partitions. */
    record Index(Name table, Constraint key, boolean isConcurrent, boolean isOnOnly, DdlOptions options)
            implements OfTable {}

    /** A trigger or a rule, and the writes that fire it. */
    record Trigger(Name table, boolean onInsert, boolean onUpdate, boolean onDelete, RoutineBody body)
            implements OfTable {
        public boolean firesOn(Operation.Write write) {
            return write instanceof Operation.Insert
                    ? onInsert
                    : write instanceof Operation.Update ? onUpdate : onDelete;
        }
    }

    /** A row-level security policy. */
    record Policy(Name table) implements OfTable {}

    /**
     * A function, a procedure or an event.
     *
     * @param signature the parameter list as text, which distinguishes overloads
     * @param path the routine's own search path, or null
     * @param mayBeInlined whether the routine's options allow PostgreSQL to inline calls
     */
    record Routine(
            List<Parameter> parameters,
            String signature,
            RoutineBody body,
            Operation.@Nullable SetPath path,
            boolean isVolatile,
            boolean mayBeInlined)
            implements Definition {
        /** Whether the routine can be called with this number of arguments. */
        public boolean takes(int arguments) {
            return arguments <= parameters.size()
                    && parameters.stream()
                            .skip(arguments)
                            .allMatch(parameter -> parameter.isOutput() || parameter.defaultValue() != null);
        }

        public Routine withVolatility(boolean other) {
            return new Routine(parameters, signature, body, path, other, mayBeInlined);
        }
    }

    /** A routine's parameter. */
    record Parameter(
            String name, boolean isOutput, @Nullable Expression defaultValue) {}

    /** A domain. {@code isConstrained} is true if the domain has a CHECK or NOT NULL. */
    record Domain(
            Name base, boolean isConstrained, @Nullable Expression defaultValue) implements Definition {}

    /** An enum type. */
    record EnumType() implements Definition {}

    /** A cast, with its two types as written. */
    record Cast(String from, String to) implements Definition {}

    /** A subscription. {@code connects} is false if its options say not to connect to the publisher. */
    record Subscription(boolean connects) implements Definition {}
}
