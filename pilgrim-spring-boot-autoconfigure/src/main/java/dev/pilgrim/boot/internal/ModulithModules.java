package dev.pilgrim.boot.internal;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.Method;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.flywaydb.core.Flyway;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import org.springframework.beans.BeanUtils;
import org.springframework.beans.PropertyAccessor;
import org.springframework.beans.PropertyAccessorFactory;
import org.springframework.util.ReflectionUtils;

/**
 * The Flyway of each Spring Modulith module, in the order in which Modulith migrates them.
 *
 * @param hasRoot whether Modulith migrates the root, which it leaves out if that has no files
 */
record ModulithModules(Flyway root, boolean hasRoot, Map<String, Flyway> byName) {
    private static final String STRATEGY =
            "org.springframework.modulith.runtime.flyway.SpringModulithFlywayMigrationStrategy";

    /**
     * Lets Modulith's strategy build its Flyways without migrating them. Returns null for any other strategy, or if this version
     * of Modulith is built differently. The strategy is then called like any other, and Flyway itself runs the modules.
     */
    static @Nullable ModulithModules of(@Nullable Object strategy, Flyway base) {
        if (strategy == null || !strategy.getClass().getName().equals(STRATEGY)) {
            return null;
        }
        String table = base.getConfiguration().getTable();
        Map<String, Flyway> modules = new LinkedHashMap<>();
        try {
            augment(strategy, base)
                    .map(Flyway.class::cast)
                    .forEach(flyway -> modules.put(
                            flyway.getConfiguration()
                                    .getTable()
                                    .substring(table.length())
                                    .replaceFirst("^_", ""),
                            flyway));
        } catch (ReflectiveOperationException e) {
            LoggerFactory.getLogger(ModulithModules.class)
                    .warn("Pilgrim does not know this version of Spring Modulith, so Flyway itself runs its modules");
            return null;
        }
        Flyway root = modules.remove("");
        return new ModulithModules(root != null ? root : emptyRoot(base), root != null, modules);
    }

    private static Stream<?> augment(Object strategy, Flyway base) throws ReflectiveOperationException {
        PropertyAccessor fields = PropertyAccessorFactory.forDirectFieldAccess(strategy);
        Class<?> type = Class.forName(
                STRATEGY + "$SpringModulithFlywayCustomizer",
                true,
                strategy.getClass().getClassLoader());
        Object customizer = fields.isReadableProperty("filter")
                ? BeanUtils.instantiateClass(
                        type.getDeclaredConstructor(Flyway.class, fields.getPropertyType("filter")),
                        base,
                        fields.getPropertyValue("filter"))
                : BeanUtils.instantiateClass(type.getDeclaredConstructor(Flyway.class), base);
        if (!fields.isReadableProperty("identifiers")) {
            throw new NoSuchFieldException("identifiers");
        }
        Method augment = type.getDeclaredMethod("augment", fields.getPropertyType("identifiers"));
        ReflectionUtils.makeAccessible(augment);
        return (Stream<?>) requireNonNull(
                ReflectionUtils.invokeMethod(augment, customizer, fields.getPropertyValue("identifiers")));
    }

    private static Flyway emptyRoot(Flyway base) {
        return Flyway.configure(base.getConfiguration().getClassLoader())
                .configuration(base.getConfiguration())
                .locations(Stream.of(base.getConfiguration().getLocations())
                        .map(location -> location + "/__root")
                        .toArray(String[]::new))
                .load();
    }
}
