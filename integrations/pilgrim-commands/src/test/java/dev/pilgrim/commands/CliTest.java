package dev.pilgrim.commands;

import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideOutsideOfPackage;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.lang.syntax.ArchRuleDefinition;
import dev.pilgrim.api.ConnectionSettings.Part;
import dev.pilgrim.testing.Child;
import dev.pilgrim.testing.Folders;
import dev.pilgrim.testing.Scripts;
import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.ObjectMapper;

/** The command within this JVM, on SQLite: grammar, precedence, output and exit codes. */
class CliTest {
    private static final String A = "2024-01-01/1_A.sql";
    private static final String B = "2024-01-02/1_B.sql";

    private final Path home = Folders.temporary("home");
    private final Scripts scripts =
            new Scripts(home.resolve("migrations")).table(A, "a").table(B, "b");
    private final TestDatabase database = Server.SQLITE.newDatabase();
    private final Map<String, String> environment = new HashMap<>(Map.of("PILGRIM_URL", database.url()));

    private record Result(int code, String out, String err) {}

    private Result run(String... arguments) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        ByteArrayOutputStream err = new ByteArrayOutputStream();
        Terminal terminal =
                new Terminal(new PrintStream(out, true, UTF_8), new PrintStream(err, true, UTF_8), environment, false);
        int code = new Cli(terminal, environment, home, event -> {}).run(arguments);
        return new Result(code, out.toString(UTF_8), err.toString(UTF_8));
    }

    private Settings settings(String... arguments) {
        return new Settings(new Invocation(arguments), environment, home, null);
    }

    @ParameterizedTest
    @CsvSource({"sqlite:data/app.db, data/app.db", "sqlite:/data/app.db, /data/app.db", "postgres://host/app, host/app"
    })
    void theQuestionBeforeADropNamesTheDatabase(String url, String name) {
        assertThat(run("drop", "--url", url).err()).contains("If the data in " + name + " may be lost");
    }

    @Test
    void flagsAndCommandsGoUpAndDown() {
        assertThat(run("--up", A).out()).contains(A, "Applied 1 script");
        assertThat(run("up").out()).contains(B);
        assertThat(run("--down", "--script", A).out()).contains("reverted " + B);
        assertThat(run("down", "latest").out()).contains("reverted " + A);
        assertThat(database.tables()).containsExactly("pilgrim_migrations");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "drop --yes --schemas a",
                "drop --yes --schema main",
                "drop --yes --table t",
                "drop --yes --scratch-url sqlite:x",
                "fresh --yes --scratch-url sqlite:x",
                "fresh --yes --schema=",
                "down --since x",
                "load --schemas a",
                "create --schemas a",
                "PILGRIM_SCHEMAS=a drop --yes",
                "PILGRIM_DRY_RUN=true down",
                "PILGRIM_SCHEMA= fresh --yes",
                "PILGRIM_SCHEMAS= reset --yes",
                "PILGRIM_STEPS=1 up",
                "PILGRIM_SHCEMA=a reset --yes",
                "PILGRIM_PLACEHOLDER_A=b down",
                "PILGRM_URL=sqlite:x down"
            })
    void aSettingThatSeemsToNarrowACommandIsNotPassedOver(String line) {
        run("up");
        List<String> words = new ArrayList<>(List.of(line.split(" ", -1)));
        if (line.startsWith("PILG")) {
            String[] variable = words.remove(0).split("=", 2);
            environment.put(variable[0], variable[1]);
        }
        assertThat(run(words.toArray(String[]::new)).code()).isEqualTo(2);
        assertThat(database.tables()).contains("a", "b");
    }

    @Test
    void variablesOfOtherProgramsAndOfOtherCommandsPass() {
        environment.putAll(Map.of(
                "PILGRIM_HOME",
                "/opt",
                "PILGRIM_PORT",
                "tcp://10.0.0.1:80",
                "PILGRIM_SERVICE_HOST",
                "10.0.0.1",
                "PILGRIM_PORT_80_TCP",
                "x",
                "PILGRIM_VALIDATE_ONLY",
                "true",
                "PILGRIM_STATUS_TIMEOUT",
                "1s",
                "PILGRIM_SCRATCH_URL",
                "sqlite:x",
                "PILGRIM_TABLE",
                "t",
                "PILGRIM_DRY_RUN",
                "false"));
        assertThat(run("up").out()).contains("Applied 2");
        assertThat(run("drop", "--yes").out()).contains("Dropped");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "up postgres://u:hunter22@h/d",
                "status u:hunter22@tcp(h)/d",
                "--down jdbc:mysql://h/d?password=hunter22",
                "up --dir postgres://u:hunter22@h/d",
                "new mysql://u:hunter22@h"
            })
    void aUrlInTheWrongPlaceIsNotRepeated(String line) {
        Result result = run(line.split(" ", -1));
        assertThat(result.code()).isEqualTo(2);
        assertThat(result.err()).contains("--url").doesNotContain("hunter22");
    }

    @Test
    void aPipelineRevertsItsOwnRun() {
        run("up", A);
        String id = run("up", "--format", "json").out().replaceFirst("(?s).*\"run\": *\"(\\w+)\".*", "$1");
        assertThat(run("down", "--run", "none").out()).contains("Nothing to revert");
        assertThat(run("down", "--run", id).out()).contains("reverted " + B).doesNotContain(A);
    }

    @Test
    void noActionPrintsTheStatusOrWithoutADatabaseTheHelp() {
        assertThat(run())
                .satisfies(result -> assertThat(result.code()).isZero())
                .extracting(Result::out)
                .asString()
                .contains("pending  " + A, "PENDING: 2 pending");
        environment.clear();
        assertThat(run().out()).contains("Usage: pilgrim", "--validate-latest", "PILGRIM_URL");
        assertThat(run("--validate_migration_order").code()).isZero();
        assertThat(run("status").code()).isEqualTo(2);
    }

    @Test
    void theJsonStatusHasEveryList() {
        run("up");
        scripts.table(A, "changed").table("2024-01-03/1_\"C.sql", "c");
        JsonNode status =
                new ObjectMapper().readTree(run("status", "--format", "json").out());
        assertThat(status.propertyNames())
                .containsExactly(
                        "status",
                        "applied",
                        "pending",
                        "drifted",
                        "running",
                        "failed",
                        "ahead",
                        "missing",
                        "ignored",
                        "background");
        assertThat(status.get("status").asString()).isEqualTo("DRIFTED");
        assertThat(status.at("/applied/0").propertyNames())
                .contains("script", "checksum", "appliedAt", "appliedBy", "durationMs");
        assertThat(status.at("/drifted/0/appliedChecksum")).isNotEqualTo(status.at("/drifted/0/checksum"));
        assertThat(status.at("/pending/0/script").asString()).isEqualTo("2024-01-03/1_\"C.sql");
        assertThat(run("status", A).out()).contains("+CREATE TABLE changed");
    }

    @Test
    void validationsCombineAndWriteNothing() {
        scripts.table("2024-01-01/1_Tie.sql", "t");
        Result result = run("--validate_migration_order", "--validate-latest");
        assertThat(result.code()).isEqualTo(1);
        assertThat(result.err())
                .contains("same date and number", B + " is pending")
                .doesNotContain("\tat ");
        assertThat(run("validate", "--stacktrace").err()).contains("\tat ");
        assertThat(run("--up", "--validate_migration_order").code()).isEqualTo(1);
        assertThat(database.tables()).isEmpty();
        assertThat(run("--up", A, "--validate_latest").code()).isEqualTo(1);
        assertThat(database.tables()).contains("a");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "--up --down",
                "up --down",
                "status --up",
                "up a b",
                "--pasword=hunter22",
                "-phunter22",
                "postgres://u:hunter22@h/d",
                "--dir --password=hunter22",
                "up --port x",
                "up --lock-wait soon",
                "up --on-failure never",
                "up --encoding klingon",
                "repair",
                "repair --skip --retry",
                "up --format html",
                "up --url=",
                "reset",
                "fresh",
                "drop",
                "new",
                "new ../x",
                "up --steps 0",
                "down a --steps 1",
                "up --last-run",
                "up --password-prompt",
                "up --env-file absent",
                "up --layout none",
                "--script a",
                "up a --script b",
                "up --verbose=hunter22",
                "up --schemas a --schema b"
            })
    void wrongUsageExitsWithTwoAndTouchesNothing(String line) {
        Result result = run(line.split(" "));
        assertThat(result.code()).isEqualTo(2);
        assertThat(result.err()).startsWith("error: ").contains("Next: ").doesNotContain("hunter22");
        assertThat(Path.of(database.name())).doesNotExist();
    }

    @Test
    void driftLooksAtEachTenant() {
        TestDatabase tenants = Server.H2.newDatabase();
        environment.put("PILGRIM_URL", tenants.url());
        run("up", "--schemas", "t1,t2", "--create-schema");
        assertThat(run("drift", "--schemas", "t1,t2").code()).isZero();
        tenants.execute("CREATE TABLE t2.by_hand (id INT)");
        assertThat(run("drift", "--schemas", "t1,t2").out()).containsSubsequence("== t2", "BY_HAND");
    }

    @Test
    void aDeployAcrossTenantsIsRevertedByItsOneId() {
        environment.put("PILGRIM_URL", Server.H2.newDatabase().url());
        run("up", "--schemas", "t1", "--create-schema");
        String deploy = run("up", "--schemas", "t1,t2,t3", "--create-schema", "--format", "json")
                .out()
                .strip()
                .replaceFirst("(?s).*\"run\": ?\"(\\w+)\"\\s*}$", "$1");
        assertThat(run("down", "--last-run", "--schemas", "t1,t2,t3").err())
                .contains("do not all have the same last run");
        run("up", "--steps", "1", "--schemas", "t4", "--create-schema");
        for (String command : List.of("down", "redo")) {
            assertThat(run(command, "--schemas", "t1,t4").err()).contains("do not all have the same last script");
        }
        assertThat(run("down", "--run", "0123456789", "--schemas", "t1,t2,t3").code())
                .isOne();
        assertThat(run("down", "--run", deploy, "--schemas", "t1,t2").out())
                .containsSubsequence("== t1", "Nothing to revert", "== t2", "Reverted 2 scripts");
        assertThat(run("down", "--last-run", "--schemas", "t2,t3").out())
                .containsSubsequence("== t3", "Reverted 2 scripts");
    }

    @Test
    void aFileThatWasRenamedAndEditedIsRecordedByItsNewId() {
        run("up");
        scripts.delete(A).add("2024-01-01/2_Other.sql", "CREATE TABLE a (id INT); -- edited", "");
        assertThat(run("up").err()).contains("repair NEW_ID --renamed");
        assertThat(run("repair", "2024-01-01/2_Other.sql", "--renamed").out()).contains(A + ": renamed to");
        assertThat(run("up").err()).contains("2_Other.sql is drifted");
    }

    @Test
    void everydayCommands() {
        assertThat(run("status", "--exit-code", "--quiet")).isEqualTo(new Result(1, "", ""));
        assertThat(run("create").out()).contains("Created");
        assertThat(run("baseline", A).out()).contains("recorded " + A);
        assertThat(run("up", "--steps", "1").out()).contains(B);
        assertThat(run("current").out().strip()).isEqualTo(B);
        assertThat(run("down", "--last-run").out()).contains("Reverted 1 script");
        assertThat(run("fresh", "--yes").out()).contains("Applied 2 scripts");
        assertThat(run("redo", "--all").out()).contains("Applied 2 scripts");
        assertThat(run("status", "--exit-code").code()).isZero();
        assertThat(run("reset", "-y").out()).contains("Reverted 2 scripts");
        assertThat(run("drop", "--yes").out()).contains("Dropped");
        assertThat(run("completion").out()).contains("-F _complete_pilgrim", "--last-run", "baseline");
    }

    @Test
    void checksBeforeADeploy() {
        assertThat(run("up", "--dry-run").out())
                .contains("CREATE TABLE a", "INSERT INTO \"main\".\"pilgrim_migrations\"");
        assertThat(Path.of(database.name())).doesNotExist();
        assertThat(run("rehearse").out()).contains("Nothing found");
        assertThat(run("up", "--auto-dump").code()).isZero();
        assertThat(home.resolve("schema.sql")).content().contains("CREATE TABLE b");
        assertThat(run("dump", "--format", "mermaid").out()).startsWith("erDiagram");
        database.execute("DROP TABLE b");
        assertThat(run("drift", "--format", "json"))
                .satisfies(result -> assertThat(result.code()).isOne())
                .extracting(Result::out)
                .asString()
                .contains("\"table b\"");

        environment.clear();
        scripts.add("2024-01-03/1_C.sql", "\nCREATE INDEX i ON a (id);", "DROP INDEX i;");
        assertThat(run("lint", "--driver", "sqlite").code()).isZero();
        assertThat(run("lint", "--driver", "postgres", "--quiet").out()).contains("[create-index]");
        Result lint = run("lint", "--driver", "postgres", "--format", "sarif");
        JsonNode result = new ObjectMapper().readTree(lint.out()).at("/runs/0/results/0");
        assertThat(lint.code()).isOne();
        assertThat(result.get("ruleId").asString()).isEqualTo("create-index");
        assertThat(result.at("/locations/0/physicalLocation/region/startLine").asInt())
                .isEqualTo(3);
        assertThat(result.at("/locations/0/physicalLocation/region/endColumn").asInt())
                .isEqualTo("CREATE INDEX i ON a (id);".length() + 1);
        JsonNode log = new ObjectMapper().readTree(lint.out());
        assertThat(List.of(
                        "/$schema",
                        "/version",
                        "/runs/0/tool/driver/name",
                        "/runs/0/tool/driver/rules/0/id",
                        "/runs/0/tool/driver/rules/0/shortDescription/text",
                        "/runs/0/tool/driver/rules/0/fullDescription/text",
                        "/runs/0/tool/driver/rules/0/help/text",
                        "/runs/0/results/0/message/text",
                        "/runs/0/results/0/partialFingerprints/primaryLocationLineHash",
                        "/runs/0/results/0/locations/0/physicalLocation/artifactLocation/uri"))
                .as("what GitHub's code scanning requires")
                .allMatch(property -> log.at(property).isString());
    }

    @Test
    void newTakesTheNextFreeNumberOfTheDay() {
        environment.clear();
        Path first = Path.of(run("new", "Add index").out().strip());
        assertThat(first).hasFileName("1_Add_index.sql").content().contains("-- PILGRIM::UP", "-- PILGRIM::DOWN");
        scripts.add("grouped/" + first.getParent().getFileName() + "/007_Other.sql", "", "");
        assertThat(run("new", "Add index").out()).contains("8_Add_index.sql");
    }

    @Test
    void thePasswordAndTheVariablesMayComeFromNamedFiles() throws IOException {
        Files.writeString(home.resolve("secret"), " pass word\r\n");
        Files.writeString(home.resolve("prod.env"), "PILGRIM_PASSWORD_FILE=secret");
        assertThat(settings("--env-file", "prod.env").connection().get(Part.PASSWORD))
                .isEqualTo(" pass word");
    }

    @Test
    void validateDoesNotCallAnIgnoredFileApplied() {
        scripts.write(B, "-- PILGRIM::UP\nSELECT 1;");
        run("up");
        assertThat(run("validate").out()).contains("will never run: 1");
    }

    @Test
    void repairPrintsWhatItChanged() {
        run("up");
        scripts.table(A, "changed");
        assertThat(run("up").code()).isEqualTo(1);
        assertThat(run("repair", "--accept_drift").out()).contains(A + ": checksum changed");
        assertThat(run("validate").code()).isZero();
    }

    @Test
    void eachFieldComesFromTheFirstLayerThatHasIt() throws IOException {
        Files.writeString(
                home.resolve(".env"),
                "OTHER TOOL'S LINE\nPILGRIM_ARGUMENTS=from=env-file\nPILGRIM_TABLE=low\nPILGRIM_PASSWORD=low");
        Files.writeString(
                home.resolve(".pilgrim"),
                "PILGRIM_URL=postgres://file:file@file:1/file\nPILGRIM_PASSWORD=explicit\nPILGRIM_TABLE=file");
        environment.putAll(Map.of(
                "PILGRIM_URL", "postgres://url:2/url", "PILGRIM_SEGMENTS", "variable", "PILGRIM_HOST", "variable"));
        Settings settings = settings("--url", "postgres://flag@flag", "--username", "@${user}");

        assertThat(Arrays.stream(Part.values()).map(settings.connection()::get))
                .containsExactly("postgres", "@${user}", "explicit", "flag", "2", "variable", "from=env-file");
        assertThat(settings.get(Flag.TABLE)).isEqualTo("file");
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
    void readsTheFileAsPeopleSaveIt(String encoding) throws IOException {
        Files.writeString(
                home.resolve(".pilgrim"),
                "\uFEFFexport PILGRIM_PASSWORD = \"é #$x\\\"\" # why\r\n\r\n# a note\r\n  PILGRIM_TABLE=a#b # why\r\nPILGRIM_SCHEMA='\\n'",
                Charset.forName(encoding));
        assertThat(Stream.of(Flag.PASSWORD, Flag.TABLE, Flag.SCHEMA).map(settings()::get))
                .containsExactly("é #$x\"", "a#b", "\\n");
    }

    @ParameterizedTest
    @ValueSource(strings = {"PILGRIM_SHEMA=x", "PILGRIM_PASSWORD=\"hunter22", "hunter22"})
    void aWrongLineInTheFileIsAnError(String line) throws IOException {
        Files.writeString(home.resolve(".pilgrim"), line);
        assertThat(run("up"))
                .satisfies(result -> assertThat(result.code()).isEqualTo(2))
                .extracting(Result::err)
                .asString()
                .contains(".pilgrim")
                .doesNotContain("hunter22");
    }

    @Test
    void placeholdersComeFromFlagsAndVariables() {
        scripts.add(A, "CREATE TABLE ${one} (i); CREATE TABLE ${two} (i);", "");
        environment.putAll(Map.of("PILGRIM_PLACEHOLDERS_ONE", "x", "PILGRIM_PLACEHOLDERS_TWO", "low"));
        run("up", A, "--placeholder", "two=y");
        assertThat(database.tables()).containsExactly("pilgrim_migrations", "x", "y");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            stauts       | `pilgrim status`
            migrate      | `pilgrim up`
            rollback     | `pilgrim down`
            Repiar       | `pilgrim repair`
            frehs        | `pilgrim help fresh`
            up --dryrun  | --dry-run
            up -dry-run  | --dry-run
            up --user=me | --username
            down --step  | --steps
            """)
    void aSlipOrAnotherToolsWordGetsASuggestion(String line, String meant) {
        Result result = run(line.split(" ", -1));
        assertThat(result.code()).isEqualTo(2);
        assertThat(result.err()).contains("Did you mean " + meant + "?");
    }

    @ParameterizedTest
    @EnumSource(Command.class)
    void eachCommandHasAShortHelpWhoseExampleParses(Command command) {
        String help = run("help", command.spelling()).out();
        assertThat(help).startsWith("Usage: pilgrim " + command.spelling());
        assertThat(help.lines()).hasSizeLessThan(22);
        assertThat(run(command.spelling(), "--help").out())
                .isEqualTo(command == Command.HELP ? run("help").out() : help);

        String example = help.lines()
                .filter(line -> line.startsWith("  pilgrim "))
                .findFirst()
                .orElseThrow();
        Invocation invocation =
                new Invocation(example.substring(10).split(" > ", 2)[0].split(" ", -1));
        assertThat(invocation.command()).isEqualTo(command);
        assertThatCode(() -> new CommandAction(
                        invocation,
                        Settings.ofFlagsAlone(invocation),
                        new Terminal(System.out, System.err, Map.of(), false)))
                .doesNotThrowAnyException();
    }

    @Test
    void inAProjectTheScriptsAreAmongItsResources() throws IOException {
        Files.createDirectories(home.resolve("src/main/java"));
        assertThat(run("new", "Plain").out()).doesNotContain("resources");
        Folders.delete(scripts.folder());
        assertThat(Path.of(run("new", "AddIsbn").out().strip()))
                .startsWith(home.resolve("src/main/resources/migrations"));
        assertThat(run("status").out()).contains("AddIsbn");
    }

    @Test
    void databaseUrlIsTheLastResortOfTheToolsThatUseIt() {
        TestDatabase shared = Server.SQLITE.newDatabase();
        String[] up = {
            "up",
            "--layout",
            "dbmate",
            "--dir",
            Scripts.create()
                    .write("1_t.sql", "-- migrate:up\nCREATE TABLE t (i INT);\n-- migrate:down\n")
                    .location()
        };
        environment.put("DATABASE_URL", shared.url());
        assertThat(run(up).code()).isZero();
        environment.remove("PILGRIM_URL");
        assertThat(run("up").code()).isEqualTo(2);
        assertThat(shared.tables()).isEmpty();
        assertThat(run(up).code()).isZero();
        assertThat(shared.tables()).contains("t");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            re                  | resume redo reset rehearse repair
            down 2024-01-02     | 2024-01-02/1_B.sql
            lint --since 2      | 2024-01-01/1_A.sql 2024-01-02/1_B.sql
            up --layout go      | goose golang-migrate
            --layout = f        | flyway
            --table up repair --ret | --retry
            """)
    void bashCompletes(String words, String choices) {
        String script = "pilgrim() { echo '" + run("completion", "--script-ids").out() + "'; }\n"
                + run("completion").out() + "COMP_WORDS=(pilgrim " + words
                + "); COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _complete_pilgrim; echo \"${COMPREPLY[*]}\"";
        try (Child bash = new Child(home, Map.of(), List.of(Child.program("bash"), "-c", script))) {
            assertThat(bash.exitCode()).isZero();
            assertThat(bash.output().strip()).isEqualTo(choices);
        }
    }

    @Test
    void aTerminalShowsEachScriptOnce() {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        PrintStream stream = new PrintStream(out, true, UTF_8);
        new Cli(new Terminal(stream, stream, environment, true), environment, home, event -> {}).run("up");
        assertThat(out.toString(UTF_8))
                .as("the log names each")
                .contains("Applied 2 scripts")
                .doesNotContain("applied  ");
    }

    @Test
    void theBarIsNotFullAndPromisesNoTimeWhileOneSlowStatementRuns() {
        Folders.delete(scripts.folder());
        scripts.add(A, "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT count(*) FROM n;", "");
        ByteArrayOutputStream err = new ByteArrayOutputStream();
        PrintStream stream = new PrintStream(err, true, UTF_8);
        AtomicLong clock = new AtomicLong();
        ProgressBar bar =
                new ProgressBar(new Terminal(stream, stream, Map.of(), true), () -> clock.addAndGet(2_000_000_000L));
        assertThatThrownBy(settings("--statement-timeout=1s")
                        .builder()
                        .listener(bar)
                        .build()::up)
                .hasMessageContaining("was stopped");
        assertThat(err.toString(UTF_8)).contains("0/1 scripts, 4").doesNotContain("#", "left");
    }

    @Test
    void aTerminalGetsAProgressBar() {
        ByteArrayOutputStream err = new ByteArrayOutputStream();
        PrintStream stream = new PrintStream(err, true, UTF_8);
        AtomicLong clock = new AtomicLong();
        ProgressBar bar =
                new ProgressBar(new Terminal(stream, stream, Map.of(), true), () -> clock.addAndGet(2_000_000_000L));
        settings().builder().listener(bar).build().up();
        assertThat(err.toString(UTF_8))
                .contains("[############------------] 1/2 scripts", "left")
                .endsWith("\r\u001b[K");
    }

    @Test
    void usesOnlyTheEnginesPublicApi() {
        ArchRuleDefinition.noClasses()
                .should()
                .dependOnClassesThat(resideInAPackage("dev.pilgrim.internal..")
                        .and(resideOutsideOfPackage("dev.pilgrim.internal.message")))
                .check(new ClassFileImporter().importPackages("dev.pilgrim.commands"));
    }
}
