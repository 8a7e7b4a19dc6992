package dev.pilgrim.internal.run.connection;

import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import javax.sql.DataSource;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What a pool can be asked or told. Most of it works only with HikariCP. */
final class PoolAccess {
    private static final Logger LOG = LoggerFactory.getLogger(PoolAccess.class);

    private PoolAccess() {}

    /** A script can set more than any reset knows of, so a pool that allows it is told to replace the connection. */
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

    /** A wait for a second one would then only end in a timeout. */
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

    /** The initial SQL and the driver's properties, by the getters of HikariCP, Tomcat's pool, DBCP and Druid. */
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

    /** Looks behind a wrapper for HikariCP, and behind Spring's proxies for any pool. */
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
