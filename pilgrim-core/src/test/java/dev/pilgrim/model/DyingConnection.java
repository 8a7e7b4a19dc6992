package dev.pilgrim.model;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import javax.sql.DataSource;

/** Closes a connection at its n-th command, as a killed process would. The database then rolls back what was open. */
public final class DyingConnection {
    private final Connection connection;
    private final boolean afterIt;
    private int left;

    private DyingConnection(Connection connection, int at, boolean afterIt) {
        this.connection = connection;
        this.left = at;
        this.afterIt = afterIt;
    }

    public static DataSource source(Connection connection, int at, boolean afterIt) {
        Object dying = new DyingConnection(connection, at, afterIt).around(connection, Connection.class);
        return (DataSource) Proxy.newProxyInstance(
                DyingConnection.class.getClassLoader(),
                new Class<?>[] {DataSource.class},
                (proxy, method, arguments) -> method.getName().equals("getConnection") ? dying : false);
    }

    private Object around(Object target, Class<?> type) {
        return Proxy.newProxyInstance(
                DyingConnection.class.getClassLoader(), new Class<?>[] {type}, (proxy, method, arguments) -> {
                    boolean dies = (method.getName().startsWith("execute")
                                    || method.getName().equals("commit"))
                            && --left == 0;
                    try {
                        Object result = dies && !afterIt ? null : method.invoke(target, arguments);
                        if (dies) {
                            connection.close();
                            throw new SQLException("The connection is gone.", "08006");
                        }
                        return result instanceof Statement ? around(result, method.getReturnType()) : result;
                    } catch (InvocationTargetException e) {
                        throw e.getCause();
                    }
                });
    }
}
