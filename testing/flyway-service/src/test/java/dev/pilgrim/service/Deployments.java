package dev.pilgrim.service;

import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.support.GenericApplicationContext;
import org.springframework.util.ClassUtils;

/** Starts the service again and again on one database, under Flyway or under Pilgrim. */
abstract class Deployments {
    static final String PROD = "--spring.profiles.active=prod";

    TestDatabase database = Server.H2.newDatabase();
    final List<Consumer<GenericApplicationContext>> beans = new ArrayList<>();

    /** Returns how many scripts Flyway found pending once the service was up. */
    int start(String setting, String... arguments) {
        try (ConfigurableApplicationContext context = new SpringApplicationBuilder(Service.class)
                .properties(
                        setting,
                        "spring.datasource.url=" + database.jdbcUrl(),
                        "spring.datasource.username=" + database.user(),
                        "spring.datasource.password=" + database.password())
                .initializers(started -> beans.forEach(bean -> bean.accept((GenericApplicationContext) started)))
                .run(arguments)) {
            return context.getBean(Integer.class);
        }
    }

    int withFlyway(String... arguments) {
        return start("pilgrim.enabled=false", arguments);
    }

    /** The one setting stands in the lowest source, as if in the base file. */
    int withPilgrim(String... arguments) {
        return start("pilgrim.layout=flyway", arguments);
    }

    String cents() {
        return database.value("SELECT cents FROM acct");
    }

    List<String> log() {
        return database.query("SELECT what FROM log");
    }

    static Class<?> bootType(String name) {
        String moved = "org.springframework.boot.flyway.autoconfigure." + name;
        return ClassUtils.resolveClassName(
                ClassUtils.isPresent(moved, null) ? moved : "org.springframework.boot.autoconfigure.flyway." + name,
                null);
    }

    /** Adds a bean of one of Spring Boot's interfaces, whose package depends on its version. */
    <T> void addBean(String type, Class<T> argument, Consumer<T> method) {
        beans.add(context -> register(context, type, bootType(type), () -> implement(type, argument, method)));
    }

    static <T> Object implement(String type, Class<T> argument, Consumer<T> method) {
        return Proxy.newProxyInstance(
                Deployments.class.getClassLoader(), new Class<?>[] {bootType(type)}, (proxy, called, arguments) -> {
                    if (called.getDeclaringClass() == Object.class) {
                        return called.getName().equals("equals")
                                ? Boolean.valueOf(proxy == arguments[0])
                                : called.invoke(type);
                    }
                    method.accept(argument.cast(arguments[0]));
                    return null;
                });
    }

    static <T> void register(GenericApplicationContext context, String name, Class<T> type, Supplier<Object> bean) {
        context.registerBean(name, type, () -> type.cast(bean.get()));
    }

    /** Returns the scripts that Pilgrim has run itself, according to one of its tables. */
    List<String> runByPilgrim(String table) {
        return database.query("SELECT script FROM " + table + " WHERE origin IS NULL ORDER BY applied_order");
    }
}
