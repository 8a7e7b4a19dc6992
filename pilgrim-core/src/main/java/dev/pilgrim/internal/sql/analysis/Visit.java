package dev.pilgrim.internal.sql.analysis;

import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.parser.Expression;
import dev.pilgrim.internal.sql.parser.Name;
import dev.pilgrim.internal.sql.parser.Operation;
import java.util.List;

/**
 * One operation that a statement may perform, and how the operation is reached.
 *
 * @param command the tokens of the command that contains the operation
 * @param through the routines, triggers and views that lead to the operation, outermost first
 * @param isComputed whether a part of the command is known only when the script runs
 */
public record Visit(
        Operation operation,
        Location location,
        Expression command,
        Certainty certainty,
        List<Name> through,
        boolean isComputed) {
    /** The lines of a command in its script. Stored code gets the lines of the command that runs the code. */
    public record Location(SqlStatement statement, int line, int lastLine) {}

    /** How certain it is that an operation runs, from most to least certain. */
    public enum Certainty {
        ALWAYS,
        /** Any number of times, as in a loop or for each row. */
        REPEATEDLY,
        UNDER_CONDITION
    }

    /** Receives the operations in order. */
    public interface Visitor {
        /** Called before the operation is applied to the known schema. */
        void before(Visit visit);

        default void after(Visit visit) {}

        /** Called before the connection loses its temporary tables. */
        default void endOfConnection() {}

        /** Receives the body of a block that the script contains as a string, or the text of a fenced block. */
        default void quotedCode(String code, int firstLine) {}
    }

    public SqlStatement statement() {
        return location.statement();
    }

    public int line() {
        return location.line();
    }
}
