package dev.pilgrim.internal.command;

import dev.pilgrim.api.Direction;
import dev.pilgrim.api.ScriptState;
import dev.pilgrim.internal.database.OpenDatabase;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.effects.Name;
import dev.pilgrim.internal.history.Journal;
import dev.pilgrim.internal.history.Row;
import dev.pilgrim.internal.model.SchemaObject;
import dev.pilgrim.internal.script.Script;
import dev.pilgrim.internal.script.SectionReader;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.Tokens;
import dev.pilgrim.internal.status.Entry;
import dev.pilgrim.internal.status.Snapshot;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.slf4j.LoggerFactory;

/** Finds the repeatable scripts whose view, routine or trigger a later script has dropped. */
final class LostObjects {
    private LostObjects() {}

    static boolean mayBeIn(Snapshot status) {
        long last = lastOrder(status);
        return status.repeatables().rows().stream().anyMatch(row -> row.order() < last);
    }

    private static long lastOrder(Snapshot status) {
        return status.recorded().stream()
                .map(Entry::row)
                .filter(Objects::nonNull)
                .mapToLong(Row::order)
                .max()
                .orElse(0);
    }

    static List<Entry> repeatablesWith(OpenDatabase database, Snapshot status) throws SQLException {
        return find(database, status, lastOrder(status), "runs again");
    }

    /** After a run that cannot make them again. The text then counts as an earlier one, which stops no release and is put back by the next up. */
    static void leaveToNextRun(OpenDatabase database, Journal journal) throws SQLException {
        for (Entry entry : find(
                database, database.status().readUnderLock(journal), Long.MAX_VALUE, "will run again at the next up")) {
            Row row = Objects.requireNonNull(entry.row());
            database.session()
                    .historyAccess()
                    .write(List.of(journal.outdate(row, row.notes().afterReplacing(row.checksum()))));
        }
    }

    private static List<Entry> find(OpenDatabase database, Snapshot status, long last, String outlook)
            throws SQLException {
        Session session = database.session();
        List<Entry> lost = new ArrayList<>();
        Set<String> present = null;
        for (Entry entry : session.schemas().isComplete() ? status.repeatables().entries() : List.<Entry>of()) {
            Script script = database.catalog().find(entry.script());
            Row row = entry.row();
            Set<String> made =
                    script == null || row == null || entry.state() != ScriptState.APPLIED || row.order() > last
                            ? Set.of()
                            : madeBy(script, session);
            present = present == null && !made.isEmpty() ? namesIn(session) : present;
            if (present != null && !present.containsAll(made)) {
                LoggerFactory.getLogger(LostObjects.class)
                        .warn("{} {}, since something that it creates is gone", entry.script(), outlook);
                lost.add(entry);
            }
        }
        return lost;
    }

    /** What it is sure to leave in the schema in which scripts start. */
    private static Set<String> madeBy(Script script, Session session) {
        Set<String> made = new HashSet<>();
        if (!script.isReadable(session)
                || script.outline(session).section(Direction.UP).setsState()) {
            return made;
        }
        try (SectionReader reader = script.open(Direction.UP, session)) {
            for (SqlStatement statement = reader.next(); statement != null; statement = reader.next()) {
                Tokens tokens = statement.tokens();
                int kind = 1;
                while (kind < 20
                        && !tokens.isAny(
                                kind, "VIEW", "FUNCTION", "PROCEDURE", "TRIGGER", "TABLE", "INDEX", "EVENT", "(")) {
                    kind++;
                }
                Name name = tokens.isAny(kind, "VIEW", "FUNCTION", "PROCEDURE", "TRIGGER")
                        ? Name.at(tokens, tokens.skip(tokens.skip(kind + 1, "IF", "EXISTS"), "IF", "NOT", "EXISTS"))
                        : null;
                if (name != null
                        && tokens.is(0, "CREATE")
                        && (name.qualifier().isEmpty()
                                || name.qualifier()
                                        .equalsIgnoreCase(session.place().schema()))) {
                    made.add(name.name());
                } else if (name != null
                        && tokens.isAny(0, "DROP", "ALTER")
                        && (tokens.is(0, "DROP") || tokens.contains("RENAME") || tokens.contains("SCHEMA"))) {
                    made.remove(name.name());
                }
            }
        }
        return made;
    }

    private static Set<String> namesIn(Session session) throws SQLException {
        return session.schemas().code().stream().map(SchemaObject::bareName).collect(Collectors.toSet());
    }
}
