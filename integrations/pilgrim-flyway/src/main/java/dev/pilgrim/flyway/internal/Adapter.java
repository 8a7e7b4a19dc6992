package dev.pilgrim.flyway.internal;

import dev.pilgrim.spi.FlywayAdapter;
import org.flywaydb.core.api.MigrationVersion;
import org.flywaydb.core.api.callback.Event;
import org.flywaydb.core.api.migration.JavaMigration;
import org.jspecify.annotations.Nullable;

/** Calls Flyway's interfaces, in whichever version the application has. */
public final class Adapter implements FlywayAdapter {
    @Override
    public boolean isMigration(Class<?> type) {
        return JavaMigration.class.isAssignableFrom(type);
    }

    @Override
    public boolean isCallback(Class<?> type) {
        return org.flywaydb.core.api.callback.Callback.class.isAssignableFrom(type);
    }

    @Override
    public Migration migration(Object instance) {
        return new FlywayMigration((JavaMigration) instance);
    }

    @Override
    public Callback callback(Object instance) {
        return new FlywayCallback((org.flywaydb.core.api.callback.Callback) instance);
    }

    private record FlywayMigration(JavaMigration migration) implements Migration {
        @Override
        public @Nullable String version() {
            MigrationVersion version = migration.getVersion();
            return version == null ? null : version.toString();
        }

        @Override
        public String description() {
            return migration.getDescription();
        }

        @Override
        public @Nullable Integer checksum() {
            return migration.getChecksum();
        }

        @Override
        public boolean inTransaction() {
            return migration.canExecuteInTransaction();
        }

        @Override
        public void migrate(Context context) throws Exception {
            migration.migrate(Contexts.of(org.flywaydb.core.api.migration.Context.class, context, null));
        }
    }

    private record FlywayCallback(org.flywaydb.core.api.callback.Callback callback) implements Callback {
        @Override
        public @Nullable String name() {
            return callback.getCallbackName();
        }

        /** An older Flyway lacks some events. */
        @Override
        public boolean supports(String event, Context context) {
            return Event.fromId(event) != null && callback.supports(Event.fromId(event), contextFor(event, context));
        }

        @Override
        public boolean inTransaction(String event, Context context) {
            return callback.canHandleInTransaction(Event.fromId(event), contextFor(event, context));
        }

        @Override
        public void handle(String event, Context context) {
            callback.handle(Event.fromId(event), contextFor(event, context));
        }

        private static org.flywaydb.core.api.callback.Context contextFor(String event, Context context) {
            return Contexts.of(org.flywaydb.core.api.callback.Context.class, context, Event.fromId(event));
        }
    }
}
