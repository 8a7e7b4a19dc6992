package dev.pilgrim.sample;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pilgrim.api.JavaMigration;
import dev.pilgrim.api.MigrationContext;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.jdbc.core.JdbcTemplate;

/** Boot 3 finds the starter for its test slices under other names than Boot 4. */
class SliceTest {
    @org.springframework.boot.test.context.TestComponent
    static class OfAnotherTest implements JavaMigration {
        @Override
        public String id() {
            return "2024-12-01/1_OfAnotherTest";
        }

        @Override
        public void up(MigrationContext context) {
            throw new AssertionError("no slice may run this");
        }
    }

    @Nested
    @org.springframework.boot.test.autoconfigure.orm.jpa.DataJpaTest(
            properties = "pilgrim.url=postgres://127.0.0.1:1/production")
    class DataJpa {
        @Test
        void isMigrated(@Autowired Books books) {
            assertThat(books.count()).isEqualTo(3);
        }
    }

    @Nested
    @org.springframework.boot.test.autoconfigure.jdbc.JdbcTest
    class Jdbc {
        @Test
        void isMigrated(@Autowired JdbcTemplate jdbc) {
            assertThat(jdbc.queryForList("SELECT * FROM book")).hasSize(3);
        }
    }
}
