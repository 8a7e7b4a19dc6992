package dev.pilgrim.internal.run.execution;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.internal.dialect.ReplaySandbox;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.sql.Splitter;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.text.TextException;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/**
 * Wraps a JDBC statement of a Java migration in a replay. The {@link ReplaySandbox} checks its SQL like a script's SQL.
 */
final class SandboxedStatement implements InvocationHandler {
    private final ReplaySandbox sandbox;
    private final Session session;
    private final Connection connection;
    private final List<SqlStatement> admitted = new ArrayList<>();
    private final Statement statement;
    private final boolean prepared;

    private SandboxedStatement(
            ReplaySandbox sandbox, Session session, Connection connection, Method maker, Object @Nullable [] arguments)
            throws SQLException {
        this.sandbox = sandbox;
        this.session = session;
        this.connection = connection;
        this.prepared = admit(arguments);
        this.statement = session.sql()
                .watched((Statement) requireNonNull(call(session.sql().connection(), maker, arguments)));
    }

    /** Creates a statement by calling {@code maker} on the session's connection, and returns a proxy for it. */
    static Object make(
            ReplaySandbox sandbox, Session session, Connection connection, Method maker, Object @Nullable [] arguments)
            throws SQLException {
        return Proxy.newProxyInstance(
                SandboxedStatement.class.getClassLoader(),
                new Class<?>[] {maker.getReturnType()},
                new SandboxedStatement(sandbox, session, connection, maker, arguments));
    }

    /**
     * Returns whether the first argument is SQL. If so, has the sandbox check the SQL, and replaces the argument with
     * the text that may be sent.
     */
    private boolean admit(Object @Nullable [] arguments) throws SQLException {
        if (arguments == null || !(arguments[0] instanceof String text)) {
            return false;
        }
        StringJoiner sent = new StringJoiner(";\n");
        boolean rewritten = false;
        try {
            for (SqlStatement each : Splitter.split(text, 1, session)) {
                SqlStatement passed = sandbox.admit(session, each);
                admitted.add(passed);
                sent.add(passed.sql());
                rewritten |= !passed.sql().equals(each.sql());
            }
        } catch (TextException unreadable) {
            throw ReplaySandbox.refusal("is SQL that Pilgrim cannot read");
        }
        arguments[0] = rewritten ? sent.toString() : text;
        return true;
    }

    @Override
    public @Nullable Object invoke(Object proxy, Method method, Object @Nullable [] arguments) throws SQLException {
        String name = method.getName();
        if (name.equals("getConnection")) {
            return connection;
        } else if (name.equals("equals")) {
            return proxy == requireNonNull(arguments)[0];
        } else if (name.startsWith("execute") || name.equals("addBatch")) {
            admit(arguments);
        }
        if (!name.startsWith("execute")) {
            return call(statement, method, arguments);
        }
        Optional<SqlStatement> watched = admitted.stream()
                .filter(sandbox::watches)
                .findFirst()
                .or(() -> admitted.stream().findFirst());
        if (!prepared) {
            admitted.clear();
        }
        return watched.isEmpty()
                ? call(statement, method, arguments)
                : sandbox.watch(session, watched.get(), () -> requireNonNull(call(statement, method, arguments)));
    }

    private static @Nullable Object call(Object target, Method method, Object @Nullable [] arguments)
            throws SQLException {
        try {
            return method.invoke(target, arguments);
        } catch (InvocationTargetException | IllegalAccessException e) {
            if (e.getCause() instanceof RuntimeException unchecked) {
                throw unchecked;
            }
            throw e.getCause() instanceof SQLException failure ? failure : new SQLException(e);
        }
    }
}
