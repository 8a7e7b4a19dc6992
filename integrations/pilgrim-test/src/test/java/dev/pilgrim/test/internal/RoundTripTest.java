package dev.pilgrim.test.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.pilgrim.Pilgrim;
import dev.pilgrim.PilgrimBuilder;
import dev.pilgrim.api.Finding;
import dev.pilgrim.test.Launch;
import dev.pilgrim.testing.Folders;
import dev.pilgrim.testing.Installation;
import dev.pilgrim.testing.OtherServer;
import dev.pilgrim.testing.PgDump;
import dev.pilgrim.testing.Scripts;
import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import dev.pilgrim.tools.Tools;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.StringJoiner;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** A random schema goes through dump and load, a squash and a test's copy. The server then tells whether it is still the same. */
class RoundTripTest {
    private static final String COLUMNS =
            "SELECT table_name, column_name, data_type, is_nullable, column_default, generation_expression FROM information_schema.columns c"
                    + " WHERE NOT EXISTS (SELECT 1 FROM information_schema.views v WHERE v.table_schema = c.table_schema AND v.table_name = c.table_name) AND ";

    static Stream<Arguments> runs() {
        int first = Integer.getInteger("roundtrip.first", 0);
        return Stream.<Installation>of(
                        Server.POSTGRES,
                        Server.MARIADB,
                        Server.MYSQL,
                        OtherServer.PRODUCTION_MYSQL,
                        Server.SQLITE,
                        Server.H2)
                .flatMap(server -> IntStream.range(first, first + Integer.getInteger("roundtrip.seeds", 3))
                        .mapToObj(seed -> Arguments.of(server, seed)));
    }

    @ParameterizedTest
    @MethodSource("runs")
    void definitionsAndBehaviourComeOutEqual(Installation installation, int seed) throws IOException, SQLException {
        Server server = installation.server();
        TestDatabase source = PgDump.required(installation.newDatabase());
        RandomSchema schema = new RandomSchema(server, seed, source.host().isEmpty() ? "main" : source.name());
        Scripts scripts = Scripts.create();
        for (int i = 1; i <= schema.scripts.size(); i++) {
            scripts.add("2024-01-01/" + i + "_Step.sql", schema.scripts.get(i - 1), "");
        }
        on(source, scripts).build().up();
        Path file = Folders.temporary("dump").resolve("schema.sql");
        on(source, scripts).build().tools().dump(file);
        List<String> expected = observe(server, source.connect(), schema);

        TestDatabase loaded = installation.newDatabase();
        on(loaded, scripts).build().tools().load(file);
        on(loaded, scripts).build().tools().dump(file.resolveSibling("again.sql"));
        assertThat(file.resolveSibling("again.sql")).hasSameTextualContentAs(file, UTF_8);
        assertEqualRows("loaded", observe(server, loaded.connect(), schema), expected);

        if (installation == server) {
            DatabaseCopy copy = new DatabaseCopy(
                    TestServer.at(Launch.urlOf(server)), builder -> builder.directory(scripts.location()));
            try {
                assertEqualRows("copied", observe(server, copy.getConnection(), schema), expected);
            } finally {
                copy.drop();
            }
        }

        String scratch =
                source.host().isEmpty() ? "" : installation.newDatabase().url();
        Tools tools = on(source, scripts).scratchUrl(scratch).build().tools();
        assertThat(tools.drift().list()).noneMatch(Finding::isError);
        tools.squash("2024-01-01/" + schema.scripts.size() + "_Step.sql");
        TestDatabase squashed = installation.newDatabase();
        assertThat(on(squashed, scripts).build().up().scripts()).hasSize(1);
        assertEqualRows("squashed", observe(server, squashed.connect(), schema), expected);
    }

    /** Names the first difference. */
    private static void assertEqualRows(String way, List<String> found, List<String> expected) {
        for (int i = 0; i < Math.min(found.size(), expected.size()); i++) {
            assertThat(found.get(i)).as(way).isEqualTo(expected.get(i));
        }
        assertThat(found).as(way).hasSameSizeAs(expected);
    }

    private static PilgrimBuilder on(TestDatabase database, Scripts scripts) {
        return Pilgrim.builder().url(database.url()).directory(scripts.location());
    }

    /** Closes the connection. */
    private static List<String> observe(Server server, Connection connection, RandomSchema schema) throws SQLException {
        List<String> seen = new ArrayList<>();
        try (connection) {
            for (String query : catalogQueries(server)) {
                seen.addAll(run(connection, query).stream()
                        .filter(row -> !row.matches("(?is)pilgrim_.*"))
                        .sorted()
                        .toList());
            }
            for (String probe : schema.probes) {
                seen.addAll(run(connection, probe));
            }
        }
        return seen;
    }

    private static List<String> catalogQueries(Server server) {
        return switch (server) {
            case SQLITE -> List.of("SELECT tbl_name, name, sql FROM sqlite_master");
            case H2 ->
                List.of(
                        COLUMNS + "table_schema = 'PUBLIC'",
                        "SELECT table_name, view_definition FROM information_schema.views WHERE table_schema = 'PUBLIC'",
                        "SELECT constraint_name, check_clause FROM information_schema.check_constraints");
            case POSTGRES ->
                List.of(
                        COLUMNS + "table_schema = 'public'",
                        "SELECT relname, obj_description(oid), pg_get_triggerdef((SELECT min(oid) FROM pg_trigger WHERE tgrelid = c.oid))"
                                + " FROM pg_class c WHERE relnamespace = 'public'::regnamespace",
                        "SELECT conname, pg_get_constraintdef(oid) FROM pg_constraint WHERE connamespace = 'public'::regnamespace",
                        "SELECT pg_get_functiondef(oid) FROM pg_proc WHERE pronamespace = 'public'::regnamespace");
            default ->
                List.of(
                        COLUMNS + "table_schema = DATABASE()",
                        "SELECT constraint_name, check_clause FROM information_schema.check_constraints WHERE constraint_schema = DATABASE()",
                        "SELECT routine_name, routine_definition, sql_mode FROM information_schema.routines WHERE routine_schema = DATABASE()",
                        "SELECT trigger_name, action_order, action_statement, sql_mode FROM information_schema.triggers WHERE trigger_schema = DATABASE()");
        };
    }

    private static List<String> run(Connection connection, String sql) throws SQLException {
        List<String> rows = new ArrayList<>();
        try (Statement statement = connection.createStatement()) {
            statement.setEscapeProcessing(false);
            ResultSet result = statement.execute(sql) ? statement.getResultSet() : null;
            while (result != null && result.next()) {
                StringJoiner row = new StringJoiner(" | ");
                for (int i = 1; i <= result.getMetaData().getColumnCount(); i++) {
                    Object value = result.getObject(i);
                    row.add(value instanceof byte[] bytes ? HexFormat.of().formatHex(bytes) : result.getString(i));
                }
                rows.add(row.toString());
            }
        }
        return rows;
    }
}
