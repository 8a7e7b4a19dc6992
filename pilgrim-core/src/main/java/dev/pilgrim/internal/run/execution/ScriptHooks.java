package dev.pilgrim.internal.run.execution;

import dev.pilgrim.internal.sql.SqlStatement;
import java.sql.SQLException;

/** The {@link RunHooks} around one script and its statements. The defaults do nothing. */
public interface ScriptHooks {
    ScriptHooks NONE = new ScriptHooks() {};

    /** Whether the hooks share the script's transaction, which then has to be open before {@link #before} is called. */
    default boolean areInside() {
        return false;
    }

    default boolean areOutside() {
        return false;
    }

    default boolean surroundStatements() {
        return false;
    }

    default void before() throws SQLException {}

    default void beforeStatement(SqlStatement statement) throws SQLException {}

    default void afterStatement(SqlStatement statement) throws SQLException {}

    default void beforeCommit() throws SQLException {}

    default void afterCommit() throws SQLException {}
}
