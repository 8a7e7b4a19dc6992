package dev.pilgrim.internal.migration.layout;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.internal.migration.files.FoundFile;
import dev.pilgrim.internal.migration.files.MemoryResource;
import dev.pilgrim.internal.migration.source.ExternalEntry;
import dev.pilgrim.internal.migration.source.Layout;
import dev.pilgrim.internal.migration.source.LayoutText;
import dev.pilgrim.internal.migration.source.ScriptOrigin;
import dev.pilgrim.internal.migration.source.ScriptRole;
import dev.pilgrim.internal.migration.source.TranslatedScript;
import dev.pilgrim.internal.sql.text.Excerpt;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The layout of Liquibase's formatted SQL. Each changeset becomes a script with the id {@code path::id::author}. Files
 * are ordered by path, as with {@code includeAll}.
 */
public final class LiquibaseLayout implements Layout {
    public static final String NAME = "liquibase";

    /** The suffix of the id of a SQL file that has no Liquibase header. */
    public static final String PLAIN_FILE = "::raw::includeAll";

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
    public List<TranslatedScript> read(List<FoundFile> files, Charset encoding, List<String> problems) {
        List<TranslatedScript> drafts = new ArrayList<>();
        Map<String, String> properties = new HashMap<>();
        for (FoundFile file : files.stream()
                .sorted(Comparator.comparing(each -> each.above() + each.name()))
                .toList()) {
            if (file.name().matches("(?i).*\\.(xml|ya?ml|json)")) {
                problems.add(
                        file.resource().origin()
                                + " is a changelog that is not formatted SQL. Convert it with `pilgrim convert DIR --changelog FILE`."
                                + " If it only includes SQL files in the order of their names, you can also name just their folder");
            } else if (file.isSql()) {
                read(file, LayoutText.lines(file, encoding), properties, drafts, problems);
            }
        }
        return drafts;
    }

    private static void read(
            FoundFile file,
            List<String> lines,
            Map<String, String> properties,
            List<TranslatedScript> drafts,
            List<String> problems) {
        String header =
                lines.stream().filter(line -> !line.isBlank()).findFirst().orElse("");
        if (!header.matches("(?i)\\s*--\\s*liquibase\\s+formatted.*")) {
            String other = Layouts.guess(file);
            if ((other != null && !Layouts.named(other).hasPlainFiles())
                    || lines.stream()
                            .anyMatch(line -> line.toUpperCase(Locale.ROOT).contains("PILGRIM::"))) {
                // Refuse the file: run as plain SQL, it would also run its DOWN section or its applied changesets.
                problems.add(
                        file.resource().origin() + " has markers, and does not start with --liquibase formatted sql");
            } else {
                drafts.add(plain(file, lines));
            }
            return;
        }
        List<FormattedChangeset> changesets = new ArrayList<>();
        for (int i = 0; i < lines.size(); i++) {
            String line = lines.get(i);
            Matcher start = CHANGESET.matcher(line);
            Matcher property = PROPERTY.matcher(line);
            if (start.matches()) {
                String id = file.above() + file.name() + "::" + start.group(2).replace("\"", "") + "::"
                        + start.group(1).replace("\"", "").strip();
                changesets.add(new FormattedChangeset(FoundFile.normalized(id), i + 1, start.group(3)));
            } else if (property.matches()
                    && FormattedChangeset.attributes(property.group(1)).containsKey("name")) {
                Map<String, String> given = FormattedChangeset.attributes(property.group(1));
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
                        file, FormattedChangeset.attributes(header).getOrDefault("logicalfilepath", ""), properties)));
    }

    /** Translates a file without a header into a single changeset, as {@code includeAll} does. */
    private static TranslatedScript plain(FoundFile file, List<String> lines) {
        String text = LayoutText.UP + "\n" + String.join("\n", lines).stripTrailing() + "\n" + LayoutText.DOWN
                + " irreversible\n";
        return new TranslatedScript(
                ScriptOrigin.of(NAME, FoundFile.normalized(file.above() + file.name()) + PLAIN_FILE),
                ScriptRole.VERSIONED,
                new MemoryResource(text, file.resource().origin()),
                0,
                0,
                null,
                Map.of());
    }

    @Override
    public List<ExternalEntry> entries(List<Map<String, String>> rows, List<ScriptOrigin> scripts) {
        return new LiquibaseHistory(scripts).entries(rows);
    }

    @Override
    public boolean readsSubfolders() {
        return true;
    }

    @Override
    public boolean usesJdbc() {
        return true;
    }
}
