package dev.pilgrim.boot.internal;

import java.util.Set;
import org.springframework.boot.actuate.autoconfigure.endpoint.condition.ConditionalOnAvailableEndpoint;
import org.springframework.boot.actuate.endpoint.Show;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.Environment;

/** Defines Pilgrim's Actuator endpoint, if Actuator is present and exposes the endpoint. */
@Configuration(proxyBeanMethods = false)
@ConditionalOnClass(
        name = "org.springframework.boot.actuate.autoconfigure.endpoint.condition.ConditionalOnAvailableEndpoint")
public final class EndpointConfiguration {
    @Bean
    @ConditionalOnAvailableEndpoint
    PilgrimEndpoint pilgrimEndpoint(CachingStatusReader reader) {
        return new PilgrimEndpoint(reader);
    }

    @Bean
    @ConditionalOnBean(PilgrimEndpoint.class)
    PilgrimWebEndpoint pilgrimWebEndpoint(CachingStatusReader reader, Environment environment) {
        Binder binder = Binder.get(environment);
        return new PilgrimWebEndpoint(
                reader,
                binder.bind("management.endpoint.pilgrim.show-sql", Show.class).orElseGet(() -> Show.NEVER),
                binder.bind("management.endpoint.pilgrim.roles", Bindable.setOf(String.class))
                        .orElseGet(Set::of),
                environment);
    }
}
