package dev.pilgrim.internal.database;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.ValidationException;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.files.Sources;
import dev.pilgrim.internal.guard.Creations;
import dev.pilgrim.internal.history.Checkpoint;
import dev.pilgrim.internal.history.OldTable;
import dev.pilgrim.internal.history.Progress;
import dev.pilgrim.internal.history.Resume;
import dev.pilgrim.internal.history.Row;
import dev.pilgrim.internal.history.RowKind;
import dev.pilgrim.internal.history.RowState;
import dev.pilgrim.internal.history.Stop;
import dev.pilgrim.internal.jdbc.Write;
import dev.pilgrim.internal.layout.Layout;
import dev.pilgrim.internal.layout.Layouts;
import dev.pilgrim.internal.layout.OldEntry;
import dev.pilgrim.internal.layout.Origin;
import dev.pilgrim.internal.layout.Role;
import dev.pilgrim.internal.script.Script;
import dev.pilgrim.internal.status.Wording;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Another tool's history as rows of Pilgrim's. It counts only as long as Pilgrim's own has never had a row. */
public final class Adoption {
    private static final Logger LOG = LoggerFactory.getLogger(Adoption.class);
    private static final String UNKNOWN_TIME = "1970-01-01 00:00:00";

    private final OpenDatabase database;
    private final String layout;
    private final List<Row> rows = new ArrayList<>();
    private final List<String> obstacles = new ArrayList<>();

    private final String table;
    private Standing standing = Standing.IN_EFFECT;

    /** What has become of the scripts that it lists. */
    enum Standing {
        IN_EFFECT,
        REVERTED,
        UNCLEAR
    }

    private Adoption(OpenDatabase database, String layout, String table) {
        this.table = table;
        this.database = database;
        this.layout = layout;
    }

    /** Null if the scripts come from no other tool, or that tool has no table here. */
    public static @Nullable Adoption find(OpenDatabase database) throws SQLException {
        Map<String, Script> scripts = new LinkedHashMap<>();
        List<Origin> origins = new ArrayList<>();
        String name = database.configuration().sources().layout();
        for (Script script : database.catalog().scripts()) {
            // Converted scripts sort first, so a directory of Pilgrim's own costs one look.
            Origin origin = script.origin();
            if (origin == null && origins.isEmpty()) {
                break;
            } else if (origin != null) {
                scripts.put(origin.id(), script);
                origins.add(origin);
                name = origin.layout();
            }
        }
        if (name.equals(Sources.OWN_LAYOUT)) {
            return null;
        }
        Layout layout = Layouts.named(name);
        String table = Objects.requireNonNullElse(database.configuration().adoptTable(), layout.historyTable());
        List<Map<String, String>> old = OldTable.read(database.session(), table, layout.columns());
        if (old == null) {
            return null;
        }
        Adoption adoption = new Adoption(database, name, table);
        for (OldEntry entry : layout.entries(old, origins)) {
            adoption.add(entry, scripts.get(entry.id()));
        }
        if (database.history().exists()) {
            adoption.standing = adoption.judgeByTables();
        }
        return adoption;
    }

    /** An empty table that does not say it has had rows may be from a failed first run, or from an earlier release's adoption and reset. */
    private Standing judgeByTables() throws SQLException {
        List<Script> scripts = rows.stream()
                .map(row -> database.catalog().find(row.script()))
                .filter(Objects::nonNull)
                .toList();
        Session session = database.session();
        Creations made = Creations.of(scripts, session);
        int existing =
                made.existing(session.inventory(), session.place().schema()).size();
        return made.tableCount() == 0 || (existing > 0 && existing < made.tableCount())
                ? Standing.UNCLEAR
                : existing == 0 ? Standing.REVERTED : Standing.IN_EFFECT;
    }

    /** Whether there is something to adopt without being asked to. */
    boolean isDue() {
        return !rows.isEmpty() && standing != Standing.REVERTED;
    }

    public String table() {
        return table;
    }

    void requireClear() {
        if (standing == Standing.UNCLEAR) {
            throw new PilgrimException(
                    "Pilgrim's history is empty, and the table " + table + " of " + layout
                            + " lists scripts. It is unclear whether those are still in effect. Nothing was changed.",
                    "If they are, run `pilgrim adopt`. If they have all been reverted, empty the table " + table + ".");
        }
    }

    private void add(OldEntry entry, @Nullable Script script) {
        boolean failed = entry.outcome() == OldEntry.Outcome.FAILED;
        Origin origin = script == null ? null : script.origin();
        boolean edited = script != null
                && origin != null
                && !origin.converted().isEmpty()
                && !origin.converted().equals(script.formerChecksum());
        if (script != null && edited && script.role() == Role.REPEATABLE) {
            return;
        }
        boolean changed = (edited || entry.outcome() == OldEntry.Outcome.CHANGED)
                && database.configuration().policy().checksums();
        if (failed || changed) {
            obstacles.add(entry.id() + (failed ? " is failed or dirty in" : " has changed since it got its checksum in")
                    + " the history of " + layout);
        }
        RowKind kind = entry.outcome() == OldEntry.Outcome.CODE
                ? RowKind.EXTERNAL
                : script != null && script.role() == Role.REPEATABLE ? RowKind.REPEATABLE : RowKind.SQL;
        rows.add(new Row(
                rows.size() + 1L,
                script == null ? entry.id() : script.id(),
                kind,
                script == null || changed ? Row.NO_TEXT : script.checksum(),
                failed ? RowState.APPLY_FAILED : RowState.APPLIED,
                "adopted",
                failed
                        ? new Progress(
                                Checkpoint.START,
                                Resume.BLOCKED,
                                null,
                                Stop.at("it stopped under " + layout + ", and has to be resolved with that tool"))
                        : Progress.NONE,
                layout,
                UNKNOWN_TIME,
                0,
                layout));
    }

    public List<Row> rows() {
        return rows;
    }

    /** Creates Pilgrim's table with these rows, all at once or not at all. Needs the lock. */
    public void store() throws SQLException {
        if (!obstacles.isEmpty()) {
            throw new ValidationException(
                    obstacles, "Resolve that with " + layout + " first, or restore the file. Nothing was changed.");
        }
        if (rows.isEmpty()) {
            database.history().createIfMissing();
            return;
        }
        database.history().createWith(journal -> {
            List<Write> writes = new ArrayList<>();
            for (Row row : rows) {
                Script script = database.catalog().find(row.script());
                writes.add(journal.insertApplied(row, script == null ? null : script.text()));
            }
            return writes;
        });
        LOG.info(
                "Adopted {} from the history of {}, whose table stays as it is",
                Wording.count(rows.size(), "script"),
                layout);
    }
}
