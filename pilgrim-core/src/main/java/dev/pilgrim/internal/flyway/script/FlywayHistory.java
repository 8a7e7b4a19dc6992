package dev.pilgrim.internal.flyway.script;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.internal.migration.files.FoundFile;
import dev.pilgrim.internal.migration.source.ExternalEntry;
import dev.pilgrim.internal.migration.source.LayoutText;
import dev.pilgrim.internal.migration.source.ScriptOrigin;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/** Replays the rows of Flyway's history table in order, since a later row can cancel an earlier row. */
public final class FlywayHistory {
    /** The text that Flyway stores for an empty description on Oracle. */
    public static final String NO_DESCRIPTION = "<< no description >>";

    private final Map<String, ScriptOrigin> scripts = new LinkedHashMap<>();
    private final Map<String, Listing> listings = new LinkedHashMap<>();
    private final Set<String> undone = new HashSet<>();
    private final Set<String> forgotten = new LinkedHashSet<>();
    private @Nullable String bareBaseline;

    /**
     * A script that Flyway's table lists.
     *
     * @param script the origin of the matching file or class, or null if there is none
     * @param rows the script's rows, oldest first; empty if a baseline covers the script
     */
    public record Listing(FlywayName name, @Nullable ScriptOrigin script, List<Map<String, String>> rows) {
        public String column(String column) {
            return rows.isEmpty() ? "" : rows.get(rows.size() - 1).getOrDefault(column, "");
        }

        public boolean isBelowBaseline() {
            return rows.isEmpty();
        }

        public boolean hasFailed() {
            return !rows.isEmpty() && !LayoutText.isTrue(column("success"));
        }

        public boolean isCode() {
            return !rows.isEmpty() && !column("type").contains("SQL");
        }

        public String id() {
            return script != null ? script.id() : fileId();
        }

        /** Returns the id of the file or class that the row names. A file with the same version may have another name. */
        public String fileId() {
            String path = FoundFile.normalized(column("script"));
            return path.substring(path.lastIndexOf(isCode() && !column("type").equals("SCRIPT") ? '.' : '/') + 1);
        }

        /** Converts this listing to an entry. Returns null for a repeatable script that is due again or has no file. */
        public @Nullable ExternalEntry entry(BiPredicate<ScriptOrigin, String> hasChecksum) {
            if (hasFailed() || isBelowBaseline()) {
                return new ExternalEntry(
                        id(), hasFailed() ? ExternalEntry.Outcome.FAILED : ExternalEntry.Outcome.APPLIED);
            } else if (isCode() && (script == null || !name.isRepeatable())) {
                return new ExternalEntry(id(), ExternalEntry.Outcome.CODE);
            }
            boolean changed = script != null && !hasChecksum.test(script, column("checksum"));
            return name.isRepeatable() && (script == null || changed)
                    ? null
                    : new ExternalEntry(id(), changed ? ExternalEntry.Outcome.CHANGED : ExternalEntry.Outcome.APPLIED);
        }
    }

    public FlywayHistory(List<Map<String, String>> rows, List<ScriptOrigin> origins) {
        for (ScriptOrigin origin : origins) {
            FlywayName name = FlywayScript.nameOf(origin);
            if (name != null) {
                scripts.put(name.key(), origin);
            }
        }
        LayoutText.sorted(rows, "installed_rank").forEach(this::replay);
    }

    private void replay(Map<String, String> row) {
        String type = row.getOrDefault("type", "");
        String version = row.getOrDefault("version", "");
        String description = row.getOrDefault("description", "").replace(NO_DESCRIPTION, "");
        if (type.equals("SCHEMA") || type.equals("TABLE") || description.equals("flyway-lock")) {
            return;
        }
        FlywayName name =
                new FlywayName(version.isEmpty() ? 'R' : type.endsWith("_BASELINE") ? 'B' : 'V', version, description);
        String key = name.key();
        boolean succeeded = LayoutText.isTrue(row.get("success"));
        if (succeeded && type.startsWith("UNDO_")) {
            listings.remove(key);
            undone.add(key);
        } else if (type.equals("DELETE")) {
            // Flyway's repair marked a missing file as deleted. If the file comes back, Flyway runs it again.
            listings.remove(key);
            forgotten.add(key);
        } else if (succeeded && type.endsWith("BASELINE") && !(name.prefix() == 'B' && scripts.containsKey(key))) {
            baseline(name);
        } else {
            Listing earlier = listings.remove(key);
            List<Map<String, String>> rows = new ArrayList<>(earlier == null ? List.of() : earlier.rows());
            rows.add(row);
            listings.put(key, new Listing(name, scripts.get(key), rows));
        }
    }

    private void baseline(FlywayName baseline) {
        int before = listings.size();
        scripts.forEach((key, origin) -> {
            FlywayName name = requireNonNull(FlywayScript.nameOf(origin));
            if (name.prefix() == 'V' && !name.isAfter(baseline.version())) {
                listings.putIfAbsent(key, new Listing(name, origin, List.of()));
            }
        });
        bareBaseline = listings.size() == before ? baseline.versionText() : bareBaseline;
    }

    /** Returns the listed scripts in the order of application. */
    public Collection<Listing> listings() {
        return listings.values();
    }

    public @Nullable Listing find(FlywayName name) {
        return listings.get(name.key());
    }

    /** Whether Flyway has undone the script and has not applied it since. */
    public boolean hasUndone(FlywayName name) {
        return undone.contains(name.key()) && find(name) == null;
    }

    /** Whether Flyway's repair has marked the script as deleted, and Flyway has not applied it since. */
    public boolean hasForgotten(FlywayName name) {
        return forgotten.contains(name.key()) && find(name) == null;
    }

    public boolean isEmpty() {
        return listings.isEmpty() && forgotten.isEmpty() && undone.isEmpty() && bareBaseline == null;
    }

    public List<ExternalEntry> entries(BiPredicate<ScriptOrigin, String> hasChecksum) {
        List<ExternalEntry> entries = new ArrayList<>();
        if (bareBaseline != null) {
            // Add an entry for the baseline itself: the database is not empty, even if the baseline covers no file.
            entries.add(new ExternalEntry("Flyway baseline " + bareBaseline, ExternalEntry.Outcome.CODE));
        }
        listings.values().stream()
                .map(listing -> listing.entry(hasChecksum))
                .filter(Objects::nonNull)
                .forEach(entries::add);
        for (String key : forgotten) {
            ScriptOrigin script = scripts.get(key);
            FlywayName name = script == null ? null : FlywayScript.nameOf(script);
            // Report the script as applied, since it ran once. The comparison of the two histories decides whether it
            // is still in effect.
            if (script != null && name != null && !name.isRepeatable() && hasForgotten(name)) {
                entries.add(new ExternalEntry(script.id(), ExternalEntry.Outcome.APPLIED));
            }
        }
        return entries;
    }
}
