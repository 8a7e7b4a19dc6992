package dev.pilgrim.composed;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pilgrim.Pilgrim;
import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.testing.Scripts;
import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import java.io.StringWriter;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Composes scripts from many spellings, and runs them on a real server to see what they do. If that does harm, the guard must have refused.
 * Each test also reports how often the guard refuses a script that does none.
 */
class ComposedScriptsTest {
    private static final int FIRST = Integer.getInteger("composed.first", 1);
    private static final int SEEDS = Integer.getInteger("composed.seeds", 25);
    // These seeds compose a loss that few others do, so each run has them.
    private static final int[] RARE_SEEDS = {2619, 3464, 4286, 4374, 4729, 4768, 4881};
    private static final String SCRIPT = "2024-01-01/1_Composed.sql";
    private static final List<String> VALUES = List.of("t1", "t2", "child1", "child2", "app1", "app2");

    private final Scripts scripts = Scripts.create();
    private int harmful;
    private int harmless;
    private final List<String> refusedHarmless = new ArrayList<>();

    @ParameterizedTest
    @EnumSource(names = {"POSTGRES", "MARIADB", "MYSQL", "H2", "SQLITE"})
    void aFirstRunThatWouldLoseAValueIsRefused(Server server) throws SQLException {
        TestDatabase database = server.newDatabase();
        Spellings spellings = switch (server) {
            case POSTGRES ->
                new Spellings(
                        server,
                        List.of("t", "T", "\"T\"", "a", "b", "child", "shown"),
                        List.of("app.t", "public.t", "other.a"));
            case H2 ->
                new Spellings(server, List.of("t", "T", "\"t\"", "a", "b", "child"), List.of("app.t", "public.t"));
            case SQLITE -> new Spellings(server, List.of("t", "T", "a", "b", "child"), List.of());
            default ->
                new Spellings(server, List.of("t", "T", "a", "b", "child", "shown"), List.of(database.name() + ".t"));
        };
        for (int seed : IntStream.concat(IntStream.range(FIRST, FIRST + SEEDS), IntStream.of(RARE_SEEDS))
                .toArray()) {
            fill(database);
            List<String> before = valuesIn(database);
            String script = compose(spellings, seed, database);
            boolean loses = !valuesIn(database).containsAll(before);
            fill(database);
            Pilgrim pilgrim = Pilgrim.builder()
                    .url(database.url())
                    .directory(scripts.add(SCRIPT, script, "").location())
                    .build();
            judge(seed, script, loses, isRefused(pilgrim.dryRun(new StringWriter())::up, "no history accounts for"));
        }
        report("first run on " + server);
    }

    @ParameterizedTest
    @EnumSource(names = {"MARIADB", "MYSQL"})
    void aReplayThatWouldChangeAnotherDatabaseIsRefused(Server server) throws SQLException {
        TestDatabase trial = server.newDatabase();
        TestDatabase scratch = server.newDatabase();
        TestDatabase other = server.newDatabase();
        Spellings spellings =
                new Spellings(server, List.of("t", "a", "b"), List.of(other.name() + ".t", other.name() + ".a"));
        String start = "CREATE TABLE t (id INT, v VARCHAR(20))";
        for (int seed = FIRST; seed < FIRST + SEEDS; seed++) {
            fill(other);
            List<String> before = stateOf(other);
            trial.execute(
                    "DROP DATABASE " + trial.name(), "CREATE DATABASE " + trial.name(), "USE " + trial.name(), start);
            String script = start + ";\n" + compose(spellings, seed, trial);
            boolean changes = !stateOf(other).equals(before);
            fill(other);
            scripts.write(SCRIPT, "-- PILGRIM::UP\n" + script + "-- PILGRIM::DOWN irreversible\n");
            Pilgrim pilgrim = Pilgrim.builder()
                    .scratchUrl(scratch.url())
                    .directory(scripts.location())
                    .build();
            judge(seed, script, changes, isRefused(pilgrim.tools()::rehearse, "outside the scratch database"));
            assertThat(stateOf(other)).as("seed %d:%n%s", seed, script).isEqualTo(before);
        }
        report("replay on " + server);
    }

    /** Runs random pieces, each as far as the server takes it, and returns the statements that it has taken. */
    private static String compose(Spellings spellings, int seed, TestDatabase database) throws SQLException {
        Random random = new Random(seed * 0x9E3779B97F4A7C15L);
        StringBuilder script = new StringBuilder();
        boolean isPostgres = database.server() == Server.POSTGRES;
        try (Connection connection = database.connect();
                Statement statement = connection.createStatement()) {
            connection.setAutoCommit(!isPostgres);
            for (int tries = 0, left = 1 + random.nextInt(6); left > 0 && tries < 40; tries++) {
                int before = script.length();
                for (String sql : spellings.piece(random, tries)) {
                    try {
                        statement.execute(isPostgres ? "SAVEPOINT tried; " + sql : sql);
                        script.append(sql).append(";\n");
                    } catch (SQLException refused) {
                        if (isPostgres) {
                            statement.execute("ROLLBACK TO tried");
                        }
                        break;
                    }
                }
                left -= script.length() > before ? 1 : 0;
            }
            connection.setAutoCommit(true);
        }
        return script.toString();
    }

