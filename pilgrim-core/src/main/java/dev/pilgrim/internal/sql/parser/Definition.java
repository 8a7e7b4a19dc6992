package dev.pilgrim.internal.sql.parser;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a CREATE says of its object. */
public sealed interface Definition {
    /**
     * A table or a materialized view.
     *
     * @param like the table whose columns it takes, or null
     * @param parents the tables that it inherits from, or is a partition of
     * @param query the query that fills it, or null
     */
    record Table(
            List<ColumnDefinition> columns,
            List<Constraint> constraints,
            @Nullable Name like,
            List<Name> parents,
            @Nullable Query query,
            TableOptions options)
            implements Definition {}

    /** A view or a synonym, with the tables that a write to it reaches and all that a read of it does. */
    record View(List<Name> tables, List<Operation> operations) implements Definition {}

    /** An object that belongs to a table. */
    sealed interface OfTable extends Definition {
        Name table();
    }

    /** An index. With ON ONLY it is built on no partition. */
    record Index(Name table, Constraint key, boolean isConcurrent, boolean isOnOnly, DdlOptions options)
            implements OfTable {}

    /** A trigger or a rule, and the writes that fire it. */
    record Trigger(Name table, boolean onInsert, boolean onUpdate, boolean onDelete, Code body) implements OfTable {
        public boolean firesOn(Operation.Write write) {
            return write instanceof Operation.Insert
                    ? onInsert
                    : write instanceof Operation.Update ? onUpdate : onDelete;
        }
    }

    /** A policy of row security. */
    record Policy(Name table) implements OfTable {}

    /**
     * A function, a procedure or an event.
     *
     * @param signature the list of parameters as text, which tells overloads apart
     * @param path the search path that it sets for itself, or null
     * @param mayBeInlined whether its options let PostgreSQL put its body in the place of a call
     */
    record Routine(
            List<Parameter> parameters,
            String signature,
            Code body,
            Operation.@Nullable SetPath path,
            boolean isVolatile,
            boolean mayBeInlined)
            implements Definition {
        /** Whether a call with this many arguments may mean it. */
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

    /** A domain. It is constrained by a check or a NOT NULL. */
    record Domain(
            Name base, boolean isConstrained, @Nullable Expression defaultValue) implements Definition {}

    /** An enum type. */
    record EnumType() implements Definition {}

    /** A cast, with its two types as written. */
    record Cast(String from, String to) implements Definition {}

    /** A subscription, which connects to its publisher unless it is told not to. */
    record Subscription(boolean connects) implements Definition {}
}
