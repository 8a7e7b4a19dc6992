package dev.pilgrim.drift;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * One line of a file of changes.
 *
 * @param prefix starts the name of each object of its own
 * @param section the heading that it stands under
 */
record Change(String prefix, String section, List<String> setUp, List<String> byHand) {
    private static final Pattern LINE = Pattern.compile("(?:\\[(\\w+)] )?(.*?) ?=> (.*)");

    /** Those that this server has. */
    static List<Change> on(TestDatabase database) throws IOException {
        int version = database.majorVersion();
        List<Change> changes = new ArrayList<>();
        String section = "";
        for (String text : Files.readAllLines(Path.of(
                "src/test/resources/drift", database.server() == Server.POSTGRES ? "postgres.txt" : "mysql.txt"))) {
            String prefix = "k" + changes.size() + "_";
            Matcher line = LINE.matcher(text.replaceAll("\\bk_", prefix));
            if (text.startsWith("== ")) {
                section = text.substring(3);
            } else if (!text.isEmpty() && !text.startsWith("#")) {
                assertThat(line.matches()).as(text).isTrue();
                String limit = line.group(1);
                if (limit == null
                        || (limit.matches("\\d+")
                                ? version >= Integer.parseInt(limit)
                                : limit.equalsIgnoreCase(database.server().name()))) {
                    String table = "CREATE TABLE " + prefix + "t (id int NOT NULL, n int, s varchar(20))";
                    changes.add(new Change(
                            prefix, section, statements(table + " | " + line.group(2)), statements(line.group(3))));
                }
            }
        }
        return changes;
    }

    private static List<String> statements(String text) {
        return Stream.of(text.split(" \\| "))
                .filter(statement -> !statement.isEmpty())
                .toList();
    }

    boolean isNamedIn(String text) {
        return text.contains(prefix);
    }
}
