package dev.pilgrim.contenders;

import javax.sql.DataSource;
import org.flywaydb.core.Flyway;

/** Flyway with its defaults. */
public final class FlywayTool implements Call.Tool {
    @Override
    public void migrate(DataSource source, String root) {
        Flyway.configure()
                .dataSource(source)
                .locations(root.equals("jar") ? "classpath:db/migration" : "filesystem:" + root + "/db/migration")
                .load()
                .migrate();
    }
}
