package dev.pilgrim.internal.layout;

import static java.util.Objects.requireNonNull;

import java.math.BigInteger;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Replays the rows of Flyway's table, in which a later row can cancel an earlier one. */
final class FlywayHistory {
    private final Map<String, Origin> scripts = new LinkedHashMap<>();
    private final Map<String, OldEntry> entries = new LinkedHashMap<>();

    FlywayHistory(List<Origin> origins) {
        for (Origin origin : origins) {
            FlywayName name = FlywayName.of(origin.id());
            if (name != null) {
                scripts.put(
                        name.prefix() == 'R'
                                ? "R" + name.description()
                                : name.prefix() + name.version().toString(),
                        origin);
            }
        }
    }

    List<OldEntry> replay(List<Map<String, String>> rows) {
        for (Map<String, String> row : Texts.sorted(rows, "installed_rank")) {
            String type = row.getOrDefault("type", "");
            String version = row.getOrDefault("version", "");
            String description = row.getOrDefault("description", "");
            if (type.equals("SCHEMA") || type.equals("TABLE") || description.equals("flyway-lock")) {
                continue;
            }
            String key = version.isEmpty()
                    ? "R" + description
                    : (type.endsWith("_BASELINE") ? "B" : "V") + FlywayName.version(version);
            boolean succeeded = Texts.isTrue(row.get("success"));
            if (succeeded && type.startsWith("UNDO_")) {
                entries.remove(key);
            } else if (type.equals("DELETE")) {
                // Flyway's repair forgot a missing file. Its SQL stays in effect, so a file that is back must not run.
                entries.computeIfPresent(key, (same, entry) -> scripts.containsKey(key) ? entry : null);
            } else if (succeeded && type.endsWith("BASELINE") && !(key.startsWith("B") && scripts.containsKey(key))) {
                baseline(FlywayName.version(version), row);
            } else {
                record(key, row, succeeded);
            }
        }
        return List.copyOf(entries.values());
    }

    private void baseline(List<BigInteger> version, Map<String, String> row) {
        int before = entries.size();
        scripts.forEach((key, origin) -> {
            if (key.startsWith("V")
                    && FlywayName.VERSIONS.compare(
                                    requireNonNull(FlywayName.of(origin.id())).version(), version)
                            <= 0) {
                entries.putIfAbsent(key, OldEntry.applied(origin.id()));
            }
        });
        if (entries.size() == before) {
            // The database is not empty, even if no file lies below the baseline.
            entries.put("baseline", new OldEntry("Flyway baseline " + row.get("version"), OldEntry.Outcome.CODE));
        }
    }

    private void record(String key, Map<String, String> row, boolean succeeded) {
        Origin origin = scripts.get(key);
        boolean javaMigration = !row.getOrDefault("type", "").contains("SQL");
        String script = row.getOrDefault("script", "");
        String id = origin != null ? origin.id() : script.substring(script.lastIndexOf(javaMigration ? '.' : '/') + 1);
        boolean changed =
                origin != null && !javaMigration && !origin.mark().get().equals(row.get("checksum"));
        entries.remove(key);
        if (!succeeded) {
            entries.put(key, new OldEntry(id, OldEntry.Outcome.FAILED));
        } else if (javaMigration) {
            entries.put(key, new OldEntry(id, OldEntry.Outcome.CODE));
        } else if (!key.startsWith("R") || (origin != null && !changed)) {
            // A repeatable script that has changed is simply due again.
            entries.put(key, new OldEntry(id, changed ? OldEntry.Outcome.CHANGED : OldEntry.Outcome.APPLIED));
        }
    }
}
