package dev.pilgrim.boot.internal;

import static dev.pilgrim.internal.message.Effect.NOTHING_WRITTEN;

import dev.pilgrim.boot.PilgrimTargetProperties;
import dev.pilgrim.jpa.internal.JpaEntities;
import dev.pilgrim.spi.EntityDescription;
import java.util.function.Consumer;
import javax.sql.DataSource;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.context.ApplicationContext;
import org.springframework.util.ClassUtils;
import org.springframework.util.StringUtils;

/** Describes the JPA entities of one target. No JPA class is loaded until the entities are requested. */
record TargetEntities(String name, PilgrimTargetProperties target, ApplicationContext context)
        implements Consumer<EntityDescription> {
    @Override
    public void accept(EntityDescription description) {
        if (!ClassUtils.isPresent("org.hibernate.Session", context.getClassLoader())
                || !ClassUtils.isPresent("org.springframework.orm.jpa.JpaVendorAdapter", context.getClassLoader())) {
            throw NOTHING_WRITTEN.wrongSetting(
                    "The application does not use Hibernate.", "Add spring-boot-starter-data-jpa.");
        }
        new JpaEntities((ConfigurableListableBeanFactory) context.getAutowireCapableBeanFactory(), this::isOwn)
                .accept(description);
    }

    private boolean isOwn(DataSource source) {
        String bean = target.getDataSource();
        return StringUtils.hasText(bean)
                ? source.equals(context.getBean(bean))
                : name.equals(Target.DEFAULT)
                        && source.equals(
                                context.getBeanProvider(DataSource.class).getIfUnique());
    }
}
