package dev.pilgrim.boot.internal;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.Pilgrim;
import dev.pilgrim.PilgrimBuilder;
import dev.pilgrim.api.SettingsException;
import dev.pilgrim.boot.PilgrimCustomizer;
import dev.pilgrim.boot.PilgrimProperties;
import dev.pilgrim.boot.PilgrimStrategy;
import dev.pilgrim.flyway.PilgrimFlyway;
import dev.pilgrim.flyway.internal.ConfigurationReader;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import javax.sql.DataSource;
import org.flywaydb.core.Flyway;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.beans.PropertyAccessor;
import org.springframework.beans.PropertyAccessorFactory;
import org.springframework.beans.factory.InitializingBean;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;
import org.springframework.util.StringUtils;

/**
 * Turns what the application tells Flyway in code into targets. Each Flyway that an initializer, an init method or Spring
 * Modulith would migrate gets one. A strategy is called with a Flyway that runs on that target's Pilgrim.
 */
final class FlywayTakeover {
    private static final Logger LOG = LoggerFactory.getLogger(FlywayTakeover.class);

    private final ApplicationContext context;
    private final ConfigurableListableBeanFactory beans;
    private final FlywayBeanFinder finder;
    private final Flyway main;

    /** A bean that would migrate a Flyway at the start: an initializer, or the Flyway bean itself. */
    private record Starter(
            String name,
            Object bean,
            Flyway flyway,
            @Nullable Object strategy) {
        /** Whether the bean is an initializer with code of its own, which calls the real Flyway. */
        boolean isCustom() {
            return bean instanceof InitializingBean
                    && !ClassUtils.getMethod(bean.getClass(), "afterPropertiesSet")
                            .getDeclaringClass()
                            .getName()
                            .startsWith("org.springframework.");
        }
    }

    /** Reads the beans. Call this only if {@link FlywayBeanFinder#haveCode}, since it needs Flyway's jar and creates the beans. */
    FlywayTakeover(ApplicationContext context) {
        this.context = context;
        this.beans = ((ConfigurableApplicationContext) context).getBeanFactory();
        this.finder = new FlywayBeanFinder(context);
        Flyway unique = beans.getBeanProvider(Flyway.class).getIfUnique();
        this.main = unique != null ? unique : beans.getBean(finder.flyways().get(0), Flyway.class);
    }

    /** Returns the beans in the order of their creation, which is the order in which they would have migrated. */
    private List<Starter> starters() {
        List<Starter> starters = new ArrayList<>();
        for (String name : finder.flyways()) {
            if (beans.containsBeanDefinition(name)
                    && beans.getBeanDefinition(name).hasAttribute(FlywayInitializerDisabler.MIGRATES)) {
                starters.add(new Starter(name, beans.getBean(name), beans.getBean(name, Flyway.class), null));
            }
        }
        for (String name : finder.initializers()) {
            PropertyAccessor fields = PropertyAccessorFactory.forDirectFieldAccess(beans.getBean(name));
            starters.add(new Starter(
                    name,
                    beans.getBean(name),
                    (Flyway) requireNonNull(fields.getPropertyValue("flyway")),
                    fields.getPropertyValue("migrationStrategy")));
        }
        List<String> created = List.of(beans.getSingletonNames());
        starters.sort(Comparator.comparingInt(starter -> created.indexOf(starter.name())));
        return starters;
    }

    private boolean has(Class<?> type) {
        return context.getBeanNamesForType(type, true, false).length > 0;
    }

    private @Nullable ModulithModules modules() {
        return has(PilgrimStrategy.class)
                ? null
                : starters().stream()
                        .filter(starter -> isMain(starter.flyway()))
                        .map(starter -> ModulithModules.of(starter.strategy(), main))
                        .filter(Objects::nonNull)
                        .findFirst()
                        .orElse(null);
    }

    @SuppressWarnings("ReferenceEquality")
    private boolean isMain(Flyway flyway) {
        return flyway == main;
    }

    /** Returns the DataSource of the default target's Flyway, or null if the properties say all about it. */
    @Nullable
    DataSource dataSource() {
        boolean mayDiffer = !FlywayBeanFinder.isBoots(context)
                || finder.hasCustomizer()
                || context.getEnvironment().containsProperty("spring.flyway.driver-class-name");
        return mayDiffer ? main.getConfiguration().getDataSource() : null;
    }

    /** Gives the default target's builder the configuration of its Flyway. */
    void configure(PilgrimBuilder builder, FlywayProperties properties) {
        ModulithModules modules = modules();
        ConfigurationReader configuration =
                new ConfigurationReader((modules == null ? main : modules.root()).getConfiguration());
        builder.layout("flyway").flywayCode(configuration.code());
        Map<String, String> settings = properties.withoutOverruled(configuration.settings(properties::isSet));
        for (Map.Entry<String, String> setting : Map.copyOf(settings).entrySet()) {
            try {
                Pilgrim.builder().flyway(Map.of(setting.getKey(), setting.getValue()));
            } catch (SettingsException e) {
                if (!has(PilgrimCustomizer.class)) {
                    throw e;
                }
                LOG.warn("{} The PilgrimCustomizer is taken to stand for it", e.problem());
                settings.remove(setting.getKey());
            }
        }
        builder.flyway(settings);
    }

