package dev.pilgrim.boot.internal;

import dev.pilgrim.boot.PilgrimProperties;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import org.springframework.boot.context.properties.ConfigurationPropertiesBindHandlerAdvisor;
import org.springframework.boot.context.properties.bind.AbstractBindHandler;
import org.springframework.boot.context.properties.bind.BindContext;
import org.springframework.boot.context.properties.bind.BindHandler;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.Environment;

/**
 * Takes part in binding Pilgrim's properties: ignores environment variables that are not meant for this application,
 * and refuses misspelt names.
 */
public final class SettingsAdvisor implements ConfigurationPropertiesBindHandlerAdvisor {
    private static final ConfigurationPropertyName PREFIX = ConfigurationPropertyName.of("pilgrim");

    private final Environment environment;

    public SettingsAdvisor(Environment environment) {
        this.environment = environment;
    }

    @Override
    public BindHandler apply(BindHandler parent) {
        return new Handler(parent);
    }

    private final class Handler extends AbstractBindHandler {
        private final ForeignVariableFinder variables = new ForeignVariableFinder(environment);

        Handler(BindHandler parent) {
            super(parent);
        }

        @Override
        public @Nullable Object onSuccess(
                ConfigurationPropertyName name, Bindable<?> target, BindContext context, Object result) {
            Object bound = super.onSuccess(name, target, context, result);
            if (!PREFIX.isAncestorOf(name) || !variables.isForeign(name)) {
                return bound;
            }
            Object other = variables.otherValue(name, target);
            if (!result.equals(other) && !ForeignVariableFinder.isServiceLink("", result.toString())) {
                LoggerFactory.getLogger(SettingsAdvisor.class)
                        .warn(
                                "A test does not take {} from an environment variable, which may lead to a real database."
                                        + " If that is meant, set {}=${{}} for the test.",
                                name,
                                name,
                                name.toString().toUpperCase(Locale.ROOT).replaceAll("[-.]", "_"));
            }
            return other == null && result instanceof List<?> ? new ArrayList<>() : other;
        }

        @Override
        public @Nullable Object onFailure(
                ConfigurationPropertyName name, Bindable<?> target, BindContext context, Exception error)
                throws Exception {
            if (!PREFIX.isAncestorOf(name) || !variables.isForeign(name)) {
                return super.onFailure(name, target, context, error);
            }
            Object other = variables.otherValue(name, target);
            return other == null ? null : super.onSuccess(name, target, context, other);
        }

        @Override
        public void onFinish(
                ConfigurationPropertyName name, Bindable<?> target, BindContext context, @Nullable Object result)
                throws Exception {
            super.onFinish(name, target, context, result);
            if (name.equals(PREFIX)
                    && target.getValue() != null
                    && target.getValue().get() instanceof PilgrimProperties properties
                    && properties.isEnabled()) {
                MisspeltSettingCheck.refuse(
                        (ConfigurableEnvironment) environment,
                        properties.getTargets().keySet());
            }
        }
    }
}
