package dev.pilgrim.internal.flyway.code;

import dev.pilgrim.api.MigrationContext;
import dev.pilgrim.internal.flyway.script.FlywayName;
import dev.pilgrim.internal.flyway.script.FlywayNaming;
import dev.pilgrim.internal.flyway.settings.FlywaySettings;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.run.database.OpenDatabase;
import dev.pilgrim.internal.run.execution.ToolMigration;
import dev.pilgrim.spi.FlywayAdapter;
import java.sql.Connection;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Wraps a Flyway Java migration as a Pilgrim migration, and derives its id and options. */
public record AdaptedMigration(FlywayAdapter.Migration migration, Class<?> type, FlywaySettings settings)
        implements ToolMigration {
    public FlywayName name() {
        String version = migration.version();
        return new FlywayName(
                version == null ? 'R' : 'V', Objects.requireNonNullElse(version, ""), migration.description());
    }

    /**
     * Returns the simple class name if it matches the migration's version and description. Otherwise builds an id from
     * those two.
     */
    @Override
    public String id() {
        FlywayName name = name();
        return name.equals(FlywayNaming.USUAL.ofStem(type.getSimpleName()))
                ? type.getSimpleName()
                : name.prefix() + name.versionText().replace('.', '_') + "__"
                        + name.description().replaceAll("[\\s/]", "_");
    }

    @Override
    public void up(MigrationContext context) {
        throw new IllegalStateException("It needs Flyway's context");
    }

    @Override
    public String options() {
        return migration.inTransaction() ? "" : "transaction:false";
    }

    @Override
    public @Nullable String checksum() {
        return migration.checksum() == null ? null : String.valueOf(migration.checksum());
    }

    @Override
    public void migrate(OpenDatabase database, Connection connection, Script script) throws Exception {
        migration.migrate(new FlywayContext(database, settings, connection, script, null, 0));
    }
}
