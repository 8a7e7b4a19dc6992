package dev.pilgrim.internal.run.command;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.StatementKind;
import dev.pilgrim.internal.sql.analysis.ExistingSchema;
import dev.pilgrim.internal.sql.analysis.SchemaTracker;
import dev.pilgrim.internal.sql.analysis.SqlWalker;
import dev.pilgrim.internal.sql.parser.AlterAction;
import dev.pilgrim.internal.sql.parser.AlterAction.AddColumn;
import dev.pilgrim.internal.sql.parser.AlterAction.AddConstraint;
import dev.pilgrim.internal.sql.parser.AlterAction.DropConstraint;
import dev.pilgrim.internal.sql.parser.AlterAction.OnColumn;
import dev.pilgrim.internal.sql.parser.Name;
import dev.pilgrim.internal.sql.parser.ObjectKind;
import dev.pilgrim.internal.sql.parser.Operation;
import dev.pilgrim.internal.sql.parser.Operation.Alter;
import dev.pilgrim.internal.sql.parser.Operation.Call;
import dev.pilgrim.internal.sql.parser.Operation.Create;
import dev.pilgrim.internal.sql.parser.Operation.Drop;
import dev.pilgrim.internal.sql.parser.Operation.OnExisting;
import dev.pilgrim.internal.sql.parser.Operation.Read;
import dev.pilgrim.internal.sql.parser.Operation.Write;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Picks the statements of a DOWN that undo a part of its UP, by matching the objects that the statements change. */
final class PartialUndoPlanner {
    private static final Object ROWS = new Object();

    private final SqlWalker walker;

    private PartialUndoPlanner(Session session) {
        walker =
                new SqlWalker(session, ExistingSchema.unknown(session.location().schema())).withoutTriggers();
    }

    /**
     * Returns the DOWN statements that undo the finished statements. Returns null unless they undo all of that work and
     * touch nothing else. If another statement of the UP changes rows of the same older table, it is unknown which of
     * the two a DOWN statement is written for.
     */
    static @Nullable List<SqlStatement> of(
            List<SqlStatement> finished, List<SqlStatement> up, List<SqlStatement> down, Session session) {
        List<SqlStatement> rest = new ArrayList<>(up);
        for (SqlStatement ran : finished) {
            rest.stream()
                    .filter(other -> other.written().equals(ran.written()))
                    .findFirst()
                    .ifPresent(rest::remove);
        }
        Set<List<Object>> notRun = new HashSet<>();
        new PartialUndoPlanner(session).subjectsOf(rest).values().forEach(notRun::addAll);
        PartialUndoPlanner inverses = new PartialUndoPlanner(session);
        Set<List<Object>> done = new HashSet<>();
        inverses.subjectsOf(finished).values().forEach(done::addAll);
        Map<SqlStatement, List<List<Object>>> picked = inverses.subjectsOf(down);
        picked.values().removeIf(subjects -> !done.containsAll(subjects));
        Predicate<List<Object>> isUnclear = subject -> subject.contains(ROWS) && notRun.contains(subject);
        // Without such a statement the rows stay undone, unless their table is dropped.
        picked.values().removeIf(subjects -> subjects.stream().anyMatch(isUnclear));
        // A subject also covers its parts: dropping a table undoes the changes to its columns, indexes and rows.
        picked.values()
                .forEach(subjects -> subjects.forEach(
                        subject -> done.removeIf(other -> Collections.indexOfSubList(other, subject) == 0)));
        return done.isEmpty() ? List.copyOf(picked.keySet()) : null;
    }

    /**
     * Returns the subjects of each statement, that is, what it changes. A subject is a list of an object's kind and
     * name, optionally followed by a part of that object.
     */
    private Map<SqlStatement, List<List<Object>>> subjectsOf(List<SqlStatement> section) {
        Map<SqlStatement, List<List<Object>>> subjects = new LinkedHashMap<>();
        section.forEach(statement -> subjects.put(statement, new ArrayList<>()));
        walker.startSection(false, visit -> {
            if (visit.statement().kind() != StatementKind.SETTING
                    && visit.through().isEmpty()) {
                requireNonNull(subjects.get(visit.statement())).addAll(subjectsOf(visit.operation()));
            }
        });
        section.forEach(walker::walk);
        return subjects;
    }

    private List<List<Object>> subjectsOf(Operation operation) {
        SchemaTracker schema = walker.schema();
        if (operation instanceof Write write) {
            return List.of(partOf(write.table(), ROWS, ""));
        } else if (operation instanceof Create create
                && create.onExisting() != OnExisting.SKIP
                && !create.isTemporary()) {
            return List.of(
                    create.kind() == ObjectKind.INDEX && create.table() != null
                            ? partOf(
                                    create.table(), create.kind(), create.name().name())
                            : List.of(create.kind(), schema.newName(create.kind(), create.name())));
        } else if (operation instanceof Drop drop) {
            SchemaTracker.Match match = schema.resolve(drop.kind(), drop.name());
            Create creation = match.object().origin().creation();
            Name table = drop.table() != null || creation == null ? drop.table() : creation.table();
            return List.of(
                    drop.kind() == ObjectKind.INDEX && table != null
                            ? partOf(table, drop.kind(), drop.name().name())
                            : List.of(drop.kind(), match.name()));
        } else if (operation instanceof Alter alter && alter.kind() == ObjectKind.TABLE) {
            return alter.actions().stream()
                    .map(action -> subjectOf(alter.name(), action))
                    .toList();
        }
        return operation instanceof Read || (operation instanceof Call call && call.form() == Call.Form.IN_EXPRESSION)
                ? List.of()
                : List.of(notUnderstood());
    }

    private List<Object> subjectOf(Name table, AlterAction action) {
        if (action instanceof AddColumn add && !add.ifAbsent()) {
            return partOf(table, "column", add.definition().name());
        } else if (action instanceof OnColumn change && !change.renames()) {
            return partOf(table, "column", change.column());
        } else if (action instanceof AddConstraint add
                && !add.constraint().name().isEmpty()) {
            return partOf(table, ObjectKind.INDEX, add.constraint().name());
        }
        return action instanceof DropConstraint drop
                ? partOf(table, ObjectKind.INDEX, drop.name())
                : partOf(table, notUnderstood(), "");
    }

    private List<Object> partOf(Name table, Object kind, String name) {
        return List.of(
                ObjectKind.TABLE,
                walker.schema().resolve(ObjectKind.TABLE, table).name(),
                kind,
                name.toLowerCase(Locale.ROOT));
    }

    /** Returns a subject that equals no other, for an operation that is not understood. */
    private static List<Object> notUnderstood() {
        return List.of(new Object());
    }
}
