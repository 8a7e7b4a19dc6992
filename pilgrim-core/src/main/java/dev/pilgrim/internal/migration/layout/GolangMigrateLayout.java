package dev.pilgrim.internal.migration.layout;

import dev.pilgrim.internal.migration.files.FoundFile;
import dev.pilgrim.internal.migration.files.Resource;
import java.math.BigInteger;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** golang-migrate: a file for each direction, and a history of one row. */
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
    public List<Draft> read(List<FoundFile> files, Charset encoding, List<String> problems) {
        Map<BigInteger, FoundFile> downs = new HashMap<>();
        List<FoundFile> ups = new ArrayList<>();
        for (FoundFile file : files) {
            if (file.name().matches("\\d+_.*\\.up\\.[^.]+")) {
                ups.add(file);
            } else if (!file.name().matches("\\d+_.*\\.down\\.[^.]+")) {
                if (file.isSql()) {
                    problems.add(file.resource().origin() + " is not named <number>_<title>.up.sql or .down.sql");
                }
            } else if (downs.put(Texts.number(file.name()), file) != null) {
                problems.add("two down files have the version of " + file.name());
            }
        }
        List<Draft> drafts = new ArrayList<>();
        for (FoundFile up : ups) {
            // As in golang-migrate, a version without a down file has nothing to undo.
            Resource text = Texts.framed(Texts.UP, up, Texts.DOWN, downs.get(Texts.number(up.name())), encoding);
            drafts.add(new Draft(
                    Origin.of("golang-migrate", FoundFile.normalized(up.name())),
                    Role.VERSIONED,
                    text,
                    0,
                    0,
                    null,
                    Map.of()));
        }
        return Texts.byNumber(drafts, problems);
    }

    @Override
    public List<OldEntry> entries(List<Map<String, String>> rows, List<Origin> scripts) {
        List<OldEntry> entries = new ArrayList<>();
        if (rows.isEmpty()) {
            return entries;
        }
        Map<String, String> row = Texts.sorted(rows, "version").get(rows.size() - 1);
        BigInteger version = new BigInteger(row.getOrDefault("version", "0"));
        String last = version.toString();
        for (Origin script : scripts) {
            int order = Texts.number(script.id()).compareTo(version);
            if (order < 0) {
                entries.add(OldEntry.applied(script.id()));
            }
            last = order == 0 ? script.id() : last;
        }
        entries.add(new OldEntry(
                last, Texts.isTrue(row.get("dirty")) ? OldEntry.Outcome.FAILED : OldEntry.Outcome.APPLIED));
        return entries;
    }
}
