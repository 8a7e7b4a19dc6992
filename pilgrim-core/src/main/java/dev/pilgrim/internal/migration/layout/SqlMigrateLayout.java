package dev.pilgrim.internal.migration.layout;

import dev.pilgrim.internal.migration.files.FoundFile;
import dev.pilgrim.internal.migration.source.ExternalEntry;
import dev.pilgrim.internal.migration.source.Layout;
import dev.pilgrim.internal.migration.source.LayoutText;
import dev.pilgrim.internal.migration.source.ScriptOrigin;
import dev.pilgrim.internal.migration.source.TranslatedScript;
import java.nio.charset.Charset;
import java.util.Comparator;
import java.util.List;
import java.util.Map;

/** The layout of sql-migrate. Any file name is allowed, and names with a leading number sort first. */
final class SqlMigrateLayout implements Layout {
    private static final Comparator<String> ORDER = Comparator.<String, Boolean>comparing(
                    id -> LayoutText.digits(id).isEmpty())
            .thenComparing(LayoutText::number)
            .thenComparing(Comparator.naturalOrder());

    @Override
    public String signature() {
        return "(?i)--\\s*\\+migrate\\s";
    }

    @Override
    public String historyTable() {
        return "gorp_migrations";
    }

    @Override
    public List<String> columns() {
        return List.of("id", "applied_at");
    }

    @Override
    public List<TranslatedScript> read(List<FoundFile> files, Charset encoding, List<String> problems) {
        return files.stream()
                .filter(FoundFile::isSql)
                .sorted(Comparator.comparing(FoundFile::name, ORDER))
                .map(file -> AnnotatedFile.read("sql-migrate", "migrate", file, encoding))
                .toList();
    }

    @Override
    public List<ExternalEntry> entries(List<Map<String, String>> rows, List<ScriptOrigin> scripts) {
        return rows.stream()
                .map(row -> FoundFile.normalized(row.getOrDefault("id", "")))
                .sorted(ORDER)
                .map(ExternalEntry::applied)
                .toList();
    }
}
