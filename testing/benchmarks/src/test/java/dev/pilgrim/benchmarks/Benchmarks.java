package dev.pilgrim.benchmarks;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pilgrim.testing.Folders;
import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.StringJoiner;
import java.util.function.ToLongFunction;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Measures each case with the contenders interleaved, and prints a table row of medians and of ratios to the floor. */
public final class Benchmarks {
    private static final List<Contender> ALL =
            Stream.of(Contender.values()).filter(Contender::isAtHand).toList();

    private static final List<Contender> WITH_FLYWAY = ALL.subList(0, ALL.indexOf(Contender.LIQUIBASE));
    private static final List<Contender> PAIR = ALL.subList(0, ALL.indexOf(Contender.FLYWAY));
    private static final int ROWS_IN_100_MB = 702_182;

    private final Launcher launcher = new Launcher();
    private final Map<String, TestDatabase> migrated = new HashMap<>();
    private final String cases;

    private interface Trial {
        Launcher.Sample run(Contender contender) throws IOException;
    }

    private Benchmarks(String cases) throws IOException {
        this.cases = cases;
    }

    /** The argument is "all", or a regular expression that a case's name must contain. */
    public static void main(String[] arguments) throws IOException {
        Benchmarks run = new Benchmarks(arguments[0]);
        System.out.printf(
                "JDK %s, %d cores%n%n| Case | Runs | Floor | Pilgrim | Last release | Flyway | Liquibase | dbmate |%n|---|---|---|---|---|---|---|---|%n",
                Runtime.version(), Runtime.getRuntime().availableProcessors());

        run.fresh(Server.POSTGRES, 1000, ALL, 5);
        run.fresh(Server.POSTGRES, 10_000, PAIR, 1);
        run.fresh(Server.MARIADB, 100, ALL, 7);
        run.fresh(Server.SQLITE, 100, ALL, 9);
        run.nothingToDo(100, ALL, 41);
        run.nothingToDo(1000, ALL, 15);
        run.nothingToDo(10_000, PAIR, 41);
        run.commandLine();
        run.bootStart();
        run.big(100, PAIR, 1);
        run.big(1000, PAIR, 1);
        Waits waits = new Waits(run.launcher);
        System.out.printf("%n| Case | Runs | Time | Compared with | Its time | Ratio |%n|---|---|---|---|---|---|%n");
        if (!run.skips("test database")) {
            waits.testDatabase();
        }
        if (!run.skips("launcher")) {
            waits.archivesLauncher();
        }
        if (!run.skips("growth")) {
            new Growth(run.launcher).measure();
        }
        if (!run.skips("backfill")) {
            Backfill.measure();
        }
        // The servers' threads would keep the JVM alive, and their shutdown hooks are what stops them.
        System.exit(0);
    }

    private boolean skips(String name) {
        return !cases.equals("all") && !Pattern.compile(cases).matcher(name).find();
    }

    private void fresh(Server server, int count, List<Contender> contenders, int runs) throws IOException {
        String name = "fresh, " + count + " scripts, " + server.name().toLowerCase(Locale.ROOT);
        if (!skips(name)) {
            report(
                    name,
                    measure(contenders, runs, contender -> migrate(contender, server, count)),
                    Launcher.Sample::call);
        }
    }

    private Launcher.Sample migrate(Contender contender, Server server, int count) throws IOException {
        TestDatabase database = server.newDatabase();
        Launcher.Sample sample =
                launcher.call(contender, contender.toolClass, database, Workload.small(contender, count));
        assertThat(database.value("SELECT count(status) FROM item_" + (count - 1)))
                .isEqualTo("3");
        migrated.put(contender + " " + server + count, database);
        return sample;
    }

    private TestDatabase migrated(Contender contender, int count) throws IOException {
        String key = contender + " " + Server.POSTGRES + count;
        if (!migrated.containsKey(key)) {
            migrate(contender, Server.POSTGRES, count);
        }
        assertThat(migrated.get(key).value("SELECT count(*) FROM " + contender.historyTable))
                .isEqualTo("" + count);
        return migrated.get(key);
    }

    /** A contender that missed its files would fail on a database with history, or apply nothing to an empty one. */
    private void nothingToDo(int count, List<Contender> contenders, int runs) throws IOException {
        String name = "nothing to do, " + count + " scripts";
        if (skips(name)) {
            return;
        }
        report(
                name + ", files",
                measure(
                        contenders,
                        runs,
                        contender -> launcher.call(
                                contender,
                                contender.toolClass,
                                migrated(contender, count),
                                Workload.small(contender, count))),
                Launcher.Sample::call);
        Map<Contender, String> jars = new EnumMap<>(Contender.class);
        // Liquibase cannot list a nested jar without its Spring integration.
        for (Contender contender :
                contenders.stream().filter(WITH_FLYWAY::contains).toList()) {
            jars.put(
                    contender,
                    BootJar.of(Launcher.PACKAGE + "Call", contender.jars(false), Workload.small(contender, count))
                            .toString());
            if (count == 100) {
                TestDatabase empty = Server.POSTGRES.newDatabase();
                fromJar(jars, contender, empty);
                assertThat(empty.value("SELECT count(*) FROM " + contender.historyTable))
                        .isEqualTo("100");
            }
        }
        report(
                name + ", Boot jar",
                measure(
                        List.copyOf(jars.keySet()),
                        runs,
                        contender -> fromJar(jars, contender, migrated(contender, count))),
                Launcher.Sample::call);
    }

