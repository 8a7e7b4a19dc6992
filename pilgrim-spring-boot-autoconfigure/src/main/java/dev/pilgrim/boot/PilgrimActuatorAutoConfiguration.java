package dev.pilgrim.boot;

import dev.pilgrim.boot.internal.CachingStatusReader;
import dev.pilgrim.boot.internal.EndpointConfiguration;
import dev.pilgrim.boot.internal.HealthConfiguration;
import dev.pilgrim.boot.internal.MetricsConfiguration;
import dev.pilgrim.boot.internal.RunReporter;
import dev.pilgrim.boot.internal.Targets;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.context.annotation.Lazy;

/** The endpoint, the health contributor and the meters, each if its library is there. */
@AutoConfiguration(after = PilgrimAutoConfiguration.class)
@ConditionalOnBean(Targets.class)
@Import({EndpointConfiguration.class, HealthConfiguration.class, MetricsConfiguration.class})
public final class PilgrimActuatorAutoConfiguration {
    PilgrimActuatorAutoConfiguration() {}

    @Bean
    @Lazy
    CachingStatusReader pilgrimStatusReader(
            Targets targets,
            RunReporter reporter,
            PilgrimProperties properties,
            ObjectProvider<PilgrimStrategy> strategy) {
        return new CachingStatusReader(targets, reporter, properties, strategy.getIfAvailable() != null);
    }
}
