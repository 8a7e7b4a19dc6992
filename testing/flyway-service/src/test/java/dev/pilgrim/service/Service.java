package dev.pilgrim.service;

import java.sql.Connection;
import org.flywaydb.core.Flyway;
import org.flywaydb.core.api.callback.BaseCallback;
import org.flywaydb.core.api.callback.Callback;
import org.flywaydb.core.api.callback.Context;
import org.flywaydb.core.api.callback.Event;
import org.flywaydb.core.api.migration.BaseJavaMigration;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.SingleConnectionDataSource;

/** A service that knows only Flyway. */
@Configuration(proxyBeanMethods = false)
@EnableAutoConfiguration
class Service {
    static final class V5__Bonus extends BaseJavaMigration {
        @Override
        public void migrate(org.flywaydb.core.api.migration.Context context) {
            on(context.getConnection()).update("UPDATE acct SET cents = cents + 10");
        }
    }

    private static JdbcTemplate on(Connection connection) {
        return new JdbcTemplate(new SingleConnectionDataSource(connection, true));
    }

    @Bean
    V5__Bonus bonus() {
        return new V5__Bonus();
    }

    @Bean
    Callback audit() {
        return new BaseCallback() {
            @Override
            public void handle(Event event, Context context) {
                if (event == Event.AFTER_EACH_MIGRATE) {
                    on(context.getConnection())
                            .update(
                                    "INSERT INTO log VALUES (?)",
                                    "V" + context.getMigrationInfo().getVersion());
                }
            }
        };
    }

    /** The number of scripts that the application's own code finds pending at its start, or -1 without a Flyway. */
    @Bean
    Integer pendingAtStart(ObjectProvider<Flyway> flyway, JdbcTemplate afterTheMigration) {
        return flyway.stream()
                .map(each -> each.info().pending().length)
                .findFirst()
                .orElse(-1);
    }
}
