package dev.pilgrim;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pilgrim.testing.Census;
import dev.pilgrim.testing.Child;
import dev.pilgrim.testing.Installation;
import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import java.util.List;
import java.util.Map;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import liquibase.Contexts;
import liquibase.Liquibase;
import liquibase.Scope;
import liquibase.UpdateSummaryOutputEnum;
import liquibase.database.jvm.JdbcConnection;
import liquibase.resource.DirectoryResourceAccessor;
import liquibase.ui.LoggerUIService;
import org.flywaydb.core.Flyway;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** The real tool migrates half way, and Pilgrim finishes. The result equals that tool's own full run. */
@ParameterizedClass
@EnumSource(names = {"POSTGRES", "MARIADB"})
class TakeOverTest extends DatabaseTest {
    private final Server server;

    private interface Tool {
        void migrate(TestDatabase target) throws Exception;
    }

    TakeOverTest(Server server) {
        this.server = server;
    }

    @Override
    Installation installation() {
        return server;
    }

    private static String sql(int n) {
        return "CREATE TABLE t" + n + " (id INT PRIMARY KEY, name VARCHAR(20));\r\nINSERT INTO t" + n
                + " VALUES (1, 'é;');\nINSERT INTO t1 VALUES (1" + n + ", 'x');\n";
    }

    private void takeOver(String layout, IntConsumer write, Tool tool) throws Exception {
        IntStream.of(1, 2).forEach(write);
        tool.migrate(database);
        IntStream.of(3, 4).forEach(write);
        TestDatabase whole = server.newDatabase();
        tool.migrate(whole);

        assertThat(builder().layout(layout).build().up().scripts()).hasSize(2);
        assertThat(Census.of(database)).isEqualTo(Census.of(whole)).contains("rows=8");
        builder().layout(layout).url(whole.url()).build().validate();
    }

    @Test
    void fromFlyway() throws Exception {
        scripts.write("R__view.sql", "CREATE VIEW v AS SELECT id FROM t1;");
        takeOver(
                "flyway",
                n -> scripts.write("V1_" + n + "__table_" + n + ".sql", sql(n)),
                target -> Flyway.configure()
                        .dataSource(target.jdbcUrl(), target.user(), target.password())
                        .locations("filesystem:" + scripts.location())
                        .load()
                        .migrate());
    }

    @Test
    void fromLiquibase() throws Exception {
        System.setProperty("liquibase.analytics.enabled", "false");
        StringBuilder changelog = new StringBuilder("--liquibase formatted sql\n");
        takeOver(
                "liquibase",
                n -> scripts.write(
                        "log.sql",
                        changelog
                                .append("\n--changeset me:" + n + "\n" + sql(n))
                                .toString()),
                target -> {
                    Scope.child(Scope.Attr.ui.name(), new LoggerUIService(), () -> {
                        try (Liquibase tool = new Liquibase(
                                "log.sql",
                                new DirectoryResourceAccessor(scripts.folder()),
                                new JdbcConnection(target.connect()))) {
                            tool.setShowSummaryOutput(UpdateSummaryOutputEnum.LOG);
                            tool.update(new Contexts());
                        }
                    });
                });
    }

    @Test
    void fromDbmate() throws Exception {
        String dbmate = Child.program("dbmate");
        takeOver(
                "dbmate",
                n -> scripts.write("2024010" + n + "_t.sql", "-- migrate:up\n" + sql(n) + "-- migrate:down\n"),
                target -> {
                    String url = server == Server.POSTGRES
                            ? target.url() + "?sslmode=disable"
                            : target.url().replaceFirst("mariadb", "mysql");
                    try (Child run = new Child(
                            scripts.folder(),
                            Map.of("DATABASE_URL", url),
                            List.of(dbmate, "-d", ".", "--no-dump-schema", "migrate"))) {
                        assertThat(run.exitCode()).as(run::output).isZero();
                    }
                });
    }
}
