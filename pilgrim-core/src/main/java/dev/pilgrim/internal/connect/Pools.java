package dev.pilgrim.internal.connect;

import java.sql.Connection;
import java.sql.SQLException;
import javax.sql.DataSource;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What HikariCP, if that is the pool, can be asked or told. */
final class Pools {
    private static final Logger LOG = LoggerFactory.getLogger(Pools.class);

    private Pools() {}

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

    private static Class<?> hikari(DataSource source) throws ClassNotFoundException {
        return Class.forName(
                "com.zaxxer.hikari.HikariDataSource", false, source.getClass().getClassLoader());
    }
}
