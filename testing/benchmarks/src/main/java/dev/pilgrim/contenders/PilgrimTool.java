package dev.pilgrim.contenders;

import dev.pilgrim.Pilgrim;
import javax.sql.DataSource;

/** Pilgrim with its defaults. */
public final class PilgrimTool implements Call.Tool {
    @Override
    public void migrate(DataSource source, String root) {
        Pilgrim.builder()
                .dataSource(source)
                .directory(root.equals("jar") ? "classpath:db/migration" : root + "/db/migration")
                .build()
                .up();
    }
}
