package dev.pilgrim.internal.migration.layout;

import dev.pilgrim.internal.migration.files.FoundFile;
import dev.pilgrim.internal.migration.files.Resource;
import dev.pilgrim.internal.migration.source.ExternalEntry;
import dev.pilgrim.internal.migration.source.Layout;
import dev.pilgrim.internal.migration.source.LayoutText;
import dev.pilgrim.internal.migration.source.ScriptOrigin;
import dev.pilgrim.internal.migration.source.ScriptRole;
import dev.pilgrim.internal.migration.source.TranslatedScript;
import java.math.BigInteger;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The layout of golang-migrate: one file for each direction, and a history table with a single row. */
final class GolangMigrateLayout implements Layout {
    @Override
    public String signature() {
        return "^\\d+_.*\\.(up|down)\\.sql\n";
    }

    @Override
    public String historyTable() {
        return "schema_migrations";
    }

    @Override
    public boolean listsEachScript() {
        return false;
    }

    @Override
    public String emptyTable() {
        return "CREATE TABLE schema_migrations (version bigint NOT NULL PRIMARY KEY, dirty boolean NOT NULL)";
    }

    @Override
    public List<String> columns() {
        return List.of("version", "dirty");
    }

    @Override
    public List<TranslatedScript> read(List<FoundFile> files, Charset encoding, List<String> problems) {
        Map<BigInteger, FoundFile> downs = new HashMap<>();
        List<FoundFile> ups = new ArrayList<>();
        for (FoundFile file : files) {
            if (file.name().matches("\\d+_.*\\.up\\.[^.]+")) {
                ups.add(file);
            } else if (!file.name().matches("\\d+_.*\\.down\\.[^.]+")) {
                if (file.isSql()) {
                    problems.add(file.resource().origin() + " is not named <number>_<title>.up.sql or .down.sql");
                }
            } else if (downs.put(LayoutText.number(file.name()), file) != null) {
                problems.add("two down files have the version of " + file.name());
            }
        }
        List<TranslatedScript> drafts = new ArrayList<>();
        for (FoundFile up : ups) {
            // As in golang-migrate, a version without a down file has nothing to undo.
            Resource text = LayoutText.framed(
                    LayoutText.UP, up, LayoutText.DOWN, downs.get(LayoutText.number(up.name())), encoding);
            drafts.add(new TranslatedScript(
                    ScriptOrigin.of("golang-migrate", FoundFile.normalized(up.name())),
                    ScriptRole.VERSIONED,
                    text,
                    0,
                    0,
                    null,
                    Map.of()));
        }
        return LayoutText.byNumber(drafts, problems);
    }

    @Override
    public List<ExternalEntry> entries(List<Map<String, String>> rows, List<ScriptOrigin> scripts) {
        List<ExternalEntry> entries = new ArrayList<>();
        if (rows.isEmpty()) {
            return entries;
        }
        Map<String, String> row = LayoutText.sorted(rows, "version").get(rows.size() - 1);
        BigInteger version = new BigInteger(row.getOrDefault("version", "0"));
        String last = version.toString();
        for (ScriptOrigin script : scripts) {
            int order = LayoutText.number(script.id()).compareTo(version);
            if (order < 0) {
                entries.add(ExternalEntry.applied(script.id()));
            }
            last = order == 0 ? script.id() : last;
        }
        entries.add(new ExternalEntry(
                last,
                LayoutText.isTrue(row.get("dirty")) ? ExternalEntry.Outcome.FAILED : ExternalEntry.Outcome.APPLIED));
        return entries;
    }
}
