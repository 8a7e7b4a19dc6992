package dev.pilgrim.flyway.internal;

import dev.pilgrim.spi.FlywayAdapter;
import java.lang.reflect.Method;
import java.util.Objects;
import java.util.stream.Stream;
import org.flywaydb.core.api.MigrationVersion;
import org.flywaydb.core.api.callback.Event;
import org.flywaydb.core.api.migration.JavaMigration;
import org.jspecify.annotations.Nullable;

/** Calls Flyway's interfaces, in whichever version the application has. */
public final class FlywayApiAdapter implements FlywayAdapter {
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
            migration.migrate(ContextFactory.of(org.flywaydb.core.api.migration.Context.class, context, null));
        }
    }

    private record FlywayCallback(org.flywaydb.core.api.callback.Callback callback) implements Callback {
        @Override
        public @Nullable String name() {
            return callback.getCallbackName();
        }

        /**
         * Returns whether the callback handles the event. An event that this version of Flyway lacks is not supported.
         */
        @Override
        public boolean supports(String event, Context context) {
            return Event.fromId(event) != null && Boolean.TRUE.equals(call("supports", event, context));
        }

        @Override
        public boolean inTransaction(String event, Context context) {
            return Boolean.TRUE.equals(call("canHandleInTransaction", event, context));
        }

        @Override
        public void handle(String event, Context context) {
            call("handle", event, context);
        }

        /**
         * Calls the callback's method by reflection, since the type of the first parameter differs between Flyway 11
         * and 12.
         */
        private @Nullable Object call(String name, String id, Context context) {
            Event event = Event.fromId(id);
            Method method = Stream.of(org.flywaydb.core.api.callback.Callback.class.getMethods())
                    .filter(each -> each.getName().equals(name))
                    .findFirst()
                    .orElseThrow();
            try {
                return method.invoke(
                        callback,
                        event,
                        ContextFactory.of(org.flywaydb.core.api.callback.Context.class, context, event));
            } catch (ReflectiveOperationException e) {
                throw e.getCause() instanceof RuntimeException failure
                        ? failure
                        : new IllegalStateException(Objects.requireNonNullElse(e.getCause(), e));
            }
        }
    }
}
