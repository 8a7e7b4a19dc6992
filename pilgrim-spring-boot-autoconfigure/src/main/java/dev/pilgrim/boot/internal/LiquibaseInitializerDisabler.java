package dev.pilgrim.boot.internal;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;

import dev.pilgrim.boot.PilgrimTargetProperties;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import org.springframework.beans.PropertyAccessor;
import org.springframework.beans.PropertyAccessorFactory;
import org.springframework.beans.factory.config.BeanFactoryPostProcessor;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.context.ApplicationContext;
import org.springframework.core.env.Environment;

/** Keeps Liquibase from running a converted changelog. The Liquibase bean stays, for the beans that depend on it. */
public final class LiquibaseInitializerDisabler implements BeanFactoryPostProcessor {
    private static final String BOOTS_BEAN = "liquibase";
    private static final String REMOVE =
            "Remove Liquibase from the application, or set spring.liquibase.enabled=false.";

    private final ApplicationContext context;

    public LiquibaseInitializerDisabler(ApplicationContext context) {
        this.context = context;
    }

    @Override
    public void postProcessBeanFactory(ConfigurableListableBeanFactory beans) {
        // Checks pilgrim.enabled again, since ahead-of-time processing evaluates the bean's condition at build time.
        if (context.getEnvironment().getProperty("pilgrim.enabled", Boolean.class, true)) {
            // Adds the post-processor here, before any other post-processor can ask for Liquibase.
            beans.addBeanPostProcessor(new BeanPostProcessor() {
                @Override
                public Object postProcessBeforeInitialization(Object bean, String name) {
                    if (isLiquibases(bean.getClass())) {
                        look(PropertyAccessorFactory.forDirectFieldAccess(bean), name);
                    }
                    return bean;
                }
            });
        }
    }

    private static boolean isLiquibases(@Nullable Class<?> type) {
        return type != null
                && (type.getName().equals("liquibase.integration.spring.SpringLiquibase")
                        || type.getName().equals("liquibase.integration.spring.MultiTenantSpringLiquibase")
                        || isLiquibases(type.getSuperclass()));
    }

    private void look(PropertyAccessor liquibase, String bean) {
        if (Boolean.FALSE.equals(liquibase.getPropertyValue("shouldRun"))) {
            return;
        }
        Environment environment = context.getEnvironment();
        String changelog = String.valueOf(liquibase.getPropertyValue("changeLog"));
        List<String> ofDefault = ConvertedChangelogs.of(
                Binder.get(environment).bindOrCreate("pilgrim", PilgrimTargetProperties.class), context);
        boolean isConverted = Stream.concat(
                        ofDefault.stream(),
                        OnDefaultTargetCondition.targets(environment).values().stream()
                                .flatMap(target -> ConvertedChangelogs.of(target, context).stream()))
                .anyMatch(converted -> endsIn(changelog, converted) || endsIn(converted, changelog));
        if (isConverted) {
            liquibase.setPropertyValue("shouldRun", false);
            String problem = "The bean " + bean + " does not run " + changelog
                    + ", since that is converted. A changeset that is added to it never runs.";
            if (Binder.get(environment)
                    .bind("pilgrim.strict-checks", Boolean.class)
                    .orElseGet(() -> false)) {
                throw NOTHING_CHANGED.wrongSetting(problem, REMOVE + " Under `strict-checks` this is refused.");
            }
            LoggerFactory.getLogger(LiquibaseInitializerDisabler.class).warn("{} {}", problem, REMOVE);
        } else if (bean.equals(BOOTS_BEAN) && !ofDefault.isEmpty()) {
            throw NOTHING_CHANGED.wrongSetting(
                    "Liquibase would run " + changelog + ", which may include the changesets that were converted from "
                            + ofDefault.get(0) + ".",
                    REMOVE + " If it has none of them, run it from a SpringLiquibase bean of another name.");
        }
    }

    private static boolean endsIn(String path, String end) {
        return ("/" + bare(path)).endsWith("/" + bare(end));
    }

    private static String bare(String path) {
        return path.replaceFirst("^(classpath\\*?:|file:)?/*", "");
    }
}
