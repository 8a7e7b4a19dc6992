package dev.pilgrim.boot;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pilgrim.Pilgrim;
import dev.pilgrim.PilgrimBuilder;
import dev.pilgrim.api.JavaMigration;
import dev.pilgrim.api.MigrationContext;
import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import java.sql.SQLException;
import java.util.List;
import javax.sql.DataSource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.jdbc.core.JdbcTemplate;

/** Java migrations as beans, and scripts for some profiles only. */
class JavaMigrationTest extends StarterTest {
    record Numbers(int next) {}

    record AddNote(Numbers numbers) implements JavaMigration {
        @Override
        public String id() {
            return "2024-01-01/2_AddNote";
        }

        @Override
        public void up(MigrationContext context) throws SQLException {
            context.execute("INSERT INTO note VALUES (?)", numbers.next());
        }
    }

    @Test
    void aBeanRunsAmongTheScriptsAndMayInjectOthers() {
        runner.withBean(Numbers.class, () -> new Numbers(2))
                .withBean(AddNote.class)
                .run(context ->
                        assertThat(notes(context.getBean(DataSource.class))).isEqualTo(2));
    }

    @Test
    void aBeanThatTheApplicationsOwnPilgrimLacksIsAnError() {
        PilgrimBuilder own = Pilgrim.builder().dataSource(memory()).directory(scripts.location());
        AddNote migration = new AddNote(new Numbers(2));
        ApplicationContextRunner service =
                runner.withBean(AddNote.class, () -> migration).withBean(Pilgrim.class, own::build);
        fails(service, "was given to no Pilgrim");
        own.javaMigrations(List.of(migration));
        starts(service);
    }

    @Configuration(proxyBeanMethods = false)
    static class FromTheDatabase {
        @Bean
        Numbers numbers(JdbcTemplate jdbc) {
            return new Numbers(jdbc.queryForObject("SELECT 2", Integer.class));
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aCycleIsExplained(boolean deferred) {
        ApplicationContextRunner service = runner.withUserConfiguration(FromTheDatabase.class)
                .withBean("addNote", AddNote.class)
                .withPropertyValues("spring.jpa.defer-datasource-initialization=" + deferred);
        if (deferred) {
            // Nothing orders JdbcTemplate then, so there is no cycle.
            service.run(context ->
                    assertThat(notes(context.getBean(DataSource.class))).isEqualTo(2));
        } else {
            fails(
                    service,
                    "injects a bean that itself waits for the migration, so neither can start: addNote -> numbers -> jdbcTemplate");
        }
    }

    @Configuration(proxyBeanMethods = false)
    static class ForOrders {
        @Bean
        @PilgrimTarget("orders")
        JavaMigration addNote() {
            return new AddNote(new Numbers(2));
        }
    }

    @Test
    void aBeanForANamedTargetRunsOnlyThere() {
        TestDatabase orders = Server.SQLITE.newDatabase();
        ApplicationContextRunner service = runner.withUserConfiguration(ForOrders.class);
        fails(service, "is for the target orders, and there is none of that name");
        service.withPropertyValues(
                        "pilgrim.targets.orders.url=" + orders.url(),
                        "pilgrim.targets.orders.directory=" + scripts.location())
                .run(context ->
                        assertThat(notes(context.getBean(DataSource.class))).isOne());
        assertThat(orders.query("SELECT id FROM note")).hasSize(2);
    }

    @ParameterizedTest
    @CsvSource({"spring.profiles.active=dev, 2", "spring.profiles.active=prod, 1", "pilgrim.env=dev, 2"})
    void theProfilesAreTheEnvironments(String property, int notes) {
        scripts.write(B, "-- PILGRIM::UP env:dev\nINSERT INTO note VALUES (2);\n-- PILGRIM::DOWN");
        runner.withPropertyValues(property)
                .run(context ->
                        assertThat(notes(context.getBean(DataSource.class))).isEqualTo(notes));
    }
}