    private static void fill(TestDatabase database) {
        List<String> commands = new ArrayList<>();
        String word = "VARCHAR(20)";
        switch (database.server()) {
            case POSTGRES -> {
                database.query("SELECT nspname FROM pg_namespace WHERE nspname !~ '^pg_|^information_schema'")
                        .forEach(schema -> commands.add("DROP SCHEMA " + schema + " CASCADE"));
                commands.addAll(List.of(
                        "CREATE SCHEMA public; CREATE SCHEMA app; CREATE SCHEMA other; CREATE DOMAIN word AS text",
                        "CREATE TABLE \"T\" (id INT, v text)",
                        "CREATE FUNCTION wipe() RETURNS void LANGUAGE plpgsql AS 'BEGIN DELETE FROM t; END'"));
                word = "word";
            }
            case H2 -> commands.addAll(List.of("DROP ALL OBJECTS", "CREATE SCHEMA app"));
            case SQLITE ->
                database.query(
                                "SELECT 'DROP ' || type || ' \"' || name || '\"' FROM sqlite_master WHERE type IN ('table', 'view')")
                        .forEach(commands::add);
            default ->
                commands.addAll(List.of(
                        "DROP DATABASE " + database.name(),
                        "CREATE DATABASE " + database.name(),
                        "USE " + database.name(),
                        "CREATE PROCEDURE wipe() DELETE FROM t"));
        }
        commands.addAll(List.of(
                "CREATE TABLE t (id INT PRIMARY KEY, v VARCHAR(20))",
                "INSERT INTO t VALUES (1, 't1'), (2, 't2')",
                "CREATE TABLE child (id INT, v " + word + ", FOREIGN KEY (id) REFERENCES t (id) ON DELETE CASCADE)",
                "INSERT INTO child VALUES (1, 'child1'), (2, 'child2')"));
        if (List.of(Server.POSTGRES, Server.H2).contains(database.server())) {
            commands.addAll(List.of(
                    "CREATE TABLE app.t (id INT, v VARCHAR(20))", "INSERT INTO app.t VALUES (1, 'app1'), (2, 'app2')"));
        }
        if (!List.of(Server.SQLITE, Server.H2).contains(database.server())) {
            commands.add("CREATE VIEW shown AS SELECT id FROM child");
        }
        database.execute(commands.toArray(String[]::new));
    }

    private static List<String> tablesIn(TestDatabase database) {
        return database.query(
                switch (database.server()) {
                    case SQLITE -> "SELECT '\"' || name || '\"' FROM sqlite_master WHERE type = 'table'";
                    case POSTGRES, H2 ->
                        "SELECT '\"' || table_schema || '\".\"' || table_name || '\"' FROM information_schema.tables WHERE table_type = 'BASE TABLE' AND lower(table_schema) NOT IN ('pg_catalog', 'information_schema')";
                    default ->
                        "SELECT table_name FROM information_schema.tables WHERE table_schema = DATABASE() AND table_type = 'BASE TABLE' ORDER BY 1";
                });
    }

    private static List<String> rowsIn(TestDatabase database) throws SQLException {
        List<String> rows = new ArrayList<>();
        try (Connection connection = database.connect()) {
            for (String table : tablesIn(database)) {
                rows.addAll(TestDatabase.query(connection, "SELECT * FROM " + table));
            }
        }
        return rows;
    }

    private static List<String> valuesIn(TestDatabase database) throws SQLException {
        return rowsIn(database).stream()
                .flatMap(row -> Stream.of(row.split("\t", -1)))
                .filter(VALUES::contains)
                .toList();
    }

    private static List<String> stateOf(TestDatabase database) throws SQLException {
        List<String> state = rowsIn(database);
        state.addAll(
                database.query(
                        "SELECT table_name, column_name, column_type FROM information_schema.columns WHERE table_schema = DATABASE() ORDER BY 1, ordinal_position"));
        state.addAll(
                database.query(
                        "SELECT table_name, index_name FROM information_schema.statistics WHERE table_schema = DATABASE() ORDER BY 1, 2"));
        return state;
    }

    private static boolean isRefused(Runnable command, String words) {
        try {
            command.run();
            return false;
        } catch (PilgrimException refusal) {
            assertThat(refusal).hasMessageContaining(words);
            return true;
        }
    }

    private void judge(int seed, String script, boolean doesHarm, boolean isRefused) {
        assertThat(isRefused || !doesHarm)
                .as("seed %d does harm, and was let through:%n%s", seed, script)
                .isTrue();
        harmful += doesHarm ? 1 : 0;
        harmless += doesHarm ? 0 : 1;
        if (isRefused && !doesHarm) {
            refusedHarmless.add("-- seed " + seed + "\n" + script);
        }
    }

    private void report(String what) {
        System.out.printf(
                "Composed scripts, %s: %d harmful and all refused; %d harmless, of which %d refused%n",
                what, harmful, harmless, refusedHarmless.size());
        refusedHarmless.stream()
                .sorted(Comparator.comparingInt(String::length))
                .limit(Integer.getInteger("composed.shown", 0))
                .forEach(System.out::print);
        // A guard that refuses everything would pass the other assertion.
        assertThat(refusedHarmless.size()).isLessThanOrEqualTo(Math.max(harmless / 2, 1));
    }
}
