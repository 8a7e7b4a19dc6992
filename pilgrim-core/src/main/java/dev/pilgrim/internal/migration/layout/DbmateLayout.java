package dev.pilgrim.internal.migration.layout;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;

import dev.pilgrim.internal.migration.files.FoundFile;
import dev.pilgrim.internal.migration.files.MemoryResource;
import dev.pilgrim.internal.migration.source.ExternalEntry;
import dev.pilgrim.internal.migration.source.Layout;
import dev.pilgrim.internal.migration.source.LayoutText;
import dev.pilgrim.internal.migration.source.ScriptOrigin;
import dev.pilgrim.internal.migration.source.ScriptRole;
import dev.pilgrim.internal.migration.source.TranslatedScript;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * The layout of dbmate. A file's version is its leading digits, compared as text. Each pair of up and down sections in
 * a file becomes a separate script.
 */
final class DbmateLayout implements Layout {
    private static final Pattern MARKER = Pattern.compile("--\\s*migrate:(up|down)(\\s.*)?");

    @Override
    public String signature() {
        return "(?i)--\\s*migrate:up\\s";
    }

    @Override
    public String defaultFolder() {
        return "db/migrations";
    }

    @Override
    public String historyTable() {
        return "schema_migrations";
    }

    @Override
    public List<String> columns() {
        return List.of("version");
    }

    @Override
    public List<TranslatedScript> read(List<FoundFile> files, Charset encoding, List<String> problems) {
        List<TranslatedScript> drafts = new ArrayList<>();
        Map<String, String> versions = new HashMap<>();
        for (FoundFile file : files.stream()
                .filter(FoundFile::isSql)
                .sorted(Comparator.comparing(FoundFile::name))
                .toList()) {
            String twin = versions.put(LayoutText.digits(file.name()), file.name());
            if (LayoutText.digits(file.name()).isEmpty()) {
                problems.add(file.resource().origin() + " does not start with a version");
            } else if (twin != null) {
                problems.add(twin + " and " + file.name() + " have the same version");
            } else {
                read(file, LayoutText.lines(file, encoding), drafts, problems);
            }
        }
        return drafts;
    }

    private static void read(FoundFile file, List<String> lines, List<TranslatedScript> drafts, List<String> problems) {
        List<Integer> markers = new ArrayList<>();
        boolean alternates = true;
        for (int i = 0; i < lines.size(); i++) {
            Matcher marker = MARKER.matcher(lines.get(i));
            if (marker.matches()) {
                boolean up = marker.group(1).equals("up");
                alternates &= up == (markers.size() % 2 == 0);
                markers.add(i);
                lines.set(
                        i,
                        (up ? LayoutText.UP : LayoutText.DOWN)
                                + (lines.get(i).contains("transaction:false") ? LayoutText.NO_TRANSACTION : ""));
            }
        }
        if (markers.isEmpty() || markers.size() % 2 != 0 || !alternates) {
            problems.add(file.resource().origin() + " needs -- migrate:up, and then -- migrate:down");
            return;
        }
        for (int pair = 0; pair < markers.size(); pair += 2) {
            List<String> text = lines.subList(
                    pair == 0 ? 0 : markers.get(pair),
                    pair + 2 < markers.size() ? markers.get(pair + 2) : lines.size());
            drafts.add(new TranslatedScript(
                    ScriptOrigin.of(
                            "dbmate", FoundFile.normalized(file.name()) + (pair == 0 ? "" : "#" + (pair / 2 + 1))),
                    ScriptRole.VERSIONED,
                    new MemoryResource(String.join("\n", text), file.resource().origin()),
                    markers.get(pair) + 1,
                    markers.get(pair + 1) + 1,
                    null,
                    Map.of()));
        }
    }

    @Override
    public List<ExternalEntry> entries(List<Map<String, String>> rows, List<ScriptOrigin> scripts) {
        if (rows.stream().anyMatch(row -> row.containsKey("dirty"))) {
            throw NOTHING_CHANGED.failure(
                    "The old history is golang-migrate's, not dbmate's.", "Set `layout` to golang-migrate.");
        }
        Map<String, List<String>> ids =
                scripts.stream().map(ScriptOrigin::id).collect(Collectors.groupingBy(LayoutText::digits));
        return rows.stream()
                .map(row -> row.getOrDefault("version", ""))
                .sorted()
                .flatMap(version -> ids.getOrDefault(version, List.of(version)).stream())
                .map(ExternalEntry::applied)
                .toList();
    }
}
