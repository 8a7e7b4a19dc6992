package dev.pilgrim.internal.sql.analysis;

import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.parser.Expression;
import dev.pilgrim.internal.sql.parser.Name;
import dev.pilgrim.internal.sql.parser.Operation;
import java.util.List;

/**
 * One operation that a statement may do, with the way in which it is reached.
 *
 * @param command the tokens of the command that it is a part of
 * @param through the routines, triggers and views that lead to it, the outermost first
 * @param isComputed whether a part of the command is known only when the script runs
 */
public record Visit(
        Operation operation,
        Location location,
        Expression command,
        Certainty certainty,
        List<Name> through,
        boolean isComputed) {
    /** The lines of a command in its script. Code that is stored elsewhere has the lines of the command that runs it. */
    public record Location(SqlStatement statement, int line, int lastLine) {}

    /** How sure it is that an operation is done, from the most to the least. */
    public enum Certainty {
        ALWAYS,
        /** Any number of times, as in a loop or for each row. */
        REPEATEDLY,
        UNDER_CONDITION
    }

    /** Gets the operations in their order. */
    public interface Visitor {
        /** Is called while the schema is still as it was before the operation. */
        void before(Visit visit);

        default void after(Visit visit) {}

        /** Is called before the connection loses its temporary tables. */
        default void endOfConnection() {}

        /** Gets the body of a block, which stands in the script as a string. */
        default void quotedCode(String code, int firstLine) {}
    }

    public SqlStatement statement() {
        return location.statement();
    }

    public int line() {
        return location.line();
    }
}
