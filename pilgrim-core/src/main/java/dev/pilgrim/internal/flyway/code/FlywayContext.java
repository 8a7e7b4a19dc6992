package dev.pilgrim.internal.flyway.code;

import dev.pilgrim.internal.flyway.script.FlywayScript;
import dev.pilgrim.internal.flyway.settings.FlywaySettings;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.source.Sources;
import dev.pilgrim.internal.run.database.OpenDatabase;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.spi.FlywayAdapter;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The context that a Flyway Java migration or Java callback receives. */
public record FlywayContext(
        OpenDatabase database,
        FlywaySettings flyway,
        Connection connection,
        @Nullable Script inHand,
        @Nullable SqlStatement statement,
        int applied)
        implements FlywayAdapter.Context {
    @Override
    public Connection connectAgain() throws SQLException {
        if (database.configuration().sandbox() != null) {
            throw new SQLException("On a scratch database, a migration gets no second connection.");
        }
        return database.borrowed().connectAgain();
    }

    @Override
    public ClassLoader classLoader() {
        return database.configuration().sources().loader();
    }

    @Override
    public Map<String, String> settings() {
        Sources sources = database.configuration().sources();
        Map<String, String> settings = forCode(flyway);
        sources.placeholders().forEach((name, value) -> settings.put("flyway.placeholders." + name, value));
        settings.put("flyway.encoding", sources.encoding().name());
        if (database.configuration().schema() != null) {
            settings.put("flyway.defaultSchema", database.session().location().schema());
        }
        return settings;
    }

    @Override
    public Map<String, String> script() {
        FlywayScript known = inHand != null && inHand.inTool() instanceof FlywayScript script ? script : null;
        if (inHand == null) {
            return Map.of();
        }
        return Map.of(
                "version", known == null ? "" : known.name().versionText(),
                "description", known == null ? inHand.id() : known.name().description(),
                "type", known == null ? "SQL" : known.type(),
                "script", known == null ? inHand.id() : known.path(),
                "checksum", known == null ? "" : known.plainChecksum(),
                "statement", statement == null ? "" : statement.sql());
    }

    /** Returns the settings that a Java migration may ask for, under Flyway's names. */
    private static Map<String, String> forCode(FlywaySettings flyway) {
        Map<String, String> settings = new HashMap<>();
        for (String name : List.of(
                "table",
                "schemas",
                "locations",
                "baselineVersion",
                "baselineOnMigrate",
                "outOfOrder",
                "installedBy",
                "placeholderPrefix",
                "placeholderSuffix",
                "placeholderReplacement",
                "sqlMigrationPrefix",
                "sqlMigrationSeparator")) {
            if (flyway.has(name.toLowerCase(Locale.ROOT))) {
                settings.put("flyway." + name, flyway.text(name.toLowerCase(Locale.ROOT), ""));
            }
        }
        return settings;
    }
}
