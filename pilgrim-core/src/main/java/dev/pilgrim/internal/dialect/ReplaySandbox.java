package dev.pilgrim.internal.dialect;

import dev.pilgrim.internal.dialect.common.sandbox.ExternalEffectRules;
import dev.pilgrim.internal.dialect.common.sandbox.ProtectedDatabases;
import dev.pilgrim.internal.dialect.common.sandbox.SandboxAnalyzer;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.analysis.Visit;
import dev.pilgrim.internal.sql.parser.Name;
import dev.pilgrim.internal.sql.text.Excerpt;
import java.sql.SQLException;
import java.util.List;
import java.util.function.Consumer;
import org.slf4j.LoggerFactory;

/**
 * Keeps the statements of a replay from changing anything outside the scratch database. The default judges a statement
 * by its text alone.
 */
public class ReplaySandbox {
    /** The SQLSTATE of every refusal during a replay, including a refusal that the server raises. */
    public static final String REFUSED = "42PIL";

    public static final String REFUSAL = "Pilgrim keeps a replay inside its scratch database";

    /** The sandbox's own connection to the scratch database. */
    protected final Session own;

    protected final ProtectedDatabases protectedDatabases;
    private final ExternalEffectRules effectRules;
    private SandboxAnalyzer analyzer;
    private Consumer<String> listener = made -> {};

    /** Runs an admitted statement on the server. */
    public interface Call<T> {
        T run() throws SQLException;
    }

    public ReplaySandbox(Session own, ProtectedDatabases protectedDatabases, ExternalEffectRules effectRules) {
        this.own = own;
        this.protectedDatabases = protectedDatabases;
        this.effectRules = effectRules;
        this.analyzer = new SandboxAnalyzer(effectRules, own);
    }

    /** Returns a separate analyzer, for checking all scripts before any of them runs. */
    public final SandboxAnalyzer newAnalyzer() {
        return new SandboxAnalyzer(effectRules, own);
    }

    /** Refuses the statement, or returns it in the form that may be sent. */
    public SqlStatement admit(Session session, SqlStatement statement) throws SQLException {
        String reach = analyzer.reach(statement);
        if (reach != null) {
            throw refusal(reach);
        }
        return statement;
    }

    protected final List<Visit> visitsOf(SqlStatement statement) {
        return analyzer.visitsOf(statement);
    }

    /** Returns everything that a call of the routine may do, as the statements so far have defined the routine. */
    protected final List<Visit> visitsOfCall(Name routine) {
        return analyzer.visitsOfCall(routine);
    }

    /** Whether the statement must be sent alone, through {@link #watch}. */
    public boolean watches(SqlStatement statement) {
        return false;
    }

    /**
     * Sends an admitted statement. If the statement turns out to change something outside, fails before the change
     * takes effect.
     */
    public <T> T watch(Session session, SqlStatement statement, Call<T> call) throws SQLException {
        return call.run();
    }

    /**
     * Sets the listener that is told of each object that the replay creates on the server, in the form that {@link
     * #takeOver} accepts.
     */
    public void reportTo(Consumer<String> other) {
        listener = other;
    }

    protected final void report(String made) {
        listener.accept(made);
    }

    /** Makes {@link #tidy} remove the objects that a killed replay created, except those that are in use. */
    public void takeOver(List<String> made) throws SQLException {}

    protected static void leave(String what) {
        LoggerFactory.getLogger(ReplaySandbox.class)
                .warn(
                        "A killed replay has made {}. It stays on the server, since it may be in use now.",
                        Excerpt.line(what, 200));
    }

    /** Removes what the replay has added to the server. Call this once the scratch database is empty. */
    public void tidy() throws SQLException {
        analyzer = new SandboxAnalyzer(effectRules, own);
    }

    protected final void remove(String what, String command) {
        try {
            own.sql().execute(command);
        } catch (SQLException e) {
            LoggerFactory.getLogger(ReplaySandbox.class)
                    .warn(
                            "The replay has made {}, which stays on the server: {}",
                            Excerpt.line(what, 200),
                            Excerpt.line(String.valueOf(e.getMessage()), 400));
        }
    }

    public static SQLException refusal(String reach) {
        return new SQLException(REFUSAL + ", and this " + reach + ".", REFUSED);
    }
}
