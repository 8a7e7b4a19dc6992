package dev.pilgrim.commands;

import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Suggests a command or flag for an unknown word, which may be a typo or another tool's name for the same thing. */
final class NameSuggester {
    private static final Map<String, String> OF_OTHER_TOOLS = Map.ofEntries(
            Map.entry("migrate", "up"),
            Map.entry("update", "up"),
            Map.entry("apply", "up"),
            Map.entry("upgrade", "up"),
            Map.entry("deploy", "up"),
            Map.entry("rollback", "down"),
            Map.entry("undo", "down"),
            Map.entry("revert", "down"),
            Map.entry("downgrade", "down"),
            Map.entry("info", "status"),
            Map.entry("history", "status"),
            Map.entry("list", "status"),
            Map.entry("version", "current"),
            Map.entry("add", "new"),
            Map.entry("generate", "new"),
            Map.entry("check", "validate"),
            Map.entry("verify", "validate"),
            Map.entry("diff", "drift"),
            Map.entry("clean", "help fresh"),
            Map.entry("force", "help repair"));
    private static final Map<String, String> FLAGS_OF_OTHER_TOOLS = Map.of(
            "user",
            "--username",
            "locations",
            "--dir",
            "path",
            "--dir",
            "migrationsdir",
            "--dir",
            "database",
            "--url",
            "target",
            "--script");

    private NameSuggester() {}

    static @Nullable String forCommand(String word) {
        Map<String, String> known = new TreeMap<>(OF_OTHER_TOOLS);
        for (Command command : Command.values()) {
            // For a command that destroys data, suggests its help and not the command itself.
            known.put(command.spelling(), (command.asks() ? "help " : "") + command.spelling());
        }
        return nearest(word, known);
    }

    static @Nullable String forFlag(String flag) {
        Map<String, String> known = new TreeMap<>(FLAGS_OF_OTHER_TOOLS);
        for (Flag each : Flag.values()) {
            known.put(letters(each.spelling()), each.spelling());
        }
        return nearest(flag, known);
    }

    private static @Nullable String nearest(String typed, Map<String, String> known) {
        String word = letters(typed);
        int least = word.length() < 3 ? 1 : word.length() < 7 ? 2 : 3;
        String nearest = null;
        for (Map.Entry<String, String> candidate : known.entrySet()) {
            int slips = slips(word, candidate.getKey());
            if (slips < least) {
                least = slips;
                nearest = candidate.getValue();
            }
        }
        return nearest != null || word.length() < 3
                ? nearest
                : known.entrySet().stream()
                        .filter(candidate -> candidate.getKey().startsWith(word))
                        .map(Map.Entry::getValue)
                        .findFirst()
                        .orElse(null);
    }

    private static String letters(String word) {
        return word.toLowerCase(Locale.ROOT).replaceAll("[-_]", "");
    }

    /** Returns the edit distance between two words. Two swapped neighbouring letters count as one edit. */
    static int slips(String typed, String wanted) {
        int[][] distance = new int[typed.length() + 1][wanted.length() + 1];
        for (int i = 0; i <= typed.length(); i++) {
            for (int j = 0; j <= wanted.length(); j++) {
                distance[i][j] = i == 0 || j == 0
                        ? i + j
                        : Math.min(
                                Math.min(distance[i - 1][j], distance[i][j - 1]) + 1,
                                distance[i - 1][j - 1] + (typed.charAt(i - 1) == wanted.charAt(j - 1) ? 0 : 1));
                if (i > 1
                        && j > 1
                        && typed.charAt(i - 1) == wanted.charAt(j - 2)
                        && typed.charAt(i - 2) == wanted.charAt(j - 1)) {
                    distance[i][j] = Math.min(distance[i][j], distance[i - 2][j - 2] + 1);
                }
            }
        }
        return distance[typed.length()][wanted.length()];
    }
}
