package dev.pilgrim.boot;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pilgrim.testing.Child;
import dev.pilgrim.testing.Scripts;
import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import java.util.Map;
import javax.sql.DataSource;
import org.junit.jupiter.api.Test;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.jpa.EntityManagerFactoryBuilder;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.orm.jpa.LocalContainerEntityManagerFactoryBean;

/** A process that is started to generate, of an application that would write to its database in every way. */
class GenerateTest {
    @Configuration
    @EnableAutoConfiguration
    static class WithOwnFactory {
        @Bean
        LocalContainerEntityManagerFactoryBean entityManagerFactory(
                EntityManagerFactoryBuilder builder, DataSource source) {
            return builder.dataSource(source)
                    .packages(Note.class)
                    .properties(Map.of("hibernate.hbm2ddl.auto", "create"))
                    .build();
        }

        public static void main(String[] arguments) {
            SpringApplication.run(WithOwnFactory.class, arguments);
        }
    }

    @Test
    void itWritesAScriptAndLeavesTheDatabaseAlone() {
        TestDatabase database = Server.H2.newDatabase();
        Scripts scripts = Scripts.create();
        Scripts other = Scripts.create().write("schema.sql", "CREATE TABLE by_schema_sql (id INT);");
        try (Child child = new Child(
                scripts.folder(),
                Map.of(),
                Child.java(
                        "-cp",
                        System.getProperty("java.class.path"),
                        WithOwnFactory.class.getName(),
                        "--pilgrim.generate=First",
                        "--pilgrim.directory=" + scripts.location(),
                        "--spring.datasource.url=" + database.jdbcUrl(),
                        "--spring.autoconfigure.exclude=org.springframework.boot.r2dbc.autoconfigure.R2dbcAutoConfiguration",
                        "--spring.sql.init.mode=always",
                        "--spring.sql.init.schema-locations=file:"
                                + other.folder().resolve("schema.sql")))) {
            assertThat(child.exitCode()).as(child::output).isZero();
            assertThat(child.out()).contains("1_First.sql", "CREATE TABLE note");
        }
        assertThat(scripts.folder().resolve("entities.snapshot")).content().contains("note entity Note");
        assertThat(database.tables()).isEmpty();
    }
}
