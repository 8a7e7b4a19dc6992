package dev.pilgrim.internal.migration.layout;

import dev.pilgrim.internal.migration.files.FoundFile;
import dev.pilgrim.internal.migration.source.ExternalEntry;
import dev.pilgrim.internal.migration.source.Layout;
import dev.pilgrim.internal.migration.source.LayoutText;
import dev.pilgrim.internal.migration.source.ScriptOrigin;
import dev.pilgrim.internal.migration.source.TranslatedScript;
import java.math.BigInteger;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The layout of goose and of mig. The two differ only in the annotation keyword and the table name. */
final class GooseLayout implements Layout {
    private final String name;
    private final String table;

    GooseLayout(String name, String table) {
        this.name = name;
        this.table = table;
    }

    @Override
    public String signature() {
        return "(?i)--\\s*\\+" + name + "\\s";
    }

    @Override
    public String historyTable() {
        return table;
    }

    @Override
    public List<String> columns() {
        return List.of("id", "version_id", "is_applied");
    }

    @Override
    public List<TranslatedScript> read(List<FoundFile> files, Charset encoding, List<String> problems) {
        List<TranslatedScript> drafts = new ArrayList<>();
        for (FoundFile file : files) {
            boolean numbered = file.name().matches("\\d+_.*")
                    && LayoutText.number(file.name()).signum() > 0;
            if (numbered && file.isSql()) {
                drafts.add(AnnotatedFile.read(name, name, file, encoding));
            } else if (numbered && file.name().endsWith(".go") && !file.name().endsWith("_test.go")) {
                drafts.add(TranslatedScript.javaMigration(ScriptOrigin.of(name, file.name()), "Go"));
            } else if (file.isSql()) {
                problems.add(file.resource().origin() + " is not named <number>_<name>.sql");
            }
        }
        return LayoutText.byNumber(drafts, problems);
    }

    /** Returns the applied versions. The last row of each version decides, and version 0 is only the initial row. */
    @Override
    public List<ExternalEntry> entries(List<Map<String, String>> rows, List<ScriptOrigin> scripts) {
        Set<BigInteger> applied = new LinkedHashSet<>();
        for (Map<String, String> row : LayoutText.sorted(rows, "id")) {
            BigInteger version = LayoutText.number(row.getOrDefault("version_id", "0"));
            applied.remove(version);
            if (LayoutText.isTrue(row.get("is_applied")) && version.signum() > 0) {
                applied.add(version);
            }
        }
        Map<BigInteger, String> ids = new HashMap<>();
        scripts.forEach(script -> ids.put(LayoutText.number(script.id()), script.id()));
        return applied.stream()
                .map(version -> ExternalEntry.applied(ids.getOrDefault(version, version.toString())))
                .toList();
    }
}
