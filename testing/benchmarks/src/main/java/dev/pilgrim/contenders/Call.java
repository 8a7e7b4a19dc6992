package dev.pilgrim.contenders;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import java.lang.management.ClassLoadingMXBean;
import java.lang.management.ManagementFactory;
import java.sql.Connection;
import java.util.List;
import java.util.logging.LogManager;
import javax.sql.DataSource;

/** Opens a pool, then times one cold call. Arguments: the tool's class, a JDBC URL, and a folder or "jar". */
public final class Call {
    /** A contender. Its scripts are in db/migration, under the root or, for "jar", on the class path. */
    public interface Tool {
        void migrate(DataSource source, String root) throws Exception;
    }

    private Call() {}

    public static void main(String[] arguments) throws Exception {
        LogManager.getLogManager().reset();
        HikariConfig config = new HikariConfig();
        config.setJdbcUrl(arguments[1]);
        config.setMaximumPoolSize(3);
        config.setMinimumIdle(1);
        try (HikariDataSource pool = new HikariDataSource(config)) {
            for (Connection connection : List.of(pool.getConnection(), pool.getConnection(), pool.getConnection())) {
                connection.close();
            }
            ClassLoadingMXBean loading = ManagementFactory.getClassLoadingMXBean();
            long classes = loading.getTotalLoadedClassCount();
            long start = System.nanoTime();
            Class.forName(arguments[0])
                    .asSubclass(Tool.class)
                    .getConstructor()
                    .newInstance()
                    .migrate(pool, arguments[2]);
            long millis = (System.nanoTime() - start) / 1_000_000;
            System.out.println("RESULT " + millis + " " + (loading.getTotalLoadedClassCount() - classes));
        }
    }
}
