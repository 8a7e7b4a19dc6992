package dev.pilgrim.internal.sql.parser;

import dev.pilgrim.internal.sql.SqlSyntax;
import dev.pilgrim.internal.sql.TokenRange;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One thing that a statement does. Names are as the statement gives them, so a bare name is not yet resolved. */
public sealed interface Operation {
    /** The objects that it creates, changes or drops. */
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

    /** A CREATE. The definition is null for a kind whose details nothing needs. */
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
     * @param table the table that it names after ON, or null
     * @param parameters for a routine, the number of parameters that it lists; otherwise -1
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
        /** Whether it says ONLY, and so leaves the partitions as they are. */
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

    /** A change to the rows of a table or a view. An upsert or a MERGE gives several. */
    sealed interface Write extends Operation {
        Name table();

        /** The write that this one causes in a table behind a view. Which rows and columns it reaches there is not known. */
        default Write behindView(Name other) {
            return this instanceof Insert insert
                    ? new Insert(other, List.of(), null, insert.maySkip())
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
     * @param columns empty if it lists none
     * @param maySkip whether it passes over a row, or replaces one, whose key is taken
     */
    record Insert(
            Name table, List<String> columns, @Nullable Query query, boolean maySkip) implements Write {}

    /** An UPDATE. Without assignments it may change any column. */
    record Update(Name table, List<Assignment> assignments, boolean allRows) implements Write {}

    /** The new value of a column. */
    record Assignment(String column, Expression value) {}

    /** A DELETE. */
    record Delete(Name table, boolean allRows) implements Write {}

    /** A TRUNCATE. With CASCADE it also empties the tables that refer to this one. */
    record Truncate(Name table, boolean cascades) implements Write {}

    /** A query's use of a table or a view. */
    record Read(Name table) implements Operation {}

    /** The call of a routine. */
    record Call(Name routine, List<Expression> arguments, Form form) implements Operation {
        /** The argument that names this parameter, or else the one in its place, or null. */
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

        /** Where the call stands. */
        public enum Form {
            /** After CALL or EXEC. */
            COMMAND,
            /** As all that a SELECT or an assignment does, so most likely for its effects. */
            ALONE,
            IN_EXPRESSION
        }
    }

    /** Work on an object that keeps its definition and its rows. The name is empty if it is about all tables. */
    record Maintain(Task task, Name name, boolean isConcurrent) implements Operation {
        /** What is done. */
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

    /** A COMMENT ON. For a column or a constraint, the kind is that of its table. */
    record Comment(ObjectKind kind, Name name) implements OnObject {
        @Override
        public List<Name> targets() {
            return List.of(name);
        }
    }

    /**
     * A GRANT or a REVOKE. Its words are in lower case.
     *
     * @param kind the first word after ON if it says what the objects are, such as "database" or "tables"; otherwise ""
     * @param objects empty if it grants roles
     * @param changesAccount whether it also sets a password, or lets one account stand in for another
     */
    record Grant(
            boolean isGrant,
            List<String> privileges,
            String kind,
            List<Name> objects,
            List<String> grantees,
            boolean changesAccount)
            implements Operation {}

    /** An ALTER DEFAULT PRIVILEGES. Its words are in lower case. */
    record SetDefaultPrivileges(List<String> roles, List<String> schemas, Grant grant) implements Operation {}

    /**
     * A change of the schemas in which bare names are looked up. With neither schemas nor a text, the path is as at the start again.
     *
     * @param text an expression that gives the whole path as one string, or null
     * @param isLocal whether it lasts only until the transaction ends
     */
    record SetPath(List<String> schemas, @Nullable Expression text, boolean isLocal) implements Operation {}

    /** Any other setting. Its name and the first word of its value are in lower case. */
    record Setting(String name, String value, boolean isGlobal) implements Operation {
        public boolean isOff() {
            return List.of("0", "off", "false", "no").contains(value);
        }
    }

    /** A new value for a variable, or null for one that cannot be told. */
    record Assign(String variable, @Nullable Expression value) implements Operation {}

    /** A PREPARE, of either a text or a statement that stands there as it is. */
    record Prepare(String name, @Nullable Expression text, List<Operation> operations) implements Operation {}

    /** The EXECUTE of a prepared statement. */
    record ExecutePrepared(String name) implements Operation {}

    /** The EXECUTE of a text. */
    record ExecuteText(Expression text) implements Operation {}

    /** A DO block. */
    record RunCode(Code code) implements Operation {}

    /** A command that starts or ends a transaction. */
    enum Transaction implements Operation {
        BEGIN,
        COMMIT,
        ROLLBACK,
        ROLLBACK_TO_SAVEPOINT
    }

    /** Work outside any database. */
    enum External implements Operation {
        WRITES_FILE,
        RUNS_PROGRAM,
        CHANGES_SERVER
    }

    /**
     * What the parser does not understand.
     *
     * @param what words for a message
     * @param mayDoAnything whether not even the names in it tell what it touches
     */
    record Unknown(String what, Expression tokens, boolean mayDoAnything) implements Operation {}
}
