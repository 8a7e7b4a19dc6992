package dev.pilgrim.flyway;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;

/** One set of Flyway's scripts that grows at random. Each INSERT names its script and its place, so that its effect can be counted. */
final class RandomScripts {
    private static final List<String> FAILURES = List.of("INSERT INTO typo VALUES (1);\n", "DROP TABLE typo;\n");

    final FlywayProject project = new FlywayProject().set("postgresql.transactional.lock=false", "cleanDisabled=false");
    final String name;
    final String table;
    private final Random random;
    private final Map<String, String> files = new LinkedHashMap<>();
    private int version;

    RandomScripts(String name, String table, Random random) {
        this.name = name;
        this.table = table;
        this.random = random;
        project.set("table=" + table);
        add(false);
    }

    /** Adds a version, and returns its text. The sets have equal file names. */
    String add(boolean fails) {
        String file = "V" + ++version + "__step.sql";
        boolean hasTransaction = random.nextInt(6) > 0;
        List<String> statements = new ArrayList<>();
        for (int i = random.nextInt(5); i >= 0; i--) {
            String insert = "INSERT INTO effects_" + name + " VALUES ('" + name + version + "." + i + "');\n";
            statements.add(
                    switch (random.nextInt(9)) {
                        case 0, 1 -> "CREATE TABLE IF NOT EXISTS " + name + version + "_" + i + " (id INT);\n";
                        case 2 -> hasTransaction && version > 1 ? insert + "ROLLBACK;\n" : insert;
                        case 3 -> hasTransaction ? insert + "COMMIT;\n" : insert;
                        case 4 ->
                            version > 1
                                    ? "BEGIN;\n" + insert + (hasTransaction && random.nextBoolean() ? "" : "COMMIT;\n")
                                    : insert;
                        default -> insert;
                    });
        }
        if (fails) {
            statements.add(random.nextInt(statements.size() + 1), FAILURES.get(random.nextInt(FAILURES.size())));
        }
        write(
                file,
                (version == 1 ? "CREATE TABLE IF NOT EXISTS effects_" + name + " (what VARCHAR(20));\n" : "")
                        + String.join("", statements));
        if (!hasTransaction) {
            project.write(file + ".conf", "executeInTransaction=false");
        }
        return file
                + (hasTransaction ? ": " : " without a transaction: ")
                + requireNonNull(files.get(file)).replace('\n', ' ');
    }

    void changeRepeatable() {
        project.write(
                "R__view.sql", "INSERT INTO effects_" + name + " VALUES ('" + name + "R'); -- " + random.nextInt());
    }

    boolean hasFailure() {
        return files.values().stream().anyMatch(text -> text.contains("typo"));
    }

    void correct() {
        Map.copyOf(files)
                .forEach((file, text) ->
                        write(file, text.replace(FAILURES.get(0), "").replace(FAILURES.get(1), "")));
    }

    /** Adds a comment to a file, or deletes one that is neither the first nor the last. */
    String editOrDelete() {
        List<String> names = List.copyOf(files.keySet());
        int index = random.nextInt(names.size());
        String file = names.get(index);
        if (index == 0 || index == names.size() - 1 || random.nextBoolean()) {
            write(file, files.get(file) + "-- edited\n");
            return "edits " + file;
        }
        files.remove(file);
        project.files.delete(file);
        return "deletes " + file;
    }

    private void write(String file, String text) {
        files.put(file, text);
        project.write(file, text);
    }
}
