package dev.pilgrim.internal.database;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.internal.catalog.Arrangement;
import dev.pilgrim.internal.catalog.Catalog;
import dev.pilgrim.internal.files.Sources;
import dev.pilgrim.internal.history.Row;
import dev.pilgrim.internal.history.RowKind;
import dev.pilgrim.internal.history.RowState;
import dev.pilgrim.internal.layout.Origin;
import dev.pilgrim.internal.layout.Role;
import dev.pilgrim.internal.script.QuickHasher;
import dev.pilgrim.internal.script.Script;
import dev.pilgrim.internal.sql.Splitter;
import dev.pilgrim.internal.status.FileFacts;
import dev.pilgrim.internal.status.FileFacts.Standing;
import dev.pilgrim.internal.status.Snapshot;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Gathers the facts about the files that a status needs beside the rows. A file that is in the history is only hashed. */
public final class ScriptFacts {
    private final QuickHasher hasher = new QuickHasher();
    private final Catalog catalog;
    private final Sources sources;
    private final Splitter.Lexers lexers;
    private final Map<String, String> recorded = new HashMap<>();
    private final Map<Script, String> formerIds = new HashMap<>();
    private final Set<String> squashRows = new HashSet<>();
    private final Set<String> unfinished = new HashSet<>();
    private final Set<String> needNoFile = new HashSet<>();
    private final Set<Script> open = new HashSet<>();

    private ScriptFacts(Catalog catalog, Sources sources, Splitter.Lexers lexers) {
        this.catalog = catalog;
        this.sources = sources;
        this.lexers = lexers;
    }

    public static Snapshot of(Catalog catalog, Sources sources, Splitter.Lexers lexers, List<Row> rows) {
        return new ScriptFacts(catalog, sources, lexers).of(rows);
    }

    private Snapshot of(List<Row> rows) {
        boolean rowsWithoutFile = false;
        for (Row row : rows) {
            recorded.put(row.script(), row.checksum());
            rowsWithoutFile |= catalog.find(row.script()) == null;
            if (row.state() != RowState.APPLIED) {
                unfinished.add(row.script());
            }
            if (row.kind() == RowKind.SQUASH) {
                squashRows.add(row.script());
            } else if (row.kind() == RowKind.JAVA && sources.javaMigrations() == null) {
                needNoFile.add(row.script());
            }
        }
        Collection<Script> scripts = catalog.scriptsFor(recorded.keySet());
        for (Script script : scripts) {
            look(script, rowsWithoutFile);
        }
        List<FileFacts> files = new ArrayList<>(scripts.size());
        Arrangement arrangement =
                catalog.isFixed() || (open.isEmpty() && !rowsWithoutFile) ? null : arrange(scripts, files);
        for (Script script : arrangement == null ? scripts : arrangement.scripts()) {
            files.add(facts(script, arrangement));
        }
        return new Snapshot(files, arrangement == null ? rows : withoutSquashedClasses(rows, arrangement), needNoFile);
    }

    /** A Java migration that a squash stands for needs its class no more than a script needs its file. */
    private static List<Row> withoutSquashedClasses(List<Row> rows, Arrangement arrangement) {
        List<Row> seen = new ArrayList<>(rows.size());
        for (Row row : rows) {
            seen.add(
                    row.kind() == RowKind.JAVA && arrangement.squashedRows().contains(row.script())
                            ? row.as(RowKind.SQL)
                            : row);
        }
        return seen;
    }

    private void look(Script script, boolean mayBeConverted) {
        String checksum = recorded.get(script.id());
        Origin origin = checksum == null && mayBeConverted ? script.origin() : null;
        if (checksum != null) {
            script.hashQuickly(hasher);
        } else if (origin != null && recorded.containsKey(origin.id())) {
            formerIds.put(script, origin.id());
            return;
        }
        if (checksum == null || (script.role() == Role.REPEATABLE && !checksum.equals(checksumIfAny(script)))) {
            open.add(script);
        }
    }

    private Arrangement arrange(Collection<Script> scripts, List<FileFacts> files) {
        Set<String> ids = new HashSet<>(recorded.keySet());
        for (Map.Entry<Script, String> converted : formerIds.entrySet()) {
            ids.add(converted.getKey().id());
            if (unfinished.contains(converted.getValue())) {
                unfinished.add(converted.getKey().id());
            }
        }
        Arrangement arrangement = new Arrangement(
                scripts, open, new Arrangement.Recorded(ids, unfinished, squashRows), sources.env(), lexers);
        needNoFile.addAll(arrangement.squashedRows());
        for (Map.Entry<String, String> script : arrangement.leftOut().entrySet()) {
            needNoFile.add(script.getKey());
            files.add(FileFacts.leftOut(script.getKey(), script.getValue()));
        }
        return arrangement;
    }

    private FileFacts facts(Script script, @Nullable Arrangement arrangement) {
        boolean repeatable = script.role() == Role.REPEATABLE;
        String formerId = formerIds.isEmpty() ? null : formerIds.get(script);
        boolean known = formerId != null || recorded.containsKey(script.id());
        String problem = arrangement == null ? null : arrangement.obstacle(script);
        Standing standing = problem != null
                ? Standing.BLOCKED
                : arrangement != null && arrangement.isSatisfied(script) ? Standing.SATISFIED : Standing.DUE;
        try {
            if (!known && standing == Standing.DUE) {
                problem = script.outline(lexers).ignoredBecause();
                standing = problem == null ? standing : Standing.IGNORED;
            }
            return new FileFacts(
                    script.id(),
                    script.checksum(),
                    repeatable,
                    standing,
                    problem,
                    formerId,
                    formerId == null ? null : script.formerChecksum());
        } catch (PilgrimException e) {
            return new FileFacts(
                    script.id(),
                    known ? null : checksumIfAny(script),
                    repeatable,
                    standing,
                    e.problem(),
                    formerId,
                    null);
        }
    }

    private static @Nullable String checksumIfAny(Script script) {
        try {
            return script.checksum();
        } catch (PilgrimException undecodable) {
            return null;
        }
    }
}
