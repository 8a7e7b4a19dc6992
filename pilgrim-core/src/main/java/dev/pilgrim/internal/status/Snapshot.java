package dev.pilgrim.internal.status;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.ScriptState;
import dev.pilgrim.api.ScriptStatus;
import dev.pilgrim.api.Status;
import dev.pilgrim.api.Verdict;
import dev.pilgrim.internal.files.FoundFile;
import dev.pilgrim.internal.history.Row;
import dev.pilgrim.internal.history.RowKind;
import dev.pilgrim.internal.history.RowState;
import dev.pilgrim.internal.sql.Secrets;
import dev.pilgrim.internal.text.Excerpt;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The status: files held against rows. Every report and every plan is made from this. */
public final class Snapshot implements Status {
    private final List<Entry> entries = new ArrayList<>();
    private final List<FileFacts> files = new ArrayList<>();
    private final Map<String, String> leftOut = new HashMap<>();

    /**
     * @param found the files in their order
     * @param rows in their order of application; a running one must have a live process
     * @param needNoFile the rows that are in order without one: a squash stands for them, or no Java class was given
     */
    public Snapshot(List<FileFacts> found, List<Row> rows, Set<String> needNoFile) {
        Map<String, FileFacts> unapplied = new LinkedHashMap<>(2 * found.size());
        for (FileFacts file : found) {
            if (file.standing() == FileFacts.Standing.LEFT_OUT) {
                leftOut.put(file.script(), String.valueOf(file.problem()));
            } else {
                files.add(file);
                unapplied.put(file.formerId() != null ? file.formerId() : file.script(), file);
            }
        }
        int lastWithFile = -1;
        for (Row row : rows) {
            FileFacts file = unapplied.remove(row.script());
            boolean excused = file == null && needNoFile.contains(row.script());
            boolean isHere = file != null
                    ? !file.repeatable()
                    : excused && (row.kind() == RowKind.SQL || row.kind() == RowKind.SQUASH);
            lastWithFile = isHere ? entries.size() : lastWithFile;
            entries.add(new Entry(file == null ? row.script() : file.script(), stateOf(row, file, excused), file, row));
        }
        boolean allHereApplied = lastWithFile >= 0;
        for (FileFacts file : unapplied.values()) {
            ScriptState state = file.standing() == FileFacts.Standing.IGNORED
                    ? ScriptState.IGNORED
                    : file.standing() == FileFacts.Standing.SATISFIED ? ScriptState.APPLIED : ScriptState.PENDING;
            allHereApplied &= state != ScriptState.PENDING || file.repeatable();
            entries.add(new Entry(file.script(), state, file, null));
        }
        if (allHereApplied) {
            markAhead(lastWithFile + 1, rows.size());
        }
    }

    /** What a newer release has applied, its versions of the repeatable scripts included. */
    private void markAhead(int from, int to) {
        boolean newerRelease = false;
        for (int i = from; i < to; i++) {
            Entry entry = entries.get(i);
            newerRelease |= entry.state() == ScriptState.MISSING;
            if (entry.state() == ScriptState.MISSING || (newerRelease && entry.state() == ScriptState.PENDING)) {
                entries.set(i, new Entry(entry.script(), ScriptState.AHEAD, entry.file(), entry.row()));
            }
        }
    }

    private static ScriptState stateOf(Row row, @Nullable FileFacts file, boolean excused) {
        if (row.state() != RowState.APPLIED) {
            return row.state().isRunning() ? ScriptState.RUNNING : ScriptState.FAILED;
        }
        if (excused || row.kind() == RowKind.EXTERNAL || (file != null && file.matches(row.checksum()))) {
            return ScriptState.APPLIED;
        }
        if (row.kind() == RowKind.REPEATABLE) {
            return file == null ? ScriptState.AHEAD : ScriptState.PENDING;
        }
        return file == null ? ScriptState.MISSING : ScriptState.DRIFTED;
    }

    /** The highest place in the order of application. */
    public long lastOrder() {
        long order = 0;
        for (Entry entry : entries) {
            Row row = entry.row();
            order = row == null ? order : row.order();
        }
        return order;
    }

    @Override
    public @Nullable String current() {
        String current = null;
        for (Entry entry : entries) {
            Row row = entry.row();
            current =
                    row != null && row.state() == RowState.APPLIED && !entry.isRepeatable() ? entry.script() : current;
        }
        return current;
    }

    public List<Entry> entries() {
        return entries;
    }

    public List<Entry> entries(ScriptState state) {
        List<Entry> found = new ArrayList<>();
        for (Entry entry : entries) {
            if (entry.state() == state) {
                found.add(entry);
            }
        }
        return found;
    }

    public List<FileFacts> files() {
        return files;
    }

    /** Why a script that has a file is no part of this status, or null. */
    public @Nullable String leftOutBecause(String id) {
        return leftOut.get(id);
    }

    /** The entry that a user means by an id, or an error that suggests the nearest one. */
    public Entry named(String id) {
        String wanted = FoundFile.normalized(id.replace('\\', '/'));
        String nearest = null;
        int least = Integer.MAX_VALUE;
        for (Entry entry : entries) {
            if (entry.script().equals(wanted)) {
                return entry;
            }
        }
        if (leftOut.containsKey(wanted)) {
            throw new PilgrimException(
                    wanted + " does not count for this database: " + leftOut.get(wanted) + ". Nothing was changed.",
                    "Name a script that `pilgrim status` lists, or check the `env` setting.");
        }
        for (Entry entry : entries) {
            int distance =
                    entry.script().contains(wanted) ? 0 : Excerpt.distance(Excerpt.line(wanted, 600), entry.script());
            nearest = distance < least ? entry.script() : nearest;
            least = Math.min(least, distance);
        }
        throw new PilgrimException(
                "There is no script " + Excerpt.line(new Secrets(List.of(), Map.of()).mask(id), 600)
                        + ". Nothing was changed.",
                nearest == null
                        ? "Check the `directory` setting: no script was found."
                        : "Did you mean " + nearest + "?");
    }

    @Override
    public Verdict verdict() {
        Verdict verdict = Verdict.UP_TO_DATE;
        for (Entry entry : entries) {
            if (entry.state() == ScriptState.FAILED) {
                return Verdict.FAILED;
            } else if (entry.state() == ScriptState.DRIFTED || entry.state() == ScriptState.MISSING) {
                verdict = Verdict.DRIFTED;
            } else if (entry.isDue() && verdict == Verdict.UP_TO_DATE) {
                verdict = Verdict.PENDING;
            }
        }
        return verdict;
    }

    @Override
    public String nextStep() {
        return Problems.nextStep(this);
    }

    @Override
    public List<ScriptStatus> scripts() {
        return List.copyOf(entries);
    }

    @Override
    public List<ScriptStatus> scripts(ScriptState state) {
        return List.copyOf(entries(state));
    }

    @Override
    public Map<String, Object> toMap() {
        return StatusDocument.of(this);
    }

    @Override
    public String toJson() {
        return Json.write(toMap());
    }

    @Override
    public String toString() {
        return verdict() + " (" + Wording.count(entries.size(), "script") + ")";
    }
}
