package dev.pilgrim.internal.run.execution;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.MigrationContext;
import dev.pilgrim.internal.dialect.ReplaySandbox;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.run.database.OpenDatabase;
import dev.pilgrim.internal.run.supervision.Watchdog;
import dev.pilgrim.internal.sql.Splitter;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.StatementKind;
import dev.pilgrim.internal.sql.text.TextException;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The context that a Java migration receives. It gives access to the run's connection under the watchdog, and keeps the
 * code from ending Pilgrim's transaction.
 */
public final class JavaContext implements MigrationContext, InvocationHandler, AutoCloseable {
    private static final Set<StatementKind> ENDS_TRANSACTION =
            EnumSet.of(StatementKind.BEGIN, StatementKind.COMMIT, StatementKind.ROLLBACK, StatementKind.LOCK_TABLES);

    private final Session session;
    private final String vendor;
    private final Watchdog watchdog;

    private final Connection guarded;
    private final @Nullable ReplaySandbox sandbox;
    private boolean inTransaction;
    private @Nullable AfterRollback afterRollback;
    private boolean closed;
    private boolean isUsed;
    private boolean onlyRows;

    /** Restores the run's own writes after the Java code has rolled them back. */
    public interface AfterRollback {
        void run() throws SQLException;
    }

    public JavaContext(OpenDatabase database, Watchdog watchdog, boolean inTransaction) {
        this.session = database.session();
        this.vendor = database.borrowed().vendor();
        this.watchdog = watchdog;
        this.sandbox = database.configuration().sandbox();
        this.inTransaction = inTransaction;
        this.guarded = (Connection)
                Proxy.newProxyInstance(JavaContext.class.getClassLoader(), new Class<?>[] {Connection.class}, this);
    }

    /** Lets the Java code commit or roll back the surrounding transaction. */
    public void allowCommits(AfterRollback restore) {
        afterRollback = restore;
    }

    /** Refuses DDL, which on some databases would commit a batch without its position. */
    JavaContext onlyRows() {
        onlyRows = true;
        return this;
    }

    /** Whether the Java code may have sent a statement. */
    public boolean isUsed() {
        return isUsed;
    }

    boolean isInTransaction() {
        return inTransaction;
    }

    /**
     * Carries out a call of commit, rollback or setAutoCommit through the dialect, which does not always use JDBC's
     * transaction methods.
     */
    private void steer(String call, Object @Nullable [] arguments, AfterRollback restore) throws SQLException {
        boolean goesOn = arguments == null ? inTransaction : arguments[0].equals(false);
        if (inTransaction && call.equals("rollback")) {
            session.transactions().rollback();
            restore.run();
        } else if (inTransaction && (call.equals("commit") || !goesOn)) {
            session.transactions().commit();
        } else if (inTransaction) {
            return;
        }
        inTransaction = goesOn;
        if (goesOn) {
            session.transactions().begin();
            session.transactions().stayInTransaction();
        }
    }

    @Override
    public Connection connection() {
        return guarded;
    }

    @Override
    public String vendor() {
        return vendor;
    }

    @Override
    public long execute(String sql, @Nullable Object... parameters) throws SQLException {
        SqlStatement statement = requireOneStatement(sql);
        return statement == null
                ? send(sql, parameters)
                : session.statements().toItsEnd(statement, () -> send(sql, parameters));
    }

    private long send(String sql, @Nullable Object[] parameters) throws SQLException {
        // Uses a plain Statement if there are no parameters, since a ? is then an operator or text.
        try (Statement statement = parameters.length == 0 ? guarded.createStatement() : prepare(sql, parameters)) {
            watchdog.enterStatement();
            if (parameters.length == 0) {
                statement.setEscapeProcessing(false);
            }
            boolean rows = parameters.length == 0 ? statement.execute(sql) : ((PreparedStatement) statement).execute();
            return session.sql().finish(statement, rows);
        } finally {
            watchdog.enterJava();
        }
    }

    @Override
    public <T> List<T> query(String sql, RowReader<T> reader, @Nullable Object... parameters) throws SQLException {
        requireOneStatement(sql);
        try (Statement statement = parameters.length == 0 ? guarded.createStatement() : prepare(sql, parameters)) {
            watchdog.enterStatement();
            ResultSet result = parameters.length == 0
                    ? statement.executeQuery(sql)
                    : ((PreparedStatement) statement).executeQuery();
            List<T> rows = new ArrayList<>();
            while (result.next()) {
                rows.add(reader.read(result));
            }
            return rows;
        } finally {
            watchdog.enterJava();
        }
    }

    private PreparedStatement prepare(String sql, @Nullable Object[] parameters) throws SQLException {
        PreparedStatement statement = guarded.prepareStatement(sql);
        try {
            for (int i = 0; i < parameters.length; i++) {
                statement.setObject(i + 1, parameters[i]);
            }
            return statement;
        } catch (SQLException e) {
            statement.close();
            throw e;
        }
    }

    /**
     * Returns the single statement in the SQL, or null if the SQL cannot be split. Fails on several statements, since
     * SQLite's driver would run the first and silently drop the rest.
     */
    private @Nullable SqlStatement requireOneStatement(String sql) throws SQLException {
        List<SqlStatement> statements;
        try {
            statements = Splitter.split(sql, 1, session);
        } catch (TextException leftToTheServer) {
            return null;
        }
        if (statements.size() != 1) {
            throw new SQLException("The text holds " + statements.size() + " statements, and each call takes one.");
        }
        if (inTransaction && ENDS_TRANSACTION.contains(statements.get(0).kind())) {
            throw refusal();
        }
        if (onlyRows && statements.get(0).kind() != StatementKind.DATA) {
            throw new SQLException(
                    "A batch may only read and change rows. Put this statement into a script of its own.");
        }
        return statements.get(0);
    }

    private static SQLException refusal() {
        return new SQLException(
                "The transaction is Pilgrim's. To commit by itself, a migration needs the option transaction:false.");
    }

    @Override
    public @Nullable Object invoke(Object proxy, Method method, Object @Nullable [] arguments) throws Throwable {
        isUsed |= method.getName().matches("createStatement|prepare.*|setSchema|setCatalog");
        String name = method.getName();
        boolean endsTransaction =
                name.equals("commit") || name.equals("setAutoCommit") || (name.equals("rollback") && arguments == null);
        if (method.getDeclaringClass() == Object.class) {
            return name.equals("equals") ? proxy == requireNonNull(arguments)[0] : method.invoke(this);
        } else if (name.equals("close")) {
            return null;
        } else if (closed) {
            throw new SQLException("The migration has ended, and its connection with it.");
        } else if (inTransaction && name.equals("getAutoCommit")) {
            return false;
        } else if (afterRollback != null && endsTransaction) {
            steer(name, arguments, afterRollback);
            return null;
        } else if (inTransaction && endsTransaction) {
            if (arguments != null && arguments[0].equals(false)) {
                return null;
            }
            throw refusal();
        }
        try {
            boolean makesStatement = Statement.class.isAssignableFrom(method.getReturnType());
            if (makesStatement) {
                watchdog.check();
            }
            if (makesStatement && sandbox != null) {
                return SandboxedStatement.make(sandbox, session, guarded, method, arguments);
            }
            Object result = method.invoke(session.sql().connection(), arguments);
            return makesStatement ? session.sql().watched((Statement) result) : result;
        } catch (InvocationTargetException e) {
            throw requireNonNull(e.getCause());
        }
    }

    @Override
    public void close() {
        closed = true;
    }
}
