package dev.pilgrim.flyway.internal;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.spi.FlywayAdapter;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.flywaydb.core.Flyway;
import org.flywaydb.core.api.MigrationInfo;
import org.flywaydb.core.api.MigrationState;
import org.flywaydb.core.api.MigrationVersion;
import org.flywaydb.core.api.callback.Event;
import org.flywaydb.core.api.callback.Statement;
import org.flywaydb.core.api.configuration.Configuration;
import org.flywaydb.core.api.output.MigrateResult;
import org.jspecify.annotations.Nullable;

/**
 * Creates Flyway's context objects. They are proxies, since the methods of their interfaces differ between Flyway
 * versions.
 */
final class ContextFactory {
    private ContextFactory() {}

    static <T> T of(Class<T> type, FlywayAdapter.Context context, @Nullable Event event) {
        return proxy(type, getter -> switch (getter) {
            case "getConnection" -> context.connection();
            case "getConfiguration" -> configuration(context);
            case "getMigrationInfo" -> context.script().isEmpty() ? null : info(context.script());
            case "getStatement" ->
                context.script().getOrDefault("statement", "").isEmpty() ? null : statement(context.script());
            case "getOperationResult" ->
                event == Event.AFTER_MIGRATE_OPERATION_FINISH
                        ? Results.of(
                                MigrateResult.class, Map.of("success", true, "migrationsExecuted", context.applied()))
                        : null;
            default -> null;
        });
    }

    private static MigrationInfo info(Map<String, String> script) {
        String version = script.getOrDefault("version", "");
        String checksum = script.getOrDefault("checksum", "");
        return proxy(MigrationInfo.class, getter -> switch (getter) {
            case "getVersion" -> version.isEmpty() ? null : MigrationVersion.fromVersion(version);
            case "isVersioned" -> !version.isEmpty();
            case "getDescription" -> script.get("description");
            case "getScript", "getPhysicalLocation" -> script.get("script");
            case "getChecksum", "getResolvedChecksum" -> checksum.isEmpty() ? null : Integer.valueOf(checksum);
            case "getType" ->
                Results.constant(
                        "JDBC".equals(script.get("type")) ? "JDBC" : "SQL", "CoreMigrationType", "MigrationType");
            case "getState" -> MigrationState.PENDING;
            default -> null;
        });
    }

    private static Statement statement(Map<String, String> script) {
        return proxy(Statement.class, getter -> getter.equals("getSql") ? script.get("statement") : List.of());
    }

    /** Returns the configuration. It names the URL and the user too, which Flyway's own knows only once Flyway has connected. */
    private static Configuration configuration(FlywayAdapter.Context context) {
        Configuration base = Flyway.configure(context.classLoader())
                .configuration(context.settings())
                .dataSource(new RunDataSource(context));
        InvocationHandler handler = (proxy, method, arguments) -> switch (method.getName()) {
            case "getUrl" -> context.connection().getMetaData().getURL();
            case "getUser" -> context.connection().getMetaData().getUserName();
            default -> method.invoke(base, arguments);
        };
        return (Configuration) Proxy.newProxyInstance(
                Configuration.class.getClassLoader(), new Class<?>[] {Configuration.class}, handler);
    }

    private static <T> T proxy(Class<T> type, Function<String, @Nullable Object> getters) {
        Object identity = new Object();
        InvocationHandler handler = (proxy, method, arguments) -> {
            if (method.getDeclaringClass() == Object.class) {
                return method.getName().equals("equals")
                        ? proxy == requireNonNull(arguments)[0]
                        : method.invoke(identity);
            }
            Object value = getters.apply(method.getName());
            return value == null && method.isDefault()
                    ? InvocationHandler.invokeDefault(proxy, method, arguments)
                    : value;
        };
        return type.cast(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, handler));
    }
}
