package dev.pilgrim.internal.migration.script;

import dev.pilgrim.api.JavaMigration;
import dev.pilgrim.api.MigrationContext;
import dev.pilgrim.internal.flyway.FlywayName;
import dev.pilgrim.internal.flyway.FlywayNaming;
import dev.pilgrim.spi.FlywayAdapter;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A Java migration of Flyway's, under the id and with the options that it has for Pilgrim. */
public record AdaptedMigration(FlywayAdapter.Migration migration, Class<?> type) implements JavaMigration {
    public FlywayName name() {
        String version = migration.version();
        return new FlywayName(
                version == null ? 'R' : 'V', Objects.requireNonNullElse(version, ""), migration.description());
    }

    /** The name of its class, unless that does not tell its version. */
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
}
