package dev.pilgrim.internal.sql.parser;

import dev.pilgrim.internal.sql.SqlSyntax;
import dev.pilgrim.internal.sql.TokenRange;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One thing that a statement does. Names are as the statement gives them, so an unqualified name is not yet resolved.
 */
public sealed interface Operation {
    /** Returns the objects that the operation creates, changes or drops. */
    default List<Name> targets() {
        return List.of();
    }

    /** An operation on one object as a whole. */
    sealed interface OnObject extends Operation {
        ObjectKind kind();

        Name name();
    }

    /** What a CREATE does if the name is taken. */
    enum OnExisting {
        FAIL,
        SKIP,
        REPLACE
    }

    /** A CREATE. The definition is null for object kinds whose details are not needed. */
    record Create(
            ObjectKind kind,
            Name name,
            OnExisting onExisting,
            boolean isTemporary,
            @Nullable Definition definition) implements OnObject {
        /** The table that an index, a trigger or a policy belongs to, or null. */
        public @Nullable Name table() {
            return definition instanceof Definition.OfTable part ? part.table() : null;
        }

        @Override
        public List<Name> targets() {
            Name table = table();
            return table == null ? List.of(name) : List.of(name, table);
        }
    }

    /**
     * The DROP of one object.
     *
     * @param table the table named after ON, or null
     * @param parameters the number of parameters listed for a routine, or -1 if there is no list
     */
    record Drop(
            ObjectKind kind,
            Name name,
            @Nullable Name table,
            int parameters,
            boolean ifExists,
            boolean cascades,
            boolean isConcurrent,
            boolean isTemporary)
            implements OnObject {
        @Override
        public List<Name> targets() {
            return table == null ? List.of(name) : List.of(name, table);
        }
    }

    /** An ALTER, or one pair of a RENAME TABLE. */
    record Alter(ObjectKind kind, Name name, boolean ifExists, List<AlterAction> actions, DdlOptions options)
            implements OnObject {
        /** Whether the statement has ONLY, and so does not change the partitions. */
        public boolean isOnly() {
            return name.source().tokens().is(name.source().from() - 1, "ONLY");
        }

        public <A extends AlterAction> List<A> actions(Class<A> type) {
            return actions.stream().filter(type::isInstance).map(type::cast).toList();
        }

        @Override
        public List<Name> targets() {
            return Stream.concat(Stream.of(name), actions.stream().flatMap(action -> action.targets().stream()))
                    .toList();
        }
    }

    /** A change to the rows of a table or a view. An upsert or a MERGE produces several writes. */
    sealed interface Write extends Operation {
        Name table();

        /**
         * Returns the write that this write to a view causes in an underlying table. The affected rows and columns are
         * unknown.
         */
        default Write behindView(Name other) {
            return this instanceof Insert insert
                    ? new Insert(other, insert.maySkip())
                    : this instanceof Update ? new Update(other, List.of(), false) : new Delete(other, false);
        }

        @Override
        default List<Name> targets() {
            return List.of(table());
        }
    }

    /**
     * An INSERT, a COPY or a LOAD DATA.
     *
     * @param columns empty if the statement lists no columns
     * @param rows the rows of a VALUES clause, each in parentheses; null if there is none
     * @param maySkip whether the statement skips or replaces a row whose key already exists
     */
    record Insert(
            Name table,
            List<String> columns,
            @Nullable Expression rows,
            @Nullable Query query,
            boolean maySkip) implements Write {

        /** Creates an insert whose columns and values are not known. */
        public Insert(Name table, boolean maySkip) {
            this(table, List.of(), null, null, maySkip);
        }

        /** Returns the values of each row of VALUES, or the select list as one row. Empty if they are not known. */
        public List<List<Expression>> values() {
            Expression listed = rows;
            if (listed != null) {
                return listed.tokens().items().stream()
                        .map(row -> row.skip("ROW").inParentheses().items().stream()
                                .map(listed::part)
                                .toList())
                        .toList();
            }
            return query == null
                            || query.items().isEmpty()
                            || query.items().stream()
                                    .anyMatch(item -> item.name().equals("*"))
                    ? List.of()
                    : List.of(query.items().stream().map(Query.Item::value).toList());
        }
    }

    /** An UPDATE. An empty list of assignments means that any column may change. */
    record Update(Name table, List<Assignment> assignments, boolean allRows) implements Write {}

    /** The new value of a column. */
    record Assignment(String column, Expression value) {}

    /** A DELETE. */
    record Delete(Name table, boolean allRows) implements Write {}

