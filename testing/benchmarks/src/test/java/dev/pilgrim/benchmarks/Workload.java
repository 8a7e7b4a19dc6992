package dev.pilgrim.benchmarks;

import dev.pilgrim.testing.Scripts;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;

/** The same migrations in each contender's layout, in SQL that all three databases take. */
final class Workload {
    private static final Map<String, Path> MADE = new HashMap<>();

    private Workload() {}

    static String name(int number) {
        return number % 4 == 0 ? "alter_item_" + (number - 1) : "create_item_" + number;
    }

    /** Three in four create a table with an index and three rows; the fourth alters the one before. */
    static String sql(int number) {
        if (number % 4 == 0) {
            return """
                    -- Add a status to item_%1$d
                    ALTER TABLE item_%1$d ADD COLUMN status VARCHAR(20);
                    UPDATE item_%1$d SET status = 'active' WHERE price > 0;
                    CREATE INDEX ix_item_%1$d_status ON item_%1$d (status);
                    """.formatted(number - 1);
        }
        return """
                -- Create item_%1$d with its seed rows
                CREATE TABLE item_%1$d (
                    id BIGINT NOT NULL PRIMARY KEY,
                    name VARCHAR(100) NOT NULL,
                    price NUMERIC(10, 2) NOT NULL,
                    created_at TIMESTAMP NOT NULL DEFAULT CURRENT_TIMESTAMP
                );
                CREATE INDEX ix_item_%1$d_name ON item_%1$d (name);
                INSERT INTO item_%1$d (id, name, price) VALUES (1, 'Item 1 of item_%1$d', 19.95);
                INSERT INTO item_%1$d (id, name, price) VALUES (2, 'Item 2 of item_%1$d', 29.95);
                INSERT INTO item_%1$d (id, name, price) VALUES (3, 'Item 3 of item_%1$d', 39.95);
                """.formatted(number);
    }

    static Path small(Contender contender, int count) {
        return MADE.computeIfAbsent(contender + " " + count, key -> {
            Scripts root = Scripts.create()
                    .write("db/changelog.yaml", "databaseChangeLog:\n  - includeAll:\n      path: db/migration/\n");
            for (int i = 1; i <= count; i++) {
                root.write(
                        "db/migration/" + contender.fileName(i, name(i)),
                        contender.header(i) + sql(i) + contender.footer());
            }
            return root.folder();
        });
    }

    /** One script of single-row INSERTs. */
    static Path big(Contender contender, int rows) throws IOException {
        String file = "db/migration/" + contender.fileName(1, "data");
        Path root = Scripts.create().write(file, "").folder();
        try (Writer out = Files.newBufferedWriter(root.resolve(file))) {
            out.write(contender.header(1));
            out.write(
                    "CREATE TABLE person (id BIGINT PRIMARY KEY, name VARCHAR(100), email VARCHAR(100), balance NUMERIC(10, 2), joined DATE);\n");
            for (int i = 1; i <= rows; i++) {
                out.write("INSERT INTO person (id, name, email, balance, joined) VALUES (" + i + ", 'Person " + i
                        + "', 'person" + i + "@example.invalid', " + i % 9973 + ".50, '2024-03-" + (10 + i % 19)
                        + "');\n");
            }
            out.write(contender.footer());
        }
        return root;
    }
}
