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

/** Stands between the statements of a replay and the scratch database's server. The default goes by their text alone. */
public class ReplaySandbox {
    /** The SQLSTATE of each refusal of a statement under way, also of one that the server raises. */
    public static final String REFUSED = "42PIL";

    public static final String REFUSAL = "Pilgrim keeps a replay inside its scratch database";

    /** The fence's own connection to the scratch database. */
    protected final Session own;

    protected final ProtectedDatabases protectedDatabases;
    private final ExternalEffectRules effectRules;
    private SandboxAnalyzer analyzer;
    private Consumer<String> listener = made -> {};

    /** Has the server run what was admitted. */
    public interface Call<T> {
        T run() throws SQLException;
    }

    public ReplaySandbox(Session own, ProtectedDatabases protectedDatabases, ExternalEffectRules effectRules) {
        this.own = own;
        this.protectedDatabases = protectedDatabases;
        this.effectRules = effectRules;
        this.analyzer = new SandboxAnalyzer(effectRules, own);
    }

    /** For a look at all scripts before any of them runs. */
    public final SandboxAnalyzer newAnalyzer() {
        return new SandboxAnalyzer(effectRules, own);
    }

    /** Refuses the statement, or returns it as it may be sent. */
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

    /** All that a call of a routine may do, as the statements so far have defined it. */
    protected final List<Visit> visitsOfCall(Name routine) {
        return analyzer.visitsOfCall(routine);
    }

    /** Whether it has to be sent by itself, through {@link #watch}. */
    public boolean watches(SqlStatement statement) {
        return false;
    }

    /** Sends an admitted statement, and fails before it takes effect if it turns out to reach outside. */
    public <T> T watch(Session session, SqlStatement statement, Call<T> call) throws SQLException {
        return call.run();
    }

    /** The listener is told of each thing that the replay makes on the server, as {@link #takeOver} takes it. */
    public void reportTo(Consumer<String> other) {
        listener = other;
    }

    protected final void report(String made) {
        listener.accept(made);
    }

    /** Has {@link #tidy} remove what a killed replay has made, unless somebody has taken it into use since. */
    public void takeOver(List<String> made) throws SQLException {}

    protected static void leave(String what) {
        LoggerFactory.getLogger(ReplaySandbox.class)
                .warn(
                        "A killed replay has made {}. It stays on the server, since it may be in use now.",
                        Excerpt.line(what, 200));
    }

    /** Once the scratch database is empty, removes what the replay has added to its server. */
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
