package dev.pilgrim.internal.migration.script;

import dev.pilgrim.internal.migration.files.FoundFile;
import dev.pilgrim.internal.sql.text.Excerpt;
import dev.pilgrim.internal.sql.text.TextException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The options that decide whether a script runs, and at which position in the order.
 *
 * @param replaces the first and the last id of a squashed range, or an empty list
 * @param assumesNewDatabase whether the script's content depends on checks that were evaluated on a new database
 * @param needs {@code java} if the file is only a stub for a Java migration, and each placeholder that must have a
 *     value
 * @param always whether a repeatable script runs in every run, and not only when its text has changed
 * @param batch the table whose rows the script passes in batches, or null
 * @param background whether a run may queue the script and go on
 */
public record Placement(
        EnvCondition env,
        List<String> requires,
        List<String> replaces,
        boolean assumesNewDatabase,
        List<String> needs,
        boolean always,
        @Nullable String batch,
        boolean background) {
    /** The placeholder that stands for the range of a batch. */
    public static final String BATCH = "batch";

    static final Placement ANYWHERE =
            new Placement(EnvCondition.ALL, List.of(), List.of(), false, List.of(), false, null, false);

    /** Parses the placement options, and removes them from {@code given}. */
    static Placement of(Map<String, String> given, int line) {
        if (given.isEmpty()) {
            return ANYWHERE;
        }
        String batch = given.remove(BATCH);
        Placement placement = new Placement(
                EnvCondition.of(list(given, "env", ",", line), line),
                list(given, "requires", ",", line),
                list(given, "replaces", "\\.\\.", line),
                given.remove("assumes", "new-database"),
                list(given, "needs", ",", line),
                given.remove("always", ""),
                batch == null ? null : decode(batch),
                given.remove("background", ""));
        if (batch != null && batch.isEmpty()) {
            throw new TextException(line, "the option batch names no table.", "Write batch:TABLE.");
        }
        for (String need : placement.needs) {
            if (!need.equals("java") && !(need.startsWith("${") && need.endsWith("}"))) {
                throw new TextException(
                        line,
                        "the option needs cannot be " + Excerpt.line(need, 60) + ".",
                        "Write needs:java, or needs:${name}.");
            }
        }
        if (!placement.replaces.isEmpty() && placement.replaces.size() != 2) {
            throw new TextException(line, "the option replaces is no range.", "Write replaces:FIRST_ID..LAST_ID.");
        }
        return placement;
    }

    private static List<String> list(Map<String, String> given, String name, String separator, int line) {
        String value = given.remove(name);
        List<String> items = new ArrayList<>();
        for (String item : value == null ? new String[0] : value.split(separator, -1)) {
            if (item.isEmpty()) {
                throw new TextException(
                        line,
                        "the option " + name + " has an empty item.",
                        "Write its items without blanks between them.");
            }
            items.add(decode(item));
        }
        return items;
    }

    /** Whether the script's progress is kept apart from the history, as a job. */
    public boolean isJob() {
        return batch != null || background;
    }

    public boolean needsJava() {
        return needs.contains("java");
    }

    /** Escapes an id for use in an option's value. */
    public static String encode(String id) {
        return id.replace("%", "%25").replace(" ", "%20").replace(",", "%2C").replaceAll("\\.(?=\\.|$)", "%2E");
    }

    static String decode(String word) {
        return FoundFile.normalized(
                word.replace("%2E", ".").replace("%2C", ",").replace("%20", " ").replace("%25", "%"));
    }
}
