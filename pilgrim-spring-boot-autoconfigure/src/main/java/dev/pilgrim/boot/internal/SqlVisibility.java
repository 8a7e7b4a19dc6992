package dev.pilgrim.boot.internal;

import java.util.Set;
import org.springframework.boot.actuate.endpoint.SecurityContext;
import org.springframework.boot.actuate.endpoint.Show;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.core.env.Environment;
import org.springframework.util.ClassUtils;

/** Decides who may see the scripts' SQL in the endpoint. */
record SqlVisibility(Level level, Set<String> roles) {
    private static final boolean HAS_SHOW = ClassUtils.isPresent(
            "org.springframework.boot.actuate.endpoint.Show", SqlVisibility.class.getClassLoader());

    /** The values of Actuator's {@code Show}, which Spring Boot 2 lacks. */
    enum Level {
        NEVER,
        WHEN_AUTHORIZED,
        ALWAYS
    }

    static SqlVisibility of(Environment environment) {
        Binder binder = Binder.get(environment);
        return new SqlVisibility(
                binder.bind("management.endpoint.pilgrim.show-sql", Level.class).orElseGet(() -> Level.NEVER),
                binder.bind("management.endpoint.pilgrim.roles", Bindable.setOf(String.class))
                        .orElseGet(Set::of));
    }

    boolean isShown(SecurityContext security) {
        if (HAS_SHOW) {
            return Show.valueOf(level.name()).isShown(security, roles);
        }
        return level == Level.ALWAYS
                || (level == Level.WHEN_AUTHORIZED
                        && security.getPrincipal() != null
                        && (roles.isEmpty() || roles.stream().anyMatch(security::isUserInRole)));
    }
}
