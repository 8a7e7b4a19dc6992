package dev.pilgrim.boot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.pilgrim.Pilgrim;
import dev.pilgrim.api.ScriptState;
import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;

/** Who does the work that a start leaves to the background. */
class BackgroundWorkTest extends StarterTest {
    @Test
    void aServiceDoesItUnlessItOnlyValidates() {
        TestDatabase database = Server.H2.newDatabase();
        scripts.write(
                B,
                "-- PILGRIM::UP\nCREATE TABLE big (id INT PRIMARY KEY, n INT) AS SELECT x, 0 FROM SYSTEM_RANGE(1, 12000);\n-- PILGRIM::DOWN\n");
        scripts.write(
                "2024-01-03/1_Fill.sql",
                "-- PILGRIM::UP batch:big background\nUPDATE big SET n = n + 1 WHERE ${batch};\n-- PILGRIM::DOWN\n");
        ApplicationContextRunner service =
                runner.withPropertyValues(dataSourceOf(database)).withPropertyValues("pilgrim.batch-rest=0");
        for (String idle : List.of("pilgrim.background-work=false", "pilgrim.validate-only=true")) {
            service.withPropertyValues(idle)
                    .run(context -> await().during(Duration.ofMillis(500))
                            .until(() -> context.getBean(Pilgrim.class)
                                    .status()
                                    .toJson()
                                    .contains("no worker is at it")));
        }
        service.run(context -> await().atMost(Duration.ofMinutes(1))
                .until(() -> context.getBean(Pilgrim.class)
                        .status()
                        .scripts(ScriptState.BACKGROUND)
                        .isEmpty()));
        assertThat(database.query("SELECT DISTINCT n FROM big")).containsExactly("1");
    }
}
