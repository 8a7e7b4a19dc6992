package dev.pilgrim.boot;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pilgrim.api.PilgrimEvent;
import dev.pilgrim.api.PilgrimListener;
import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import javax.sql.DataSource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.boot.LazyInitializationBeanFactoryPostProcessor;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.hibernate.autoconfigure.HibernateJpaAutoConfiguration;
import org.springframework.boot.jdbc.autoconfigure.DataSourceInitializationAutoConfiguration;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Primary;
import org.springframework.jdbc.datasource.LazyConnectionDataSourceProxy;
import org.springframework.jdbc.datasource.TransactionAwareDataSourceProxy;
import org.springframework.jdbc.datasource.lookup.AbstractRoutingDataSource;

/** The schema is there before anything uses it. */
class OrderTest extends StarterTest {
    /** Reads in its constructor, so it fails if it does not wait. */
    static class BareUser {
        final int notes;

        BareUser(DataSource source) {
            notes = notes(source);
        }
    }

    /** Made before all ordinary beans, as a servlet filter's dependencies are. */
    static class EarlyUser extends BareUser implements BeanPostProcessor {
        EarlyUser(DataSource source) {
            super(source);
        }
    }

    @Configuration(proxyBeanMethods = false)
    static class Routed {
        @Bean
        DataSource one() {
            return memory();
        }

        @Bean
        DataSource routing(@Qualifier("one") DataSource one) {
            AbstractRoutingDataSource routing = new AbstractRoutingDataSource() {
                @Override
                protected Object determineCurrentLookupKey() {
                    return "one";
                }
            };
            routing.setTargetDataSources(Map.of("one", one));
            return routing;
        }

        @Bean
        @Primary
        DataSource wrapped(@Qualifier("routing") DataSource routing) {
            return new TransactionAwareDataSourceProxy(new LazyConnectionDataSourceProxy(routing));
        }

        @Bean
        static EarlyUser ofTheInnermost(@Qualifier("one") DataSource one) {
            return new EarlyUser(one);
        }
    }

    static class ListenerWithDataSource implements PilgrimListener {
        final DataSource source;
        final List<PilgrimEvent.Type> heard = new CopyOnWriteArrayList<>();

        ListenerWithDataSource(DataSource source) {
            this.source = source;
        }

        @Override
        public void onEvent(PilgrimEvent event) {
            heard.add(event.type());
        }
    }

    @Test
    void aBeanWithABareDataSourceWaits() {
        runner.withBean(BareUser.class)
                .withBean(EarlyUser.class)
                .run(context ->
                        assertThat(context.getBean(EarlyUser.class).notes).isOne());
    }

    @Test
    void itWaitsWhenTheDataSourceIsWrappedAndRouted() {
        runner.withBean("bare", BareUser.class)
                .withUserConfiguration(Routed.class)
                .run(context -> assertThat(context.getBean("bare", BareUser.class).notes)
                        .isOne());
    }

    @Test
    void aPartOfTheMigrationMayInjectTheDataSource() {
        runner.withBean(BareUser.class)
                .withBean(ListenerWithDataSource.class)
                .run(context -> assertThat(context.getBean(ListenerWithDataSource.class).heard)
                        .contains(PilgrimEvent.Type.SCRIPT_FINISHED));
    }

    @Test
    void lazyInitializationStillMigratesAtStart() {
        TestDatabase database = Server.SQLITE.newDatabase();
        starts(runner.withPropertyValues(dataSourceOf(database))
                .withInitializer(context ->
                        context.addBeanFactoryPostProcessor(new LazyInitializationBeanFactoryPostProcessor())));
        assertThat(database.tables()).contains("note");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "spring.jpa.hibernate.ddl-auto=validate",
                "spring.jpa.show-sql=false",
                "spring.jpa.defer-datasource-initialization=true",
                "pilgrim.username=sa"
            })
    void jpaAndDataSqlComeAfterAndHibernateWipesNothing(String property) {
        runner.withConfiguration(AutoConfigurations.of(
                        HibernateJpaAutoConfiguration.class, DataSourceInitializationAutoConfiguration.class))
                .withUserConfiguration(NoteApplication.class)
                .withPropertyValues(property, "spring.sql.init.data-locations=classpath:second-note.sql")
                .run(context ->
                        assertThat(notes(context.getBean(DataSource.class))).isEqualTo(2));
    }

    @Test
    void aRoutingSourceWithoutADefaultIsToldToGetOne() {
        AbstractRoutingDataSource routing = new AbstractRoutingDataSource() {
            @Override
            protected Object determineCurrentLookupKey() {
                return "no tenant yet";
            }
        };
        routing.setTargetDataSources(Map.of());
        runner.withBean(DataSource.class, () -> routing)
                .run(context -> assertThat(context).getFailure().hasStackTraceContaining("give it a default target"));
    }
}
