package dev.pilgrim.internal.layout;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.internal.files.FoundFile;
import dev.pilgrim.internal.text.Excerpt;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Liquibase's formatted SQL. Each changeset is a script, {@code path::id::author}; files go by path, as includeAll takes them. */
final class LiquibaseLayout implements Layout {
    private static final Pattern CHANGESET =
            Pattern.compile("(?i)\\s*--\\s*changeset\\s+(\"[^\"]+\"|[^:]+):\\s*(\"[^\"]+\"|\\S+)(.*)");
    private static final Pattern PROPERTY = Pattern.compile("(?i)\\s*--\\s*property\\s+(.*)");

    @Override
    public List<String> tables() {
        return List.of(historyTable(), historyTable() + "lock");
    }

    @Override
    public String signature() {
        return "(?i)--\\s*liquibase\\s";
    }

    @Override
    public String defaultFolder() {
        return "db/changelog";
    }

    @Override
    public String historyTable() {
        return "DATABASECHANGELOG";
    }

    @Override
    public List<String> columns() {
        return List.of("id", "author", "filename", "orderexecuted", "exectype");
    }

    @Override
    public List<Draft> read(List<FoundFile> files, Charset encoding, List<String> problems) {
        List<Draft> drafts = new ArrayList<>();
        Map<String, String> properties = new HashMap<>();
        for (FoundFile file : files.stream()
                .sorted(Comparator.comparing(each -> each.above() + each.name()))
                .toList()) {
            if (file.name().matches("(?i).*\\.(xml|ya?ml|json)")) {
                problems.add(
                        file.resource().origin() + " is a changelog that is not formatted SQL. If it only includes SQL"
                                + " files in the order of their names, remove it or name just their folder");
            } else if (file.isSql()) {
                read(file, Texts.lines(file, encoding), properties, drafts, problems);
            }
        }
        return drafts;
    }

    private static void read(
            FoundFile file,
            List<String> lines,
            Map<String, String> properties,
            List<Draft> drafts,
            List<String> problems) {
        String header =
                lines.stream().filter(line -> !line.isBlank()).findFirst().orElse("");
        if (!header.matches("(?i)\\s*--\\s*liquibase\\s+formatted.*")) {
            problems.add(file.resource().origin() + " does not start with --liquibase formatted sql");
            return;
        }
        List<Changeset> changesets = new ArrayList<>();
        for (int i = 0; i < lines.size(); i++) {
            String line = lines.get(i);
            Matcher start = CHANGESET.matcher(line);
            Matcher property = PROPERTY.matcher(line);
            if (start.matches()) {
                String id = file.above() + file.name() + "::" + start.group(2).replace("\"", "") + "::"
                        + start.group(1).replace("\"", "").strip();
                changesets.add(new Changeset(FoundFile.normalized(id), i + 1, start.group(3)));
            } else if (property.matches()
                    && Changeset.attributes(property.group(1)).containsKey("name")) {
                Map<String, String> given = Changeset.attributes(property.group(1));
                properties.putIfAbsent(
                        requireNonNull(given.remove("name")), Objects.requireNonNullElse(given.remove("value"), ""));
                if (!given.isEmpty()) {
                    problems.add(file.name() + ", line " + (i + 1) + ": a property depends on " + given.keySet());
                }
            } else if (line.matches(
                    "(?i)\\s*--\\s*(changeset\\s+\\S+\\s*$|ignoreLines|include(All)?\\s+(file|path):).*")) {
                problems.add(file.name() + ", line " + (i + 1) + ": Pilgrim cannot honour " + Excerpt.line(line, 60));
            } else if (!changesets.isEmpty()) {
                changesets.get(changesets.size() - 1).add(line);
            }
        }
        changesets.stream()
                .filter(changeset -> !changeset.isIgnored())
                .forEach(changeset -> drafts.add(changeset.draft(
                        file, Changeset.attributes(header).getOrDefault("logicalfilepath", ""), properties)));
    }

    /** The table's paths depend on how Liquibase was called, so one path only has to end in the other. */
    @Override
    public List<OldEntry> entries(List<Map<String, String>> rows, List<Origin> scripts) {
        Map<String, List<Origin>> byKey = scripts.stream()
                .collect(Collectors.groupingBy(
                        script -> script.id().substring(script.id().indexOf("::"))));
        List<OldEntry> entries = new ArrayList<>();
        for (Map<String, String> row : Texts.sorted(rows, "orderexecuted")) {
            String key = "::" + row.get("id") + "::" + row.get("author");
            String path = row.getOrDefault("filename", "").replace('\\', '/').replace("classpath:", "");
            String full = path + key;
            String id = byKey.getOrDefault(key, List.of()).stream()
                    .filter(script -> ("/" + full).endsWith("/" + script.id())
                            || script.id().endsWith("/" + full)
                            || path.equals(script.mark().get()))
                    .map(Origin::id)
                    .max(Comparator.comparingInt(String::length))
                    .orElse(full);
            if (List.of("EXECUTED", "RERAN", "MARK_RAN").contains(row.getOrDefault("exectype", ""))
                    && !path.equals("liquibase-internal")) {
                entries.add(OldEntry.applied(id));
            }
        }
        return entries;
    }

    @Override
    public boolean readsSubfolders() {
        return true;
    }
}
