package dev.pilgrim.boot.internal;

import org.springframework.boot.actuate.autoconfigure.endpoint.condition.ConditionalOnAvailableEndpoint;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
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
        return new PilgrimWebEndpoint(reader, environment);
    }
}
