package dev.pilgrim.internal.migration.layout;

import dev.pilgrim.internal.migration.source.ExternalEntry;
import dev.pilgrim.internal.migration.source.LayoutText;
import dev.pilgrim.internal.migration.source.ScriptOrigin;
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

/** Matches the rows of DATABASECHANGELOG to scripts. As in Liquibase, matching ignores letter case. */
final class LiquibaseHistory {
    private final Map<String, List<ScriptOrigin>> byName = new HashMap<>();
    private final boolean isRendered;
    private final boolean hasWholeChangelog;

    /** Identifies a changeset by its file's path and its name in that file, {@code ::id::author}. */
    private record Key(String path, String name) {
        static Key of(String id) {
            String plain = ChangesetMark.oneLine(id).toLowerCase(Locale.ROOT);
            int end = Math.max(0, plain.indexOf("::"));
            String name = plain.substring(end);
            // Some Liquibase versions also put the path into the id of a plain SQL file, so normalise that id.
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
        // If any row matches a generated script exactly, require exact paths: a path that only has the same ending is
        // then a different file.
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
            // Like Liquibase, accept a changeset that was removed from the changelog. But if a script with the same id
            // and author has no row, the changeset may have moved instead.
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

    /**
     * Returns the scripts whose path or logical path equals the row's path. An unconverted script has its logical path
     * in its mark.
     */
    private List<ScriptOrigin> exactly(Key row) {
        return namesakes(row)
                .filter(script -> row.path().equals(Key.of(script).path())
                        || row.path()
                                .equals(normal(
                                        ChangesetChecksums.pathIn(script.mark().get()))))
                .toList();
    }

    /**
     * Returns the scripts with the longest path that ends in the row's path, or that the row's path ends in. The paths
     * in the table depend on how Liquibase was called.
     */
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
