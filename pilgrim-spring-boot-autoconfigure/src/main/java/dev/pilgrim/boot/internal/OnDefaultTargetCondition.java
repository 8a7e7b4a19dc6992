package dev.pilgrim.boot.internal;

import dev.pilgrim.boot.PilgrimTargetProperties;
import java.util.List;
import java.util.Map;
import org.slf4j.LoggerFactory;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.context.annotation.Condition;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.core.env.Environment;
import org.springframework.core.type.AnnotatedTypeMetadata;
import org.springframework.util.StringUtils;

/** Matches if the default database is to be migrated. If there are named targets, it needs scripts of its own. */
public final class OnDefaultTargetCondition implements Condition {
    static final String DEFAULT_FOLDER = "migrations";

    @Override
    public boolean matches(ConditionContext context, AnnotatedTypeMetadata metadata) {
        Environment environment = context.getEnvironment();
        Map<String, PilgrimTargetProperties> targets = targets(environment);
        if (targets.isEmpty()
                || environment.containsProperty("pilgrim.layout")
                || Binder.get(environment)
                        .bind("pilgrim.directory", String[].class)
                        .isBound()) {
            return true;
        }
        for (PilgrimTargetProperties target : targets.values()) {
            for (String directory : target.getDirectory()) {
                if (directory.matches("classpath\\*?:/?" + DEFAULT_FOLDER + "(/.*)?")) {
                    LoggerFactory.getLogger(OnDefaultTargetCondition.class)
                            .info(
                                    "Only the named targets are migrated, since one of them uses classpath:migrations. Set pilgrim.directory to migrate the default database too.");
                    return false;
                }
            }
        }
        return context.getResourceLoader()
                .getResource("classpath:" + DEFAULT_FOLDER + "/")
                .exists();
    }

    static Map<String, PilgrimTargetProperties> targets(Environment environment) {
        return Binder.get(environment)
                .bind("pilgrim.targets", Bindable.mapOf(String.class, PilgrimTargetProperties.class))
                .orElseGet(Map::of);
    }

    static boolean namesDatabase(Environment environment) {
        ForeignVariableFinder variables = new ForeignVariableFinder(environment);
        for (String key : List.of("pilgrim.url", "pilgrim.driver")) {
            ConfigurationPropertyName name = ConfigurationPropertyName.of(key);
            if (StringUtils.hasText(
                    variables.isForeign(name)
                            ? (String) variables.otherValue(name, Bindable.of(String.class))
                            : environment.getProperty(key))) {
                return true;
            }
        }
        FlywayProperties flyway = FlywayProperties.of(environment);
        return flyway != null && flyway.namesDatabase();
    }
}
