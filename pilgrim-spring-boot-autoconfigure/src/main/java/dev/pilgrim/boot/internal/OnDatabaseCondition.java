package dev.pilgrim.boot.internal;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.Pilgrim;
import dev.pilgrim.api.SettingsException;
import javax.sql.DataSource;
import org.slf4j.LoggerFactory;
import org.springframework.beans.factory.BeanFactoryUtils;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.context.annotation.ConfigurationCondition;
import org.springframework.core.env.Environment;
import org.springframework.core.type.AnnotatedTypeMetadata;

/** Matches if there is a database to migrate. Otherwise it warns or fails, so that scripts are not skipped silently. */
public final class OnDatabaseCondition implements ConfigurationCondition {
    @Override
    public ConfigurationPhase getConfigurationPhase() {
        return ConfigurationPhase.REGISTER_BEAN;
    }

    @Override
    public boolean matches(ConditionContext context, AnnotatedTypeMetadata metadata) {
        Environment environment = context.getEnvironment();
        ListableBeanFactory beans = requireNonNull(context.getBeanFactory());
        if (BeanFactoryUtils.beanNamesForTypeIncludingAncestors(beans, DataSource.class, true, false).length > 0
                || beans.getBeanNamesForType(Pilgrim.class, true, false).length > 0
                || OnDefaultTargetCondition.namesDatabase(environment)
                || !OnDefaultTargetCondition.targets(environment).isEmpty()
                || DataSourceResolver.serviceConnection(beans) != null) {
            return true;
        }
        String nextStep = "Set pilgrim.url and add a JDBC driver, or set pilgrim.enabled=false.";
        if (environment.getProperty("pilgrim.validate-only", Boolean.class, false)
                || environment.getProperty(MigrateAndExit.PROPERTY, Boolean.class, false)) {
            throw new SettingsException("Pilgrim has no database: there is no DataSource bean.", nextStep);
        }
        LoggerFactory.getLogger(OnDatabaseCondition.class)
                .warn("Pilgrim migrates nothing: there is no DataSource bean. {}", nextStep);
        return false;
    }
}
