package dev.pilgrim.internal.plan.status;

import dev.pilgrim.api.ScriptState;
import dev.pilgrim.internal.message.Phrase;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;

/**
 * A history row without a file, paired with a pending file that seems to be the same script under another id. Applying
 * that file would run the script twice.
 *
 * @param certain whether both have the same text, and the pairing is unambiguous
 */
public record RenamedScript(StatusEntry from, StatusEntry to, boolean certain) {

    public static List<RenamedScript> in(MigrationStatus status) {
        List<StatusEntry> orphans = new ArrayList<>();
        List<StatusEntry> pending = new ArrayList<>();
        for (StatusEntry entry : status.recorded()) {
            if (entry.file() == null && (entry.state() == ScriptState.MISSING || entry.state() == ScriptState.FAILED)) {
                orphans.add(entry);
            }
        }
        for (StatusEntry entry : orphans.isEmpty() ? List.<StatusEntry>of() : status.executionOrder()) {
            if (entry.state() == ScriptState.PENDING) {
                pending.add(entry);
            }
        }
        return orphans.isEmpty() || pending.isEmpty() ? List.of() : pair(orphans, pending);
    }

    /**
     * Pairs rows with files: first by text and name, then by text, then by name. Equal candidates are paired by
     * matching the order of application to the order of the files.
     */
    private static List<RenamedScript> pair(List<StatusEntry> orphans, List<StatusEntry> pending) {
        List<RenamedScript> renames = new ArrayList<>();
        Set<String> taken = new HashSet<>();
        List<Function<StatusEntry, String>> likenesses =
                List.of(entry -> text(entry) + name(entry), RenamedScript::text, RenamedScript::name);
        for (Function<StatusEntry, String> likeness : likenesses) {
            Map<String, List<StatusEntry>> files = group(pending, taken, likeness);
            group(orphans, taken, likeness).forEach((key, rows) -> {
                List<StatusEntry> alike = files.getOrDefault(key, List.of());
                for (int i = 0; i < Math.min(rows.size(), alike.size()); i++) {
                    StatusEntry from = rows.get(i);
                    StatusEntry to = alike.get(i);
                    renames.add(new RenamedScript(
                            from, to, rows.size() == alike.size() && text(from).equals(text(to))));
                    taken.addAll(List.of(from.script(), to.script()));
                }
            });
        }
        return renames;
    }

    private static Map<String, List<StatusEntry>> group(
            List<StatusEntry> entries, Set<String> taken, Function<StatusEntry, String> key) {
        return entries.stream()
                .filter(entry -> !taken.contains(entry.script()))
                .collect(Collectors.groupingBy(key, LinkedHashMap::new, Collectors.toList()));
    }

    private static String text(StatusEntry entry) {
        return String.valueOf(entry.row() != null ? entry.appliedChecksum() : entry.checksum());
    }

    /** Returns the script's name in lower case, without its folder and number. */
    private static String name(StatusEntry entry) {
        return fileName(entry).replaceFirst("^v?[\\d._-]+", "");
    }

    private static String fileName(StatusEntry entry) {
        return entry.script().substring(entry.script().lastIndexOf('/') + 1).toLowerCase(Locale.ROOT);
    }

    /**
     * Whether a rename is likely: both have the same text, or the same file name in different folders. The same name
     * with a different number is not enough.
     */
    public boolean isLikely() {
        return (text(from).equals(text(to)) && !from.lacksClass())
                || fileName(from).equals(fileName(to));
    }

    public String problem() {
        return text(from).equals(text(to))
                ? to.script() + " has the same text as the missing " + from.script() + ", so the file "
                        + (certain ? "was" : "may have been") + " renamed"
                : to.script() + " has the same name as the missing " + from.script()
                        + ", so the file may have been renamed and edited";
    }

    public Phrase advice() {
        return certain
                ? Phrase.of(
                        "Give the file its old name back, or record the new name with ",
                        Phrase.command("repair", "--renamed"),
                        ".")
                : Phrase.of(
                        "If " + to.script()
                                + " is that script, give it its old name back, or record the new name with ",
                        Phrase.command("repair", to.script(), "--renamed"),
                        ". If it is another one, restore the missing file.");
    }
}
