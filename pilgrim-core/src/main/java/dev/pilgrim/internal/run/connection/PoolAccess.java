package dev.pilgrim.internal.run.connection;

import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import javax.sql.DataSource;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Inspects and controls a connection pool through reflection. Most methods work only with HikariCP. */
final class PoolAccess {
    private static final Logger LOG = LoggerFactory.getLogger(PoolAccess.class);

    private PoolAccess() {}

    /**
     * Tells the pool to replace the connection, if the pool supports that. A script can change more state than a reset
     * restores.
     */
    static void evict(DataSource source, Connection connection) {
        try {
            Class<?> hikari = hikari(source);
            if (source.isWrapperFor(hikari)) {
                hikari.getMethod("evictConnection", Connection.class).invoke(source.unwrap(hikari), connection);
            }
        } catch (ReflectiveOperationException | SQLException | RuntimeException anotherPool) {
            LOG.trace("The pool keeps the restored connection", anotherPool);
        }
    }

    /** Whether the pool's maximum size is 1. Waiting for a second connection would then only end in a timeout. */
    static boolean hasOneConnection(DataSource source) {
        try {
            Class<?> hikari = hikari(source);
            return source.isWrapperFor(hikari)
                    && hikari.getMethod("getMaximumPoolSize")
                            .invoke(source.unwrap(hikari))
                            .equals(1);
        } catch (ReflectiveOperationException | SQLException | RuntimeException anotherPool) {
            return false;
        }
    }

    /**
     * Returns the pool's init SQL and driver properties as one text. Uses the getters of HikariCP, Tomcat's pool, DBCP
     * and Druid.
     */
    static String setUpOf(DataSource source) {
        StringBuilder text = new StringBuilder();
        Object pool = innermost(source);
        for (String getter : List.of(
                "getConnectionInitSql",
                "getDataSourceProperties",
                "getInitSQL",
                "getDbProperties",
                "getConnectionInitSqls")) {
            try {
                text.append(' ').append(pool.getClass().getMethod(getter).invoke(pool));
            } catch (ReflectiveOperationException | RuntimeException anotherPool) {
                LOG.trace("The pool has no {}", getter);
            }
        }
        return text.toString();
    }

    /**
     * Returns the pool behind a DataSource. Finds HikariCP behind any wrapper, and any pool behind Spring's proxies.
     */
    private static Object innermost(DataSource source) {
        try {
            Object target = source.getClass().getMethod("getTargetDataSource").invoke(source);
            return target instanceof DataSource inner ? innermost(inner) : source;
        } catch (ReflectiveOperationException noProxy) {
            try {
                return source.isWrapperFor(hikari(source)) ? source.unwrap(hikari(source)) : source;
            } catch (ClassNotFoundException | SQLException | RuntimeException anotherPool) {
                return source;
            }
        }
    }

    private static Class<?> hikari(DataSource source) throws ClassNotFoundException {
        return Class.forName(
                "com.zaxxer.hikari.HikariDataSource", false, source.getClass().getClassLoader());
    }
}