    private Launcher.Sample fromJar(Map<Contender, String> jars, Contender contender, TestDatabase database) {
        return launcher.java(
                "-jar", jars.get(contender), Launcher.PACKAGE + contender.toolClass, Launcher.jdbcUrl(database), "jar");
    }

    private void commandLine() throws IOException {
        String name = "CLI process, nothing to do, 1000 scripts";
        if (!skips(name)) {
            Trial trial = contender -> contender != Contender.FLOOR
                    ? launcher.java(
                            "-jar",
                            contender
                                    .root()
                                    .resolve("pilgrim-cli/target/pilgrim.jar")
                                    .toString(),
                            "up",
                            "--url",
                            Launcher.jdbcUrl(migrated(contender, 1000)),
                            "--dir",
                            Workload.small(contender, 1000) + "/db/migration")
                    : launcher.call(
                            contender, contender.toolClass, migrated(contender, 1000), Workload.small(contender, 1000));
            report(name, measure(PAIR, 21, trial), Launcher.Sample::process);
        }
    }

    /** The floor here is the same service with no migration tool. */
    private void bootStart() throws IOException {
        String name = "Boot start, 100 applied";
        if (skips(name)) {
            return;
        }
        Map<Contender, String[]> commands = new EnumMap<>(Contender.class);
        for (Contender contender : WITH_FLYWAY) {
            TestDatabase database = Server.POSTGRES.newDatabase();
            Path jar =
                    BootJar.of(Launcher.PACKAGE + "BootService", contender.jars(true), Workload.small(contender, 100));
            commands.put(contender, new String[] {
                "-jar",
                jar.toString(),
                "--spring.datasource.url=" + Launcher.jdbcUrl(database),
                "--pilgrim.directory=classpath:db/migration"
            });
            launcher.java(commands.get(contender));
            assertThat(database.tables().contains("item_99")).isEqualTo(contender != Contender.FLOOR);
        }
        Map<Contender, List<Launcher.Sample>> samples =
                measure(WITH_FLYWAY, 21, contender -> launcher.java(commands.get(contender)));
        report(name, samples, Launcher.Sample::call);
        report(name + ", classes", samples, Launcher.Sample::classes);
    }

    private void big(int megabytes, List<Contender> contenders, int runs) throws IOException {
        String name = "one script of " + megabytes + " MB";
        int rows = megabytes / 100 * ROWS_IN_100_MB;
        if (skips(name)) {
            return;
        }
        Trial trial = contender -> {
            TestDatabase database = Server.POSTGRES.newDatabase();
            Path root = Workload.big(contender, rows);
            Launcher.Sample sample = launcher.call(
                    contender,
                    contender == Contender.FLOOR ? "BatchFloor" : contender.toolClass,
                    database,
                    root,
                    "-Xmx64m");
            assertThat(database.value("SELECT count(*) FROM person")).isEqualTo("" + rows);
            database.execute("DROP TABLE person", "CHECKPOINT");
            Folders.delete(root);
            return sample;
        };
        report(name, measure(contenders, runs, trial), Launcher.Sample::call);
    }

    /** Each round starts one contender further on. */
    private static Map<Contender, List<Launcher.Sample>> measure(List<Contender> contenders, int runs, Trial trial)
            throws IOException {
        Map<Contender, List<Launcher.Sample>> samples = new EnumMap<>(Contender.class);
        for (int round = 0; round < runs; round++) {
            for (int i = 0; i < contenders.size(); i++) {
                Contender contender = contenders.get((round + i) % contenders.size());
                samples.computeIfAbsent(contender, key -> new ArrayList<>()).add(trial.run(contender));
            }
        }
        return samples;
    }

    private static void report(
            String name, Map<Contender, List<Launcher.Sample>> samples, ToLongFunction<Launcher.Sample> figure) {
        StringJoiner row = new StringJoiner(" | ", "| ", " |")
                .add(name)
                .add("" + samples.get(Contender.FLOOR).size());
        long floor = median(samples.get(Contender.FLOOR), figure);
        for (Contender contender : Contender.values()) {
            long median = samples.containsKey(contender) ? median(samples.get(contender), figure) : -1;
            boolean ratio = contender != Contender.FLOOR && contender != Contender.DBMATE;
            row.add(
                    median < 0
                            ? ""
                            : median + (ratio ? String.format(Locale.ROOT, " (%.2fx)", (double) median / floor) : ""));
        }
        System.out.println(row);
    }

    private static long median(List<Launcher.Sample> samples, ToLongFunction<Launcher.Sample> figure) {
        return samples.stream().mapToLong(figure).sorted().toArray()[samples.size() / 2];
    }
}
