package dev.pilgrim.release;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pilgrim.commands.InProcessCli;
import dev.pilgrim.testing.Folders;
import dev.pilgrim.testing.Scripts;
import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.ObjectMapper;

/** The exit code and the JSON keys of each command, found by running it. */
final class JsonKeys {
    private static final String A = "2024-01-01/1_A.sql";
    private static final String B = "2024-01-02/1_B.sql";

    private final Path home = Folders.temporary("home");
    private final Scripts scripts =
            new Scripts(home.resolve("migrations")).table(A, "a").table(B, "b");
    private final TestDatabase database = Server.SQLITE.newDatabase();
    private final InProcessCli cli = new InProcessCli(home, Map.of("PILGRIM_URL", database.url()));
    private final List<String> lines = new ArrayList<>();

    private JsonKeys() {}

    static List<String> ofAllCommands() {
        JsonKeys keys = new JsonKeys();
        keys.run(
                "create",
                "wait",
                "validate",
                "up --dry-run",
                "rehearse",
                "baseline " + A,
                "up",
                "current",
                "redo",
                "validate",
                "down",
                "fresh --yes",
                "dump",
                "reset --yes",
                "drop --yes",
                "load",
                "fresh --yes");
        keys.database.execute("DROP TABLE a");
        keys.run("drift");
        keys.scripts
                .table(A, "edited")
                .write("2024-01-03/1_Ignored.sql", "SELECT 1;")
                .add("2024-01-04/1_Drop.sql", "DROP TABLE b;", "");
        keys.run(
                "lint",
                "status",
                "status --exit-code",
                "status --schemas main,absent",
                "status " + A,
                "repair --accept-drift",
                "squash " + B,
                "new Name");
        new Scripts(keys.home.resolve("old")).write("V1__a.sql", "SELECT 1;");
        keys.run("adopt", "convert --layout flyway --dir " + keys.home.resolve("old"));
        keys.failAndLoseFiles();
        keys.workInBackground();
        keys.lines.add(
                "wrong usage exits with " + keys.cli.run("--up", "--down").code());
        return keys.lines;
    }

    private void workInBackground() {
        scripts.delete("").add(A, "CREATE TABLE big (id INTEGER PRIMARY KEY, n INT);", "");
        run("fresh --yes");
        database.execute(
                "INSERT INTO big WITH RECURSIVE s(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM s WHERE i < 20000) SELECT i, 0 FROM s");
        scripts.write(B, "-- PILGRIM::UP batch:big background\nUPDATE big SET n = 1 WHERE ${batch};\n-- PILGRIM::DOWN");
        run("up", "status", "pause", "resume", "finish");
    }

    private void failAndLoseFiles() {
        scripts.delete("").table(A, "a").add(B, "CREATE TABLE b (id INT);", "").table("2024-01-03/1_C.sql", "c");
        run("rehearse", "fresh --yes");
        scripts.delete("2024-01-03");
        run("status");
        scripts.delete(A);
        run("status", "up", "down");
        scripts.table(A, "a")
                .table("2024-01-03/1_C.sql", "c")
                .write(
                        "2024-01-04/1_D.sql",
                        "-- PILGRIM::UP transaction:false\nCREATE TABLE d (id INT);\ntypo;\n-- PILGRIM::DOWN");
        lines.add("a failed script exits with " + cli.run("up").code());
        run("status", "status 2024-01-04/1_D.sql");
    }

    private void run(String... calls) {
        for (String call : calls) {
            String name = call.replaceAll(" --(yes|layout|accept).*| Name| main,absent", "")
                    .replaceAll("\\d{4}-\\S+", "ID");
            InProcessCli.Result result = cli.run((call + " --format json").split(" "));
            assertThat(result.out()).as(call + ": " + result.err()).startsWith("{");
            lines.add(name + " may exit with " + result.code());
            paths("", new ObjectMapper().readTree(result.out()))
                    .filter(path -> !name.startsWith("status --") || !path.contains("[]"))
                    .forEach(path -> lines.add(
                            name + " gives " + path.replaceAll("(\\.schemas)\\.\\w+|(\\.converted)\\.\\S+", "$1$2.*")));
        }
    }

    /** Each key with the keys above it, and the type of its value. */
    static Stream<String> paths(String path, JsonNode node) {
        Stream<String> below = node.isArray()
                ? node.valueStream().flatMap(item -> paths(path + "[]", item))
                : node.propertyStream().flatMap(entry -> paths(path + "." + entry.getKey(), entry.getValue()));
        return Stream.concat(
                path.isEmpty()
                        ? Stream.of()
                        : Stream.of(path + " " + node.getNodeType().name().toLowerCase(Locale.ROOT)),
                below);
    }
}
