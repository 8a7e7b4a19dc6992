package dev.pilgrim.liquibase.internal;

import static java.util.Objects.requireNonNull;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.io.StringReader;
import java.io.StringWriter;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.sql.Clob;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import liquibase.database.Database;
import org.jspecify.annotations.Nullable;

/**
 * Records each statement that is executed on a connection, with its parameters as literals. Queries are not recorded.
 */
final class RecordingConnection {
    private static final Set<String> SENDING = Set.of("execute", "executeUpdate", "executeLargeUpdate", "addBatch");

    private final Connection connection;
    private final boolean commitsAtDdl;
    private final List<String> statements = new ArrayList<>();
    private @Nullable LiteralWriter literals;
    private boolean sends = true;
    private String lastTried = "";

    RecordingConnection(Connection real) throws SQLException {
        commitsAtDdl = real.getMetaData().dataDefinitionCausesTransactionCommit();
        connection = (Connection) proxy(Connection.class, (proxy, method, arguments) -> {
            if (method.getName().equals("rollback")) {
                // Stops recording, since the statements after a rollback only reset the connection.
                stop();
            }
            Object result = call(real, method, arguments);
            return result instanceof Statement statement
                    ? proxy(
                            method.getReturnType(),
                            new Recorded(statement, arguments != null && arguments[0] instanceof String sql ? sql : ""))
                    : result;
        });
    }

    Connection connection() {
        return connection;
    }

    /**
     * Starts recording.
     *
     * @param send false to record the statements without sending them to the database
     */
    void record(Database database, boolean send) {
        literals = new LiteralWriter(database);
        sends = send;
    }

    /** Ends the recording, and returns the statements that have not failed. */
    List<String> take() {
        stop();
        List<String> taken = List.copyOf(statements);
        statements.clear();
        return taken;
    }

    private void stop() {
        literals = null;
        sends = true;
    }

    boolean commitsAtDdl() {
        return commitsAtDdl;
    }

    String lastTried() {
        return lastTried;
    }

    private static Object proxy(Class<?> type, InvocationHandler handler) {
        return Proxy.newProxyInstance(
                RecordingConnection.class.getClassLoader(),
                new Class<?>[] {type},
                (proxy, method, arguments) -> method.getName().equals("equals")
                        ? proxy == arguments[0]
                        : handler.invoke(proxy, method, arguments));
    }

    private static @Nullable Object call(Object target, Method method, @Nullable Object @Nullable [] arguments)
            throws Throwable {
        try {
            return method.invoke(target, arguments);
        } catch (InvocationTargetException e) {
            throw requireNonNull(e.getCause());
        }
    }

    private final class Recorded implements InvocationHandler {
        private final Statement real;
        private final String prepared;
        private final Map<Integer, String> parameters = new TreeMap<>();

        Recorded(Statement real, String prepared) {
            this.real = real;
            this.prepared = prepared;
        }

        @Override
        public @Nullable Object invoke(Object proxy, Method method, @Nullable Object @Nullable [] arguments)
                throws Throwable {
            String name = method.getName();
            LiteralWriter writer = literals;
            if (name.equals("getConnection")) {
                return connection;
            } else if (writer == null) {
                return call(real, method, arguments);
            } else if (name.startsWith("set")
                    && arguments != null
                    && arguments.length > 1
                    && arguments[0] instanceof Integer index) {
                parameters.put(index, name.equals("setNull") ? "NULL" : literal(writer, name, arguments));
            } else if (SENDING.contains(name)) {
                String sql = arguments != null && arguments[0] instanceof String text
                        ? text
                        : LiteralWriter.putInto(prepared, parameters.values());
                lastTried = sql;
                Object result = sends ? call(real, method, arguments) : nothing(method.getReturnType());
                statements.add(sql);
                return result;
            } else if (!sends && name.matches("getUpdateCount|getMoreResults|executeBatch")) {
                return nothing(method.getReturnType());
            }
            return call(real, method, arguments);
        }
    }

    /** Returns a setter's value as a literal. A stream can be read only once, so the driver gets a copy. */
    private static String literal(LiteralWriter writer, String setter, @Nullable Object[] arguments)
            throws IOException, SQLException {
        if (arguments[1] instanceof InputStream stream) {
            byte[] bytes = stream.readAllBytes();
            arguments[1] = new ByteArrayInputStream(bytes);
            return setter.equals("setBlob") ? writer.ofBlob(bytes) : writer.of(bytes);
        } else if (arguments[1] instanceof Reader reader) {
            StringWriter text = new StringWriter();
            reader.transferTo(text);
            arguments[1] = new StringReader(text.toString());
            return writer.of(text.toString());
        }
        return writer.of(arguments[1] instanceof Clob clob ? clob.getSubString(1, (int) clob.length()) : arguments[1]);
    }

    /** Returns the value that JDBC gives for a statement without results. */
    private static @Nullable Object nothing(Class<?> type) {
        return Map.<Class<?>, Object>of(boolean.class, false, int.class, -1, long.class, -1L, int[].class, new int[0])
                .get(type);
    }
}
