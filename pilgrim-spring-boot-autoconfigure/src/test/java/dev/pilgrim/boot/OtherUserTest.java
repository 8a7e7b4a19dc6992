package dev.pilgrim.boot;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;

/** With pilgrim.username, all but the user is as the pool has it. */
class OtherUserTest extends StarterTest {
    private final TestDatabase database = Server.POSTGRES.newDatabase();
    private final TestDatabase reader = database.reader();
    private final ApplicationContextRunner job = runner.withPropertyValues(dataSourceOf(reader))
            .withPropertyValues("pilgrim.username=" + database.user(), "pilgrim.password=" + database.password());

    private List<String> schemasWithNote() {
        return database.query("SELECT schemaname FROM pg_tables WHERE tablename = 'note' ORDER BY 1");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "schema=app",
                "data-source-properties.currentSchema=app",
                "connection-init-sql=SET search_path = app"
            })
    void thePoolsSchemaIsMigrated(String setting) {
        database.execute("CREATE SCHEMA app");
        starts(job.withPropertyValues("spring.datasource.hikari." + setting));
        starts(job.withPropertyValues("spring.datasource.hikari." + setting));
        assertThat(schemasWithNote()).containsExactly("app");
    }

    @Test
    void aHistoryInTheDefaultSchemaStaysInUse() {
        database.execute("CREATE SCHEMA app");
        starts(job);
        ApplicationContextRunner inApp = job.withPropertyValues("spring.datasource.hikari.schema=app");
        starts(inApp);
        assertThat(schemasWithNote()).containsExactly("public");
        starts(inApp.withPropertyValues("pilgrim.schema=app"));
        assertThat(schemasWithNote()).containsExactly("app", "public");
    }

    @Test
    void thePoolsDemandForTlsHolds() {
        fails(
                job.withPropertyValues("spring.datasource.hikari.data-source-properties.sslmode=require"),
                "does not support SSL");
        assertThat(database.tables()).isEmpty();
    }

    @Test
    void aLoginInTheUrlGivesWay() {
        starts(job.withPropertyValues("spring.datasource.url=" + database.jdbcUrl() + "?user=" + reader.user()
                + "&ApplicationName=x&password=" + reader.password()));
        assertThat(database.value("SELECT applied_by FROM pilgrim_migrations")).isEqualTo(database.user());
    }
}
