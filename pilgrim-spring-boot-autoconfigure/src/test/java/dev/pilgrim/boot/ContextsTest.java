package dev.pilgrim.boot;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pilgrim.PilgrimBuilder;
import dev.pilgrim.boot.internal.PilgrimEndpoint;
import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import javax.sql.DataSource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.beans.factory.config.BeanFactoryPostProcessor;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.support.PropertySourcesPlaceholderConfigurer;
import org.springframework.core.PriorityOrdered;
import org.springframework.jdbc.datasource.DriverManagerDataSource;

/** The settings hold however early the DataSource is wanted, and in a child context. */
class ContextsTest extends StarterTest {
    private final TestDatabase file = Server.SQLITE.newDatabase();
    private final ApplicationContextRunner handMade =
            bare.withBean(DataSource.class, () -> new DriverManagerDataSource(file.jdbcUrl()));

    static class First implements BeanPostProcessor, PriorityOrdered {
        First(DataSource source) {}

        @Override
        public int getOrder() {
            return 0;
        }
    }

    @Configuration(proxyBeanMethods = false)
    static class Early {
        @Bean
        static First first(DataSource source) {
            return new First(source);
        }
    }

    /** Comes after Pilgrim's own. */
    @AutoConfiguration(after = PilgrimAutoConfiguration.class)
    static class Library {
        @Bean
        static BeanFactoryPostProcessor taking() {
            return beans -> beans.getBean(DataSource.class);
        }
    }

    static class Naming implements PilgrimCustomizer {
        @Value("${history}")
        String table = "unset";

        @Override
        public void customize(String target, PilgrimBuilder builder) {
            builder.table(table);
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void anEarlyStartHasItsPropertiesAndItsInjectedFields(boolean byFactoryPostProcessor) {
        ApplicationContextRunner early = byFactoryPostProcessor
                ? handMade.withConfiguration(AutoConfigurations.of(Library.class))
                : handMade.withUserConfiguration(Early.class);
        fails(early.withPropertyValues("pilgrim.validate-only=true"), A + " is pending");
        assertThat(file.tables()).isEmpty();
        starts(early.withBean(PropertySourcesPlaceholderConfigurer.class)
                .withBean(Naming.class)
                .withPropertyValues("history=named"));
        assertThat(file.tables()).containsExactly("named", "note");
    }

    @Test
    void aChildReportsItsParentsDatabaseAndRunsItsOwnTargets() {
        TestDatabase further = Server.SQLITE.newDatabase();
        ApplicationContextRunner child = bare.withPropertyValues("management.endpoints.web.exposure.include=pilgrim");
        handMade.run(parent -> {
            child.withParent(parent)
                    .withPropertyValues(
                            "pilgrim.targets.x.url=" + further.url(), "pilgrim.targets.x.directory=classpath:notes")
                    .run(context -> assertThat(further.tables()).contains("note"));
            scripts.table(A, "edited");
            child.withParent(parent)
                    .run(context -> assertThat(
                                    context.getBean(PilgrimEndpoint.class).status())
                            .containsEntry("status", "DRIFTED"));
            fails(
                    child.withParent(parent).withPropertyValues("pilgrim.directory=classpath:notes"),
                    "They would never be applied");
        });
    }
}