    /** A TRUNCATE. CASCADE also empties the tables that reference this table. */
    record Truncate(Name table, boolean cascades) implements Write {}

    /** A query's read of a table or a view. */
    record Read(Name table) implements Operation {}

    /** The call of a routine. */
    record Call(Name routine, List<Expression> arguments, Form form) implements Operation {
        /** Returns the named argument for this parameter, or else the argument at this position, or null. */
        public @Nullable Expression argumentFor(int position, String parameter) {
            Expression placed = null;
            for (int i = 0; i < arguments.size(); i++) {
                Expression argument = arguments.get(i);
                TokenRange value = argument.tokens().skip("@").drop(1);
                boolean isNamed = value.starts("=", ">")
                        || value.starts(":", "=")
                        || (value.starts("=") && argument.syntax().is(SqlSyntax.Family.SQL_SERVER));
                if (isNamed && argument.variableAtStart().equals(parameter)) {
                    return argument.part(value.skipAny(":", "=", ">"));
                }
                placed = !isNamed && i == position ? argument : placed;
            }
            return placed;
        }

        /** Where the call appears. */
        public enum Form {
            /** After CALL or EXEC. */
            COMMAND,
            /** The only expression of a SELECT or an assignment, so most likely called for its side effects. */
            ALONE,
            IN_EXPRESSION
        }
    }

    /** Maintenance that keeps an object's definition and rows. An empty name means all tables. */
    record Maintain(Task task, Name name, boolean isConcurrent) implements Operation {
        /** The kind of maintenance. */
        public enum Task {
            ANALYZE,
            REWRITE,
            REINDEX,
            REFRESH,
            LOCK,
            LOCK_EXCLUSIVELY,
            NEXT_VALUE
        }

        @Override
        public List<Name> targets() {
            return List.of(name);
        }
    }

    /** A COMMENT ON. A comment on a column or a constraint is recorded as a comment on the table. */
    record Comment(ObjectKind kind, Name name) implements OnObject {
        @Override
        public List<Name> targets() {
            return List.of(name);
        }
    }

    /**
     * A GRANT or a REVOKE. All strings are in lower case.
     *
     * @param kind the word after ON that gives the kind of the objects, such as "database" or "tables"; otherwise
     *     ""
     * @param objects empty if the statement grants roles
     * @param changesAccount whether the statement also sets a password or grants PROXY
     */
    record Grant(
            boolean isGrant,
            List<String> privileges,
            String kind,
            List<Name> objects,
            List<String> grantees,
            boolean changesAccount)
            implements Operation {}

    /** An ALTER DEFAULT PRIVILEGES. All strings are in lower case. */
    record SetDefaultPrivileges(List<String> roles, List<String> schemas, Grant grant) implements Operation {}

    /**
     * A change of the search path for unqualified names. With no schemas and no text, the path is reset to its initial
     * value.
     *
     * @param text an expression that gives the whole path as one string, or null
     * @param isLocal whether the change lasts only until the transaction ends
     */
    record SetPath(List<String> schemas, @Nullable Expression text, boolean isLocal) implements Operation {}

    /** A setting other than the search path. The name and the first word of the value are in lower case. */
    record Setting(String name, String value, boolean isGlobal) implements Operation {
        public boolean isOff() {
            return List.of("0", "off", "false", "no").contains(value);
        }
    }

    /** An assignment to a variable. The value is null if it is unknown. */
    record Assign(String variable, @Nullable Expression value) implements Operation {}

    /** A PREPARE, either of a string ({@code text}) or of a statement written inline ({@code operations}). */
    record Prepare(String name, @Nullable Expression text, List<Operation> operations) implements Operation {}

    /** The EXECUTE of a prepared statement. */
    record ExecutePrepared(String name) implements Operation {}

    /** The EXECUTE of SQL in a string. */
    record ExecuteText(Expression text) implements Operation {}

    /** A DO block. */
    record RunCode(RoutineBody code) implements Operation {}

    /** A command that starts or ends a transaction. */
    enum Transaction implements Operation {
        BEGIN,
        COMMIT,
        ROLLBACK,
        ROLLBACK_TO_SAVEPOINT
    }

    /** An effect outside any database. */
    enum External implements Operation {
        WRITES_FILE,
        RUNS_PROGRAM,
        CHANGES_SERVER
    }

    /**
     * A command that the parser does not understand.
     *
     * @param what a description for messages
     * @param mayDoAnything whether the command may also affect objects that it does not name
     */
    record Unknown(String what, Expression tokens, boolean mayDoAnything) implements Operation {}
}
