package dev.pilgrim.boot.internal;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.Map;
import org.springframework.beans.factory.FactoryBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.health.contributor.Health;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Condition;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.context.annotation.Conditional;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.Environment;
import org.springframework.core.type.AnnotatedTypeMetadata;
import org.springframework.util.ClassUtils;

/** Defines the health indicator. There is one for Boot 3 and one for Boot 4, since their health types differ. */
@Configuration(proxyBeanMethods = false)
public final class HealthConfiguration {
    private static final String BEAN = "pilgrimHealthIndicator";
    private static final String BOOT_3 = "org.springframework.boot.actuate.health.";

    static final class Enabled implements Condition {
        @Override
        public boolean matches(ConditionContext context, AnnotatedTypeMetadata metadata) {
            Environment environment = context.getEnvironment();
            boolean byDefault = environment.getProperty("management.health.defaults.enabled", Boolean.class, true);
            return environment.getProperty("management.health.pilgrim.enabled", Boolean.class, byDefault);
        }
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(name = "org.springframework.boot.health.contributor.HealthIndicator")
    @Conditional(Enabled.class)
    static final class Boot4 {
        @Bean(BEAN)
        @ConditionalOnMissingBean(name = BEAN)
        HealthIndicator indicator(CachingStatusReader reader) {
            return () -> {
                HealthReport report = reader.health();
                return Health.status(report.code())
                        .withDetails(report.details())
                        .build();
            };
        }
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(name = BOOT_3 + "HealthIndicator")
    @Conditional(Enabled.class)
    static final class Boot3 {
        @Bean(BEAN)
        @ConditionalOnMissingBean(name = BEAN)
        Boot3Indicator indicator(CachingStatusReader reader) {
            return new Boot3Indicator(reader);
        }
    }

    /**
     * Implements Boot 3's indicator by reflection, since Boot 3's types cannot be on the compile path beside Boot 4's.
     */
    static final class Boot3Indicator implements FactoryBean<Object>, InvocationHandler {
        private final CachingStatusReader reader;
        private final Class<?> type = ClassUtils.resolveClassName(
                BOOT_3 + "HealthIndicator", getClass().getClassLoader());

        Boot3Indicator(CachingStatusReader reader) {
            this.reader = reader;
        }

        @Override
        public Object getObject() {
            return Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, this);
        }

        @Override
        public Class<?> getObjectType() {
            return type;
        }

        @Override
        public Object invoke(Object proxy, Method method, Object[] arguments) throws Throwable {
            if (method.isDefault()) {
                return InvocationHandler.invokeDefault(proxy, method, arguments);
            }
            if (method.getDeclaringClass() == Object.class) {
                return method.getName().equals("equals") ? proxy == arguments[0] : method.invoke(this);
            }
            HealthReport report = reader.health();
            Object builder =
                    method.getReturnType().getMethod("status", String.class).invoke(null, report.code());
            builder.getClass().getMethod("withDetails", Map.class).invoke(builder, report.details());
            return builder.getClass().getMethod("build").invoke(builder);
        }
    }
}
