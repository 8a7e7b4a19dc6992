package dev.pilgrim.internal.migration.layout;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** Finds the scripts that the rows of DATABASECHANGELOG stand for. As in Liquibase, letter case does not count. */
final class LiquibaseHistory {
    private final Map<String, List<ScriptOrigin>> byName = new HashMap<>();
    private final boolean isRendered;
    private final boolean hasWholeChangelog;

    /** A changeset's place in its file, {@code ::id::author}, and that file. */
    private record Key(String path, String name) {
        static Key of(String id) {
            String plain = ChangesetMark.oneLine(id).toLowerCase(Locale.ROOT);
            int end = Math.max(0, plain.indexOf("::"));
            String name = plain.substring(end);
            // Some versions have put the path into that id too.
            return new Key(
                    normal(plain.substring(0, end)),
                    name.matches("::raw_.*::includeall") ? LiquibaseLayout.PLAIN_FILE.toLowerCase(Locale.ROOT) : name);
        }

        static Key of(ScriptOrigin script) {
            return of(ChangesetMark.changesetOf(script));
        }
    }

    LiquibaseHistory(List<ScriptOrigin> scripts) {
        scripts.forEach(script -> byName.computeIfAbsent(Key.of(script).name(), name -> new ArrayList<>())
                .add(script));
        ChangesetMark mark = scripts.isEmpty() ? null : ChangesetMark.of(scripts.get(0));
        isRendered = mark != null;
        hasWholeChangelog = mark != null && mark.scripts() == scripts.size();
    }

    private static String normal(String path) {
        Deque<String> parts = new ArrayDeque<>();
        for (String part :
                path.toLowerCase(Locale.ROOT).replace("classpath:", "").split("[/\\\\]", -1)) {
            if (part.equals("..") && !parts.isEmpty()) {
                parts.removeLast();
            } else if (!part.isEmpty() && !part.equals(".")) {
                parts.add(part);
            }
        }
        return String.join("/", parts);
    }

    List<ExternalEntry> entries(List<Map<String, String>> all) {
        List<Map<String, String>> rows = LayoutText.sorted(all, "orderexecuted").stream()
                .filter(row -> List.of("EXECUTED", "RERAN", "MARK_RAN").contains(row.getOrDefault("exectype", ""))
                        && !"liquibase-internal".equals(row.get("filename")))
                .toList();
        // Where the paths are known to agree, one that only ends alike is another file.
        boolean pathsAgree = isRendered
                && rows.stream().anyMatch(row -> !exactly(Key.of(idOf(row))).isEmpty());
        Map<String, ExternalEntry> entries = new LinkedHashMap<>();
        Set<String> listed = new HashSet<>();
        List<String> unknown = new ArrayList<>();
        for (Map<String, String> row : rows) {
            String id = idOf(row);
            List<ScriptOrigin> exact = exactly(Key.of(id));
            List<ScriptOrigin> scripts = !exact.isEmpty() || pathsAgree ? exact : endingAlike(Key.of(id));
            if (scripts.isEmpty()) {
                unknown.add(id);
                entries.put(id, ExternalEntry.applied(id));
            }
            for (ScriptOrigin script : scripts) {
                ChangesetMark mark = ChangesetMark.of(script);
                listed.add(script.id());
                String checksum = row.getOrDefault("md5sum", "");
                if (!(mark == null
                        ? ChangesetChecksums.differ(script.mark().get(), checksum)
                        : mark.differsFrom(checksum))) {
                    entries.put(script.id(), ExternalEntry.applied(script.id()));
                }
            }
        }
        for (String id : hasWholeChangelog && !listed.isEmpty() ? unknown : List.<String>of()) {
            // Liquibase passes over a changeset that has left the changelog. But this may be one that has moved.
            if (namesakes(Key.of(id)).allMatch(script -> listed.contains(script.id()))) {
                entries.put(id, new ExternalEntry(id, ExternalEntry.Outcome.CODE));
            }
        }
        return List.copyOf(entries.values());
    }

    private static String idOf(Map<String, String> row) {
        return row.getOrDefault("filename", "").replace('\\', '/').replace("classpath:", "") + "::" + row.get("id")
                + "::" + row.get("author");
    }

    private Stream<ScriptOrigin> namesakes(Key row) {
        return byName.getOrDefault(row.name(), List.of()).stream();
    }

    /** A script that is read in place has its logical path as its mark. */
    private List<ScriptOrigin> exactly(Key row) {
        return namesakes(row)
                .filter(script -> row.path().equals(Key.of(script).path())
                        || row.path()
                                .equals(normal(
                                        ChangesetChecksums.pathIn(script.mark().get()))))
                .toList();
    }

    /** The table's paths depend on how Liquibase was called, so one path only has to end in the other. */
    private List<ScriptOrigin> endingAlike(Key row) {
        return namesakes(row)
                .map(Key::of)
                .filter(key -> ("/" + row.path()).endsWith("/" + key.path())
                        || key.path().endsWith("/" + row.path()))
                .max(Comparator.comparingInt(key -> key.path().length()))
                .map(key -> namesakes(row)
                        .filter(script -> Key.of(script).equals(key))
                        .toList())
                .orElse(List.of());
    }
}
