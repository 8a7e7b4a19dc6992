package dev.pilgrim.boot;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.URL;
import javax.sql.DataSource;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.mybatis.spring.boot.test.autoconfigure.MybatisTest;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.data.jdbc.test.autoconfigure.DataJdbcTest;
import org.springframework.boot.data.jpa.test.autoconfigure.DataJpaTest;
import org.springframework.boot.data.r2dbc.test.autoconfigure.DataR2dbcTest;
import org.springframework.boot.jdbc.test.autoconfigure.JdbcTest;
import org.springframework.boot.jooq.test.autoconfigure.JooqTest;
import org.springframework.r2dbc.core.DatabaseClient;

/** A test slice migrates its own DataSource, whatever the URL says. */
class SliceTest {
    private static final String SCRIPTS = "pilgrim.directory=classpath:notes";
    private static final String URL = "pilgrim.url=postgres://127.0.0.1:1/production";

    abstract static class Slice {
        @Test
        void migratesTheDataSourceOfTheTest(@Autowired DataSource source) {
            assertThat(StarterTest.notes(source)).isOne();
        }
    }

    @Nested
    @DataJpaTest(properties = {SCRIPTS, URL})
    class DataJpa extends Slice {}

    @Nested
    @JdbcTest(properties = {SCRIPTS, URL})
    class Jdbc extends Slice {}

    @Nested
    @DataJdbcTest(properties = {SCRIPTS, URL})
    class DataJdbc extends Slice {}

    @Nested
    @JooqTest(properties = SCRIPTS)
    class Jooq extends Slice {}

    @Nested
    @MybatisTest(properties = {SCRIPTS, URL})
    class Mybatis extends Slice {}

    @Nested
    @DataR2dbcTest(
            properties = {
                SCRIPTS,
                "pilgrim.url=jdbc:h2:mem:reactive;DB_CLOSE_DELAY=-1",
                "spring.r2dbc.url=r2dbc:h2:mem:///reactive"
            })
    class DataR2dbc {
        @Test
        void migratesThroughTheUrl(@Autowired DatabaseClient client) {
            assertThat(client.sql("SELECT id FROM note").fetch().all().count().block())
                    .isOne();
        }
    }
}