    /**
     * Returns the targets in their order, and adds to {@code leftToFlyway} the work that only the real Flyway can do.
     *
     * @param ofMain the default target
     */
    List<Target> targets(
            Target ofMain, PilgrimFactory factory, PilgrimProperties properties, List<Runnable> leftToFlyway) {
        Map<Flyway, List<Starter>> byFlyway = new LinkedHashMap<>();
        List<Starter> starters = starters();
        if (starters.stream().noneMatch(starter -> isMain(starter.flyway()))) {
            byFlyway.put(main, List.of());
        }
        starters.forEach(starter -> byFlyway.computeIfAbsent(starter.flyway(), absent -> new ArrayList<>())
                .add(starter));
        // A named target with Flyway's layout may be the user's own port of a further Flyway.
        boolean isPorted = properties.getTargets().values().stream()
                .anyMatch(target -> target.getLayout().equalsIgnoreCase("flyway"));
        List<Target> targets = new ArrayList<>();
        byFlyway.forEach((flyway, own) -> {
            if (isMain(flyway)) {
                targets.addAll(mainTargets(ofMain, own, factory, properties));
                return;
            }
            String why = isPorted ? "pilgrim.targets may be for the same scripts." : "it has code of its own.";
            try {
                if (!isPorted && own.stream().noneMatch(Starter::isCustom)) {
                    targets.add(further(own.get(0).name(), flyway, factory).startedBy(pilgrim -> start(own, pilgrim)));
                    return;
                }
            } catch (SettingsException e) {
                why = e.problem();
            }
            LOG.warn(
                    "The bean {} is left to Flyway itself, and does not run under validate-only or in a command. The reason: {}",
                    own.get(0).name(),
                    why);
            leftToFlyway.add(() -> own.forEach(FlywayTakeover::startWithFlyway));
        });
        finder.flyways().stream()
                .filter(name -> !byFlyway.containsKey(beans.getBean(name, Flyway.class)))
                .forEach(name -> LOG.info(
                        "The bean {} has no initializer. Where the application calls it, Flyway itself runs", name));
        return targets;
    }

    private List<Target> mainTargets(
            Target ofMain, List<Starter> own, PilgrimFactory factory, PilgrimProperties properties) {
        ModulithModules modules = modules();
        if (modules != null) {
            List<Target> targets = new ArrayList<>();
            if (modules.hasRoot()
                    || context.getResource("classpath:" + OnDefaultTargetCondition.DEFAULT_FOLDER + "/")
                            .exists()) {
                targets.add(ofMain);
            }
            modules.byName().forEach((name, flyway) -> targets.add(further(name, flyway, factory)));
            return targets;
        } else if (!own.isEmpty()) {
            return List.of(ofMain.startedBy(pilgrim -> start(own, pilgrim)));
        } else if (FlywayBeanFinder.isBoots(context) || StringUtils.hasText(properties.getUp())) {
            return List.of(ofMain);
        }
        return List.of(ofMain.startedBy(pilgrim -> LOG.warn(
                "Pilgrim does not migrate at the start, since the application's Flyway bean has no initializer. Where the application calls that bean, Flyway itself runs."
                        + " To hand over, wrap it in PilgrimFlyway.of(...), or set pilgrim.up=true")));
    }

    @SuppressWarnings("ReferenceEquality")
    private Target further(String name, Flyway flyway, PilgrimFactory factory) {
        ConfigurationReader configuration = new ConfigurationReader(flyway.getConfiguration());
        DataSource source = configuration.dataSource();
        PilgrimBuilder builder =
                factory.besideDefault(name, source == main.getConfiguration().getDataSource() ? null : source);
        return new Target(name, configuration.applyAlone(builder).build(), null, 1, Pilgrim::up);
    }

    private static void start(List<Starter> starters, Pilgrim pilgrim) {
        for (Starter starter : starters) {
            Object strategy = starter.strategy();
            if (starter.isCustom()) {
                LOG.warn("The bean {} has code of its own, so Flyway itself runs it", starter.name());
                startWithFlyway(starter);
            } else if (strategy == null) {
                pilgrim.up();
            } else {
                LOG.info(
                        "The strategy of {} gets a Flyway that runs on Pilgrim. Any further Flyway that it builds is Flyway itself",
                        starter.name());
                Method migrate = ClassUtils.getInterfaceMethodIfPossible(
                        ClassUtils.getMethod(strategy.getClass(), "migrate", Flyway.class), strategy.getClass());
                ReflectionUtils.invokeMethod(migrate, strategy, PilgrimFlyway.of(starter.flyway(), pilgrim));
            }
        }
    }

    private static void startWithFlyway(Starter starter) {
        if (starter.bean() instanceof InitializingBean initializer) {
            ReflectionUtils.invokeMethod(
                    ClassUtils.getMethod(InitializingBean.class, "afterPropertiesSet"), initializer);
        } else {
            starter.flyway().migrate();
        }
    }
}
