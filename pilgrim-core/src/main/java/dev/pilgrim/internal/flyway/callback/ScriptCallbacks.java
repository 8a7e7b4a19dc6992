package dev.pilgrim.internal.flyway.callback;

import dev.pilgrim.api.Direction;
import dev.pilgrim.internal.flyway.script.FlywayEvent;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.run.execution.PreparedStep;
import dev.pilgrim.internal.run.execution.ScriptHooks;
import dev.pilgrim.internal.sql.SqlStatement;
import java.sql.SQLException;

/**
 * Runs the callbacks around one script and its statements. They share the script's transaction if all of the work can
 * roll back. Otherwise {@code afterEachMigrate} runs after the history row is committed, so that its failure cannot
 * make the script run again.
 */
final class ScriptCallbacks implements ScriptHooks {
    private final CallbackRunner callbacks;
    private final Script script;
    private final boolean exist;
    private final boolean areInside;
    private final boolean surroundStatements;

    ScriptCallbacks(CallbackRunner callbacks, PreparedStep step) {
        this.callbacks = callbacks;
        this.script = step.script();
        boolean up = step.direction() == Direction.UP;
        exist = up
                && (callbacks.exist(FlywayEvent.BEFORE_EACH, script)
                        || callbacks.exist(FlywayEvent.AFTER_EACH, script));
        areInside = exist
                && step.transactionMode().startsInTransaction()
                && callbacks.fitTransaction(FlywayEvent.BEFORE_EACH, script)
                && callbacks.fitTransaction(FlywayEvent.AFTER_EACH, script);
        surroundStatements = up
                && (callbacks.exist(FlywayEvent.BEFORE_STATEMENT, script)
                        || callbacks.exist(FlywayEvent.AFTER_STATEMENT, script));
    }

    @Override
    public boolean areInside() {
        return areInside;
    }

    @Override
    public boolean areOutside() {
        return exist && !areInside;
    }

    @Override
    public boolean surroundStatements() {
        return surroundStatements;
    }

    @Override
    public void before() throws SQLException {
        if (exist) {
            callbacks.fireWithin(FlywayEvent.BEFORE_EACH, script, null, areInside);
        }
    }

    @Override
    public void beforeCommit() throws SQLException {
        if (areInside) {
            callbacks.fireWithin(FlywayEvent.AFTER_EACH, script, null, true);
        }
    }

    @Override
    public void afterCommit() throws SQLException {
        if (areOutside()) {
            callbacks.fire(FlywayEvent.AFTER_EACH, script);
        }
    }

    @Override
    public void beforeStatement(SqlStatement statement) throws SQLException {
        callbacks.fireWithin(FlywayEvent.BEFORE_STATEMENT, script, statement, true);
    }

    @Override
    public void afterStatement(SqlStatement statement) throws SQLException {
        callbacks.fireWithin(FlywayEvent.AFTER_STATEMENT, script, statement, true);
    }
}
